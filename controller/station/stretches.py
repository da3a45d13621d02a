"""The stretch of open line that each block signal covers."""

from __future__ import annotations

from dataclasses import dataclass

from controller.station.model import Line, Orientation, Signal, SignalKind, Station


@dataclass(frozen=True)
class Stretch:
    line: Line
    way: Orientation
    sections: tuple[str, ...]
    next_signal: Signal | None  # none where the line leaves the plan


def stretch_of(station: Station, signal: Signal) -> Stretch:
    line = station.line_of.get(signal.ahead) or station.line_of[signal.rear]
    rear, ahead = (line.tracks.index(name) if name in line.tracks else -1 for name in (signal.rear, signal.ahead))
    sections: dict[str, None] = {}
    came_from, name, next_signal = signal.rear, signal.ahead, None
    while next_signal is None and name in line.tracks:
        track = station.elements[name]
        sections[track.section or name] = None
        onward = track.ways(came_from)[0].to
        found = station.signal_at.get((name, onward))
        next_signal = found if found is not None and found.kind is not SignalKind.SHUNT else None
        came_from, name = name, onward or ""
    return Stretch(line, Orientation.OUT if rear < ahead else Orientation.IN, tuple(sections), next_signal)
