"""A train of the rig at 160 km/h, missed by a short section, over the real buses."""

import pytest

from controller.station.loader import find_station
from hil.bench import resume
from hil.scenario.parser import parse_steps
from hil.scenario.runner import run_steps
from hil.wire import WireBench
from tests.rules.helpers import logic_of

pytestmark = pytest.mark.processes

ROUTE = ("011", "1", "7-11", "IIIC")


def test_whole_2_the_route_is_released_in_one_piece_and_not_in_sequence():
    logic = logic_of("campia")
    with WireBench(find_station("campia"), logic.plan) as bench:

        def play(steps):
            run_steps(parse_steps(steps.replace(";", "\n"), logic, trains=()), "test", bench)

        def shown(state):
            return tuple(name for name in ROUTE if state in bench.status()["sections"][name])

        resume(bench)
        play("slow section 1; do ROUTE XIII BLAYF; do ROUTE X XIII; wait 10; expect signal X V")
        play("train R from BLAX length 20 speed 160; wait 55")
        passed, seen = set(), set()
        for _ in range(200):
            train = bench.snapshot()["trains"]["R"]
            assert (train["speed_kmh"], shown("locked")) == (160, ROUTE)
            if train["sections"] == ["10"]:
                break
            passed.update(train["sections"])
            seen.update(shown("occupied"))
            bench.wait(500)
        assert passed.issuperset(ROUTE)
        assert seen == {"011", "7-11", "IIIC"}
        bench.wait(10_000)  # the track counts as clear 1 s after the train has left it
        assert shown("locked") == ROUTE
        play("wait 1.5; expect released ROUTE X XIII")
        assert shown("locked") == ()
