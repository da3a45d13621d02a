"""The live diagram in a browser, fed with the statuses of a virtual bench."""

from functools import cache

import pytest

from controller.rules.interlocking import Interlocking
from controller.station.loader import bundled_stations, load_plan, load_station, parse_station
from hil.virtual import VirtualBench
from tests.panel.browser import browser
from tests.panel.diagram_page import draw, open_page, show, status_of
from tests.rules.helpers import with_line

LOOK = """(node) => {
  const { visibility, stroke, strokeWidth, strokeDasharray, fill, animationName } = getComputedStyle(node);
  const shape = `${strokeWidth} ${strokeDasharray}`;
  return { visible: visibility === "visible", flashing: animationName !== "none", stroke, fill, shape };
}"""
OVERLAPPING_TEXT = """() => {
  const texts = [...document.querySelectorAll("main text")].filter((each) => each.textContent);
  // A text's box has some air above and below its letters.
  const boxes = texts.map((each) => [each.textContent, each.getBBox()]);
  const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width
    && a.y + 3 < b.y + b.height && b.y + 3 < a.y + a.height;
  return boxes.flatMap(([text, a], n) =>
    boxes.slice(n + 1).filter(([, b]) => meet(a, b)).map(([other]) => [text, other]));
}"""
RED, GREEN = "rgb(255, 69, 69)", "rgb(47, 220, 116)"


@pytest.fixture(scope="module")
def page():
    with browser() as chromium:
        page, complaints = open_page(chromium), []
        page.on("pageerror", complaints.append)
        page.on("console", complaints.append)  # where a breach of the Content-Security-Policy is told
        yield page
    assert complaints == []


@cache
def logic_of(station):
    return Interlocking.build(load_plan(station))


class Desk:
    """A bench, and a diagram that follows it."""

    def __init__(self, page, station):
        self.page, self.bench = page, VirtualBench(logic_of(station))
        draw(page, self.bench.plan.station)
        self.bench.wait(200_000)
        self.give("RESUME")

    def wait(self, seconds):
        self.bench.wait(int(seconds * 1000))
        show(self.page, status_of(self.bench))

    def give(self, command, seconds=10):
        assert self.bench.command(command).verdict == "accepted"
        self.wait(seconds)

    def occupy(self, section):
        self.bench.act({"do": "occupy", "section": section})
        self.wait(3)

    def find(self, kind, name, part=""):
        return self.page.locator(f'[data-kind="{kind}"][data-name="{name}"] {part}').first

    def look(self, kind, name, part):
        return self.find(kind, name, part).evaluate(LOOK)

    def notes(self, kind, name, part=".note"):
        return self.find(kind, name, part).text_content()

    def legs(self, point):
        return [leg for leg in ("plus", "minus") if self.look("point", point, f".blade.{leg}")["visible"]]


def test_panel_1_sections_differ_in_shape_as_well_as_colour(page):
    desk = Desk(page, "campia")
    desk.give("ROUTE X X4")
    desk.occupy("IIC")
    lights = {"1C": "clear", "4C": "locked", "16": "overlap", "IIC": "occupied"}
    assert {name: desk.find("section", name, ".rail").get_attribute("data-light") for name in lights} == lights
    assert len({desk.look("section", name, ".rail")["shape"] for name in lights}) == len(lights)
    assert desk.find("section", "IIC").get_attribute("aria-label") == "section IIC: occupied"


def test_panel_1_points_and_signals_follow_a_route(page):
    desk = Desk(page, "lunca")
    assert (desk.legs("1"), desk.find("signal", "X").get_attribute("data-aspect")) == (["plus"], "stop")
    desk.give("ROUTE X X1", seconds=1)
    assert desk.legs("1") == []
    assert desk.look("point", "1", ".doubt")["visible"]
    desk.wait(10)
    assert desk.legs("1") == ["minus"]
    assert desk.find("point", "1", ".lock").get_attribute("data-lock") == "locked"
    assert desk.find("section", "1", '.rail[data-light="clear"]').count() == 1  # the leg that the route does not take
    assert (desk.find("signal", "X").get_attribute("data-aspect"), desk.notes("signal", "X")) == ("proceed", "3G")
    desk.give("BSL Y")
    desk.give("REMIND IIC caution")
    assert desk.notes("signal", "Y") == "BSL"
    assert page.locator('.reminder[data-section="IIC"]').text_content() == "!"


def test_overrun_1_an_overrun_signal_is_marked_by_a_shape_and_a_word(page):
    desk = Desk(page, "triaj")
    desk.occupy("X1AD")
    assert desk.look("signal", "X", ".overrun")["stroke"] == "none"
    desk.occupy("011")
    frame = desk.look("signal", "X", ".overrun")
    assert (frame["stroke"] != "none", frame["flashing"], desk.notes("signal", "X")) == (True, True, "OVERRUN")


def test_block_1_a_signal_that_is_worked_elsewhere_shows_no_aspect_and_takes_no_press(page):
    draw(page, parse_station(with_line("Y", [1300, 1300], "B1 Y1AD Y2AD worked: elsewhere")))
    signal = page.locator('[data-aspect="foreign"]')
    assert signal.get_attribute("aria-label") == "signal B1: worked by other equipment"
    signal.locator(".lamp").click(force=True)
    assert page.evaluate("calls") == []


def test_panel_2_the_lock_flashes_green_until_the_flank_is_protected(page):
    desk = Desk(page, "campia")
    desk.give("MFMZ 5 minus")
    assert not desk.look("point", "5", ".flank")["visible"]
    desk.give("ROUTE X XIII", seconds=0.5)
    wanted = desk.look("point", "5", ".flank")
    desk.wait(15)
    given = desk.look("point", "5", ".flank")
    assert (wanted["visible"], wanted["flashing"], wanted["stroke"], wanted["fill"]) == (True, True, GREEN, "none")
    assert (given["visible"], given["flashing"], given["fill"]) == (True, False, GREEN)


def test_panel_3_a_fouled_leg_flashes_red_except_under_avg(page):
    desk = Desk(page, "campia")

    def flashes():
        leg = desk.look("point", "12", '[data-toward="14"] .glow')
        return leg["visible"] and leg["flashing"] and leg["stroke"] == RED

    desk.give("MFMZ 14 minus")
    assert not flashes()
    desk.occupy("14")
    assert flashes()
    desk.give("FORCE Y YII")
    desk.give("AVG 12")
    assert not flashes()
    assert desk.notes("point", "12") == "AVG"
    desk.give("CANCEL Y")
    assert flashes()


def test_panel_4_a_line_shows_its_orientation_its_signals_and_afbl(page):
    desk = Desk(page, "lunca")
    arrow = desk.find("line", "BLAX", ".arrow")
    assert arrow.get_attribute("data-orientation") == "out"
    assert desk.find("signal", "BL1").get_attribute("data-aspect") == "proceed"
    desk.give("AFBLI BLAX")
    desk.give("AFBL BLAY")
    assert (desk.notes("line", "BLAX", ".ours"), desk.notes("line", "BLAY", ".ours")) == ("AFBLI", "AFBL")
    assert arrow.get_attribute("data-orientation") == "commanded-in"
    assert desk.find("signal", "BL1").get_attribute("data-aspect") == "stop"
    status = status_of(desk.bench)
    status["lines"]["BLAX"].append("neighbour-AFBLE")
    show(page, status)
    assert desk.notes("line", "BLAX", ".theirs") == "neighbour: AFBLE"


def test_with_no_channel_running_nothing_looks_clear(page):
    desk = Desk(page, "vadu")
    desk.give("ROUTE X XII", seconds=60)
    show(page, {"station": "Vadu", "alarms": []})
    values = "(nodes, key) => [...new Set(nodes.map((each) => each.dataset[key]))]"
    for key in ("states", "light", "aspect", "barriers"):
        assert page.locator(f"[data-{key}]").evaluate_all(values, key) == ["unknown"]
    assert desk.legs("1") == []


def test_mouse_and_keyboard_press_and_open_menus(page):
    desk = Desk(page, "lunca")
    desk.find("signal", "X").click()
    desk.find("track", "IIC").click()
    desk.find("line", "BLAY").click(button="right")
    for key in ("Enter", "Space", "ContextMenu"):
        desk.find("point", "1").press(key)
    point = {"kind": "point", "name": "1", "section": "1"}
    assert page.evaluate("calls") == [
        ["press", {"kind": "signal", "name": "X"}],
        ["press", {"kind": "track", "name": "IIC", "section": "IIC"}],
        ["menu", {"kind": "line", "name": "BLAY"}],
        *([what, point] for what in ("press", "press", "menu")),
    ]


def test_marks_move_and_zoom_scrolls(page):
    draw(page, load_station("lunca"))
    for name in "XY":
        page.evaluate("(name) => diagram.mark([{kind: 'signal', name}], 'chosen')", name)
    assert page.locator(".chosen").get_attribute("data-name") == "Y"
    scrolls = "(how) => (diagram.zoom(how), ((f) => f.scrollWidth > f.clientWidth)(document.querySelector('main div')))"
    assert [page.evaluate(scrolls, how) for how in (2, "fit")] == [True, False]


def test_names_stay_text_and_keep_apart_however_long(page):
    name = "<img/src=x>&amp;-is-a-long-name"
    text = bundled_stations()["campia"].read_text(encoding="utf-8")
    station = parse_station(text.replace("  M5: ", f'  "{name}": ').replace("  M1: ", "  constructor: "))
    draw(page, station)
    show(page, {"signals": dict.fromkeys(station.signals, ("blocked", "stopped", "automatic", "CH2")), "lamps": {}})
    assert page.locator("img").count() == 0
    assert name in page.locator("main text").all_text_contents()
    assert page.evaluate(OVERLAPPING_TEXT) == []


def test_the_legend_shows_each_meaning_with_its_own_picture(page):
    draw(page, load_station("lunca"))
    page.evaluate("legend()")
    pictures = page.locator("aside svg").evaluate_all("(nodes) => nodes.map((each) => each.innerHTML)")
    assert len(set(pictures)) == len(pictures) > 20
    assert page.locator("aside [tabindex]").count() == 0
