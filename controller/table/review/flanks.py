"""Flanks that have no protection, or a doubtful one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from controller.station.flanks import Cause, Gap, StopLamp, demanded
from controller.station.model import Point, Station, Track
from controller.station.plan import Plan
from controller.station.protection import Protection, locked_by
from controller.station.routes import Kind, Route
from controller.table.review.topic import Topic, some, titled

MOST_POINTS_ROUND_AN_ENCLOSURE = 3

#: By rule: the topic's title, and what is said of the elements at which the branches end.
_CAUSES = {
    "FLANK-3": ("Train flanks with no protection within the search", "nothing protects up to {}"),
    "FLANK-2": ("Flanks open to uncontrolled track", "nothing protects against {}"),
    "FLANK-5": ("Branches that come back to their route", "it comes back by {}, which is not used"),
    "FLANK-4": ("Shunting and overlap flanks whose first point cannot protect", "the search ends at {}"),
    "off": ("Branches that are switched off", "no_flank stops the search"),
}


def every_way(plan: Plan) -> Iterator[Protection]:
    return (way for ways in plan.protections.values() for way in ways)


def unprotected(plan: Plan) -> list[Topic]:
    places: dict[str, dict[tuple[str, str], dict[str, list[Route]]]] = defaultdict(dict)
    for way in every_way(plan):
        own = {step.element.name for step in way.route.steps} if way.route.kind is Kind.TRAIN else set()
        for gap in way.gaps:
            ends = places[_cause(gap, for_train=gap.point in own)].setdefault((gap.point, gap.toward), {})
            ends.setdefault(gap.last, []).append(way.route)
    topics = []
    for cause, (title, saying) in _CAUSES.items():
        items = [
            f"{titled(plan.station, point)} toward {toward}: "
            f"{saying.format(', '.join(titled(plan.station, last) for last in ends))}; "
            f"for {some(route for routes in ends.values() for route in routes)} "
            f"({'FLANK-4' if cause == 'off' else cause})"
            for (point, toward), ends in places[cause].items()
        ]
        topics.append(Topic(title, items))
    ordinary = dict.fromkeys(last for ends in places["plain"].values() for last in ends)
    if ordinary:
        item = f"searches end, as is usual, with no protection at {', '.join(ordinary)} (FLANK-2)"
        topics.append(Topic("Flanks that end at a running track or a section with no points", [item]))
    return topics


def _cause(gap: Gap, for_train: bool) -> str:
    if gap.cause is Cause.LIMIT:
        return "FLANK-3" if for_train else "FLANK-4"
    return {Cause.UNCONTROLLED: "FLANK-2", Cause.RETURNS: "FLANK-5", Cause.SWITCHED_OFF: "off"}.get(gap.cause, "plain")


def by_lamp(plan: Plan) -> list[str]:
    routes: dict[str, list[Route]] = defaultdict(list)
    for way in every_way(plan):
        for guardian in demanded(way.own_flank + way.overlap_flank):
            if isinstance(guardian, StopLamp):
                routes[guardian.signal].append(way.route)
    return [
        f"signal {signal}: its lamp stops no standing vehicle that rolls; for {some(protected)} (LAMP-4)"
        for signal, protected in routes.items()
    ]


def enclosed(plan: Plan) -> list[str]:
    """The flank joins such a point's heel to the route, and the track from its tip leads back to the route too."""
    beyond = cache(lambda name: _beyond_tip(plan.station, name))
    routes: dict[str, list[Route]] = defaultdict(list)
    for route, ways in plan.protections.items():
        own = {step.element.name for step in route.steps}
        for lie in locked_by(plan.station, ways[0].own_flank):
            if not own.isdisjoint(beyond(lie.point)):
                routes[lie.point].append(route)
    return [f"point {point}: enclosed by {some(around)} (FLANK-11)" for point, around in routes.items()]


def _beyond_tip(station: Station, name: str) -> set[str]:
    """What a flank search would meet if it went on through this point."""
    point, met = station.elements[name], set[str]()
    waiting = [(name, point.tip, MOST_POINTS_ROUND_AN_ENCLOSURE)] if isinstance(point, Point) else []
    while waiting:
        came_from, here, left = waiting.pop()
        met.add(here)
        element = station.elements[here]
        section = None if element.section is None else station.sections[element.section]
        stops = isinstance(element, Track) and (section is None or section.is_plain or section.is_running)
        left -= isinstance(element, Point)
        if not stops and left >= 0:
            waiting += ((here, way.to, left) for way in element.ways(came_from) if way.to is not None)
    return met
