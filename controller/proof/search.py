"""The search for a run from the start that breaks a claim which the induction left open."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from controller.proof.everyday import Everyday
from controller.proof.happenings import Happening
from controller.proof.model import Claim
from controller.proof.problem import Problem
from controller.proof.story import Story
from controller.proof.unrolling import Unrolling

MOST_CYCLES = 20
#: How much longer than the shortest a run with trains may be, so that the rig can play it.
MOST_CYCLES_MORE = 6
MOST_CONFLICTS = 20_000


@dataclass(frozen=True)
class Counterexample:
    claim: Claim
    cycles: Sequence[Sequence[Happening]]
    with_trains: bool

    @property
    def steps(self) -> list[str]:
        told = ("; ".join(each.text for each in cycle if each.text) for cycle in self.cycles)
        return list(filter(None, told))


def find_counterexample(problem: Problem, claims: Sequence[Claim]) -> Counterexample | None:
    """A short one, with as little going on as can be. None says nothing: there may be a longer one."""
    assumed = problem.assumed_for(claims[0])
    trains = problem.trains if claims[0] in problem.stages[-1].claims else None
    with Unrolling(problem.circuit, from_start=True) as run:
        everyday, playable = Everyday(run, problem.models, trains), list[int]()
        found: tuple[int, list[int]] | None = None
        for last in range(MOST_CYCLES):
            for wire in assumed:
                run.require(run.at(last, wire))
            broken = run.any_of([-run.at(last, claim.holds) for claim in claims])
            if found is None:
                if (possible := run.can([broken], MOST_CONFLICTS)) is None:
                    return None
                found = (last, [broken]) if possible else None
            if trains is not None:
                playable.append(everyday.playable(last))
            if found is not None and run.can([broken, *playable], MOST_CONFLICTS):
                found = (last, [broken, *playable])
                break
            if found is not None and last >= found[0] + MOST_CYCLES_MORE:
                break
        if found is None:
            return None
        last, needed = found
        story = Story(run, problem.models, trains, last)
        _settle(run, needed, everyday.wishes(last))
        claim = next(claim for claim in claims if run.value(last, claim.holds) is False)
        return Counterexample(claim, list(story.cycles()), trains is not None)


def _settle(run: Unrolling, needed: list[int], wishes: list[int]) -> None:
    """Find the run again, with every wish that the failure does not rule out. The later ones are given up first."""
    for literal in needed:
        run.require(literal)
    given_up = []
    while not run.can(wishes):
        core = set(run.solver.get_core())
        given_up.append(next(wish for wish in reversed(wishes) if wish in core))
        wishes = [wish for wish in wishes if wish != given_up[-1]]
    for wish in given_up:
        if run.can([*wishes, wish]):
            wishes.append(wish)
    run.can(wishes)
