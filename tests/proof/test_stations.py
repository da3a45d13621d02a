"""The proof of whole stations."""

import pytest

from controller.proof.induction import induce
from controller.proof.problem import pose
from tests.proof import stations
from tests.rules.helpers import LAYOUTS, edited, logic_of
from tests.simulation.layouts import station_text

SMALL = {
    "lunca": "lunca",
    "vadu": "vadu",
    "deal": "deal",
    "fouled": edited("scissors", ("b: [3, 5]}", "b: [3, 5], foul: [a, b]}")),
    **{file.stem: file.stem for file in sorted(LAYOUTS.glob("*.yaml"))},
    "preferred": edited("dual", ("plus: 1, minus: 3}", "plus: 1, minus: 3, preferred: plus}")),
    "never-protects": edited("dual", ("plus: 1, minus: 3}", "plus: 1, minus: 3, protects: false}")),
    "covered": edited(
        "flanks",
        ("plus: 1C, minus: 3}", "plus: 1C, minus: 3, covered_by: {minus: -9}, held_until: 5}"),
        ("from: 3T, to: 3}", "from: 3T, to: 3, protects: true}"),
    ),
    "two-step": edited("lunca", settings="signalling: two-step, overlap_m: 0, overlap_leg: minus"),
    "triaj": "triaj",
    "back-to-back": stations.WITH_TRAINS["back-to-back"],
    "slow-beyond": stations.SLOW_BEYOND,
    "close-signals": stations.CLOSE_SIGNALS,
    "near-crossing": stations.NEAR_CROSSING,
    "foreign": stations.FOREIGN,
    "foreign-close": stations.FOREIGN_CLOSE,
    "foreign-no-block": stations.FOREIGN_NO_BLOCK,
}


def left_open(station):
    problem = pose(logic_of(station))
    assert all(each.claims for each in problem.properties[:6])
    faults = [fault for each in problem.properties for fault in each.check()]
    return [claim.broken for claim in induce(problem, lambda _: None).open_claims] + faults


@pytest.mark.parametrize("name", SMALL)
def test_a_small_station_is_proved(name):
    assert left_open(SMALL[name]) == []


@pytest.mark.parametrize("seed", range(4))
def test_a_random_layout_is_proved(seed):
    assert left_open(station_text(seed)) == []


def test_campia_is_proved():
    assert left_open("campia") == []
