"""What `zavor check` and the control table say of braking distances, and of the line that an exit signal covers."""

import io
import json
import re

import pytest
from openpyxl import load_workbook

from controller.table.columns import ENGLISH, ROMANIAN, Column
from controller.table.formats.page import as_html
from controller.table.formats.separated import as_csv
from controller.table.formats.text import as_text
from controller.table.formats.workbook import as_xlsx
from controller.table.records import as_json
from controller.table.review import review
from controller.table.rows import ControlTable
from tests.rules.helpers import edited, plan_of, triaj_track, with_line
from tests.rules.test_braking import BRANCH, SLOW_EXIT
from zavor.cli import main

SHORTFALLS, EARLIER = "Warnings shorter than the braking distance", "Warnings that start further back"
NEAR = triaj_track("IA", "length: 100")  # XA is then 470 m beyond X


def topic(station, title):
    return [item for each in review(plan_of(station)) if each.title == title for item in each.items]


def figures(items):
    """The signal that warns, the place, and both distances."""
    pattern = r"signal (\S+): it warns of (.+) only (\d+) m ahead, .* takes (\d+) m"
    return ["; ".join(re.match(pattern, item).groups()) for item in items]


@pytest.mark.parametrize(
    ("station", "listed"),
    [
        ("triaj", []),
        (edited("triaj", NEAR), ["X; a stop at XA; 470; 694"]),
        (
            edited("triaj", NEAR, triaj_track("IB", "length: 100")),
            ["X; a stop at XA; 470; 694", "X; a stop at XB; 570; 694"],
        ),
        (edited("triaj", triaj_track("IA", "length: 400, gradient: -20")), ["X; a stop at XA; 770; 796"]),
        (edited("triaj", triaj_track("IA", "length: 100, speed: 90")), []),
        (edited("triaj", settings="braking: {120: 1100}"), ["X; a stop at XA; 1070; 1100"]),
        (with_line("X", [1300, 1300], "P X2AD X1AD", block="BLA", changes=[NEAR]), []),
        (
            with_line("X", [1300, 1300], "P X2AD X1AD worked: elsewhere", block="BLA", changes=[NEAR]),
            ["X; a stop at XA; 470; 694"],
        ),
        (with_line("X", [300, 1300], "P X2AD X1AD worked: elsewhere", block="BLA"), ["P; a stop at X; 300; 694"]),
        (with_line("X", [300], "P BLAX X1AD", block="BLA"), ["P; a stop at X; 300; 694"]),
        (with_line("Y", [10], changes=[triaj_track("IA", "length: 400"), triaj_track("IB", "length: 300")]), []),
    ],
    ids=[
        "sound",
        "near",
        "two near",
        "downhill",
        "slow",
        "table",
        "warned in rear",
        "foreign in rear",
        "foreign",
        "border",
        "no block",
    ],
)
def test_brake_2_a_warning_that_cannot_start_early_enough_is_listed_with_both_distances(station, listed):
    assert figures(topic(station, SHORTFALLS)) == listed


def test_brake_2_a_warning_that_starts_further_back_is_listed_for_review():
    found = topic(edited("triaj", SLOW_EXIT), EARLIER)
    assert figures(found) == ["XB; a stop at XI; 200; 694", "XB; 40 km/h at XI; 200; 617"]
    assert all("XA warns too" in item for item in found)


@pytest.mark.parametrize("wording", [ENGLISH, ROMANIAN])
def test_brake_2_every_document_lists_a_shortfall_and_the_line_that_is_covered(wording):
    table = ControlTable(plan_of(edited("triaj", NEAR)))
    sheet = load_workbook(io.BytesIO(as_xlsx(table, wording))).active
    in_sheet = " ".join(str(value) for row in sheet.values for value in row)
    for text in (as_text(table, wording), as_html(table, wording), as_csv(table, wording).decode(), in_sheet):
        assert all(words in text for words in ("470 m", "694 m", "(BRAKE-2)", "Y1AD, Y2AD"))


def test_brake_2_json_gives_a_shortfall_with_its_route():
    records = json.loads(as_json(ControlTable(plan_of(edited("triaj", NEAR)))))
    found = [(r["start"], each["distance_m"], each["braking_m"]) for r in records for each in r["shortfalls"]]
    assert found == [("X", 470, 694)]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_table_with_shortfalls_reads_back_as_equal(tmp_path, suffix):
    (station := tmp_path / "s.yaml").write_text(edited("triaj", settings="braking: {120: 5000}"), encoding="utf-8")
    assert main(["table", str(station), "--output", str(tmp_path / f"t.{suffix}")]) == 0
    assert main(["table", str(station), "--against", str(tmp_path / f"t.{suffix}")]) == 0


def test_block_1_json_gives_the_sections_that_an_exit_signal_covers():
    records = json.loads(as_json(ControlTable(plan_of("lunca"))))
    covered = {(r["end"], *r["line_sections"]) for r in records if r["line_sections"]}
    assert covered == {("BLAX", "X1AD"), ("BLAY", "Y1AD", "Y2AD")}


#: Only the way to 3C is slow, at 60 km/h, so XA can announce nothing lower.
OTHER_SPEED = [(old, new.replace("speed: 40", "speed: 60")) for old, new in BRANCH]


@pytest.mark.parametrize(
    ("changes", "aspects"),
    [([], "G; V"), ([SLOW_EXIT], "G"), ([SLOW_EXIT, *BRANCH], "G; Vc4"), ([SLOW_EXIT, *OTHER_SPEED], "G; Vc6")],
)
def test_brake_2_column_4_has_no_aspect_that_an_earlier_warning_rules_out(changes, aspects):
    (row,) = (row for row in ControlTable(plan_of(edited("triaj", *changes))).rows if row.route.start.name == "XA")
    assert row.text(Column.ASPECTS) == aspects


@pytest.mark.parametrize(("lengths", "listed"), [([300, 300], ["600 m of its approach"]), ([300, 300, 300], [])])
def test_route_7_a_line_that_is_too_short_for_the_approach_is_listed(lengths, listed):
    found = topic(with_line("X", lengths), "Approaches shorter than the braking distance")
    assert len(found) == len(listed)
    assert all(words in item and "694 m" in item for words, item in zip(listed, found, strict=True))
