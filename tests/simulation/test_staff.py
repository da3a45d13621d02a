"""The staff keep to the listed assumptions and to no other, and the run judges the reaction to an overrun."""

import re
from pathlib import Path
from random import Random

import pytest

import hil
from controller.rules.assumptions import Assumption
from controller.rules.interlocking import Interlocking
from controller.rules.verbs import VERBS
from controller.station.loader import load_plan
from controller.station.model import Orientation
from hil.assumed import kept_by
from hil.scenario import ScenarioFailed
from hil.simulation import Tally
from hil.simulation.faults import Faults
from hil.simulation.precautions import BEFORE, Precautions
from hil.simulation.reactions import Reactions
from hil.simulation.releases import Releases
from hil.simulation.script import Script
from hil.simulation.stops import Stops
from tests.rules.helpers import logic_of
from tests.simulation.test_simulate import replace_condition

SOURCES = {path: path.read_text(encoding="utf-8") for path in Path(hil.__file__).parent.rglob("*.py")}
MANUAL = Path(hil.__file__).parents[1] / "docs" / "simulation.md"


def started(station):
    logic = logic_of(station) if isinstance(station, str) else station
    script = Script(logic, dict.fromkeys(logic.plan.station.lines, Orientation.OUT))
    script.begin()
    lookout = Precautions(script)
    script.watchers = [lookout.watch]
    return script, lookout


def play(script, steps):
    for step in steps.split(";"):
        script.step(step.strip())


def test_the_rig_and_the_manual_keep_exactly_the_listed_assumptions():
    kept = {name for text in SOURCES.values() for name in re.findall(r"@keeps\(Assumption\.(\w+)\)", text)}
    told = set(re.findall(r"^\| `([A-Z_]+)` \|", MANUAL.read_text(encoding="utf-8"), re.MULTILINE))
    assert kept == told == {each.name for each in Assumption}


def test_only_a_special_command_is_ever_withheld_and_each_check_names_its_assumption():
    assert all(VERBS[verb].special and kept_by(check) in Assumption for verb, check in BEFORE.items())


def test_every_answer_of_the_lookout_names_its_assumption():
    answers = {
        name: each
        for name, each in vars(Precautions).items()
        if not name.startswith("_") and getattr(each, "__annotations__", {}).get("return") == "bool"
    }
    assert len(answers) > 10
    assert [name for name, each in answers.items() if kept_by(each) is None] == []


def test_with_a_train_on_the_points_only_mfmz_is_withheld():
    script, lookout = started("lunca")
    play(script, "do ROUTE Y YII; train R from BLAY")
    while script.field.trains["R"].sections[:2] != ["IIC", "2"]:
        script.wait(1000)
    commands = ["MFMZ 2 minus", "TRAILED 2", "DFP Y", "FORCE X XII +1", "RESUME", "CANCEL Y", "ROUTE XII BLAY +2"]
    assert [lookout.objection(each) for each in commands] == [Assumption.SPECIAL, *[None] * 6]


def test_call_on_with_no_route_needs_a_way_that_blocks_secure_until_the_train_is_in():
    script, lookout = started("campia")
    play(script, "train R from BLAX; wait 200")
    assert lookout.objection("CH3 X") is Assumption.SPECIAL
    for command in list(lookout.blocks_missing(script.plan.station.signals["X"])):
        script.step(f"do {command}")
    assert lookout.objection("CH3 X") is None
    script.step("do CH3 X")
    while script.field.trains["R"].sections != ["IIIC"]:
        assert lookout.objection("DMZ 11") is lookout.objection("DSL M1") is Assumption.SPECIAL
        script.wait(2000)
    assert lookout.objection("DMZ 11") is None


def test_a_crossing_is_cancelled_only_while_its_road_is_guarded():
    script, lookout = started("vadu")
    assert lookout.objection("AFB TN2") is Assumption.SPECIAL
    script.step("guard crossing TN2")
    assert lookout.objection("AFB TN2") is None
    script.step("do AFB TN2")
    assert not lookout.guard_may_leave("TN2")


def test_after_dfp_a_movement_runs_on_for_as_long_as_it_can_still_stop_in_time():
    script, _ = started("lunca")
    stops = Stops(script)
    script.watchers = [stops.watch]
    play(script, "do SHUNT M1 XII; train E on 011 toward 1 shunting speed 3; wait 40; do DFP M1")
    engine, given_ms = script.field.trains["E"], script.field.now_ms
    while engine.is_moving:
        script.wait(2000)
    assert engine in stops.waiting
    assert 40_000 < script.field.now_ms - given_ms < 60_000


MISSED = "train R on X1AD toward 011; wait 5; overrun R; wait 4; wait 2"
STRAY = "light lamp X white-flashing; wait 2"


def watched(logic, steps):
    script, _ = started(logic)
    tally = Tally()
    script.watchers = [Reactions(script, tally, Faults(script, Random(1), tally, Releases(script, tally))).watch]
    play(script, f"do SHUNT YIII 013; wait 20; expect signal YIII shunt; {steps}")
    script.command("THROW 1 minus")
    return tally


@pytest.mark.parametrize("steps", [MISSED, STRAY])
def test_overrun_2_the_right_reaction_passes_and_is_counted(steps):
    assert watched(logic_of("campia"), steps).counts["checks"].total() == 1


@pytest.mark.parametrize(
    ("rule", "name", "steps", "message"),
    [
        ("OVERRUN-1", "a movement has passed signal {} at stop", MISSED, 'an alarm with "X overrun"'),
        ("OVERRUN-3", None, STRAY, 'an alarm with "X overrun"'),
        ("OVERRUN-2", None, MISSED, "signal YIII to show stop"),
        ("OVERRUN-2", None, f"do TSLO YIII; {STRAY}", "point 1 to be plus"),
    ],
)
def test_a_missing_reaction_fails_the_run(no_guard, monkeypatch, rule, name, steps, message):
    replace_condition(monkeypatch, rule, name, True)
    with pytest.raises(ScenarioFailed, match=message):
        watched(Interlocking.build(load_plan("campia")), steps)
