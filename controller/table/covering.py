"""Naming a few routes among many by the points that they contain. A set of routes is an int."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import combinations
from operator import and_
from typing import TypeVar

from controller.station.model import Lie
from controller.station.plan import Plan
from controller.station.routes import Route

T = TypeVar("T")

MOST_TRIED_TOGETHER = 3
MOST_CHOICES_TRIED_IN_FULL = 24


def fewest_to_exclude(unwanted: int, choices: Mapping[T, int]) -> tuple[T, ...]:
    """The fewest choices whose sets have none of `unwanted` in common. Taken all together they must have none."""
    useful: dict[int, T] = {}
    for choice, routes in choices.items():
        if routes & unwanted != unwanted:
            useful.setdefault(routes & unwanted, choice)
    most = MOST_TRIED_TOGETHER if len(useful) <= MOST_CHOICES_TRIED_IN_FULL else 1
    for count in range(most + 1):
        for chosen in combinations(useful, count):
            if not reduce(and_, chosen, unwanted):
                return tuple(useful[routes] for routes in chosen)
    best = min(useful, key=int.bit_count)
    found = {useful[best], *fewest_to_exclude(best, choices)}
    return tuple(choice for choice in choices if choice in found)


def telling_apart(plan: Plan, variants: Sequence[Route]) -> list[tuple[Lie, ...]]:
    """For each variant, the fewest of its points that no other variant has all of."""
    having: dict[Lie, int] = {}
    for index, route in enumerate(variants):
        # A command may name the overlap's points too, so a variant answers to those as well as to its own.
        beyond = (lie for way in plan.protections[route] if way.overlap for lie in way.overlap.lies)
        for lie in (*route.lies, *beyond):
            having[lie] = having.get(lie, 0) | 1 << index
    every = (1 << len(variants)) - 1
    return [
        fewest_to_exclude(every ^ 1 << index, {lie: having[lie] for lie in route.lies})
        for index, route in enumerate(variants)
    ]
