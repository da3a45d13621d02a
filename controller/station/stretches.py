"""The stretch of open line that each block signal, and each exit route, covers."""

from __future__ import annotations

from dataclasses import dataclass

from controller.station.model import BORDER, Block, Line, Orientation, Signal, SignalKind, Station


@dataclass(frozen=True)
class Stretch:
    line: Line
    way: Orientation
    joints: tuple[tuple[str, str], ...]  # each track, after the element that it is entered from
    sections: tuple[str, ...]
    next_signal: Signal | None  # it may be one that other equipment works

    @property
    def to_border(self) -> bool:
        """It ends where the neighbour's area begins."""
        return self.next_signal is None and self.way is Orientation.OUT


def stretch_of(station: Station, signal: Signal) -> Stretch:
    line = station.line_of[signal.ahead]
    inward = signal.rear in (BORDER, *line.tracks[line.tracks.index(signal.ahead) :])
    return _stretch(station, line, signal.rear, signal.ahead, Orientation.IN if inward else Orientation.OUT)


def exit_stretch(station: Station, line: Line) -> Stretch:
    """BLOCK-1: as far as the next signal, or else all of the line that the file knows."""
    first = station.elements[line.tracks[0]]
    came_from = next(name for name in first.neighbours if name not in line.tracks)
    return _stretch(station, line, came_from, first.name, Orientation.OUT)


def border_stretch(station: Station, line: Line) -> Stretch:
    """From the neighbour's area as far as our first signal."""
    last = station.elements[line.tracks[-1]]
    inner = line.tracks[-2] if len(line.tracks) > 1 else exit_stretch(station, line).joints[0][0]
    return _stretch(station, line, last.ways(inner)[0].to or BORDER, last.name, Orientation.IN)


def _stretch(station: Station, line: Line, came_from: str, name: str, way: Orientation) -> Stretch:
    joints: list[tuple[str, str]] = []
    next_signal = None
    while next_signal is None and name in line.tracks:
        joints.append((came_from, name))
        onward = station.elements[name].ways(came_from or None)[0].to
        foreign = None if line.block is Block.NONE else station.foreign_at.get((name, onward))
        found = station.signal_at.get((name, onward)) or foreign
        next_signal = found if found is not None and found.kind is not SignalKind.SHUNT else None
        came_from, name = name, onward or BORDER
    sections = dict.fromkeys(station.section_of(track) or track for _, track in joints)
    return Stretch(line, way, tuple(joints), tuple(sections), next_signal)
