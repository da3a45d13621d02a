"""The induction: the invariants hold at the start and from each cycle to the next, and they imply the claims.

A goal is proved when the solver finds no way to break it while the hypotheses hold. These are what the stage and those
before it assume, what earlier stages have proved, and the stage's own invariants. An invariant that fails is dropped,
and every goal that had it as a hypothesis is proved again.

A large station is proved in parts. A part forgets the hypotheses that lie apart from its goals, and lets the wires that
lie apart take any value. Both only add ways to break a goal, so what a part proves holds of the whole. A goal that
fails in its part is tried with more around it, and then on the whole station.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from controller.circuit.board import Wire
from controller.circuit.bulk import in_bulk
from controller.proof.model import Claim
from controller.proof.parts import Goal, Wiring
from controller.proof.problem import Problem, Stage
from controller.proof.unrolling import TRUE, Unrolling
from controller.proof.workers import side_by_side

#: A station has a part for so many nodes, which is about a large throat. One of under two such parts is not cut.
NODES_IN_A_PART = 50_000
SOLVER = "glucose4"  # of those that python-sat has, the quickest at many small questions


@dataclass(frozen=True)
class Induction:
    invariants: Sequence[Wire]  # those that were proved
    dropped: Sequence[Wire]  # those that were not
    open_claims: Sequence[Claim]  # those that do not follow
    #: The invariants that failed while all others of their stage still stood. A run breaks one of these first.
    first_to_fall: Sequence[Wire] = ()


class Progress(NamedTuple):
    """Of all invariants and claims. It goes back when some have to be proved again."""

    settled: int
    goals: int


def induce(problem: Problem, progress: Callable[[Progress], None]) -> Induction:
    stages = [_goals(stage) for stage in problem.stages]
    invariants, dropped, open_claims = list[Wire](), list[Wire](), list[Claim]()
    first_to_fall: list[Wire] = []
    with in_bulk():
        prover, done, total = _Prover(problem), 0, sum(map(len, stages))
        for stage, goals in zip(problem.stages, stages, strict=True):
            for settled in prover.settle([wire.literal for wire in stage.assumed], goals):
                progress(Progress(done + settled, total))
            done += len(goals)
            for wire in stage.invariants:
                (dropped if Goal(1, wire.literal) in prover.failed else invariants).append(wire)
            first_to_fall += (wire for wire in stage.invariants if Goal(1, wire.literal) in prover.failed_first)
            open_claims += (claim for claim in stage.claims if Goal(0, claim.holds.literal) in prover.failed)
    return Induction(invariants, dropped, open_claims, first_to_fall)


def _goals(stage: Stage) -> list[Goal]:
    invariants = (Goal(1, wire.literal) for wire in stage.invariants)
    return list(dict.fromkeys([*invariants, *(Goal(0, claim.holds.literal) for claim in stage.claims)]))


class _Attempt(NamedTuple):
    proved: list[Goal]
    failed: list[Goal]
    used: set[int]  # the stage's own invariants that were hypotheses


class _Prover:
    def __init__(self, problem: Problem) -> None:
        self._circuit = problem.circuit
        self._parts = len(problem.circuit.operands) / NODES_IN_A_PART
        self._wiring = Wiring(problem) if self._parts >= 2 else None
        self._assumed: list[int] = []
        self._known: list[Goal] = []  # what earlier stages have proved
        self._standing: list[int] = []  # this stage's invariants that have not failed
        self._faulty = False
        self.failed: set[Goal] = set()  # of the latest stage
        self.failed_first: set[Goal] = set()  # in the first round of any stage

    def settle(self, assumed: list[int], goals: list[Goal]) -> Iterator[int]:
        """Prove the next stage. Yields how many of its goals are settled."""
        self._assumed += assumed
        self.failed, left, attempts = set(), goals, list[_Attempt]()
        while left:
            yield len(goals) - len(left)
            self._standing = [goal.literal for goal in goals if goal.cycle and goal not in self.failed]
            for attempt in self._round(left, max(1, len(goals) / self._parts)):
                attempts.append(attempt)
                self.failed.update(attempt.failed)
                yield len(self.failed) + sum(len(each.proved) for each in attempts)
            self.failed_first |= self.failed if left is goals else set()
            dropped = {goal.literal for goal in self.failed if goal.cycle}
            attempts = [each for each in attempts if each.used.isdisjoint(dropped)]
            settled = self.failed.union(*(each.proved for each in attempts))
            left = [goal for goal in goals if goal not in settled]
            self._faulty |= bool(self.failed)
        self._known += (goal for goal in goals if goal not in self.failed)

    def _round(self, goals: list[Goal], most_in_a_part: float) -> Iterator[_Attempt]:
        if self._wiring is None:
            yield self._attempt(goals)
            return
        doubted: list[Goal] = []
        for attempt in side_by_side(
            partial(self._attempt_part, self._wiring), self._wiring.parts(goals, most_in_a_part)
        ):
            doubted += attempt.failed
            yield attempt._replace(failed=[])
        # The whole station is dear to ask. Once one goal has failed there, the verdict is known without it.
        if doubted:
            yield _Attempt([], doubted, set()) if self._faulty else self._attempt(doubted, until_one_fails=True)

    def _attempt_part(self, wiring: Wiring, goals: list[Goal]) -> _Attempt:
        proved, nodes = list[Goal](), wiring.cone(goals)
        for lean in (True, False, False):
            apart = wiring.apart_from(nodes, lean)
            attempt = self._attempt(goals, apart.__getitem__, lean)
            proved += attempt.proved
            if not (goals := attempt.failed):
                break
            nodes |= wiring.cone(Goal(0, each) for each in self._hypotheses(lean) if not apart[each >> 1])
        return _Attempt(proved, goals, attempt.used)

    def _hypotheses(self, lean: bool) -> list[int]:
        """If lean, without the earlier claims: they are large, and seldom needed."""
        return [*self._assumed, *(goal.literal for goal in self._known if goal.cycle or not lean), *self._standing]

    def _attempt(
        self,
        goals: list[Goal],
        is_free: Callable[[int], int] = lambda _: False,
        lean: bool = False,
        until_one_fails: bool = False,
    ) -> _Attempt:
        proved = goals
        for from_start, hypotheses in ((True, self._assumed), (False, self._hypotheses(lean))):
            with Unrolling(self._circuit, from_start, SOLVER, is_free) as run:
                for literal in hypotheses:
                    if not is_free(literal >> 1):
                        run.require(run.of_literal(0, literal))
                if from_start:
                    asked = {goal: run.of_literal(0, goal.literal) if goal.cycle else TRUE for goal in proved}
                else:
                    asked = {goal: run.of_literal(*goal) for goal in proved}
                proved = list(_ask(run, asked, until_one_fails))
        used = {literal for literal in self._standing if not is_free(literal >> 1)}
        return _Attempt(proved, sorted(set(goals).difference(proved)), used)


def _ask(run: Unrolling, literals: dict[Goal, int], until_one_fails: bool) -> Iterator[Goal]:
    """The goals whose literals must be true."""
    broken: set[Goal] = set()
    for goal, literal in literals.items():
        if goal in broken:
            continue
        if literal == TRUE or not run.can([-literal]):
            run.require(literal)  # it follows from the clauses, and helps with what comes after
            yield goal
        elif until_one_fails:
            return
        else:
            broken.update(other for other, each in literals.items() if not run.is_true(each))
