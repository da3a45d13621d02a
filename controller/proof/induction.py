"""The induction: the invariants hold at the start and from each cycle to the next, and they imply the properties."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from controller.circuit.board import Wire
from controller.proof.model import Claim
from controller.proof.problem import Problem
from controller.proof.unrolling import Unrolling

# Questions are put in groups: one by one, the solver's fixed cost for each would dominate.
GROUP = 24


@dataclass(frozen=True)
class Induction:
    invariants: Sequence[Wire]  # those that were proved
    dropped: Sequence[Wire]  # those that were not
    open_claims: Sequence[Claim]  # those that do not follow


def induce(problem: Problem, progress: Callable[[str], None]) -> Induction:
    """An invariant that fails is dropped, and the rest are proved again without it. None is ever assumed."""
    known, proved, dropped, open_claims = list[Wire](), list[Wire](), list[Wire](), list[Claim]()
    for stage in problem.stages:
        known += stage.assumed
        with Unrolling(problem.circuit, from_start=True) as start:
            for wire in known:
                start.require(start.at(0, wire))
            failed = _can_fail(start, [start.at(0, wire) for wire in stage.invariants])
        while True:
            indices = [index for index in range(len(stage.invariants)) if index not in failed]
            standing, claims = [stage.invariants[index] for index in indices], stage.claims
            progress(f"proving {len(standing)} invariants")
            with Unrolling(problem.circuit, from_start=False) as step:
                for wire in (*known, *standing):
                    step.require(step.at(0, wire))
                if broken := _can_fail(step, [step.at(1, wire) for wire in standing]):
                    failed |= {indices[at] for at in broken}
                    continue
                progress(f"proving {len(claims)} claims")
                unproved = _can_fail(step, [step.at(0, claim.holds) for claim in claims])
                break
        proved += standing
        dropped += (stage.invariants[index] for index in sorted(failed))
        open_claims += (claims[at] for at in sorted(unproved))
        known += (*standing, *(claim.holds for at, claim in enumerate(claims) if at not in unproved))
    return Induction(proved, dropped, open_claims)


def _can_fail(unrolling: Unrolling, literals: Sequence[int]) -> set[int]:
    """The indices of the literals that can be false."""
    failed: set[int] = set()
    for first in range(0, len(literals), GROUP):
        while group := [literals[at] for at in range(first, min(first + GROUP, len(literals))) if at not in failed]:
            if not unrolling.can([unrolling.any_of(-literal for literal in group)]):
                for literal in group:
                    unrolling.require(literal)  # it follows from the clauses, and helps with what comes after
                break
            failed.update(at for at in range(first, len(literals)) if not unrolling.is_true(literals[at]))
    return failed
