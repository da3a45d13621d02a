"""CROSSING-1: the stretch of line on each side of a line crossing from which a train works it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from controller.station.model import LevelCrossing, Line, Station


class Side(NamedTuple):
    sections: tuple[str, ...]
    lacking_s: float  # how much of the warning the line's tracks on this side are too short to give


class Approach(NamedTuple):
    line: Line
    section: str  # the crossing's own
    inner: Side  # toward the station
    outer: Side


def approaches(station: Station, crossing: LevelCrossing) -> list[Approach]:
    """One for each line that the road crosses; none at a station crossing."""
    found = []
    for name in crossing.tracks:
        if (line := station.line_of.get(name)) is not None:
            track, at = station.elements[name], line.tracks.index(name)
            inner_m = track.length_m / 2 if crossing.at_m is None else crossing.at_m
            inner = _side(station, inner_m, line.tracks[:at][::-1])
            outer = _side(station, track.length_m - inner_m, line.tracks[at + 1 :])
            found.append(Approach(line, track.section or name, inner, outer))
    return found


def _side(station: Station, distance_m: float, tracks: Sequence[str]) -> Side:
    speed_mps, warning_s = station.line_speed_kmh / 3.6, station.settings.warning_s
    sections = []
    for track in (station.elements[name] for name in tracks):
        if distance_m < speed_mps * warning_s:
            sections.append(track.section or track.name)
            distance_m += track.length_m
    return Side(tuple(dict.fromkeys(sections)), max(warning_s - distance_m / speed_mps, 0))
