"""Where the roads of the level crossings lie on the track."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from controller.station.model import Line, Station
from hil.field.devices import Barriers
from hil.field.train import Span


class Roads:
    def __init__(self, station: Station, barriers: Mapping[str, Barriers]) -> None:
        self.barriers = barriers
        # By track: each road, a neighbour of the track, and how far the road is from it.
        self._places: dict[str, list[tuple[Barriers, str, float]]] = {}
        for crossing in station.level_crossings.values():
            for name in crossing.tracks:
                track, line = station.elements[name], station.line_of.get(name)
                near = track.neighbours[0] if line is None else _toward_the_station(station, line, name)
                at_m = track.length_m / 2 if line is None or crossing.at_m is None else crossing.at_m
                self._places.setdefault(name, []).append((barriers[crossing.name], near, at_m))

    def across(self, span: Span) -> Iterator[tuple[Barriers, float]]:
        """Each road over this span, with its place on the train's odometer."""
        for road, near, at_m in self._places.get(span.element.name, ()):
            yield road, span.start_m + at_m if span.came_from == near else span.end_m - at_m


def _toward_the_station(station: Station, line: Line, track: str) -> str:
    further_out = line.tracks[line.tracks.index(track) + 1 :]
    return next(name for name in station.elements[track].neighbours if name not in further_out)
