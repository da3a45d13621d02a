#!/usr/bin/env python3
"""Drop each named condition of the rules in turn, and count those for which the proof with trains finds an accident.

    python -m tools.train_mutants [TEXT]      only the conditions whose name holds TEXT

The other properties are left out. Many conditions guard against no accident that the model can have: they explain,
keep an order, or defend against what is assumed away.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache

from controller.proof.induction import induce
from controller.proof.problem import pose
from controller.proof.search import Search
from controller.proof.unrolling import Unrolling
from controller.rules.interlocking import Interlocking
from tests.proof.stations import WITH_TRAINS
from tests.rules.helpers import logic_of, plan_of
from tools.mutants import Site, dropping, sites
from tools.old_rules import OLD_RULES

ACCIDENT, OPEN, PROVED = "an accident", "no proof", "still proved"


@cache
def sound(station: str) -> bytes:
    return logic_of(station).circuit.digest()


def verdict(mutation: Callable[[], AbstractContextManager[None]]) -> tuple[str, str]:
    worst = PROVED, ""
    for name, station in WITH_TRAINS.items():
        with mutation():
            logic = Interlocking.build(plan_of(station))
        if logic.circuit.digest() == sound(station):
            continue
        problem = pose(logic)
        first, trains = problem.stages
        problem = replace(problem, stages=(replace(first, properties=()), trains))
        if (induction := induce(problem, lambda _: None)).open_claims:
            with Unrolling(problem.circuit, from_start=True) as run:
                found = Search(problem, induction, trains, run).find(induction.open_claims, quickly=True)
            if found is not None:
                return ACCIDENT, f"{name}: {found.claim.broken}"
            worst = OPEN, name
    return worst


def judge(site: Site | str) -> tuple[str, str]:
    if isinstance(site, str):
        return verdict(OLD_RULES[site])
    return verdict(
        lambda: dropping(lambda file, line, _: file == site.file and site.first_line <= line <= site.last_line)
    )


def main(text: str = "") -> int:
    chosen = [each for each in (*OLD_RULES, *sites()) if text in str(each)]
    if unproved := [
        name for name, each in WITH_TRAINS.items() if induce(pose(logic_of(each)), lambda _: None).open_claims
    ]:
        raise SystemExit(f"with nothing dropped, these are not proved: {', '.join(unproved)}")
    counts, missed = Counter[str](), []
    with ProcessPoolExecutor() as pool:
        for site, (outcome, detail) in zip(chosen, pool.map(judge, chosen), strict=True):
            print(f"{outcome:<13} {'the old ' if isinstance(site, str) else ''}{site}  {detail}".rstrip(), flush=True)
            counts[outcome] += isinstance(site, Site)
            missed += [site] if isinstance(site, str) and outcome != ACCIDENT else []
    print(f"\nof {counts.total()} dropped conditions:", ", ".join(f"{n} {outcome}" for outcome, n in counts.items()))
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
