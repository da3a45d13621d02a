"""The proof with trains: it finds real accidents, the rig plays them, and its trains can do what trains do."""

from pathlib import Path

import pytest

from controller.channel.guard import Guard
from controller.proof.induction import induce
from controller.proof.problem import pose
from controller.proof.search import Search
from controller.proof.trains.conduct import People
from controller.proof.trains.geography import Gait
from controller.proof.unrolling import Unrolling
from controller.rules.assumptions import Assumption
from controller.rules.interlocking import Interlocking
from hil.proof_scenario import MISHAPS, play
from tests.rules.helpers import edited, logic_of, plan_of
from tools.mutants import dropping
from tools.old_rules import OLD_RULES
from zavor.cli import main

COLLISION, MOVING_POINT, RUN_THROUGH, DERAILMENT, OPEN_ROAD = range(5)


@pytest.fixture
def no_guard(monkeypatch):
    monkeypatch.setattr(Guard, "veto", lambda *_: None)
    monkeypatch.setattr(Guard, "idle_ms", None)


def accident(logic, number, quickly=False):
    problem = pose(logic)
    induction, stage = induce(problem, lambda _: None), problem.stages[-1]
    claims = [claim for claim in stage.properties[number].claims if claim in induction.open_claims]
    assert claims
    with Unrolling(problem.circuit, from_start=True) as run:
        return Search(problem, induction, stage, run).find(claims, quickly)


def without(words, station):
    with dropping(lambda file, line, name: name.startswith(words)):
        return Interlocking.build(plan_of(station))


@pytest.mark.parametrize(
    ("rule", "station", "told", "reported"),
    [
        ("BLOCK-1", "lunca", "Now a train can run into the vehicles on Y2AD.", "collision at Y2AD"),
        (
            "ROUTE-7",
            "triaj",
            "Now point 1 moves in front of a movement that cannot stop",
            "the field reports an accident",
        ),
    ],
)
def test_an_old_rule_fails_with_a_scenario_of_its_accident(
    rule, station, told, reported, no_guard, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    with OLD_RULES[rule]():
        assert main(["prove", station]) == 1
        printed = " ".join(capsys.readouterr().out.split())
        assert told in printed
        assert f"to see the accident: zavor scenario {station}-proof.scn" in printed
        assert main(["scenario", f"{station}-proof.scn"]) == 1
        assert reported in capsys.readouterr().out
    main(["scenario", f"{station}-proof.scn"])
    assert "accident" not in capsys.readouterr().out


def test_route_5_opposing_shunts_onto_uncontrolled_track_fail_with_a_trace(no_guard, tmp_path, capsys):
    with OLD_RULES["ROUTE-5"]():
        assert main(["prove", "triaj", "--output", str(tmp_path / "run.scn")]) == 1
    printed = " ".join(capsys.readouterr().out.split())
    assert "20. FAILED" in printed
    assert "a shunting movement is shown the aspect of M1" in printed
    assert "Now two shunting movements can collide head-on on 2T." in printed
    assert "The rig cannot play" in printed
    assert not list(tmp_path.iterdir())  # on the rig both drivers stop on sight


def test_the_scenario_says_so_where_the_guard_steps_in_first(tmp_path, capsys):
    file = tmp_path / "run.scn"
    with OLD_RULES["BLOCK-1"]():
        main(["prove", "lunca", "--output", str(file)])
    assert "to see the guard step in before the accident" in capsys.readouterr().out
    assert "the guard vetoed" in file.read_text()


@pytest.mark.parametrize(
    ("station", "dropped", "number", "told"),
    [
        ("dual", "SIGNAL-1 section {} is occupied", COLLISION, "can run into the vehicles"),
        ("dual", "POINT-1 section {} is occupied", MOVING_POINT, "moves under a train"),
        ("lunca", "ROUTE-8 the route from signal {} is totally", RUN_THROUGH, "run through point"),
        ("vadu", "CROSSING-1 a route or a train holds", OPEN_ROAD, "road"),
    ],
)
def test_a_dropped_condition_ends_in_the_same_accident_on_the_rig(station, dropped, number, told, no_guard):
    logic = without(dropped, station)
    found = accident(logic, number)
    assert told in found.claim.broken
    assert play(logic, found.cycles, MISHAPS[number]).same_accident


def test_a_train_that_is_sent_into_a_siding_is_found():
    assert "siding" in accident(without("SIGNAL-1 point {} is not detected", "halt"), DERAILMENT).claim.broken


def test_route_15_a_real_train_that_releases_the_route_of_a_called_one_is_no_excuse():
    found = accident(without("ROUTE-15 a movement", "tight"), MOVING_POINT, quickly=True)
    assert any("on call-on is shown" in step for step in found.steps)


def test_the_proof_rests_on_a_train_stopping_within_the_delay_of_dfp(monkeypatch):
    monkeypatch.setattr(People, "has_stopped_before", lambda self, signal: self._board.false)
    assert any("DFP" in step for step in accident(logic_of("dual"), MOVING_POINT).steps)


def test_the_assumptions_are_printed_with_the_result(capsys):
    assert main(["prove", "triaj"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert all(each.value in printed for each in Assumption)


def test_brake_2_a_shortfall_is_printed_with_the_result(tmp_path, capsys):
    file = tmp_path / "short.yaml"
    file.write_text(edited("triaj", ("[1, IB], length: 700", "[1, IB], length: 100")), encoding="utf-8")
    assert main(["prove", str(file)]) == 0
    assert "signal X: it warns of a stop at XA only 470 m ahead" in capsys.readouterr().out


def test_the_manual_gives_the_same_assumptions():
    page = " ".join(
        (Path(__file__).parents[2] / "docs" / "proof.md").read_text(encoding="utf-8").replace("`", "").split()
    )
    assert all(each.value in page for each in Assumption)


def at_once(railway, step, model):
    """Things that trains do. A model that could not do them would prove nothing."""
    trains, called, shunting = railway.traffic[:3]
    signals, stopped = railway.station.signals, ~model.output("signal", "XII", "red-off")
    passing = step.passes[signals["XII"]][Gait.SIGNALLED]
    return {
        "comes from the line and arrives": [trains.head["1", "IIC"], railway.vehicles["X2AD"]],
        "passes a signal that has dropped": [passing, model.shown("signal", "XII", "blocked"), stopped],
        "follows another on the line": [trains.head["011", "X1AD"], trains.head["X1AD", "X2AD"]],
        "is called onto an occupied track": [called.way["1", "IIC"], railway.vehicles["IIC"]],
        "shunts toward another": [shunting.head["1", "IIC"], shunting.head["2", "IIC"]],
    }


@pytest.mark.parametrize("what", range(5))
def test_in_the_proved_station_a_train_still(what):
    problem = pose(logic_of("lunca"))
    wires = list(at_once(problem.trains.railway, problem.trains.step, problem.models[0]).values())[what]
    with Unrolling(problem.circuit, from_start=True) as run:
        for cycle in range(20):
            for wire in (each for stage in problem.stages for each in stage.assumed):
                run.require(run.at(cycle, wire))
            if run.can([run.at(cycle, wire) for wire in wires]):
                return
    pytest.fail("the railway cannot do it")
