"""What must hold of any station, on random ones. `python -m tests.simulation.layouts SEED` prints a failing one."""

import re
from collections import Counter

import pytest

from controller.proof.witness import unusable_routes
from controller.table.late_warnings import late_warnings
from hil.simulation import Shift, Tally, run_shift
from tests.rules.helpers import logic_of, plan_of
from tests.rules.survey import table_mistakes
from tests.simulation.layouts import Sketch, station_text

SEEDS = range(1, 11)


def test_every_layout_loads_and_has_routes():
    assert all(plan_of(station_text(seed)).routes for seed in range(60))


def test_the_seeds_that_are_tested_draw_every_feature():
    drawn = sum((Sketch(seed).features for seed in SEEDS), Counter())
    assert drawn.keys() == sum((Sketch(seed).features for seed in range(200)), Counter()).keys()


@pytest.mark.parametrize("seed", SEEDS)
def test_every_route_clears_and_the_table_is_the_logic(seed):
    """TABLE-2"""
    logic = logic_of(station_text(seed))
    assert list(unusable_routes(logic)) == []
    assert table_mistakes(logic) == []


def with_room_to_brake(seed):
    """At the highest line speed at which no warning falls short, since a train would overrun there (BRAKE-2)."""
    text = station_text(seed)
    slower = (re.sub("line_speed: [0-9]+", f"line_speed: {kmh}", text) for kmh in (120, 80, 60))
    return next(each for each in (text, *slower) if all(late.earlier for late in late_warnings(plan_of(each))))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_short_shift_is_safe_and_live(seed):
    tally = Tally()
    failure = run_shift(logic_of(with_room_to_brake(seed)), Shift(seed, 1, 400_000), tally)
    assert (failure and failure.complaint) is None
    assert tally.counts["trains"]
