"""Routes that follow one another: a combined shunting route (CHAIN-1), and a through track (RAS-1)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from controller.station.model import Lie, Line, Orientation, Position, Signal, SignalKind
from controller.station.plan import Plan
from controller.station.protection import locked_by
from controller.station.routes import Destination, Kind, Route

# A search keeps this many ways to each signal, in case the best cannot be continued.
WAYS_KEPT = 4
MOST_TRIES = 20_000
MOST_WAITING = 200_000


def combined_routes(plan: Plan, start: Signal, named: Sequence[Lie]) -> Iterator[tuple[Route, ...]]:
    """Shunting routes end to end that can be set together and have the named points, fewest minus points first."""
    order, visits = count(), Counter[tuple[Destination, frozenset[Lie]]]()
    waiting: list[tuple[int, int, int, tuple[Route, ...]]] = [(0, 0, next(order), ())]
    for _ in range(MOST_TRIES):
        if not 0 < len(waiting) <= MOST_WAITING:
            return
        minus_points, _, _, parts = heappop(waiting)
        at = parts[-1].end if parts else start
        found = frozenset(lie for part in parts for lie in part.lies if lie in named)
        visits[at, found] += 1
        if visits[at, found] > WAYS_KEPT or not _fit_together(plan, parts):
            continue
        if len(parts) > 1 and len(found) == len(named):
            yield parts
        for route in plan.routes_from[at] if isinstance(at, Signal) else ():
            if route.kind is Kind.SHUNT and not any(lie.other in named for lie in route.lies):
                more = sum(lie.position is Position.MINUS for lie in route.lies)
                heappush(waiting, (minus_points + more, len(parts) + 1, next(order), (*parts, route)))


def _fit_together(plan: Plan, parts: Sequence[Route]) -> bool:
    """ROUTE-5 and FOUL-5 among the parts: no section twice, no point both ways, and no end that fouls a part."""
    passages = {passage for part in parts for passage in part.passages}
    if any(not passages.isdisjoint(plan.fouling_each_other.get(each, ())) for each in passages):
        return False
    sections = [name for part in parts for name in part.sections]
    own = {lie for part in parts for lie in (*part.lies, *plan.rears[part.start].lies)}
    flank = {lie for part in parts for lie in locked_by(plan.station, plan.protections[part][0].own_flank)}
    return len(set(sections)) == len(sections) and not any(lie.other in own for lie in own | flank)


def through_routes(plan: Plan, entry: Signal) -> tuple[Route, ...]:
    """The routes of the through track behind an entry signal, in the normal direction of a double line; or none."""
    line = plan.station.line_of.get(entry.rear)
    if entry.kind is not SignalKind.ENTRY or line is None or line.normal is not Orientation.IN:
        return ()
    routes: list[Route] = []
    at: Destination = entry
    while isinstance(at, Signal):
        onward = (route for route in plan.routes_from[at] if route.kind is Kind.TRAIN and route not in routes)
        straight = next((r for r in onward if all(lie.position is Position.PLUS for lie in r.lies)), None)
        if straight is None:
            return ()
        routes.append(straight)
        at = straight.end
    return tuple(routes) if isinstance(at, Line) and at.normal is Orientation.OUT else ()
