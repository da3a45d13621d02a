"""The sections that the signals' aspects give away, so that no two movements meet (ROUTE-5, BLOCK-3, FOUL-5)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from controller.channel.guard.walk import Path, Stride, Unsafe, title
from controller.station.model import Signal, SignalKind, Station, Track


class Claims:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._paths: defaultdict[str, dict[Signal, Path]] = defaultdict(dict)  # by section, or by uncontrolled track

    def drop(self, path: Path) -> None:
        for place in self._places(path):
            self._paths[place].pop(path.signal, None)

    def add(self, path: Path) -> None:
        for place in self._places(path):
            for other in self._paths[place].values():
                if where := self._meeting(place, path, other):
                    raise Unsafe(f"signal {other.signal.name} also lets a movement {where}")
            self._paths[place][path.signal] = path

    def _places(self, path: Path) -> Iterable[str]:
        fouled = [path.fouls.section] if path.fouls else []
        return dict.fromkeys([*self._run_over(path), *(each.section for each in path.overlap), *fouled])

    def _run_over(self, path: Path) -> tuple[str, ...]:
        """An exit signal gives its stretch of line away too, unless a block signal at the station's limit does."""
        came_from = path.strides[-1].element.name if path.strides else path.signal.rear
        if isinstance(path.end, Track) and path.end.section is None:
            return (*path.sections, *self._uncontrolled(came_from, path.end))
        at_limit = path.stretch and (came_from, path.stretch.line.tracks[0]) in self._station.signal_at
        return path.sections if at_limit and path.strides else path.covered

    def _uncontrolled(self, came_from: str, first: Track) -> Iterable[str]:
        """Nothing shows where a movement is on these tracks, so it has them all."""
        found: list[str] = []
        name: str | None = first.name
        while name and name not in found and self._station.section_of(name) is None:
            found.append(name)
            came_from, name = name, self._station.elements[name].ways(came_from)[0].to
        return found

    def _meeting(self, place: str, a: Path, b: Path) -> str | None:
        if place in self._run_over(a) and place in self._run_over(b):
            if place not in self._station.sections:
                return f"onto track {place} (ROUTE-5)"
            meet = not (self._shunts_onto(a, place) and self._shunts_onto(b, place))
        else:
            meet = _crosses_overlap(place, a, b) or _crosses_overlap(place, b, a)
        return f"onto section {place} (ROUTE-5)" if meet else _passes_the_end(a, b) or _passes_the_end(b, a)

    def _shunts_onto(self, path: Path, section: str) -> bool:
        return path.shunting and section in path.destination and self._station.sections[path.destination[0]].is_running


def _passes_the_end(path: Path, of: Path) -> str | None:
    for came_from, element, to, _ in path.strides if of.fouls else ():
        if element is of.fouls and of.strides[-1].element.name not in (came_from, to):
            return f"within the clearance of {title(element)} (FOUL-5)"
    return None


def _crosses_overlap(section: str, path: Path, of: Path) -> bool:
    """An onward route, which enters the section as the overlap does, does not cross it (OVERLAP-3)."""
    runs, slides = _joints(section, path.strides), _joints(section, of.overlap)
    return path.signal.kind is not SignalKind.BLOCK and bool(runs and slides) and runs.isdisjoint(slides)


def _joints(section: str, strides: Iterable[Stride]) -> set[tuple[str, str]]:
    return {(stride.came_from, stride.element.name) for stride in strides if stride.section == section}
