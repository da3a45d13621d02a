"""The 39 cases of the source's table 6, on two real interlockings and as scenarios."""

import csv
from pathlib import Path

import pytest

from hil.rbc.messages import Authority, Revoke, Shorten
from tests.rbc.line import EXIT, OTHER, Line
from tests.rules.helpers import run

with (Path(__file__).parents[1] / "cases" / "rbc-reactions.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.reader(file))[1:]


def variants(at_a, at_b):
    """A station with no RBC also gives the command that would otherwise bring an authority."""
    if "no-rbc" not in (at_a, at_b):
        return [(at_a.split(), at_b.split())]
    pairs = [(["AFBLE"], ["AFBLI"]), (["AFBLI"], ["AFBLE"])]
    if "any" in (at_a, at_b):
        pairs = [([*a, "DAFBL"], b) if at_a == "any" else (a, [*b, "DAFBL"]) for a, b in pairs]
    return pairs


def cases():
    for number, at_a, at_b, results in ROWS:
        unconnected = [role for role, steps in (("A", at_a), ("B", at_b)) if steps == "no-rbc"]
        for a, b in variants(at_a, at_b):
            count = max(len(a), len(b))
            steps = [
                [(role, verbs[n]) for role, verbs in (("A", a), ("B", b)) if verbs[n:] and verbs[n] != "-"]
                for n in range(count)
            ]
            expected = results.split() * (count if unconnected else 1)
            yield pytest.param(unconnected, list(zip(steps, expected, strict=True)), id=f"case-{number}")


every_case = pytest.mark.parametrize(("unconnected", "steps"), list(cases()))


def disconnect(line, stations):
    for name in stations:
        line.stations[name].connected = False
        line.wait(0.8)


def test_the_table_has_its_39_cases():
    assert [int(row[0]) for row in ROWS] == list(range(1, 40))


def send_a_train(line, station):
    """It leaves under the block's authority, and stands on 1AD. It is known to the one RBC and to the two."""
    trains = [line.train(station, rbcs) for rbcs in (1, 2)]
    line.do(station, "ROUTE", 1.3)
    line.leave(station, *trains)
    for train in trains:
        assert line.told(train)[-1].end_m > train.front_m
    return trains


def give(line, station, verb):
    line.do(station, verb, 0.2)
    if verb == "AFBLE":
        # With the signal clear, only the RBC stands between the train and an authority.
        line.do(station, "FORCE", 0.2)
        assert "proceed" in line.stations[station].status()["signals"][EXIT[station]]


@every_case
@pytest.mark.parametrize("a", ["Deal", "Vale"])
def test_rbc_1_rbc_2_table_6_for_trains_before_and_past_the_exit_signal_with_one_rbc_and_two(a, unconnected, steps):
    names = {"A": a, "B": OTHER[a]}
    origin = names["B" if any(expected == "B>A" for _, expected in steps) else "A"]
    line = Line(origin)
    gone = send_a_train(line, origin)
    disconnect(line, map(names.get, unconnected))
    waiting = [(role, line.train(name, rbcs)) for role, name in names.items() for rbcs in (1, 2)]
    newcomers, sender = [], None
    for commands, expected in steps:
        for role, verb in commands:
            give(line, names[role], verb)
        # These have no history at the RBC, so nothing but their place keeps an authority from them.
        newcomers += [line.train(origin, rbcs, front_m=500) for rbcs in (1, 2)]
        line.wait(0.1)
        for role, train in waiting:
            told = line.told(train)
            if expected.startswith(f"{role}>"):
                assert [type(each) for each in told] == [Authority]
                assert (train.authority.under_afbl, train.authority.end_m) == (True, 370 + 4 * 1300)
            else:
                assert told == ([Shorten(0)] if expected == "shortened" and role == sender else [])
                assert train.authority is None or train.authority.end_m == 0
        assert not any(train.authority for train in gone + newcomers)
        sender = expected[0]
    assert [line.told(train) for train in gone] == [[Revoke()]] * 2
    assert all(line.rbcs[train.rbc].trips[train.name].needs_running_order for train in gone)


@every_case
@pytest.mark.parametrize("we", ["A", "B"])
def test_rbc_1_table_6_as_a_scenario(we, unconnected, steps):
    text = ["fail rbc" if role == we else "fail rbc BLAY" for role in unconnected]
    for commands, expected in steps:
        text += (f"do {verb} BLAY" if role == we else f"neighbour BLAY {verb}" for role, verb in commands)
        way = "none" if ">" not in expected else "out" if expected[0] == we else "in"
        text.append(f"expect authority BLAY {way}")
    run("deal", "\n".join(text))
