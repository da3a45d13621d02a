"""The simulation does something, repeats itself, and fails when the rules are wrong."""

import os
import subprocess
import sys

import pytest

from controller.channel.guard import Guard
from controller.rules.plant import Plant
from controller.rules.verbs import VERBS, Verb
from controller.station.model import Orientation
from hil.simulation import Shift, Tally, run_shift, simulate
from hil.simulation.closing import close
from hil.simulation.faults import KINDS
from hil.simulation.lookout import Lookout
from hil.simulation.script import Script
from hil.simulation.shift import shifts
from tests.rules.helpers import logic_of, text_of
from zavor import cli


def test_campia_is_safe_and_live():
    tally = Tally()
    assert run_shift(logic_of("campia"), Shift(1, 1, 900_000), tally) is None
    assert tally.counts["checks"]["released by the train"] > 0
    assert tally.counts["checks"]["route cleared again"] == len(logic_of("campia").plan.routes)


def test_a_run_has_every_kind_of_movement_and_most_faults_and_verbs():
    tally = Tally()
    assert simulate(logic_of("vadu"), 1, 1.5, tally) is None
    counts = tally.counts
    assert tally.simulated_ms == 5_400_000
    assert {"over a train route", "over a shunting route", "turned back", "left by a line"} <= counts[
        "movements"
    ].keys()
    assert len(counts["faults"]) >= len(KINDS) - 2
    assert len(counts["accepted"]) > len(VERBS) / 2
    assert {"ROUTE-5", "POINT-1", "CMD-4"} <= counts["refused"].keys()
    assert {"over a level crossing", "road guarded by hand", "line turned in"} <= counts["functions"].keys()


def test_the_hours_are_cut_into_shifts():
    assert [shift.length_ms for shift in shifts(1, 1.25)] == [1_800_000, 1_800_000, 900_000]


def test_a_seed_gives_one_run_whatever_the_hash_seed():
    def summary(seed, hash_seed):
        command = [sys.executable, "-m", "zavor", "simulate", "lunca", "--seed", seed, "--hours", "0.1"]
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        return subprocess.run(command, capture_output=True, check=True, env=environment).stdout.splitlines()[1:]

    assert summary("7", "1") == summary("7", "2") != summary("8", "1")


def replace_condition(monkeypatch, rule, name, holds):
    """With no name, every condition of the rule."""
    need = Plant.need

    def replaced(self, its_rule, wire, its_name, *about, **more):
        if its_rule == rule and name in (None, its_name):
            wire = self.board.true if holds else self.board.false
        return need(self, its_rule, wire, its_name, *about, **more)

    monkeypatch.setattr(Plant, "need", replaced)


@pytest.mark.parametrize(
    ("rule", "name", "holds", "guarded", "message"),
    [
        ("POINT-1", None, True, False, "the field reports an accident"),
        ("SIGNAL-1", "section {} is occupied", True, True, "a channel has latched safe"),
        ("ROUTE-10", "no train has arrived in section {}", False, True, "to be released, but it is still set"),
        ("OVERLAP-3", "the {} is timing out", False, True, "expected the station to be idle"),
    ],
)
def test_wrong_rules_fail_and_the_scenario_shows_the_same(
    monkeypatch, tmp_path, capsys, rule, name, holds, guarded, message
):
    station, file = tmp_path / "my station.yaml", tmp_path / "found" / "failure.scn"
    station.write_text(text_of("lunca"), encoding="utf-8")
    file.parent.mkdir()
    with monkeypatch.context() as broken:
        replace_condition(broken, rule, name, holds)
        if not guarded:
            broken.setattr(Guard, "veto", lambda *_: None)
            broken.setattr(Guard, "idle_ms", None)
        broken.setattr("hil.simulation.shift.SHIFT_MS", 400_000)  # a short shift is soon shortened
        assert cli.main(["simulate", str(station), "--hours", "10", "--output", str(file)]) == 1
        [failed] = (line for line in capsys.readouterr().out.splitlines() if line.startswith("FAILED"))
        assert message in failed
        assert cli.main(["scenario", str(file)]) == 1
        assert failed.partition(": ")[2] in capsys.readouterr().out
    assert len(file.read_text(encoding="utf-8").splitlines()) < 60
    cli.main(["scenario", str(file)])
    assert message not in capsys.readouterr().out


@pytest.fixture
def script():
    script = Script(logic_of("lunca"), dict.fromkeys(("BLAX", "BLAY"), Orientation.OUT))
    script.begin()
    return script


def test_special_commands_and_line_clear_wait_until_the_rig_shows_them_safe(script):
    commands = ["MFMZ 2 minus", "TRAILED 2", "DFP Y", "FORCE X XII +1", "RESUME"]
    lookout = Lookout(script)
    assert all(map(lookout.allows, [*commands, "ROUTE XII BLAY +2"]))
    script.step("do ROUTE Y YII")
    script.step("train R from BLAY")
    assert not lookout.allows("ROUTE XII BLAY +2")
    while script.field.trains["R"].sections[:2] != ["IIC", "2"]:
        script.wait(1000)
    assert not any(map(lookout.allows, commands))


def started(station):
    script = Script(logic_of(station), dict.fromkeys(logic_of(station).plan.station.lines, Orientation.OUT))
    script.begin()
    return script, Lookout(script)


def test_call_on_with_no_route_needs_a_laid_way_and_then_holds_back_all_that_could_disturb_it():
    script, lookout = started("campia")
    script.step("do THROW 7 minus")
    script.wait(5000)
    assert not lookout.allows("CH3 X")
    for step in ("train R from BLAX", "do THROW 7 plus", "wait 200"):
        script.step(step)
    assert lookout.allows("CH3 X")
    script.step("do CH3 X")
    while script.field.trains["R"].sections != ["IIIC"]:
        assert script.field.trains["R"].sections[0] == "IIIC" or not lookout.allows("THROW 11 minus")
        script.wait(2000)
    assert lookout.allows("THROW 11 minus")


def test_a_crossing_is_cancelled_only_while_its_road_is_guarded():
    script, lookout = started("vadu")
    assert not lookout.allows("AFB TN2")
    script.step("guard crossing TN2")
    assert lookout.allows("AFB TN2")
    script.step("do AFB TN2")
    assert not lookout.allows_step("unguard crossing TN2")


def test_the_closing_check_undoes_every_restriction_and_clears_every_route():
    script, _ = started("vadu")
    commands = (
        "CLOSE TN1",
        "AFB TN2",
        "TCAF TN3",
        "REMIND IIC block",
        "BILC BLAX",
        "BESV BLAX",
        "BSLG BLAY",
        "AFBL BLAY",
    )
    for step in (*(f"do {each}" for each in commands), "neighbour BLAX BSLG", "guard crossing TN2"):
        script.step(step)
    close(script, tally := Tally())
    assert tally.counts["checks"]["route cleared again"] == len(script.plan.routes)
    assert tally.counts["checks"]["road open again"] == 3


def test_a_special_verb_that_nobody_has_judged_is_never_given(script, monkeypatch):
    monkeypatch.setitem(VERBS, "NEW", Verb(("signal",), "something", special=True))
    monkeypatch.setitem(VERBS, "PLAIN", Verb(("signal",), "something"))
    assert (Lookout(script).allows("NEW X"), Lookout(script).allows("PLAIN X")) == (False, True)


@pytest.mark.parametrize("hours", ["0", "-1", "nan", "inf", "soon"])
def test_impossible_hours_are_bad_input(hours, capsys):
    with pytest.raises(SystemExit) as ended:
        cli.main(["simulate", "lunca", "--hours", hours])
    assert (ended.value.code, "--hours" in capsys.readouterr().err) == (2, True)


def test_a_place_where_no_failure_could_be_written_is_refused_before_the_run(tmp_path, capsys):
    assert cli.main(["simulate", "lunca", "--output", str(tmp_path / "missing" / "a.scn")]) == 2
    assert "in a folder that exists" in capsys.readouterr().err
