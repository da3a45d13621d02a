"""`zavor commission` in virtual time: its statuses and its reports."""

import io
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from controller.rules.stop_lamp import StopLamps
from hil.commission import runner
from hil.commission.catalogue import cases_of
from hil.commission.progress import Progress
from tests.rules.helpers import edited, logic_of, plan_of
from zavor.cli import main


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(Path(file).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_good_run_shows_progress_writes_both_reports_and_ends_with_a_count(capsys):
    count = len(cases_of(plan_of("lunca"), ["XII"]))
    assert main(["commission", "lunca", "--route", "XII"]) == 0
    out, err = capsys.readouterr()
    assert out == f"{count} passed, 0 failed\n"
    assert f"/{count}] ROUTE XII BLAY +2\n" in err
    for text in (Page("lunca-commission.html").text, Path("lunca-commission.xml").read_text(encoding="utf-8")):
        assert all(words in text for words in (logic_of("lunca").fingerprint, "not certified", "only XII"))
    root = ElementTree.parse("lunca-commission.xml").getroot()
    assert (root.get("tests"), root.get("failures"), len(root.findall("*/testcase"))) == (str(count), "0", count)


def test_a_failure_gives_status_1_and_stands_in_both_reports_with_its_names_escaped(monkeypatch, capsys):
    name = "<script>&ș"
    station = edited("lunca", ("  XII: {", f'  "{name}": {{'), ("name: Lunca", 'name: "</title><img src=x>"'))
    Path("odd.yaml").write_text(station, encoding="utf-8")
    monkeypatch.setattr(StopLamps, "to_show", lambda *_: ())
    assert main(["commission", "odd.yaml", "--route", f"X {name}", "--html", "r.html", "--junit", "r.xml"]) == 1
    title, what = f"the red lamp of signal {name} fails: stop", "expected signal X to show stop, but it shows G"
    out = capsys.readouterr().out
    assert title in out and what in out and out.endswith(" passed, 1 failed\n")
    page = Page("r.html")
    assert title in page.text and what in page.text and "</title><img src=x>" in page.text
    assert not page.tags & {"script", "img"}
    (failed,) = ElementTree.parse("r.xml").findall("*/testcase[failure]")
    assert failed.get("name") == f"{title} (LAMP-1)" and what in failed.find("failure").get("message")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("nowhere.yaml", "no station file"),
        ("own.yaml --route Q", 'no signal "Q"'),
        ("own.yaml --wiring w.yaml", "need --wire"),
        ("own.yaml --wire --rig-wiring w.yaml", "w.yaml"),
        ("own.yaml --junit no/folder.xml", "no/folder.xml"),
        ("own.yaml --html own.yaml", "named twice"),
        ("own.yaml --html r --junit r", "named twice"),
    ],
)
def test_bad_input_gives_status_2_before_anything_runs(words, complaint, capfd):
    Path("own.yaml").write_text(edited("lunca"), encoding="utf-8")
    assert main(["commission", *words.split()]) == 2
    out, err = capfd.readouterr()
    assert out == "" and complaint in err and "[0/" not in err
    assert {file.name: file.read_text(encoding="utf-8") for file in Path().iterdir()} == {"own.yaml": edited("lunca")}


def test_an_interrupted_run_leaves_no_old_report_to_be_taken_for_its_own(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    Path("lunca-commission.html").write_text("0 failed")
    monkeypatch.setattr(runner, "_run", interrupt)
    assert main(["commission", "lunca"]) == 130
    assert list(Path().iterdir()) == []


def test_on_a_terminal_progress_rewrites_one_line():
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
    progress = Progress(cases_of(plan_of("lunca"))[:3], terminal)
    progress.show(0, 0)
    progress.show(1, 1)
    assert "\n" not in terminal.getvalue() and "\r\x1b[K[1/3, 1 failed] " in terminal.getvalue()
