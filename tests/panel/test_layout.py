"""The geometry of the track diagram: properties that hold for any station, and the drawing hints."""

import json
import random
from itertools import combinations, pairwise, product
from pathlib import Path

import pytest
import yaml

from controller.rules.interlocking import Interlocking
from controller.service.panel.layout import lay_out
from controller.service.panel.layout.spacing import Span, space
from controller.station.errors import BadInput
from controller.station.loader import bundled_stations, load_station, parse_station
from controller.station.model import Track
from controller.station.plan import Plan
from tests.simulation.layouts import station_text

FILES = [*bundled_stations().values(), *sorted((Path(__file__).parents[1] / "stations").glob("*.yaml"))]
LUNCA = bundled_stations()["lunca"].read_text(encoding="utf-8")
PORTS = {"tracks": 2, "points": 3, "crossings": 4, "derailers": 2}


def tangle(seed, size=9):
    """Elements joined at random: loops, triangles, rings, flyovers and separate parts."""
    chance = random.Random(seed)
    groups = {f"E{n}": chance.choice(["tracks", "points", "points", *PORTS]) for n in range(size)}
    ports = [name for name, group in groups.items() for _ in range(PORTS[group])]
    chance.shuffle(ports)
    near, signals = {name: [] for name in groups}, {}
    while ports:
        ends = [ports.pop() for _ in range(2 if len(ports) > 1 and chance.random() < 0.8 else 1)]
        track = f"T{len(near)}"
        if len(ends) == 2 and ends[0] != ends[1] and ends[1] not in near[ends[0]]:
            joints = [ends]
        else:
            joints = [(end, f"{track}{side}") for end, side in zip(ends, "ab", strict=False)]
        for a, b in joints:
            groups.setdefault(b, "tracks")
            for rear, ahead in ((a, b), (b, a)):
                near.setdefault(rear, []).append(ahead)
                if chance.random() < 0.1:
                    signals[f"M{len(signals)}"] = {"kind": "shunt", "from": rear, "to": ahead}
    file = {"format": 1, "name": "Tangle", "signals": signals, **{group: {} for group in PORTS}}
    for name, ends in near.items():
        file[groups[name]][name] = {
            "tracks": {"ends": ends, "length": chance.choice([10, 300])},
            "points": dict(zip(("tip", "plus", "minus"), ends, strict=False)),
            "crossings": {"a": ends[:2], "b": ends[2:]},
            "derailers": {"ends": ends},
        }[groups[name]]
    file["tracks"] |= {"A": {"ends": ["B"], "length": 90}, "B": {"ends": ["A"], "length": 90}}
    return yaml.safe_dump(file)


def rails(layout):
    """Each pixel that track passes through, with the elements there."""
    pixels = {}
    for element in layout["elements"]:
        for (x0, y0), (x1, y1) in (piece for arm in element["arms"] for piece in pairwise(arm["path"])):
            run = abs(x1 - x0)
            assert run > 0
            assert abs(y1 - y0) in (0, run), f"{element['name']} is neither level nor at 45 degrees"
            for step in range(run + 1):
                spot = (x0 + (x1 - x0) * step // run, y0 + (y1 - y0) * step // run)
                pixels.setdefault(spot, set()).add(element["name"])
    return pixels


def boxes(layout):
    """The room of everything that has letters: left, top, right, bottom."""
    beside = [each["label"] for each in layout["elements"] if each["label"]] + layout["signals"]
    sided = [(each, each["side"]) for each in beside]
    sided += product(layout["lines"] + layout["crossings"] + layout["cuts"], (-1, 1))
    for each, side in sided:
        top, bottom = sorted(each["at"][1] + side * offset for offset in (6, layout["band"] - 1))
        yield each["name"], (each["left"], top, each["right"], bottom)


def check(station):
    layout = json.loads(json.dumps(lay_out(station)))
    ends = {(each["name"], arm["to"]): tuple(arm["path"][-1]) for each in layout["elements"] for arm in each["arms"]}
    cuts = {(cut["name"], tuple(cut["at"])) for cut in layout["cuts"]}
    for name, element in station.elements.items():
        for other in element.neighbours:
            assert ends[name, other] == ends[other, name] or (other, ends[name, other]) in cuts
    pixels = rails(layout)
    meetings = {*ends.values(), *(tuple(bridge["at"]) for bridge in layout["bridges"])}
    assert {spot: names for spot, names in pixels.items() if len(names) > 1 and spot not in meetings} == {}
    rooms = list(boxes(layout))
    for (first, a), (second, b) in combinations(rooms, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], f"{first} overlaps {second}"
    for name, (left, top, right, bottom) in rooms:
        assert 0 <= left < right <= layout["width"]
        assert 0 <= top < bottom <= layout["height"]
        assert pixels.keys().isdisjoint(product(range(left, right), range(top, bottom))), f"{name} is on the track"
    signals = {**station.signals, **station.foreign_signals}
    assert sorted(each["name"] for each in layout["signals"]) == sorted(signals)
    assert sorted(each["name"] for each in layout["lines"]) == sorted(station.lines)
    for shape in layout["signals"]:
        signal = signals[shape["name"]]
        element = signal.rear or signal.ahead
        assert tuple(shape["at"]) == ends[element, signal.ahead if signal.rear else None]
        toward_joint = shape["at"][0] - place(layout, element)[0]
        assert toward_joint * shape["facing"] * (1 if signal.rear else -1) > 0
    return layout


def place(layout, name):
    return next(each["at"] for each in layout["elements"] if each["name"] == name)


def from_the_top(layout, *names):
    return sorted(names, key=lambda name: place(layout, name)[1])


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_a_station_is_drawn_whole_with_nothing_overlapping(file):
    station = load_station(file)
    layout = check(station)
    assert layout["bridges"] == layout["cuts"] == []
    assert layout == lay_out(load_station(file))
    buttons = {each["name"] for each in layout["elements"] if each["button"]}
    assert {route.end.name for route in Plan.derive(station).routes if isinstance(route.end, Track)} <= buttons


@pytest.mark.parametrize("seed", range(12))
def test_a_random_station_is_drawn_whole_with_nothing_overlapping(seed):
    check(parse_station(station_text(seed)))


def test_loops_and_rings_are_drawn_with_cuts():
    layouts = [check(parse_station(tangle(seed))) for seed in range(8)]
    assert any(layout["cuts"] for layout in layouts)


def test_a_crossover_that_skips_the_middle_track_is_drawn_with_a_bridge():
    """Three tracks, each joined to both others at both ends, cannot all lie side by side."""
    chains = {track: [f"{track}W", *(f"{track}{n}" for n in range(4)), f"{track}E"] for track in "ABC"}
    links = [("A0", "B0"), ("B1", "C0"), ("C1", "A1"), ("A2", "B2"), ("B3", "C2"), ("C3", "A3")]
    file = {"format": 1, "name": "Flyover", "tracks": {}, "points": {}}
    for chain in chains.values():
        file["tracks"] |= {chain[end]: {"ends": [chain[inner]], "length": 300} for end, inner in ((0, 1), (-1, -2))}
    for link in links:
        for point, other, sense in ((*link, 1), (*link[::-1], -1)):
            chain = chains[point[0]][::sense]
            at = chain.index(point)
            file["points"][point] = {"tip": chain[at - 1], "plus": chain[at + 1], "minus": other}
    layout = check(parse_station(yaml.safe_dump(file)))
    assert layout["bridges"]
    assert not layout["cuts"]


def test_end_x_is_on_the_left_and_the_tracks_are_in_their_order():
    layout = lay_out(load_station("campia"))
    assert place(layout, "X1AD")[0] < place(layout, "IIIC")[0] < place(layout, "YF1AD")[0]
    assert from_the_top(layout, "5CA", "4C", "IIIC", "IIC", "1C") == ["1C", "IIC", "IIIC", "4C", "5CA"]
    assert len({place(layout, name)[1] for name in ("X2AD", "011", "IIIC", "024", "YF2AD")}) == 1


def test_scissors_are_a_plain_x():
    layout = lay_out(load_station(FILES[-1].with_name("scissors.yaml")))
    (diamond,) = (each for each in layout["elements"] if each["kind"] == "diamond")
    x, y = diamond["at"]
    corners = {tuple(place(layout, name)) for name in "1357"}
    assert corners == set(product((x - layout["band"], x + layout["band"]), (y - layout["band"], y + layout["band"])))


def test_hints_turn_the_picture_round_and_over():
    plain = check(parse_station(LUNCA))
    hinted = check(parse_station(LUNCA + "drawing: {left: y, top_down: [iic, 1c]}"))
    assert from_the_top(plain, "IIC", "1C") == ["1C", "IIC"]
    assert from_the_top(hinted, "1C", "IIC") == ["IIC", "1C"]
    assert place(hinted, "Y1AD")[0] < place(hinted, "X1AD")[0]


def test_a_hint_makes_the_minus_leg_straight():
    layout = check(parse_station(LUNCA + "drawing: {straight_minus: 1}"))
    assert place(layout, "011")[1] == place(layout, "1C")[1] != place(layout, "IIC")[1]


def test_an_order_that_the_track_does_not_allow_is_drawn_with_bridges():
    text = bundled_stations()["campia"].read_text(encoding="utf-8") + "drawing: {top_down: [IIC, IIIC, 1C, 4C]}"
    layout = check(parse_station(text))
    assert from_the_top(layout, "4C", "IIIC", "1C", "IIC") == ["IIC", "IIIC", "1C", "4C"]
    assert layout["bridges"]


def test_hints_leave_the_fingerprint_alone():
    texts = (LUNCA, LUNCA + "drawing: {left: Y, top_down: [IIC, 1C], straight_minus: [1]}")
    assert len({Interlocking.build(Plan.derive(parse_station(text))).fingerprint for text in texts}) == 1


@pytest.mark.parametrize(
    ("hint", "message"),
    [
        ("top_down: [IIC, 1CC]", 'names "1CC" as one of its tracks, and there is no such element. Did you mean 1C?'),
        ("top_down: [IIC, 4]", "drawing top_down takes only tracks, and names point 4."),
        ("top_down: [IIC, iic]", "drawing top_down names IIC twice."),
        ("straight_minus: [S1]", "takes only points, and names derailer S1."),
        ("left: Z", "X or Y"),
        ("topdown: [IIC]", "Did you mean top_down?"),
    ],
)
def test_a_wrong_hint_is_refused_with_its_line(hint, message):
    with pytest.raises(BadInput) as refusal:
        parse_station(f"{LUNCA}drawing:\n  {hint}\n", "lunca.yaml")
    assert str(refusal.value).startswith(f"lunca.yaml:{LUNCA.count(chr(10)) + 2}: ")
    assert message in str(refusal.value)


@pytest.mark.parametrize("seed", range(10))
def test_spacing_finds_the_cheapest_places(seed):
    chance = random.Random(seed)
    spans = [Span(a, b, chance.randint(0, 2), chance.choice([0, 1, 5])) for a, b in combinations(range(4), 2)]

    def cost(at):
        fits = all(at[span.after] - at[span.before] >= span.least for span in spans)
        return sum(span.weight * (at[span.after] - at[span.before]) for span in spans) if fits else float("inf")

    assert cost(space(spans)) == min(cost((0, *others)) for others in product(range(7), repeat=3))
