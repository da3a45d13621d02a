"""ROUTE-7: the sections from which a movement may be running toward a signal."""

from __future__ import annotations

from collections.abc import Iterator

from controller.channel.guard.distances import too_short
from controller.channel.guard.walk import Stride
from controller.station.model import BORDER, Line, Point, Signal, SignalKind, Station


def approach(station: Station, signal: Signal) -> tuple[str, ...]:
    """The start section first; none if there is no such section."""
    if (start := station.section_of(signal.rear)) is None:
        return ()
    if signal.kind is SignalKind.ENTRY and (line := station.line_of.get(signal.rear)):
        return tuple(dict.fromkeys([start, *station.sections_of(line)[:2], *_line_behind(station, signal, line)]))
    return tuple(dict.fromkeys([start, *track_behind(station, signal)]))


def is_half(station: Station, name: str | None) -> bool:
    """It belongs to a section of a running track that has no points."""
    section = station.sections.get(station.section_of(name) or "")
    return section is not None and section.is_plain and section.is_running


def track_behind(station: Station, signal: Signal) -> Iterator[str]:
    """The sections of its running track, across a middle point, back to the previous signal."""

    def behind(toward: str, name: str) -> list[str]:
        ways = station.elements[name].ways(toward)
        return [way.to for way in ways if way.to and (way.to, name) not in station.signal_at]

    joints = [(signal.ahead, signal.rear)] if is_half(station, signal.rear) else []
    for toward, name in joints:
        yield station.section_of(name) or ""
        for to in behind(toward, name):
            middle = isinstance(station.elements[to], Point) and any(is_half(station, far) for far in behind(name, to))
            if (name, to) not in joints and (is_half(station, to) or (middle and is_half(station, name))):
                joints.append((name, to))


def _line_behind(station: Station, signal: Signal, line: Line) -> list[str]:
    """Back to the block signal that announces it, and in any case for the braking distance."""
    strides: list[Stride] = []
    toward, name, announced = signal.ahead, signal.rear, 0
    while name in line.tracks and len(strides) < len(line.tracks):
        behind = station.elements[name].ways(toward)[0].to or BORDER
        strides.append(Stride(behind, station.elements[name], toward, None))
        if not announced and ((behind, name) in station.signal_at or (behind, name) in station.foreign_at):
            announced = len(strides)
        toward, name = name, behind
    return [
        stride.section
        for at, stride in enumerate(strides)
        if stride.section and (at < announced or too_short(station, strides[:at], station.line_speed_kmh))
    ]
