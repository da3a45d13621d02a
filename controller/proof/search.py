"""The search for a run from the start that breaks a claim which the induction left open."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from controller.proof.everyday import Everyday
from controller.proof.happenings import Happening
from controller.proof.induction import Induction
from controller.proof.model import Claim
from controller.proof.problem import Problem, Stage
from controller.proof.story import Story
from controller.proof.unrolling import Unrolling

MOST_CYCLES = 16
#: A run that breaks an invariant comes to its accident soon, or is a poor guide to one.
MOST_CYCLES_AFTER_A_SLIP = 9
MOST_CONFLICTS = 10_000
MOST_UNDECIDED = 3


@dataclass(frozen=True)
class Counterexample:
    claim: Claim
    cycles: Sequence[Sequence[Happening]]
    with_trains: bool

    @property
    def steps(self) -> list[str]:
        told = ("; ".join(each.text for each in cycle if each.text) for cycle in self.cycles)
        return list(filter(None, told))


class Search:
    """It keeps one solver for the properties of a stage, since most of the work is the same for them."""

    def __init__(self, problem: Problem, induction: Induction, stage: Stage, run: Unrolling) -> None:
        self._models, self._run = problem.models, run
        self._trains = problem.trains if stage is problem.stages[-1] else None
        self._everyday = Everyday(run, problem.models, self._trains)
        stages = problem.stages[: problem.stages.index(stage) + 1]
        believed = {wire.literal for each in stages for wire in each.invariants}
        proved, self._dropped, self._first_to_fall = (
            [wire for wire in wires if wire.literal in believed]
            for wires in (induction.invariants, induction.dropped, induction.first_to_fall)
        )
        self._known = [*(wire for each in stages for wire in each.assumed), *proved]
        self._manners: list[list[int]] = []  # for each cycle that is unrolled
        self._first_slip: int | None = None  # the first cycle in which an invariant may be false

    def _unroll(self, last: int) -> None:
        """Until an invariant can break, even those that were dropped hold, and spare the solver most of its work."""
        run = self._run
        for cycle in range(len(self._manners), last + 1):
            for wire in self._known:
                run.require(run.at(cycle, wire))
            self._manners.append(self._everyday.manners(cycle))
            if self._first_slip is None:
                slips = run.any_of([-run.at(cycle, wire) for wire in self._first_to_fall])
                if run.can([slips], MOST_CONFLICTS) is not False:
                    self._first_slip = cycle
                for wire in self._dropped if self._first_slip is None else ():
                    run.require(run.at(cycle, wire))

    def find(self, claims: Sequence[Claim], quickly: bool = False) -> Counterexample | None:
        """A short run, with as little going on as can be. None says nothing: there may be a longer one.

        `quickly` takes any run, however unusual.
        """
        run = self._run
        self._unroll(0)
        for manner in [-1] if quickly else range(len(self._manners[0])):
            undecided = 0
            for last in range(MOST_CYCLES):
                self._unroll(last)
                broken = run.any_of([-run.at(last, claim.holds) for claim in claims])
                needed = [broken, *(each[manner] for each in self._manners[: last + 1])]
                if possible := run.can(needed, MOST_CONFLICTS):
                    story = Story(run, self._models, self._trains, last)
                    self._calm(run.any_of([run.all_of(needed)]), [] if quickly else self._everyday.wishes(last))
                    claim = next(claim for claim in claims if run.value(last, claim.holds) is False)
                    return Counterexample(claim, list(story.cycles()), self._trains is not None)
                undecided += possible is None
                slipped = last - self._first_slip if self._trains and self._first_slip is not None else 0
                if undecided >= MOST_UNDECIDED or slipped >= MOST_CYCLES_AFTER_A_SLIP:
                    break
        return None

    def _calm(self, kept: int, wishes: list[list[int]]) -> None:
        """Grant every wish that the failure allows: first for the whole run, then cycle by cycle.

        What the run at hand already grants is kept, so that each question leaves the solver little to choose.
        """
        run = self._run
        throughout = [run.all_of(wish) for wish in wishes]
        run.can([kept])
        for waiting in (throughout, [literal for wish in wishes for literal in wish]):
            groups = [waiting]
            while groups:
                for literal in filter(run.is_true, waiting):
                    run.require(-kept, literal)
                waiting = [literal for literal in waiting if not run.is_true(literal)]
                group = [literal for literal in groups.pop() if not run.is_true(literal)]
                if group and not run.can([kept, *group], MOST_CONFLICTS) and len(group) > 1:
                    groups += (group[len(group) // 2 :], group[: len(group) // 2])
            for literal in filter(run.is_true, waiting):
                run.require(-kept, literal)
