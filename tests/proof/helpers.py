"""Judge one property of a logic, which a test may have tampered with."""

from dataclasses import replace
from unittest.mock import patch

from controller.proof.everyday import Everyday
from controller.proof.induction import induce
from controller.proof.problem import pose
from controller.proof.prover import findings
from controller.proof.unrolling import TRUE
from controller.rules.drawing import Drawing
from controller.rules.interlocking import Interlocking
from tests.rules.helpers import plan_of


def drawn(station, tamper=lambda plant: None):
    drawing = Drawing(plan_of(station))
    tamper(drawing.plant)
    return Interlocking(drawing)


def show(plant, indication, wire):
    (key,) = (each for each in plant.indications if each[:3] == indication)
    plant.indications[key] = wire


def finding_of(logic, pick):
    """Of the one property of the circuit alone that is picked, by its number and itself."""
    problem = pose(logic)
    stage = problem.stages[0]
    (picked,) = (each for number, each in enumerate(stage.properties, 1) if pick(number, each))
    problem = replace(problem, stages=(replace(stage, properties=(picked,)),))
    # Any run will do here, and looking for an everyday one first costs several times as much.
    with patch.multiple(Everyday, manners=lambda *_: [TRUE], wishes=lambda *_: []):
        (finding,) = findings(problem, induce(problem, lambda _: None), lambda _: None)
    return finding


def verdict(logic, number):
    """The standing of a property, and its last line."""
    finding = finding_of(logic, lambda its_number, _: its_number == number)
    return finding.standing, " ".join(list(finding.details())[-1:] if finding.counterexample else finding.details())
