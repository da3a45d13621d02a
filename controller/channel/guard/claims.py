"""The sections that the signals' aspects give away, so that no two movements meet (ROUTE-5, BLOCK-3)."""

from __future__ import annotations

from collections.abc import Iterable

from controller.channel.guard.walk import Path, Stride, Unsafe
from controller.station.model import Line, Signal, SignalKind, Station


class Claims:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._paths: dict[str, dict[Signal, Path]] = {name: {} for name in station.sections}

    def drop(self, path: Path) -> None:
        for section in (*self._run_over(path), *(stride.section for stride in path.overlap)):
            self._paths[section].pop(path.signal, None)

    def add(self, path: Path) -> None:
        for section in dict.fromkeys((*self._run_over(path), *(stride.section for stride in path.overlap))):
            for other in self._paths[section].values():
                if self._meet(section, path, other):
                    raise Unsafe(f"signal {other.signal.name} also lets a movement onto section {section} (ROUTE-5)")
            self._paths[section][path.signal] = path

    def _run_over(self, path: Path) -> tuple[str, ...]:
        """An exit signal gives 1AD away too, unless a block signal at the station's limit does."""
        last = path.strides[-1] if path.strides else None
        if not isinstance(path.end, Line) or (last and (last.element.name, last.to) in self._station.signal_at):
            return path.sections
        return (*path.sections, self._station.sections_of(path.end)[0])

    def _meet(self, section: str, a: Path, b: Path) -> bool:
        if section in self._run_over(a) and section in self._run_over(b):
            return not (self._shunts_onto(a, section) and self._shunts_onto(b, section))
        return _crosses_overlap(section, a, b) or _crosses_overlap(section, b, a)

    def _shunts_onto(self, path: Path, section: str) -> bool:
        return path.shunting and section in path.destination and self._station.sections[path.destination[0]].is_running


def _crosses_overlap(section: str, path: Path, of: Path) -> bool:
    """An onward route, which enters the section as the overlap does, does not cross it (OVERLAP-3)."""
    runs, slides = _joints(section, path.strides), _joints(section, of.overlap)
    return path.signal.kind is not SignalKind.BLOCK and bool(runs and slides) and runs.isdisjoint(slides)


def _joints(section: str, strides: Iterable[Stride]) -> set[tuple[str, str]]:
    return {(stride.came_from, stride.element.name) for stride in strides if stride.section == section}
