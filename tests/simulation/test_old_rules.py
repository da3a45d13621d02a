"""Each rule that once let trains meet is put back, and the simulation runs them into each other."""

import pytest

from controller.rules.interlocking import Interlocking
from controller.station.loader import load_plan
from hil.scenario import ScenarioFailed, run_text
from hil.simulation import Tally, simulate
from hil.simulation.shortening import steps_of
from tests.rules.helpers import logic_of
from tools.old_rules import OLD_RULES


@pytest.mark.parametrize(("rule", "station", "seed"), [("ROUTE-7", "campia", 6), ("BLOCK-1", "triaj", 2)])
def test_an_old_rule_ends_in_an_accident_within_100_hours(no_guard, monkeypatch, rule, station, seed):
    """Any seed takes a few hours. These are quick ones."""
    monkeypatch.setattr("hil.simulation.shift.close", lambda *_: None)
    with OLD_RULES[rule]():
        logic = Interlocking.build(load_plan(station))
    failure = simulate(logic, seed, 100, Tally())
    assert failure.complaint[0].startswith("the field reports an accident")
    with pytest.raises(ScenarioFailed, match="reports an accident"):
        run_text(steps_of(failure), logic)
    try:
        run_text(steps_of(failure), logic_of(station))
    except ScenarioFailed as todays:
        assert "accident" not in str(todays)
