"""Scenarios: steps that drive the field and the operator's commands, and say what must follow."""

from hil.scenario.parser import Scenario, Stations, load_scenario, parse_scenario
from hil.scenario.runner import ScenarioFailed, play, run_scenario, run_text

__all__ = [
    "Scenario",
    "ScenarioFailed",
    "Stations",
    "load_scenario",
    "parse_scenario",
    "play",
    "run_scenario",
    "run_text",
]
