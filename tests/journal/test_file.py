"""What a journal holds, its chain, its retention and its format."""

import contextlib
import shutil
import sqlite3
from pathlib import Path

import pytest

from controller.service.journal.entries import note
from controller.service.journal.reader import Journal
from controller.service.journal.record import Kind
from controller.service.journal.replay import replay
from controller.service.journal.verify import verify
from controller.service.journal.writer import Writer
from controller.service.moments import DAY_MS
from tests.journal.helpers import START_MS, record, records, tamper
from zavor.cli import main

STEPS = "do ROUTE X XII; wait 6; refuse ROUTE Y YII; fail point 1; do DFP X"


def problems(path):
    with Journal(path) as journal:
        return verify(journal).problems


def test_it_holds_inputs_outputs_commands_and_alarms_with_cycle_and_time(journal):
    found = records(record(journal, "lunca", STEPS))
    by_text = {each.text.partition(": section")[0]: each for each in found}
    lost, dropped = by_text["input point 1 plus went off"], by_text["output signal X red-off went off"]
    assert lost.cycle == dropped.cycle == by_text["point 1 has no detection (POINT-4)"].cycle > 0
    assert lost.time_ms == START_MS + lost.run_ms
    commands = [(each.object, each.state, each.operator) for each in found if each.kind is Kind.COMMAND]
    assert [verdict for verb, verdict, _ in commands if verb != "RESUME"] == [
        "accepted",
        "refused",
        "confirm",
        "accepted",
    ]
    assert {operator for *_, operator in commands} == {"scenario"}
    assert b"challenge-" not in journal.read_bytes()


def test_it_is_in_wal_with_a_format_version(journal):
    with contextlib.closing(sqlite3.connect(record(journal, "lunca", "wait 1"))) as database:
        assert [database.execute(f"PRAGMA {each}").fetchone()[0] for each in ("journal_mode", "user_version")] == [
            "wal",
            1,
        ]


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        *(
            (f"UPDATE records SET {column} = {value} WHERE id = 40", "record 40 was altered")
            for column, value in [("text", "'x'"), ("time_ms", "time_ms + 1"), ("operator", "'x'"), ("data", "x'ff'")]
        ),
        ("UPDATE records SET hash = 7 WHERE id = 40", "record 40 was altered"),
        ("DELETE FROM records WHERE id = 40", "record 40 was removed"),
        ("DELETE FROM records WHERE id < 4", "records 1 to 3 were removed"),
        ("DELETE FROM records WHERE id = (SELECT max(id) FROM records)", "was removed"),
        ("DELETE FROM records", "were removed"),
        ("DELETE FROM chain", "missing or damaged"),
        ("UPDATE descriptions SET packed = x'00'", "the station file that was in force was altered"),
    ],
)
def test_verify_finds_what_was_altered_or_removed(journal, statement, problem):
    assert problems(record(journal, "lunca", STEPS)) == []
    tamper(journal, statement)
    assert problem in problems(journal)[0]


def test_a_removal_cannot_pass_for_retention(journal):
    record(journal, "lunca", STEPS)
    tamper(journal, "UPDATE chain SET pruned_id = 9, pruned_hash = (SELECT hash FROM records WHERE id = 9)")
    tamper(journal, "DELETE FROM records WHERE id <= 9")
    assert problems(journal) == ["the records up to number 9 were removed, but not by retention"]


def test_writing_on_after_a_removal_does_not_hide_it(journal):
    record(journal, "lunca", STEPS)
    tamper(journal, "DELETE FROM records WHERE id > 50")
    assert problems(record(journal, "lunca", STEPS))[0].startswith("records 51 to")


def test_any_text_keeps_the_chain_whole(journal):
    with contextlib.closing(Writer(journal)) as writer:
        writer.append([note("x", text, text) for text in ("Câmpia →", "a\0b", "\ud800", "011", "1e3", "")], {})
    assert problems(journal) == []
    assert [each.operator for each in records(journal)][3:] == ["011", "1e3", ""]


def prune(writer, now_ms, days, megabytes):
    while writer.prune(now_ms, days, megabytes):
        pass


def test_retention_by_age_keeps_the_chain_and_says_so(journal):
    with contextlib.closing(Writer(journal)) as writer:
        writer.append([note("x", f"day {day}", time_ms=START_MS + day * DAY_MS) for day in range(100)], {})
        prune(writer, START_MS + 100 * DAY_MS, 30, 1000)
    kept = [each.text for each in records(journal)]
    assert kept[0] in ("day 69", "day 70")
    assert kept[-1].startswith("retention removed the records up to number")
    assert problems(journal) == []


def test_retention_by_size_shrinks_the_file(journal):
    with contextlib.closing(Writer(journal)) as writer:
        writer.append([note("x", f"{n} {'.' * 100}", time_ms=START_MS) for n in range(30_000)], {})
        prune(writer, START_MS, 30, 2)
    assert 1 << 20 < journal.stat().st_size < 2.1 * (1 << 20)
    assert records(journal, kinds=[Kind.NOTE], after_id=29_999)[0].text.startswith("29999")
    assert problems(journal) == []


@pytest.mark.parametrize("command", [["replay"], ["why", "X"], ["log"], ["simulate", "lunca", "--hours", "0.01"]])
@pytest.mark.parametrize("kind", ["text", "foreign", "newer"])
def test_another_file_is_refused_and_left_as_it_is(journal, capsys, command, kind):
    if kind == "text":
        journal.write_text("format: 1\n" * 100)
    else:
        if kind == "newer":
            Writer(journal).close()
        with contextlib.closing(sqlite3.connect(journal)) as database:
            database.execute("CREATE TABLE theirs (a)" if kind == "foreign" else "PRAGMA user_version = 2")
    before = journal.read_bytes()
    assert main([*command, "--journal", str(journal)]) == 2
    assert ("has format 2" if kind == "newer" else "not a zavor journal") in capsys.readouterr().err
    assert journal.read_bytes() == before


def test_a_journal_of_format_1_opens_whole(journal, capsys):
    """The file is never written anew: every later release has to read it, and write on."""
    shutil.copy(Path(__file__).with_name("format-1.db"), journal)
    for command in (["log", "--verify"], ["log"], ["why", "X", "--at", "05.03.2024 03:11"]):
        assert main([*command, "--journal", str(journal)]) == 0
    told = capsys.readouterr().out
    assert "operator scenario: accepted: DFP X" in told and "point 1 lost detection (SIGNAL-1)" in told
    with Journal(journal) as opened:
        replayed = replay(opened)
    assert replayed.cycles > 5
    assert not replayed.differences
    assert problems(record(journal, "lunca", STEPS)) == []
