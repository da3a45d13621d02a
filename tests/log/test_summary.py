"""zavor log --summary finds planted wear, and none in a healthy station."""

import csv
import io

import pytest

from controller.channel.messages import Event, Side
from controller.service.journal.entries import own_event
from controller.service.journal.writer import Writer
from controller.station.plan import Terminal
from hil.field import Field
from hil.simulation.faults import Faults
from tests.log.helpers import act, as_json, do, log, resumed, wear, zavor


def found(path, *words):
    return {(f["object"], f["name"], f["what"]): f["count"] for f in as_json(path, "--summary", *words)["findings"]}


def worn(path):
    return {key: count for key, count in found(path).items() if key[0] != "command"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.db"


def test_in_healthy_traffic_the_one_finding_is_the_point_that_was_made_to_grow_stiff(monkeypatch, path):
    passed_ms, advance = [0], Field.advance

    def age(field, ms):
        passed_ms[0] += ms
        advance(field, ms)

    monkeypatch.setattr(Field, "advance", age)
    wear(monkeypatch, lambda name, to_minus: 1 + passed_ms[0] / 4_000_000 if name == "2" and to_minus else 1)
    monkeypatch.setattr(Faults, "cause_one", lambda _: None)
    assert zavor("simulate", "lunca", "--hours", 0.5, "--journal", path)[0] == 0
    assert sum(each["count"] >= 4 for each in as_json(path, "--summary")["throws"]) >= 4
    assert len(as_json(path, "sections", "--kind", "input")) > 50
    assert list(worn(path)) == [("point", "2", "slowing-minus")]


@pytest.mark.parametrize(
    ("strokes_s", "slowing"),
    [
        ([4, 4.5, 5, 5.5], True),
        ([4, 9, 4, 4, 4.5, 5, 5, 4, 5.5], True),
        ([4, 4, 4, 4, 4, 10], False),
        ([4, 4.1, 4, 4.2, 4.3, 4.2], False),
        ([7, 7, 7, 7, 7, 7], False),
        ([4, 6, 8], False),
    ],
)
def test_one_bad_throw_neither_makes_nor_hides_a_trend(monkeypatch, path, strokes_s, slowing):
    wear(monkeypatch, lambda _, to_minus: stroke_s / 4 if to_minus else 1)
    with resumed(path) as bench:
        for stroke_s in strokes_s:  # noqa: B007
            do(bench, "THROW 1 minus", 12_000)
            do(bench, "THROW 1 plus", 12_000)
    minus, plus = as_json(path, "--summary")["throws"]
    assert (minus["count"], minus["slowing"], plus["slowing"]) == (len(strokes_s), slowing, False)
    assert (minus["longest_s"], plus["lately_s"]) == pytest.approx((max(strokes_s), 4), abs=0.11)
    assert ("point 1 throws to minus ever more slowly" in log(path, "--summary")) == slowing


def test_a_throw_that_was_cut_or_began_midway_is_an_alarm_and_is_not_timed(path):
    with resumed(path) as bench:
        act(bench, "obstruct_point", 100, point="1")
        do(bench, "THROW 1 minus", 15_000)
        act(bench, "repair_point", 100, point="1")
        do(bench, "THROW 1 minus", 5000)
    assert (worn(path), as_json(path, "--summary")["throws"]) == ({("point", "1", "timed-out"): 1}, [])


def test_flickers_are_counted_beside_a_standing_train_and_on_both_sides_of_a_joint(path):
    with resumed(path) as bench:
        act(bench, "occupy", 5000, section="IIC")
        for _ in range(3):
            act(bench, "occupy", 300, section="1")
            act(bench, "clear", 700, section="1")
        act(bench, "lose_shunt", 400, section="IIC")
        act(bench, "regain_shunt", 5000, section="IIC")
        for action in ("occupy", "clear"):
            bench.act({"do": action, "section": "Y1AD"})
            act(bench, action, 500, section="Y2AD")
    assert worn(path) == {
        ("section", "1", "flicker-occupied"): 3,
        ("section", "IIC", "flicker-clear"): 1,
        ("signal", "YII", "overrun"): 1,
        ("section", "Y1AD", "flicker-occupied"): 1,
        ("section", "Y2AD", "flicker-occupied"): 1,
    }
    assert list(found(path, "iic")) == [("section", "IIC", "flicker-clear")]


def test_a_fast_engine_and_a_stale_input_are_no_flicker(path):
    with resumed(path) as bench:
        act(bench, "occupy", 5000, section="011")
        for action, section in (("occupy", "1"), ("clear", "011"), ("occupy", "IIC"), ("clear", "1")):
            act(bench, action, 400, section=section)
        for stale in ([Terminal("section", "IIC", "clear"), Terminal("section", "1C", "clear")], []):
            bench.distort(Side.B, stale=stale)
            bench.wait(500)
    assert worn(path) == {("signal", "M1", "overrun"): 1}


def test_a_point_or_lamp_that_could_not_be_read_is_not_taken_for_worn(path):
    with resumed(path) as bench:
        do(bench, "ROUTE X XII", 3000)
        for stale in ([Terminal("signal", "X", "yellow")], [Terminal("point", "1", "plus")], []):
            bench.distort(Side.B, stale=stale)
            bench.wait(2000)
        act(bench, "fail_point", 2000, point="1")
    assert worn(path) == {
        ("point", "1", "lost"): 1,
        ("point", "1", "lost-unread"): 1,
        ("signal", "X", "yellow-failed-unread"): 1,
    }
    assert [f["standing"] for f in as_json(path, "--summary", "point 1")["findings"]] == [True, False]


def test_lamps_modules_and_special_commands_are_counted_in_every_format(path):
    with resumed(path) as bench:
        for action in ("fail_lamp", "repair_lamp", "fail_lamp"):
            act(bench, action, 3000, signal="X", lamp="red")
        for command in ("BSL Y", "DSL Y", "BSL X1", "DSL X1"):
            do(bench, command)
        assert bench.command("DSL Y").verdict == "refused"
    writer = Writer(path)
    writer.append([own_event(Event("module", "module A1", "faulty", on, "module A1 is dead")) for on in (1, 0)], {})
    writer.close()
    counts = {
        ("signal", "X", "red-failed"): 2,
        ("module", "A1", "faulty"): 1,
        ("command", "DSL", "accepted"): 2,
        ("command", "RESUME", "accepted"): 1,
    }
    assert found(path) == counts
    rows = csv.DictReader(io.StringIO(log(path, "--summary", "--format", "csv")))
    assert {(row["object"], row["name"], row["what"]): int(row["count"]) for row in rows} == counts
    lines = log(path, "--summary").splitlines()
    assert [line.split(":")[0] for line in lines if "NO END" in line] == ["  the red lamp of signal X failed"]
    assert any(line.startswith("  DSL by scenario: 2 times, last at 2026-01-21 03:05") for line in lines)
    assert log(path, "a1").count("module A1 is dead") == 2
