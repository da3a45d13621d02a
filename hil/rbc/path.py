"""The RBC's track data: the way from an exit signal to the next station's entry signal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from controller.station.model import BORDER, Line, SignalKind, Station, Track
from controller.station.routes import Route


class Kind(Enum):
    BLOCK_SIGNAL = auto()
    CROSSING = auto()


class Mark(NamedTuple):
    """A place at which an authority may have to end."""

    at_m: float
    kind: Kind
    station: str
    name: str


@dataclass(frozen=True)
class Path:
    marks: tuple[Mark, ...]  # in running order
    speeds: tuple[tuple[float, int], ...]
    border_m: float
    end_m: float


def path_of(near: Station, route: Route, line: Line, far: Station, far_line: Line) -> Path:
    in_station = [step.element.name for step in route.steps if step.element.name not in line.tracks]
    line_m = sum(near.elements[name].length_m for name in in_station)
    border_m = line_m + sum(near.elements[name].length_m for name in line.tracks)
    end_m = border_m + sum(far.elements[name].length_m for name in far_line.tracks)
    marks = [
        *_marks(near, route.start.rear, [*in_station, *line.tracks], 0, outward=True),
        *_marks(far, BORDER, far_line.tracks[::-1], border_m, outward=False),
    ]
    speeds = ((0, route.speed_kmh), (line_m, _speed_kmh(near, line)), (border_m, _speed_kmh(far, far_line)))
    return Path(tuple(sorted(marks, key=lambda mark: mark.at_m)), speeds, border_m, end_m)


def _speed_kmh(station: Station, line: Line) -> int:
    tracks = (station.elements[name] for name in line.tracks)
    return min([station.line_speed_kmh, *(t.speed_kmh for t in tracks if isinstance(t, Track) and t.speed_kmh)])


def _marks(station: Station, behind: str, names: Sequence[str], at_m: float, *, outward: bool) -> Iterator[Mark]:
    for name in names:
        length_m = station.elements[name].length_m
        signal = station.signal_at.get((behind, name))
        if signal is not None and signal.kind is SignalKind.BLOCK:
            yield Mark(at_m, Kind.BLOCK_SIGNAL, station.name, signal.name)
        for crossing in (each for each in station.level_crossings.values() if name in each.tracks):
            inner_m = length_m / 2 if crossing.at_m is None else crossing.at_m
            # Within the station, the file does not say from which end of its track a crossing is measured.
            into_m = 0 if name not in station.line_of else inner_m if outward else length_m - inner_m
            yield Mark(at_m + into_m, Kind.CROSSING, station.name, crossing.name)
        behind, at_m = name, at_m + length_m
