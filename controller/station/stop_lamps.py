"""LAMP-1 to 4: the signal whose stop lamp a route proves, if any."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from controller.station.model import Diamond, Point, Signal, SignalKind, Station, Track
from controller.station.overlaps import Overlaps, wanted_length_m
from controller.station.routes import Kind, Route
from controller.station.settings import SLOW_KMH

MOST_POINTS_IN_A_FREE_RUN = 3


def derive_stop_lamps(station: Station, routes: Sequence[Route]) -> dict[Route, Signal]:
    judge = _Judge(station, routes)
    ends = {route: destination_signal(station, route) for route in routes}
    return {route: signal for route, signal in ends.items() if signal and not judge.is_spared(route, signal)}


def never_protects(station: Station, signal: Signal) -> bool:
    """LAMP-4: an entry signal, or the shunting signal of the section inside one."""
    rear = station.section_of(signal.rear)
    entered = (station.section_of(each.ahead) for each in station.signals.values() if each.kind is SignalKind.ENTRY)
    inside_entry = signal.kind is SignalKind.SHUNT and rear is not None and station.sections[rear].is_plain
    return signal.kind is SignalKind.ENTRY or (inside_entry and rear in entered)


def destination_signal(station: Station, route: Route) -> Signal | None:
    """The end signal, or the one at the far end of an uncontrolled track (LAMP-2)."""
    if not isinstance(route.end, Track):
        return route.end if isinstance(route.end, Signal) else None
    came_from = route.steps[-1].element.name if route.steps else route.start.rear
    name: str | None = route.end.name
    while name is not None and station.section_of(name) is None:
        came_from, name = name, station.elements[name].ways(came_from)[0].to
        if signal := station.signal_at.get((came_from, name)):
            return signal
    return None


class _Judge:
    def __init__(self, station: Station, routes: Sequence[Route]) -> None:
        self._station = station
        trains, overlaps = [route for route in routes if route.kind is Kind.TRAIN], Overlaps(station)
        steps = {step for route in trains for step in route.steps}
        steps |= {step for route in trains for overlap in overlaps.of(route) for step in overlap.steps}
        self._train_sections = {step.element.section for step in steps}
        self._train_joints = {(step.element.name, end) for step in steps for end in (step.came_from, step.to)}
        self._fast_ends = {route.end for route in trains if route.speed_kmh > SLOW_KMH}
        self._meet_trains = {route.start for route in routes if not self._train_sections.isdisjoint(route.sections)}
        on_road = {name for crossing in station.level_crossings.values() for name in crossing.tracks}
        self._cover_a_road = {r.start for r in routes if on_road and any(s.element.name in on_road for s in r.steps)}
        self._spared_for_all = cache(self._is_spared_for_all)

    def is_spared(self, route: Route, signal: Signal) -> bool:
        """LAMP-3."""
        settings = self._station.settings
        if signal in self._cover_a_road:
            return False
        if route.kind is Kind.TRAIN and not wanted_length_m(self._station, route):
            return True
        slow = route.kind is Kind.SHUNT or route.speed_kmh < SLOW_KMH
        if signal.conflict_m is not None and signal.conflict_m < (
            settings.conflict_slow_m if slow else settings.conflict_m
        ):
            return True
        return self._spared_for_all(signal)

    def _is_spared_for_all(self, signal: Signal) -> bool:
        settings, for_shunting = self._station.settings, signal.kind is SignalKind.SHUNT
        meets_trains = signal in self._meet_trains or self._station.section_of(signal.ahead) in self._train_sections
        if never_protects(self._station, signal) or (for_shunting and not meets_trains):
            return True
        needed_m = settings.free_run_m if signal in self._fast_ends else settings.free_run_slow_m
        return settings.free_run and self._has_free_run(signal, needed_m)

    def _has_free_run(self, signal: Signal, needed_m: float) -> bool:
        """So much track lies beyond the signal before anything that a movement passing it could run into.

        The run counts across trailing points, which cannot protect against that movement, unless a train joins there.
        """
        came_from, name, run_m, points = signal.rear, signal.ahead, 0.0, 0
        while run_m < needed_m:
            element = self._station.elements[name]
            ways = element.ways(came_from)
            if isinstance(element, Point | Diamond):
                points += 1
                side_legs = set(element.neighbours) - {came_from, ways[0].to}
                joined = any((name, leg) in self._train_joints for leg in side_legs)
                if len(ways) > 1 or joined or points > MOST_POINTS_IN_A_FREE_RUN:
                    return False
            run_m += element.length_m
            if ways[0].to is None:
                break
            came_from, name = name, ways[0].to
        return run_m >= needed_m
