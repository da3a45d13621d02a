"""Every kind of permissive output has a property that answers for it."""

import pytest

from controller.proof.problem import pose
from controller.proof.prover import Standing
from tests.output_kinds import KINDS, REPORTED, TERMINALS
from tests.proof.helpers import drawn, finding_of, show
from tests.rules.helpers import logic_of


def test_the_properties_cover_each_kind_once_and_no_other():
    assert sorted(kind for each in pose(logic_of("dual")).properties for kind in each.covers) == KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_an_output_that_is_forced_permissive_fails_its_property(kind):
    def force(plant):
        if kind in REPORTED:
            _, indication, value = REPORTED[kind]
            show(plant, indication, plant.board.true if value else plant.board.false)
        else:  # from RESUME on, since before it any output fails; `alive` says no more than that
            plant.outputs[TERMINALS[kind][1]] = plant.board.true if kind == "line alive" else plant.resumed

    logic = drawn({**TERMINALS, **REPORTED}[kind][0], force)
    assert finding_of(logic, lambda _, each: kind in each.covers).standing is Standing.FAILED
