"""Prove a station, and say of each property exactly what is known."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from controller.proof.induction import Induction
from controller.proof.model import Claim
from controller.proof.problem import Problem, Property
from controller.proof.search import MOST_CYCLES, Counterexample, Search
from controller.proof.unrolling import Unrolling

MOST_CLAIMS_SHOWN = 5


class Standing(StrEnum):
    PROVED = "proved"
    FAILED = "FAILED"
    NOT_PROVED = "NOT PROVED"


@dataclass(frozen=True)
class Finding:
    about: Property
    open_claims: Sequence[Claim]
    counterexample: Counterexample | None
    faults: Sequence[str] = ()  # what the property's own check has found

    @property
    def standing(self) -> Standing:
        if self.faults:
            return Standing.FAILED
        if not self.open_claims:
            return Standing.PROVED
        return Standing.FAILED if self.counterexample else Standing.NOT_PROVED

    def details(self) -> Iterator[str]:
        if self.faults:
            yield from _first_few(self.faults)
        elif self.counterexample is not None:
            yield from (f"{number}. {step}" for number, step in enumerate(self.counterexample.steps, 1))
            yield f"Now {self.counterexample.claim.broken}."
        elif self.open_claims:
            yield f"The induction does not close, and no run of up to {MOST_CYCLES} cycles was found to fail. Open:"
            yield from _first_few([f"that {claim.broken}" for claim in self.open_claims])
        elif self.about.exceptions:
            yield f"Except: {self.about.exceptions}."


def _first_few(lines: Sequence[str]) -> Iterator[str]:
    yield from (f"- {line}" for line in lines[:MOST_CLAIMS_SHOWN])
    if len(lines) > MOST_CLAIMS_SHOWN:
        yield f"- and {len(lines) - MOST_CLAIMS_SHOWN} more"


def findings(problem: Problem, induction: Induction, progress: Callable[[str], None]) -> Iterator[Finding]:
    left_open = set(induction.open_claims)
    for stage in problem.stages:
        with Unrolling(problem.circuit, from_start=True) as run:
            search = Search(problem, induction, stage, run)
            for each in stage.properties:
                if claims := [claim for claim in each.claims if claim in left_open]:
                    number = problem.properties.index(each) + 1
                    progress(f"property {number} does not follow: searching for a run that breaks it")
                yield Finding(each, claims, search.find(claims) if claims else None, list(each.check()))
