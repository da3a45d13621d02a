"""Where the detected points really lead from a signal, and on through the overlap."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from controller.channel.guard.sight import Sight
from controller.station.model import (
    BORDER,
    Block,
    Derailer,
    Diamond,
    Element,
    Lie,
    Line,
    Point,
    Position,
    Signal,
    SignalKind,
    Station,
    Track,
    Use,
)
from controller.station.settings import SLOW_KMH


class Unsafe(Exception):
    """Why an output must not be written."""


class Stride(NamedTuple):
    came_from: str
    element: Element
    to: str | None
    lie: Lie | None

    @property
    def section(self) -> str:
        return self.element.section or ""


@dataclass(frozen=True, eq=False)
class Stretch:
    """Open line, as far as the next signal in its direction or else the edge of the plan (BLOCK-1)."""

    line: Line
    outward: bool
    strides: tuple[Stride, ...]
    sections: tuple[str, ...]
    end: Signal | None


@dataclass(frozen=True)
class Path:
    signal: Signal
    shunting: bool
    strides: tuple[Stride, ...]
    end: Signal | Line | Track | None  # none where a line leaves the plan
    speed_kmh: int
    sections: tuple[str, ...]
    destination: tuple[str, ...]  # the last of them: the track where the movement ends, with any point in its middle
    overlap: tuple[Stride, ...]
    stretch: Stretch | None  # what a block signal covers, or an exit signal beyond its route
    fouls: Point | Diamond | None  # beyond its end signal, if the joint there lacks clearance (FOUL-5)

    @property
    def covered(self) -> tuple[str, ...]:
        """Every section that the aspect gives away."""
        return (*self.sections, *self.stretch.sections) if self.stretch else self.sections

    @property
    def next_signal(self) -> Signal | None:
        end = self.stretch.end if self.stretch else self.end
        return end if isinstance(end, Signal) else None

    def check_end(self, asked: str) -> None:
        if self.end is not None:
            name = f"{self.end.name}TM" if self.shunting and isinstance(self.end, Track) else self.end.name
            if name != asked:
                raise Unsafe(f"the points lead to {name}, and its route was set to {asked} (SIGNAL-1)")


def title(element: Element) -> str:
    return f"{type(element).__name__.lower()} {element.name}"


class Walker:
    def __init__(self, station: Station, sight: Sight) -> None:
        self._station, self._sight = station, sight
        self.stretch = cache(self._along_the_line)

    def path(self, signal: Signal, shunting: bool, with_overlap: bool = True) -> Path:
        strides: list[Stride] = []
        end: Signal | Line | Track | None
        stretch = None
        if signal.kind is SignalKind.BLOCK:
            stretch = self.stretch(signal.rear, signal.ahead)
            strides, end = list(stretch.strides), stretch.end
        else:
            end = self._through_the_station(signal, shunting, strides)
            if isinstance(end, Line):
                stretch = self.stretch(strides[-1].element.name if strides else signal.rear, end.tracks[0])
        speed_kmh = min([self._station.line_speed_kmh, *_speed_limits(strides)])
        overlap = tuple(self._overlap(end, strides, speed_kmh)) if with_overlap else ()
        sections = tuple(dict.fromkeys(stride.section for stride in strides))
        destination = self._destination(sections)
        beyond = self._station.elements[end.ahead] if isinstance(end, Signal) else None
        fouls = beyond if isinstance(beyond, Point | Diamond) and strides[-1].element.name in beyond.foul else None
        return Path(signal, shunting, tuple(strides), end, speed_kmh, sections, destination, overlap, stretch, fouls)

    def _cross(self, came_from: str, element: Element, where: str) -> Stride:
        if isinstance(element, Track | Diamond):
            return Stride(came_from, element, element.ways(came_from)[0].to, None)
        position = self._sight.detected(element.name)
        if position is None:
            raise Unsafe(f"{title(element)} {where} has no detection (POINT-2)")
        lie = Lie(element.name, position)
        if doubt := self._sight.doubt(lie):
            raise Unsafe(f"{title(element)} {where} {doubt} (POINT-1)")
        for way in element.ways(came_from):
            if way.position is position:
                return Stride(came_from, element, way.to, lie)
        wrong = "is on the rail" if isinstance(element, Derailer) else "lies against the movement"
        raise Unsafe(f"{title(element)} {where} {wrong} (SIGNAL-1)")

    def _along_the_line(self, came_from: str, name: str) -> Stretch:
        station, line = self._station, self._station.line_of[name]
        outward = came_from != BORDER and came_from not in line.tracks[line.tracks.index(name) :]
        strides: list[Stride] = []
        end = None
        while end is None and name in line.tracks and len(strides) < len(line.tracks):
            strides.append(stride := self._cross(came_from, station.elements[name], "on the line"))
            foreign = None if line.block is Block.NONE else station.foreign_at.get((name, stride.to))
            ahead = station.signal_at.get((name, stride.to), foreign)
            end = ahead if ahead and ahead.kind is not SignalKind.SHUNT else None
            came_from, name = name, stride.to or BORDER
        sections = dict.fromkeys(stride.section for stride in strides if stride.section)
        return Stretch(line, outward, tuple(strides), tuple(sections), end)

    def _through_the_station(self, signal: Signal, shunting: bool, strides: list[Stride]) -> Signal | Line | Track:
        """ROUTE-1 and ROUTE-2."""
        station, came_from, element = self._station, signal.rear, self._station.elements[signal.ahead]
        # Each element can be crossed once, and a diamond twice.
        for _ in range(2 * len(station.elements)):
            if not shunting and element.name in station.line_of:
                return station.line_of[element.name]
            if shunting and isinstance(element, Track) and element.section is None:
                return element
            barred = element.name in station.line_of if shunting else isinstance(element, Derailer)
            if barred or element.section is None:
                raise Unsafe(f"the points lead to {title(element)}, where no such route may go (ROUTE-1, ROUTE-2)")
            strides.append(stride := self._cross(came_from, element, "on its way"))
            if (end := self._end_after(stride, shunting)) is not None:
                return end
            if stride.to is None:
                break
            came_from, element = element.name, station.elements[stride.to]
        raise Unsafe("the points lead to no signal, line or running track (ROUTE-1)")

    def _end_after(self, stride: Stride, shunting: bool) -> Signal | Track | None:
        element, ahead = stride.element, self._station.signal_at.get((stride.element.name, stride.to))
        if ahead is not None and (ahead.for_trains or (shunting and ahead.kind is SignalKind.SHUNT)):
            return ahead
        if not isinstance(element, Track):
            return None
        if stride.to is None:
            return element if shunting or element.use is Use.RUNNING else None
        if shunting and self._station.section_of(stride.to) and self._station.leaves_by(element.name, stride.to):
            return element
        return None

    def _destination(self, sections: tuple[str, ...]) -> tuple[str, ...]:
        for at, name in enumerate(sections):
            section = self._station.sections[name]
            if section.is_plain and (section.is_running or at == len(sections) - 1):
                return sections[at:]
        return ()

    def _overlap(self, end: object, route: list[Stride], speed_kmh: int) -> Iterator[Stride]:
        """OVERLAP-1. Round a loop, it also ends where it meets itself or a point of its own route."""
        if not isinstance(end, Signal):
            return
        settings = self._station.settings
        usual_m = settings.overlap_slow_m if speed_kmh <= SLOW_KMH else settings.overlap_m
        wanted_m, length_m = usual_m if end.overlap_m is None else end.overlap_m, 0.0
        met = {stride.element for stride in route if stride.lie}
        came_from, name = end.rear, end.ahead
        while name and length_m < wanted_m:
            element = self._station.elements[name]
            if element in met or element.section is None or isinstance(element, Derailer):
                return
            yield (stride := self._cross(came_from, element, "in its overlap"))
            met.add(element)
            came_from, name, length_m = name, stride.to or "", length_m + element.length_m


def _speed_limits(strides: list[Stride]) -> Iterator[int]:
    for _, element, _, lie in strides:
        if isinstance(element, Track) and element.speed_kmh is not None:
            yield element.speed_kmh
        elif isinstance(element, Point) and lie is not None and lie.position is Position.MINUS:
            yield element.speed_kmh
