"""The simulation does something, repeats itself, and fails when the rules are wrong."""

import os
import subprocess
import sys

import pytest

from controller.channel.guard import Guard
from controller.rules.plant import Plant
from controller.rules.verbs import VERBS
from controller.station.model import Orientation
from hil.simulation import Shift, Tally, run_shift, simulate
from hil.simulation.closing import close
from hil.simulation.faults import KINDS
from hil.simulation.script import Script
from hil.simulation.shift import shifts
from tests.rules.helpers import edited, logic_of, text_of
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
    assert {"halted on the line", "halted in the station", "signal missed by the driver"} <= counts["movements"].keys()
    assert all(VERBS[each.split()[0]].special for each in counts["withheld"])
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


def test_the_closing_check_undoes_every_restriction_and_clears_every_route():
    script = Script(logic_of("vadu"), dict.fromkeys(("BLAX", "BLAY"), Orientation.OUT))
    script.begin()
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


def test_a_shortfall_that_no_signal_can_mend_is_an_accident_of_the_layout(tmp_path, monkeypatch, capsys):
    """BRAKE-2"""
    station = tmp_path / "short.yaml"
    station.write_text(edited("triaj", ("name: Triaj", "name: Triaj\nline_speed: 200")).replace("700", "100"), "utf-8")
    monkeypatch.setattr("hil.simulation.write_failure", lambda *_: None)
    assert cli.main(["simulate", str(station), "--hours", "20", "--output", str(tmp_path / "a.scn")]) == 1
    told = capsys.readouterr().out
    assert "an accident: signal passed at stop" in told
    assert "the layout itself falls short: signal " in told


@pytest.mark.parametrize("hours", ["0", "-1", "nan", "inf", "soon"])
def test_impossible_hours_are_bad_input(hours, capsys):
    with pytest.raises(SystemExit) as ended:
        cli.main(["simulate", "lunca", "--hours", hours])
    assert (ended.value.code, "--hours" in capsys.readouterr().err) == (2, True)


def test_a_place_where_no_failure_could_be_written_is_refused_before_the_run(tmp_path, capsys):
    assert cli.main(["simulate", "lunca", "--output", str(tmp_path / "missing" / "a.scn")]) == 2
    assert "in a folder that exists" in capsys.readouterr().err
