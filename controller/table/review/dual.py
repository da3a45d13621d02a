"""FLANK-8: the points that are demanded both ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from controller.station.model import Lie, Point, Position
from controller.station.plan import Plan
from controller.station.protection import Protection, branches, dual_among
from controller.station.routes import Route
from controller.table.conflicts import Conflicts
from controller.table.review.flanks import every_way
from controller.table.review.topic import some


def by_one_route(plan: Plan) -> list[str]:
    routes: dict[str, list[Route]] = defaultdict(list)
    for way in every_way(plan):
        for point in dual_among(way.own_flank + way.overlap_flank):
            routes[point].append(way.route)
    return [
        f"point {point}: demanded both ways by one route, {some(demanding)}; {_fate(plan, point)} (FLANK-8)"
        for point, demanding in routes.items()
    ]


def by_two_routes(plan: Plan) -> Iterator[str]:
    demanding: dict[Lie, list[Protection]] = defaultdict(list)
    for way in every_way(plan):
        for branch in branches(way.own_flank + way.overlap_flank):
            if not branch.always_dual:
                demanding[branch.lie].append(way)
    pairs = _Pairs(plan)
    for point in plan.station.movables:
        if pair := pairs.compatible(*(demanding[Lie(point, position)] for position in Position)):
            yield (
                f"point {point}: demanded plus and minus by two compatible routes, such as {pair[0]} and {pair[1]}; "
                f"{_fate(plan, point)} (FLANK-8, FLANK-9)"
            )


def _fate(plan: Plan, name: str) -> str:
    point = plan.station.movables[name]
    preferred = point.preferred if isinstance(point, Point) else None
    return f"it is then locked {preferred}" if preferred else "it has no preferred position, and is then not locked"


class _Pairs:
    def __init__(self, plan: Plan) -> None:
        self._refused = cache(Conflicts(plan).refused_after)
        self._bit = {route: 1 << index for index, route in enumerate(plan.routes)}

    def compatible(self, ones: Sequence[Protection], others: Sequence[Protection]) -> tuple[Route, Route] | None:
        """Two routes that can be set together, with their overlaps lying these ways."""
        candidates = sum({self._bit[other.route] for other in others})
        for one in ones if others else ():
            if allowed := candidates & ~self._refused(one.route):
                opposite = {lie.other for lie in _own_lies(one)}
                for other in others:
                    if allowed & self._bit[other.route] and opposite.isdisjoint(_own_lies(other)):
                        return one.route, other.route
        return None


def _own_lies(way: Protection) -> tuple[Lie, ...]:
    return way.route.lies + (way.overlap.lies if way.overlap else ())
