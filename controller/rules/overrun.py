"""OVERRUN: a movement has passed a signal without permission, or may, and all that it can run into is held."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from controller.circuit.board import Board, Wire
from controller.circuit.reach import reach
from controller.rules.block import Lines
from controller.rules.conditions import Condition, Holder, Need, Probe
from controller.rules.family import Family
from controller.rules.lamps import Heads
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.aspects import MAIN_LAMPS, WHITE, WHITE_FLASHING
from controller.station.braking import stopping_s
from controller.station.model import Derailer, Lie, Line, Orientation, Point, Signal, SignalKind
from controller.station.routes import Route
from controller.station.stretches import exit_stretch, stretch_of

_PERMITTING = (*MAIN_LAMPS, WHITE, WHITE_FLASHING)
#: For each signal whose way can hold something, whether it does.
_Ways = dict[Signal, Wire]


class _Place(NamedTuple):
    """An element of a way. Past the next signal, `left_m` is what remains of that signal's overlap."""

    came_from: str
    name: str
    left_m: float | None = None


class Overruns(Family):
    def __init__(
        self, plant: Plant, sections: Sections, locks: Locks, points: Points, heads: Heads, lines: Lines
    ) -> None:
        self._plant, self._sections, self._locks = plant, sections, locks
        self._points, self._heads, self._lines = points, heads, lines
        self._entered = cache(self._newly_entered)
        self._over_section: dict[str, _Ways] = {name: {} for name in plant.station.sections}
        self._over_point: dict[str, _Ways] = {name: {} for name in plant.station.movables}
        self._sections_of: dict[Signal, list[str]] = {}
        self.overrun = {signal: self._draw(signal) for signal in heads}
        self._safe = cache(self._section_safe)
        self._alone = cache(self._is_overrun_alone)
        for name, ways in self._over_point.items():
            points.out_of_the_way[name] = self._endangered(ways, "point", name)

    def _newly_entered(self, section: str) -> Wire:
        """It was clear, and now holds a train. A stale or disputed input is no evidence of one (ROUTE-11)."""
        empty, occupied = self._plant.board.relay(f"section {section} was empty"), self._sections.occupied[section]
        empty.latches(self._sections.clear[section], off=occupied)
        return empty & occupied

    def _draw(self, signal: Signal) -> Wire:
        plant, board, name = self._plant, self._plant.board, signal.name
        relay = board.relay(f"signal {name} is overrun")
        timer = board.timer(f"overrun of {name}", plant.settings.overrun_s)
        begins = ~plant.all_hold(self._not_passed(signal), self._no_false_permission(signal))
        lasts = plant.need("OVERRUN-1", ~timer, "the overrun of signal {} has run out", name)
        overrun = relay.latches(begins, off=~lasts.holds)
        way, points = self._way(signal, overrun)
        self._sections_of[signal] = list(way)
        for over, wires in ((self._over_section, way), (self._over_point, points)):
            for each, wire in wires.items():
                over[each][signal] = wire
        goes_on = board.any(wire & self._entered(section) for section, wire in way.items())
        at_rest = plant.need("OVERRUN-1", ~(begins | goes_on), "the movement past signal {} goes on", name)
        timer.follows(overrun & (at_rest.holds | ~relay))
        meaning = "is overrun: a movement has passed it, or may pass it, without permission (OVERRUN-1)"
        plant.alarm("signal", name, "overrun", overrun, meaning)
        return overrun

    def _not_passed(self, signal: Signal) -> Condition:
        plant, board = self._plant, self._plant.board
        rear, beyond = plant.station.section_of(signal.rear), plant.station.section_of(signal.ahead)
        unexplained = board.false
        if rear is not None and beyond is not None:
            held = self._locks.any_of(self._locks.in_section[beyond])
            explained = board.any([held, self._own_permission(signal, beyond), self._from_the_other_side(signal)])
            unexplained = board.all([self._entered(beyond), self._sections.occupied[rear], ~explained])
        return plant.need("OVERRUN-1", ~unexplained, "a movement has passed signal {} at stop", signal.name)

    def _own_permission(self, signal: Signal, beyond: str) -> Wire:
        """An aspect with no route behind it. Withdrawn, it explains one train for the time that it takes to stop."""
        plant, board, head = self._plant, self._plant.board, self._heads[signal]
        if signal.kind is not SignalKind.BLOCK and not signal.call_on:
            return board.false
        # A lamp that was fed and stayed dark showed the driver nothing.
        shows = board.any(lamp.proved for colour, lamp in head.lamps.items() if colour in _PERMITTING)
        lately = board.relay(f"signal {signal.name} has just withdrawn its aspect")
        timer = board.timer(f"stopping at {signal.name}", stopping_s(plant.station, plant.station.line_speed_kmh))
        lately.follows((shows | (lately & ~timer)) & ~self._entered(beyond))
        timer.follows(lately & ~shows)
        return shows | lately

    def _from_the_other_side(self, signal: Signal) -> Wire:
        """On the line, a train that runs the other way has another signal's permission."""
        station, board = self._plant.station, self._plant.board
        if signal.ahead not in station.line_of:
            return board.false
        stretch = stretch_of(station, signal)
        inward = stretch.way is Orientation.IN
        sent = self._lines.directed(stretch.line, Orientation.OUT if inward else Orientation.IN)
        came_from, name = signal.rear, signal.ahead
        while name in stretch.line.tracks and station.section_of(name) == stretch.sections[0]:
            came_from, name = name, station.elements[name].ways(came_from)[0].to or ""
        beyond = station.section_of(name)
        there = board.true if beyond is None else ~self._sections.clear[beyond]
        return there & (sent | self._lines.exit_set(stretch.line) if inward else sent)

    def _no_false_permission(self, signal: Signal) -> Condition:
        """Beside a stop lamp that burns, only the flashing white reads as a permission."""
        head = self._heads[signal]
        reads = self._plant.board.any(
            lamp.lit_unasked if colour == WHITE_FLASHING else lamp.lit_unasked & ~head.stop.proved
            for colour, lamp in head.lamps.items()
            if colour in _PERMITTING
        )
        return self._plant.need("OVERRUN-3", ~reads, "signal {} shows a permission with no command", signal.name)

    def _way(self, signal: Signal, passed: Wire) -> tuple[dict[str, Wire], dict[str, Wire]]:
        """OVERRUN-2: the sections, and the points, that a movement past the signal can reach."""
        station, board = self._plant.station, self._plant.board
        sections: dict[str, list[Wire]] = {}
        points: dict[str, list[Wire]] = {}
        start = {_Place(signal.rear, signal.ahead): passed}
        for place, wire in reach(board, start, partial(self._onward, signal)).items():
            if (section := station.section_of(place.name)) is not None:
                sections.setdefault(section, []).append(wire)
            if place.name in station.movables:
                points.setdefault(place.name, []).append(wire)
        return _joined(board, sections), _joined(board, points)

    def _onward(self, signal: Signal, place: _Place) -> Iterator[tuple[_Place, Wire]]:
        station, element = self._plant.station, self._plant.station.elements[place.name]
        for to, position in element.ways(place.came_from or None):
            left_m = None if place.left_m is None else place.left_m - element.length_m
            ahead = station.signal_at.get((place.name, to)) or station.foreign_at.get((place.name, to))
            # A train's driver does not look at shunting signals.
            if left_m is None and ahead and (signal.kind is SignalKind.SHUNT or ahead.kind is not SignalKind.SHUNT):
                usual_m = self._plant.settings.overlap_m if ahead.for_trains else 0
                left_m = usual_m if ahead.overlap_m is None else ahead.overlap_m
            if to is not None and (left_m is None or left_m > 0):
                turns = isinstance(element, Derailer) or (isinstance(element, Point) and place.came_from == element.tip)
                away = self._points.detected(Lie(place.name, position.other)) if turns and position else None
                yield _Place(place.name, to, left_m), self._plant.board.true if away is None else ~away

    def _endangered(self, ways: _Ways, kind: str, name: str) -> Condition:
        def holders(_: Probe) -> Iterator[Holder]:
            return (Holder(f"the overrun of signal {signal.name}", (wire,)) for signal, wire in ways.items())

        safe = ~self._plant.board.any(ways.values())
        return self._plant.need("OVERRUN-2", safe, "{} {} is endangered", kind, name, by=holders)

    def _section_safe(self, name: str) -> Condition:
        return self._endangered(self._over_section[name], "section", name)

    def _is_overrun_alone(self, signal: Signal) -> Wire:
        """Its own overrun does not hold a signal, so that the movement can be signalled on."""
        near = {other: None for name in self._sections_of[signal] for other in self._over_section[name]}
        return self._plant.board.all([self.overrun[signal], *(~self.overrun[s] for s in near if s is not signal)])

    def to_permit(self, signal: Signal, sections: Iterable[str]) -> Need:
        """What a signal needs to let a movement onto these sections."""
        return self._plant.group(map(self._safe, sections), only_if=~self._alone(signal))

    def to_call_on_with_no_route(self, signal: Signal) -> Need:
        """The movement goes wherever the points lead."""
        plant = self._plant
        way, _ = self._way(signal, plant.board.true)
        needs = (plant.group([self._safe(name)], only_if=leads) for name, leads in way.items())
        return plant.group(needs, only_if=~self._alone(signal))

    def to_show(self, route: Route) -> Iterator[Need]:
        line = exit_stretch(self._plant.station, route.end).sections if isinstance(route.end, Line) else ()
        yield self.to_permit(route.start, (*route.sections, *line))

    def to_call_on(self, route: Route) -> Iterator[Need]:
        return self.to_show(route)


def _joined(board: Board, wires: dict[str, list[Wire]]) -> dict[str, Wire]:
    return {name: board.any(each) for name, each in wires.items()}
