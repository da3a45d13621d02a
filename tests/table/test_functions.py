"""Level crossings, points locked in rear and fouling: in the table, in a comparison and in the review."""

import json
import re

import pytest

from controller.table.columns import Column
from controller.table.compare import Verdict, compare
from controller.table.records import record
from controller.table.review import review
from tests.rules.helpers import logic_of
from tests.table.helpers import grid_of, plan_of, row_of, save_csv, table_of
from zavor.cli import main


def both(name, command):
    row = row_of(table_of(name), command)
    return row, json.loads(json.dumps(record(table_of(name), row)))


def test_crossing_1_a_route_names_its_own_its_overlaps_and_its_lines_crossings():
    row, keys = both("vadu", "ROUTE XII BLAY")
    assert row.text(Column.SECTIONS) == "2; 022; [TN2]; [TN3]"
    assert (keys["sections"], keys["level_crossings"], keys["line_crossings"]) == (["2", "022"], ["TN2"], ["TN3"])
    row, keys = both("vadu", "ROUTE X XII")
    assert (row.text(Column.SECTIONS), row.text(Column.OVERLAP_SECTIONS)) == ("011; 1; IIC", "2; 022; [TN2]")
    assert (keys["level_crossings"], keys["overlaps"][0]["level_crossings"]) == ([], ["TN2"])


def test_rear_1_only_a_shunting_route_shows_points_in_rear():
    row, keys = both("campia", "SHUNT M5 XII")
    assert row.text(Column.POINTS) == "+9; [+5]"
    assert (keys["points"], keys["rear"]) == (["+9"], ["+5"])
    assert (both("campia", "SHUNT X5 024")[1]["rear"], both("campia", "ROUTE X5 BLAYF")[1]["rear"]) == (["+15"], [])


MARKS = [("campia", r"\[([+-]\d+)\]", "the points locked in rear"), ("vadu", r"\[(TN\d)\]", "the level crossings")]


@pytest.mark.parametrize(("name", "mark", "what"), MARKS)
def test_their_table_may_drop_the_brackets_or_the_whole_kind_but_not_one_item(tmp_path, name, mark, what):
    def against(instead, rows=None):
        grid = grid_of(name)
        for row in [row for row in grid if re.search(mark, " ".join(row))][:rows]:
            row[:] = [re.sub(mark, instead, cell) for cell in row]
        return compare(table_of(name), save_csv(tmp_path / "t.csv", grid))

    bare, silent = against(r"\1"), against("")
    assert bare.differences == bare.remarks == silent.differences == []
    assert [remark.cause for remark in silent.remarks] == [f"not compared: {what}, for theirs has none."]
    [found] = against("", rows=1).differences
    assert found.verdict is Verdict.LESS and "lacks [" in found.problem.cause


def test_a_printed_table_has_the_logics_fingerprint_and_json_has_none(capsys):
    for form, printed in (("text", True), ("json", False)):
        assert main(["table", "lunca", "--format", form]) == 0
        assert (logic_of("lunca").fingerprint in capsys.readouterr().out) is printed


DERAILER_IN_REAR = [
    ("plus: 013, minus: 1,", "plus: S9, minus: 1,"),
    ("[XF1AD, 3]", "[XF1AD, S9]"),
    ("from: 013, to: 3}", "from: 013, to: S9}"),
    ("derailers:\n", "derailers:\n  S9: {ends: [013, 3], section: 3-5}\n"),
]


@pytest.mark.parametrize(
    ("name", "with_it", "without_it", "words"),
    [
        ("campia", [("minus: S3}", "minus: S3, rear_lock: false}")], [], "point 15: rear_lock is false"),
        ("campia", DERAILER_IN_REAR, [], "signal M5: its start section 3-5 has points locked in rear, and derailer S9"),
        ("campia", [], [(", foul: [minus]", "")], "point 12 toward 14: a vehicle in section 14 can foul it"),
        (
            "vadu",
            [],
            [("speed: 100", "speed: 50")],
            "an exit route to BLAY starts the warning, and its signal waits 22 s",
        ),
    ],
)
def test_the_review_lists_the_place_only_while_its_cause_stands(name, with_it, without_it, words):
    def count(changes):
        return sum(words in item for topic in review(plan_of(name, *changes)) for item in topic.items)

    assert (count(with_it), count(without_it)) == (1, 0)
