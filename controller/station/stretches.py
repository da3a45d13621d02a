"""The stretch of open line that each block signal, and each exit route, covers."""

from __future__ import annotations

from dataclasses import dataclass

from controller.station.model import BORDER, Line, Orientation, Signal, SignalKind, Station


@dataclass(frozen=True)
class Stretch:
    line: Line
    way: Orientation
    sections: tuple[str, ...]
    next_signal: Signal | None
    to_border: bool  # it ends where the neighbour's area begins, at the neighbour's signal


def stretch_of(station: Station, signal: Signal) -> Stretch:
    line = station.line_of[signal.ahead]
    inward = signal.rear in (BORDER, *line.tracks[line.tracks.index(signal.ahead) :])
    return _stretch(station, line, signal.rear, signal.ahead, Orientation.IN if inward else Orientation.OUT)


def exit_stretch(station: Station, line: Line) -> Stretch:
    """As far as the first block signal. Where the file shows none, that is taken to stand at the end of 1AD."""
    first = station.elements[line.tracks[0]]
    came_from = next(name for name in first.neighbours if name not in line.tracks)
    found = _stretch(station, line, came_from, first.name, Orientation.OUT)
    if found.next_signal is None and len(found.sections) > 1:
        return Stretch(line, Orientation.OUT, found.sections[:1], None, to_border=False)
    return found


def _stretch(station: Station, line: Line, came_from: str, name: str, way: Orientation) -> Stretch:
    sections: dict[str, None] = {}
    next_signal = None
    while next_signal is None and name in line.tracks:
        track = station.elements[name]
        sections[track.section or name] = None
        onward = track.ways(came_from)[0].to
        found = station.signal_at.get((name, onward))
        next_signal = found if found is not None and found.kind is not SignalKind.SHUNT else None
        came_from, name = name, onward or BORDER
    return Stretch(line, way, tuple(sections), next_signal, to_border=next_signal is None and way is Orientation.OUT)
