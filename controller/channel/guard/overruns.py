"""OVERRUN: the signals that a movement has passed without permission, or may, and what lies in its way."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Set
from typing import NamedTuple

from controller.channel.guard.sight import STOP_LAMP_OFF, Object, Sight
from controller.channel.guard.walk import Unsafe
from controller.station.aspects import BLUE, MAIN_LAMPS, RED, WHITE, WHITE_FLASHING
from controller.station.model import Derailer, Point, Signal, SignalKind, Station

_PERMISSIONS = frozenset({*MAIN_LAMPS, WHITE, WHITE_FLASHING})


class Way(NamedTuple):
    sections: set[str]
    elements: set[str]


class Overruns:
    """Only the rules know which route is still locked. So `locked` takes their word, but only to excuse a movement."""

    def __init__(self, station: Station, sight: Sight, locked: Callable[[str], bool]) -> None:
        self._station, self._sight, self._locked = station, sight, locked
        self._into: dict[str | None, list[Signal]] = {}
        for signal in station.signals.values():
            self._into.setdefault(station.section_of(signal.ahead), []).append(signal)
        self._unused: set[Signal] = set()  # each has given a permission with no route, which nothing has yet used
        self._misfed: set[str] = set()  # each has a permissive lamp burning that is not fed
        self._until_ms: dict[Signal, float] = {}
        self.ways: dict[Signal, Way] = {}
        self.due_ms: int | None = None

    def permitted(self, signal: Signal) -> None:
        if signal.kind is SignalKind.BLOCK or signal.call_on:
            self._unused.add(signal)

    def follow(self, changed: Set[Object], since_ms: int) -> None:
        sight, entered = self._sight, set[str]()
        until_ms = since_ms + int(1000 * self._station.settings.overrun_s)
        sight.begin_judgement()
        for kind, name in changed:
            if kind == "section" and sight.occupied_since_ms(name) == sight.now_ms and sight.occupied(name):
                entered.add(name)
            elif kind == "signal":
                (self._misfed.add if self._stray(name) else self._misfed.discard)(name)
        # One that showed a false permission in the cycle before has its full time from now.
        ends = {each: until_ms if ms == math.inf else ms for each, ms in self._until_ms.items() if ms > sight.now_ms}
        ends |= dict.fromkeys(self._passed(entered), until_ms)
        self.ways = {}
        false = [self._station.signals[name] for name in self._misfed if self._shows_falsely(name)]
        for signal in sorted({*ends, *false}, key=lambda each: each.name):
            self.ways[signal] = way = self.way(signal)
            ends[signal] = math.inf if signal in false else until_ms if way.sections & entered else ends[signal]
        self.ways = {signal: way for signal, way in self.ways.items() if ends[signal] > sight.now_ms}
        self._until_ms, self.due_ms = ends, sight.good_until_ms

    def _passed(self, entered: Set[str]) -> Iterator[Signal]:
        """OVERRUN-1."""
        for section in entered:
            for signal in self._into.get(section, ()):
                start = self._station.section_of(signal.rear)
                explained = signal in self._unused or self._locked(section) or self._may_come_against(signal, section)
                self._unused.discard(signal)
                if start and self._sight.occupied(start) and not explained:
                    yield signal

    def _may_come_against(self, signal: Signal, section: str) -> bool:
        """On a line, the section may have been entered from its far end, where no route would explain that."""
        if (line := self._station.line_of.get(signal.ahead)) is None:
            return False
        came_from, name = signal.rear, signal.ahead
        while name in line.tracks and self._station.section_of(name) == section:
            came_from, name = name, self._station.elements[name].ways(came_from)[0].to or ""
        return (far := self._station.section_of(name)) is None or not self._sight.clear_for_long(far)

    def _stray(self, signal: str) -> Set[str]:
        return _PERMISSIONS & self._sight.reads("signal", signal) - self._sight.fed(signal)

    def _shows_falsely(self, signal: str) -> bool:
        """OVERRUN-3. Beside a stop lamp that burns, only the flashing white reads as a permission."""
        sight = self._sight
        stops = sight.fed(signal).isdisjoint(STOP_LAMP_OFF) and not sight.reads("signal", signal).isdisjoint(
            (RED, BLUE)
        )
        reads = WHITE_FLASHING in self._stray(signal) or not stops
        return reads and not sight.changed_within("signal", signal, self._station.settings.lamp_proof_s)

    def way(self, signal: Signal) -> Way:
        """OVERRUN-2: as the points lie, to the next signal that its driver heeds, and through that one's overlap."""
        station, way = self._station, Way(set(), set())
        places: list[tuple[str, str, float | None]] = [
            (signal.rear, signal.ahead, None)
        ]  # with the overlap that is left
        for came_from, name, left_m in places:
            element = station.elements[name]
            way.elements.add(name)
            way.sections.update([element.section] if element.section else [])
            decides = isinstance(element, Derailer) or (isinstance(element, Point) and came_from == element.tip)
            for to, position in element.ways(came_from):
                if to is None or (decides and position and self._sight.detected(name) is position.other):
                    continue
                rest_m = self._overlap_m(signal, name, to) if left_m is None else left_m - element.length_m
                if (rest_m is None or rest_m > 0) and (name, to, rest_m) not in places:
                    places.append((name, to, rest_m))
        return way

    def _overlap_m(self, passed: Signal, name: str, to: str) -> float | None:
        ahead = self._station.signal_at.get((name, to)) or self._station.foreign_at.get((name, to))
        if ahead is None or (ahead.kind is SignalKind.SHUNT and passed.kind is not SignalKind.SHUNT):
            return None
        usual_m = self._station.settings.overlap_m if ahead.for_trains else 0
        return usual_m if ahead.overlap_m is None else ahead.overlap_m

    def check(self, signal: Signal, sections: Iterable[str]) -> None:
        """The signal lets a movement onto these. Its own overrun is no bar, so that the movement can be led on."""
        for section in sorted(sections) if self.ways else ():
            for other, way in self.ways.items():
                if other is not signal and section in way.sections:
                    raise Unsafe(f"signal {other.name} is overrun, and section {section} lies in the way (OVERRUN-2)")

    def reaching(self, point: str) -> Signal | None:
        return next((signal for signal, way in self.ways.items() if point in way.elements), None)
