"""The layout, walked afresh for the properties, so that a mistake in deriving routes or overlaps fails the proof."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from controller.station.model import (
    Block,
    Derailer,
    Element,
    LevelCrossing,
    Lie,
    Line,
    Orientation,
    Point,
    Position,
    Signal,
    SignalKind,
    Station,
    Track,
    Use,
)
from controller.station.settings import SLOW_KMH


class Move(NamedTuple):
    came_from: str
    element: Element
    to: str | None
    position: Position | None

    @property
    def lie(self) -> Lie | None:
        return None if self.position is None else Lie(self.element.name, self.position)


Moves = tuple[Move, ...]


@dataclass(frozen=True, eq=False)
class Path:
    """Where a signal's aspect may lead a movement."""

    signal: Signal
    shunting: bool
    moves: Moves
    end_signal: Signal | None
    onto_line: str | None  # 1AD
    on_line: Moves = ()  # BLOCK-1: the open line that an exit signal covers
    line_signal: Signal | None = None  # where that ends

    @property
    def next_signal(self) -> Signal | None:
        """It may be one that other equipment works."""
        return self.end_signal or self.line_signal

    @property
    def lies(self) -> list[Lie]:
        return [move.lie for move in self.moves if move.lie]

    @property
    def sections(self) -> list[str]:
        return sections_of(self.moves)


def sections_of(moves: Moves) -> list[str]:
    return list(dict.fromkeys(move.element.section for move in moves if move.element.section))


def length_m(moves: Moves) -> float:
    return sum(move.element.length_m for move in moves)


def signal_after(station: Station, move: Move) -> Signal | None:
    joint = (move.element.name, move.to)
    return station.signal_at.get(joint) or station.foreign_at.get(joint)


def along_line(station: Station, came_from: str, name: str | None) -> tuple[Moves, Signal | None]:
    """BLOCK-1: the open line as far as the next signal; with none, or with no block, all that is known of it."""
    moves: Moves = ()
    while name is not None and name in station.line_of:
        element = station.elements[name]
        moves += (Move(came_from, element, *element.ways(came_from)[0]),)
        signal = None if station.line_of[name].block is Block.NONE else signal_after(station, moves[-1])
        if signal is not None and signal.kind is not SignalKind.SHUNT:
            return moves, signal
        came_from, name = name, moves[-1].to
    return moves, None


def walk(station: Station, signal: Signal, goes_on: Callable[[Moves, Element], bool]) -> Iterator[Moves]:
    """Every way on from a signal, each as far as `goes_on` lets it enter the next element."""
    waiting: list[Moves] = [()]
    while waiting:
        moves = waiting.pop()
        came_from, name = (moves[-1].element.name, moves[-1].to) if moves else (signal.rear, signal.ahead)
        if name is None or not goes_on(moves, element := station.elements[name]):
            yield moves
        else:
            waiting += ((*moves, Move(came_from, element, *way)) for way in element.ways(came_from))


def paths_from(station: Station, signal: Signal, shunting: bool) -> Iterator[Path]:
    """Those that end where an aspect may lead: at a signal, a line, a buffer stop or, when shunting, a limit."""

    def stops_at(moves: Moves) -> Signal | None:
        found = signal_after(station, moves[-1]) if moves else None
        return found if found is not None and (shunting or found.kind is not SignalKind.SHUNT) else None

    def at_limit(moves: Moves) -> bool:
        last = moves[-1] if moves else None
        return last is not None and isinstance(last.element, Track) and station.leaves_by(last.element.name, last.to)

    def goes_on(moves: Moves, element: Element) -> bool:
        visits = sum(move.element is element for move in moves)
        barred = element.section is None or (not shunting and isinstance(element, Derailer))
        leaves = element.name in station.line_of and signal.kind is not SignalKind.BLOCK
        ends = stops_at(moves) is not None or leaves or (shunting and at_limit(moves))
        return not (barred or ends or visits >= (2 if len(element.neighbours) == 4 else 1))

    for moves in walk(station, signal, goes_on):
        to, end_signal = moves[-1].to if moves else signal.ahead, stops_at(moves)
        section = station.section_of(to)
        if not shunting and signal.for_trains and to in station.line_of and not (end_signal and end_signal.for_trains):
            came_from = moves[-1].element.name if moves else signal.rear
            yield Path(signal, shunting, moves, None, section, *along_line(station, came_from, to))
        elif end_signal is not None or to is None or (shunting and (section is None or at_limit(moves))):
            yield Path(signal, shunting, moves, end_signal, None)


def speed_kmh(station: Station, path: Path) -> int:
    if path.signal.kind is SignalKind.BLOCK:
        return station.line_speed_kmh  # it has no route, and shows no speed
    tracks = (move.element.speed_kmh for move in path.moves or path.on_line[:1] if isinstance(move.element, Track))
    points = (m.element.speed_kmh for m in path.moves if isinstance(m.element, Point) and m.position is Position.MINUS)
    return min(speed for speed in (station.line_speed_kmh, *tracks, *points) if speed is not None)


def ends_on(station: Station, path: Path) -> Line | None:
    """The line, if the path runs to the end of all that is known of it and meets no signal."""
    last = (path.moves + path.on_line)[-1:]
    return station.line_of.get(last[0].element.name) if last and path.next_signal is None else None


def overlap_m(station: Station, path: Path) -> float:
    """OVERLAP-1."""
    signal, settings = path.end_signal, station.settings
    if signal is None or path.shunting or path.signal.kind is SignalKind.BLOCK:
        return 0
    usual_m = settings.overlap_slow_m if speed_kmh(station, path) <= SLOW_KMH else settings.overlap_m
    return usual_m if signal.overlap_m is None else signal.overlap_m


def overlaps_of(station: Station, path: Path) -> list[Moves]:
    """A path that needs none has one way, which is empty."""
    signal, wanted_m = path.end_signal, overlap_m(station, path)
    if signal is None or not wanted_m:
        return [()]
    own = {lie.point for lie in path.lies}

    def goes_on(moves: Moves, element: Element) -> bool:
        ends_early = isinstance(element, Derailer) or element.section is None
        loops = element.name in own or any(move.element is element for move in moves)
        return length_m(moves) < wanted_m and not ends_early and not loops

    return list(walk(station, signal, goes_on))


def beside(station: Station, crossing: LevelCrossing, track: str) -> dict[Orientation, tuple[list[str], float]]:
    """CROSSING-1, for a track of a line. By the direction that leads away from the road: the other sections that a
    train at line speed can come from within the warning, and how many of its seconds the line is too short to give."""
    tracks, speed_mps = station.line_of[track].tracks, station.line_speed_kmh / 3.6
    at, whole_m = tracks.index(track), station.elements[track].length_m
    inner_m = whole_m / 2 if crossing.at_m is None else crossing.at_m
    found = {}
    for way, run_m, names in (
        (Orientation.IN, inner_m, tracks[:at][::-1]),
        (Orientation.OUT, whole_m - inner_m, tracks[at + 1 :]),
    ):
        near = []
        for element in map(station.elements.__getitem__, names):
            near += [element.section] if element.section and run_m < station.settings.warning_s * speed_mps else []
            run_m += element.length_m
        found[way] = near, max(station.settings.warning_s - run_m / speed_mps, 0)
    return found


def destination_track(station: Station, path: Path) -> list[str]:
    """The sections that a shunting movement ends on: the last, or a whole running track with its middle point."""
    sections = [station.sections[name] for name in path.sections]
    if not path.shunting or not sections or not sections[-1].is_plain:
        return []
    first = len(sections) - 1
    for at in reversed(range(first)):
        if sections[first].is_running and first - at <= 2 and sections[at].is_plain and sections[at].is_running:
            first = at
    return path.sections[first:]


def ends_a_search(station: Station, element: Element) -> bool:
    """FLANK-2."""
    if not isinstance(element, Track):
        return False
    return element.section is None or element.use is Use.RUNNING or station.sections[element.section].is_plain
