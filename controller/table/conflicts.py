"""TABLE-2: the routes that are refused once a route is set, alone.

This is worked out from the layout, apart from the circuit, so that a test can hold the two against each other.
A set of routes is an int, with bit n for the plan's nth route.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache

from controller.station.compatibility import crosses, in_rear_of, may_share
from controller.station.model import Lie, Signal
from controller.station.overlaps import Part
from controller.station.plan import Plan
from controller.station.protection import Protection, locked_by
from controller.station.routes import Kind, Passage, Route


class Conflicts:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        # A route is refused when each way of its overlap is, so there is a set for every rank of way.
        self._ranks = max((len(ways) for ways in plan.protections.values()), default=0)
        self._needing: dict[Hashable, list[int]] = defaultdict(lambda: [0] * self._ranks)
        self._lacking = [0] * self._ranks
        self._in_section: dict[str, dict[Passage | Part, None]] = defaultdict(dict)
        for index, route in enumerate(plan.routes):
            ways = plan.protections[route]
            for rank in range(len(ways), self._ranks):
                self._lacking[rank] |= 1 << index
            for rank, way in enumerate(ways):
                for claim in self._claims(way):
                    self._needing[claim][rank] |= 1 << index
                for part in _track_of(way):
                    self._in_section[part.section][part] = None
        self._starting_in: dict[str | None, list[Signal]] = defaultdict(list)
        for signal, rear in plan.rears.items():
            self._starting_in[plan.station.section_of(signal.rear)] += [signal] if rear.lies else []
        self._rivals = cache(self._rivals_of)

    def _claims(self, way: Protection) -> Iterator[Hashable]:
        yield way.route
        yield from _track_of(way)
        yield ("start", way.route.start)
        yield from (("own", lie) for lie in self._plan.rears[way.route.start].lies if way.route.kind is Kind.SHUNT)
        yield from (("own", lie) for lie in (*way.route.lies, *(way.overlap.lies if way.overlap else ())))
        yield from (("flank", lie) for lie in locked_by(self._plan.station, way.own_flank + way.overlap_flank))

    def _rivals_of(self, claim: Hashable) -> list[int]:
        """For each rank, the routes whose way of that rank cannot stand beside this claim."""
        against: list[Hashable]
        match claim:
            case Passage() | Part():
                against = [other for other in self._in_section[claim.section] if self._clash(claim, other)]
                signals = self._starting_in[claim.section]
                against += (
                    ("start", s) for s in signals if isinstance(claim, Passage) and in_rear_of(self._plan, s, claim)
                )
                against += self._plan.fouling_each_other.get(claim, ()) if isinstance(claim, Passage) else ()
            case Route():
                against = [claim, *self._plan.opposing_unseen.get(claim, ())]
            case ("own", Lie() as lie):
                against = [("own", lie.other), ("flank", lie.other)]
            case ("flank", Lie() as lie):
                against = [("own", lie.other)]  # two flank demands make a point dual, and no conflict
            case _:
                against = []
        return _union([self._needing[each] for each in against if each in self._needing], self._ranks)

    def _clash(self, one: Passage | Part, other: Passage | Part) -> bool:
        if isinstance(one, Passage) and isinstance(other, Passage):
            return not may_share(self._plan.station, one, other)
        return crosses(one.entry, other.entry)

    def refused_after(self, route: Route) -> int:
        """With the route's overlap lying its first way, as it does in an empty station. The route is among them."""
        barred = _union(
            [self._lacking, *map(self._rivals, self._claims(self._plan.protections[route][0]))], self._ranks
        )
        refused = (1 << len(self._plan.routes)) - 1
        for routes in barred:
            refused &= routes
        return refused

    def routes_refused_after(self, route: Route) -> list[Route]:
        return routes_in(self._plan, self.refused_after(route))


def routes_in(plan: Plan, routes: int) -> list[Route]:
    bits, found = bin(routes)[:1:-1], []
    at = bits.find("1")
    while at >= 0:
        found.append(plan.routes[at])
        at = bits.find("1", at + 1)
    return found


def _track_of(way: Protection) -> tuple[Passage | Part, ...]:
    return (*way.route.passages, *(way.overlap.parts if way.overlap else ()))


def _union(sets: list[list[int]], ranks: int) -> list[int]:
    joined = [0] * ranks
    for by_rank in sets:
        joined = [mine | theirs for mine, theirs in zip(joined, by_rank, strict=True)]
    return joined
