"""What lies in rear of a start signal: points of its start section, and one in the middle of its running track."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from controller.station.model import Lie, Point, Signal, Station
from controller.station.routes import Step, lies_of


class Middle(NamedTuple):
    """How the far half of a running track is joined to the signal's half (MID-1)."""

    far_section: str
    steps: tuple[Step, ...]  # from the signal to that section

    @property
    def lies(self) -> tuple[Lie, ...]:
        return lies_of(self.steps)


@dataclass(frozen=True)
class Rear:
    in_section: tuple[Lie, ...]  # REAR-1: the points whose heel faces the signal, lying toward it
    in_running_track: tuple[Lie, ...]  # the same, in the middle of the running track
    middles: tuple[Middle, ...]
    track: tuple[str, ...]  # ROUTE-7: the other sections of the running track, its middle points' included
    inside_entry: bool  # TURN: the start section lies between the entry signal and the first point

    @property
    def lies(self) -> tuple[Lie, ...]:
        return self.in_section + self.in_running_track


class _Back(NamedTuple):
    """A walk away from the signal, about to enter `name`."""

    came_from: str
    name: str | None
    steps: tuple[Step, ...] = ()
    heels: tuple[Lie, ...] = ()


def rear_of(station: Station, signal: Signal) -> Rear:
    section = station.section_of(signal.rear)
    if section is None or signal.rear in station.line_of:
        return Rear((), (), (), (), inside_entry=False)
    exits = list(_across_section(station, _Back(signal.ahead, signal.rear)))
    in_section = _one_way(station, [lie for each in exits for lie in each.heels])
    start = station.sections[section]
    track = list(_rest_of_track(station, exits[0])) if start.is_plain and start.is_running else []
    return Rear(
        in_section,
        _one_way(station, [lie for each in track for lie in each.heels]),
        tuple(Middle(station.section_of(each.name) or "", each.steps) for each in track if lies_of(each.steps)),
        tuple(dict.fromkeys(station.section_of(each.name) or "" for each in track)),
        inside_entry=start.is_plain and station.leaves_by(exits[0].came_from, exits[0].name),
    )


def _one_way(station: Station, lies: list[Lie]) -> tuple[Lie, ...]:
    """A point that leads to the signal either way needs no lock, and the file can exempt one."""
    wanted = (lie for lie in dict.fromkeys(lies) if lie.other not in lies)
    return tuple(lie for lie in wanted if isinstance(point := station.movables[lie.point], Point) and point.rear_lock)


def _across_section(station: Station, start: _Back) -> Iterator[_Back]:
    """Every way out of the section that the walk is about to enter."""
    section, waiting, seen = station.section_of(start.name), [start], set()
    for walk in waiting:
        if walk.name is None or station.section_of(walk.name) != section or walk[:2] in seen:
            yield walk
            continue
        seen.add(walk[:2])
        element = station.elements[walk.name]
        for to, position in element.ways(walk.came_from):
            lie = (Lie(element.name, position),) if position else ()
            at_heel = isinstance(element, Point) and walk.came_from != element.tip
            step = Step(walk.came_from, element, to, position)
            waiting.append(_Back(element.name, to, (*walk.steps, step), walk.heels + (lie if at_heel else ())))


def _rest_of_track(station: Station, start: _Back) -> Iterator[_Back]:
    """The walk into each further section of a running track. One with points counts if the track goes on behind it."""

    def enters(each: _Back, running: bool) -> bool:
        """No signal toward ours stands here, and a half of the running track (or else a point's section) lies ahead."""
        name = station.section_of(each.name)
        if name is None or (each.name, each.came_from) in station.signal_at:
            return False
        section = station.sections[name]
        return section.is_plain and section.is_running if running else not section.is_plain

    waiting, seen = [start], set()
    for walk in waiting:
        if walk[:2] in seen:
            continue
        seen.add(walk[:2])
        if enters(walk, running=True):
            yield walk
            waiting.append(next(_across_section(station, walk)))
        elif enters(walk, running=False):
            halves = [each for each in _across_section(station, walk) if enters(each, running=True)]
            yield from [walk] if halves else ()
            waiting += halves
