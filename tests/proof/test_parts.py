"""A station that is proved in parts gets the verdict that it gets whole."""

import pytest

from controller.proof import induction, parts
from controller.proof.induction import induce
from controller.proof.problem import pose
from controller.rules.interlocking import Interlocking
from tests.rules.helpers import plan_of
from tools.big_station import station
from tools.mutants import dropping


def posed(text, dropped=()):
    with dropping(lambda file, line, name: name.startswith(dropped)):
        return pose(Interlocking.build(plan_of(text)))


def test_a_part_sees_its_own_end_of_the_station_and_not_the_other(monkeypatch):
    monkeypatch.setattr(parts, "MOST_NEIGHBOURS", 100)
    problem = posed(station(4, 3))
    wiring, (model,) = parts.Wiring(problem), problem.models
    goals = [parts.Goal(0, claim.holds.literal) for claim in problem.properties[0].claims]
    first, *_, last = (wiring.apart_from(wiring.cone(part)) for part in wiring.parts(goals, 50))
    west, east = (model.reads_clear(name).literal >> 1 for name in ("w0a", "e2a"))
    assert {(first[west], first[east]), (last[west], last[east])} == {(False, True), (True, False)}


@pytest.mark.parametrize("dropped", [(), "ROUTE-7 approach {} is occupied"], ids=["sound", "faulty"])
def test_the_parts_find_what_the_whole_finds(dropped, monkeypatch):
    problem = posed("lunca", dropped)
    whole = induce(problem, lambda _: None)
    monkeypatch.setattr(induction, "NODES_IN_A_PART", 2500)
    monkeypatch.setattr(parts, "MOST_NEIGHBOURS", 30)
    steps = []
    assert induce(problem, steps.append) == whole
    assert len(steps) > 3
    assert bool(whole.open_claims) == bool(whole.dropped) == bool(dropped)
