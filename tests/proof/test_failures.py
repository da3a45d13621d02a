"""The proof can fail, and then says how."""

import subprocess
from dataclasses import replace
from itertools import islice

import pytest

from controller.proof import search
from controller.proof.induction import induce
from controller.proof.problem import pose
from controller.proof.prover import Standing, findings
from controller.rules.interlocking import Interlocking
from tests.rules.helpers import edited, plan_of
from tools.mutants import dropping
from zavor.cli import main

FOULED = edited("dual", ("plus: 1C, minus: 5}", "plus: 1C, minus: 5, foul: [minus]}"))


def without(words):
    return dropping(lambda file, line, name: name.startswith(words))


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """An accident is written to the current folder."""
    monkeypatch.chdir(tmp_path)


def for_any_inputs(station):
    problem = pose(Interlocking.build(plan_of(station)))
    return replace(problem, stages=problem.stages[:1], trains=None)


def prove(station, number):
    problem = for_any_inputs(station)
    return next(islice(findings(problem, induce(problem, print), print), number - 1, None))


@pytest.mark.parametrize(
    ("station", "dropped", "number", "told"),
    [
        ("lunca", "SIGNAL-1 section {} is occupied", 1, "a section of its path is not clear"),
        ("lunca", "OVERLAP-2 overlap point", 1, "its overlap or a flank is not held"),
        ("dual", "FLANK-6 flank point {} is not detected", 1, "its overlap or a flank is not held"),
        ("halt", "ROUTE-5 section {} is locked", 2, "two signals let movements onto section"),
        ("dual", "POINT-1 section {} is occupied", 3, "while its section is not clear"),
        ("dual", "ROUTE-8 the route from signal {} is totally", 4, "released by no train and no timer"),
        ("lunca", "ROUTE-7 approach {} is occupied", 5, "thrown in front of a movement"),
        ("dual", "START-1 the interlocking is in its", 6, "is on before RESUME"),
        ("lunca", "CALL-1 point {} is not detected", 7, "call-on without its command or its conditions"),
        (FOULED, "FOUL-4", 8, "over a fouled point, with no AVG"),
        ("vadu", "CROSSING-1 crossing {} is not closed", 9, "over a level crossing that is open"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_property_fails_without_its_condition(station, dropped, number, told):
    with without(dropped):
        finding = prove(station, number)
    assert finding.standing is Standing.FAILED
    assert told in list(finding.details())[-1]


def test_a_failure_is_told_in_railway_words_and_nothing_idle(capsys):
    with without("POINT-1 section {} is occupied"):
        assert main(["prove", "lunca"]) == 1
    told = capsys.readouterr().out
    story = told[told.index("3. FAILED") : told.index("4. proved")]
    for words in ("180 s pass", "the operator gives RESUME", "the operator gives THROW", "becomes occupied"):
        assert story.count(words) == 1
    assert "lamp" not in story
    assert "21. FAILED" in told
    assert told.endswith("22 of 24 properties proved\n")


def test_not_proved_is_never_shown_as_proved(capsys, monkeypatch):
    monkeypatch.setattr(search, "MOST_CYCLES", 2)
    with without("POINT-1 section {} is occupied"):
        assert main(["prove", "lunca"]) == 1
    assert "3. NOT PROVED" in capsys.readouterr().out


def test_a_false_invariant_is_dropped_and_proves_nothing(monkeypatch):
    def wishful(model, *_):
        return [~model.of(model.plant.resumed)]

    monkeypatch.setattr("controller.proof.problem.invariants", wishful)
    induction = induce(for_any_inputs("dual"), print)
    assert (len(induction.invariants), len(induction.dropped)) == (0, 1)
    assert induction.open_claims


def abc_says(file):
    command = ["berkeley-abc", "-c", f"read {file.name}; pdr"]
    return subprocess.run(command, cwd=file.parent, capture_output=True, text=True, timeout=300, check=True).stdout


def test_abc_confirms_the_export_of_lunca(tmp_path, capsys):
    assert main(["prove", "lunca", "--aiger", str(tmp_path / "lunca.aig")]) == 0
    assert capsys.readouterr().out.endswith("24 of 24 properties proved\n")
    assert "Property proved" in abc_says(tmp_path / "lunca.aig")


def test_abc_refutes_the_export_of_a_faulty_logic(tmp_path):
    with without("POINT-1 section {} is occupied"):
        main(["prove", "lunca", "--aiger", str(tmp_path / "faulty.aig")])
    assert "was asserted in frame" in abc_says(tmp_path / "faulty.aig")
