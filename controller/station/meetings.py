"""Routes that share no section, and whose movements can still meet (ROUTE-5, FOUL-5, MID-6, MID-7)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from controller.station.fouling import joints_of, tight_joints
from controller.station.model import Signal, Station, Track
from controller.station.rear import Rear
from controller.station.routes import Passage, Route


def opposing_unseen(station: Station, routes: Sequence[Route]) -> dict[Route, list[Route]]:
    """ROUTE-5: for a route onto uncontrolled track, those that lead onto it from its other end."""
    onto: dict[tuple[str, str], list[Route]] = {}
    for route in routes:
        if isinstance(route.end, Track) and route.end.section is None:
            came_from = route.steps[-1].element.name if route.steps else route.start.rear
            onto.setdefault((came_from, route.end.name), []).append(route)
    found: dict[Route, list[Route]] = {}
    for (came_from, name), entering in onto.items():
        for _ in station.elements:
            if not name or station.section_of(name) is not None:
                break
            came_from, name = name, station.elements[name].ways(came_from)[0].to or ""
            for route in entering if (name, came_from) in onto else ():
                found.setdefault(route, []).extend(onto[name, came_from])
    return found


def fouled_from_end(station: Station, route: Route) -> str | None:
    """FOUL-5: the point or diamond that a movement fouls when it has drawn up to the route's end."""
    last = route.passages[-1].steps[-1] if route.passages else None
    if last is None or last.to is None:
        return None
    joints = joints_of(station, station.elements[last.to])
    return last.to if any(joint.neighbour == last.element.name for joint in joints) else None


def fouling_each_other(station: Station, routes: Sequence[Route]) -> dict[Passage, list[Passage]]:
    """FOUL-5: such a route's last passage, and those that pass its end by another leg; listed both ways."""
    ends: dict[str, dict[Passage, None]] = {}
    for route in routes:
        if point := fouled_from_end(station, route):
            ends.setdefault(point, {})[route.passages[-1]] = None
    found: dict[Passage, list[Passage]] = {}
    for other in dict.fromkeys(passage for route in routes for passage in route.passages) if ends else ():
        for step in other.steps:
            for last in ends.get(step.element.name, ()):
                if last.steps[-1].element.name not in (step.came_from, step.to):
                    found.setdefault(last, []).append(other)
                    found.setdefault(other, []).append(last)
    return found


def signals_against_tracks(station: Station, rears: Mapping[Signal, Rear]) -> dict[Signal, list[tuple[Signal, Signal]]]:
    """MID-6: each signal of a running track of several sections, with each that opposes it there; listed under both."""
    found: dict[Signal, list[tuple[Signal, Signal]]] = {}
    for signal, rear in ((signal, rear) for signal, rear in rears.items() if rear.track):
        track = {station.section_of(signal.rear), *rear.track}
        for other in station.signals.values():
            from_the_track = station.section_of(other.rear) in track or other.rear == signal.ahead
            if from_the_track and station.section_of(other.ahead) in track:
                for each in (signal, other):
                    found.setdefault(each, []).append((signal, other))
    return found


def routes_beside_middles(
    station: Station, routes: Sequence[Route], rears: Mapping[Signal, Rear]
) -> list[tuple[Signal, Route]]:
    """MID-7: each signal, with each route that ends foul of a point in the middle of its running track."""
    middles = ((signal, middle) for signal, rear in rears.items() for middle in rear.middles)
    joints = dict.fromkeys(
        (signal, joint) for signal, middle in middles for joint in tight_joints(station, middle.steps)
    )
    return [
        (signal, route)
        for signal, joint in joints
        for route in routes
        if fouled_from_end(station, route) == joint.point and route.steps[-1].element.name == joint.neighbour
    ]
