"""The bench in virtual time."""

from pathlib import Path

import pytest

from controller.channel.messages import Side
from hil.scenario import load_scenario, play, run_scenario, run_text
from hil.virtual import VirtualBench

SCENARIOS = Path(__file__).parents[1] / "scenarios"
CLEARED = "station lunca\ndo ROUTE X XII\nexpect signal X proceed\n"


@pytest.mark.parametrize("name", ["core/forced-release", "core/restart", "traffic/run-round"])
def test_jumping_over_quiet_time_changes_no_event_and_no_time(name):
    scenario = load_scenario(SCENARIOS / f"{name}.scn")
    jumping, stepping = (VirtualBench(scenario.logic, jumps=jumps) for jumps in (True, False))
    run_scenario(scenario, jumping)
    run_scenario(scenario, stepping)
    assert len(stepping.events) > 10
    assert jumping.events == stepping.events


def test_a_restart_drops_the_outputs_and_keeps_the_field_and_the_blocks():
    """START-2"""
    bench = run_text(f"{CLEARED}do BMZ 4\noccupy 1C")
    bench.restart()
    assert bench.field.aspect("X") == "stop"
    bench.wait(2000)
    status = bench.status()
    assert status["hold"]
    assert "blocked" in status["points"]["4"]
    assert "occupied" in status["sections"]["1C"]


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("how", ["stale", "inverted"])
def test_an_input_distorted_in_one_channel_drops_the_signal(side, how):
    """ROUTE-11"""
    bench = run_text(CLEARED)
    bench.distort(side, **{how: [("section", "IIC", "clear")]})
    play(bench, "wait 0.1\nexpect signal X stop")
    assert not bench.snapshot()["sections"]["IIC"]["occupied"]
