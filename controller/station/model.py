"""A station's track, signals and lines. The loader has checked every name in here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from controller.station.settings import Settings

#: Where a block signal at the outer end of a line leads from: the neighbour's area, which the file does not hold.
BORDER = ""


class Position(StrEnum):
    PLUS = "plus"
    MINUS = "minus"

    @property
    def other(self) -> Position:
        return Position.MINUS if self is Position.PLUS else Position.PLUS

    @property
    def sign(self) -> str:
        return "+" if self is Position.PLUS else "-"


#: What may be typed before a point's name.
SIGNS = {"+": Position.PLUS, "-": Position.MINUS, "−": Position.MINUS, "–": Position.MINUS}


class Lie(NamedTuple):
    """A point or derailer in one position."""

    point: str
    position: Position

    def __str__(self) -> str:
        return f"{self.position.sign}{self.point}"

    @property
    def other(self) -> Lie:
        return Lie(self.point, self.position.other)

    @staticmethod
    def both(point: str) -> tuple[Lie, ...]:
        return tuple(Lie(point, position) for position in Position)


class Use(StrEnum):
    PLAIN = "plain"
    RUNNING = "running"
    UNCONTROLLED = "uncontrolled"


class SignalKind(StrEnum):
    ENTRY = "entry"
    EXIT = "exit"
    ROUTE = "route"
    SHUNT = "shunt"
    BLOCK = "block"


class Block(StrEnum):
    NONE = "none"
    BLA = "BLA"
    BLAS = "BLAS"
    BLAI = "BLAI"


class Orientation(StrEnum):
    OUT = "out"
    IN = "in"
    NONE = "none"


class StationEnd(StrEnum):
    X = "X"
    Y = "Y"


class Way(NamedTuple):
    """One way on across an element: the neighbour it leads to (none at a buffer stop), and how it must lie."""

    to: str | None
    position: Position | None = None


def _across(ends: tuple[str, ...], came_from: str | None) -> str | None:
    return next((end for end in ends if end != came_from), None)


@dataclass(frozen=True, eq=False)
class Track:
    name: str
    neighbours: tuple[str, ...]
    length_m: float
    section: str | None  # none on uncontrolled track
    use: Use = Use.PLAIN
    speed_kmh: int | None = None
    gradient: float = 0  # per mille, rising away from the first neighbour

    def ways(self, came_from: str | None) -> tuple[Way, ...]:
        return (Way(_across(self.neighbours, came_from)),)


@dataclass(frozen=True, eq=False)
class Point:
    name: str
    tip: str
    plus: str
    minus: str
    length_m: float
    section: str
    speed_kmh: int = 30  # on the minus leg
    foul: tuple[str, ...] = ()  # the neighbours whose joint with this point lacks clearance
    end: StationEnd | None = None
    protects: bool = True  # FLANK-11
    preferred: Position | None = None  # FLANK-8
    rear_lock: bool = True  # REAR-1
    held_until: str | None = None  # FLANK-11
    no_flank: tuple[str, ...] = ()  # FLANK-4: the neighbours toward which shunting and overlaps seek no protection
    covered_by: tuple[tuple[str, Lie], ...] = ()  # FLANK-3: a neighbour, and the covering point of that flank

    @property
    def neighbours(self) -> tuple[str, ...]:
        return (self.tip, self.plus, self.minus)

    def leg(self, position: Position) -> str:
        return self.plus if position is Position.PLUS else self.minus

    def ways(self, came_from: str | None) -> tuple[Way, ...]:
        if came_from == self.tip:
            return (Way(self.plus, Position.PLUS), Way(self.minus, Position.MINUS))
        return (Way(self.tip, Position.PLUS if came_from == self.plus else Position.MINUS),)


@dataclass(frozen=True, eq=False)
class Diamond:
    name: str
    a: tuple[str, str]
    b: tuple[str, str]
    length_m: float
    section: str
    foul: tuple[str, ...] = ()  # the neighbours whose joint with this diamond lacks clearance
    no_flank: tuple[str, ...] = ()  # as for a point

    @property
    def neighbours(self) -> tuple[str, ...]:
        return self.a + self.b

    def ways(self, came_from: str | None) -> tuple[Way, ...]:
        return (Way(_across(self.a if came_from in self.a else self.b, came_from)),)


@dataclass(frozen=True, eq=False)
class Derailer:
    """Plus is on the rail, minus is off it."""

    name: str
    neighbours: tuple[str, str]
    section: str
    end: StationEnd | None = None
    length_m: float = 0

    def ways(self, came_from: str | None) -> tuple[Way, ...]:
        return (Way(_across(self.neighbours, came_from), Position.MINUS),)


Element = Track | Point | Diamond | Derailer
Movable = Point | Derailer


@dataclass(frozen=True, eq=False)
class Signal:
    """It stands at the joint of two elements, and governs movements from `rear` into `ahead`."""

    name: str
    kind: SignalKind
    rear: str
    ahead: str
    shunts: bool = False  # it can show the shunting aspect; true of every shunting signal
    call_on: tuple[str, ...] = ()
    overlap_m: float | None = None
    end: StationEnd | None = None
    overlap_leg: Position | None = None  # OVERLAP-2
    conflict_m: float | None = None  # LAMP-3: the distance to its point of conflict
    protects: bool = False  # LAMP-4: its stop lamp ends a flank search
    inductors: tuple[int, ...] = ()  # SIGNAL-7: their frequencies in Hz
    foreign: bool = False  # BLOCK-1: a block signal that other equipment works

    @property
    def for_trains(self) -> bool:
        """Train routes start and end here."""
        return self.kind in (SignalKind.ENTRY, SignalKind.ROUTE, SignalKind.EXIT)


@dataclass(frozen=True, eq=False)
class Line:
    name: str
    tracks: tuple[str, ...]  # outward from the station, 1AD first
    block: Block = Block.NONE
    normal: Orientation | None = None
    neighbour: str | None = None  # the station at the other end, and its name for the line
    neighbour_line: str | None = None
    relay: bool = False  # that station has a relay interlocking (AFBL-10)


@dataclass(frozen=True, eq=False)
class LevelCrossing:
    """It is a line crossing if its tracks belong to lines, and otherwise a station crossing."""

    name: str
    tracks: tuple[str, ...]
    at_m: float | None = None  # from the station's end of the track; by default its middle


@dataclass(frozen=True, eq=False)
class Section:
    """One track circuit."""

    name: str
    elements: tuple[Element, ...]

    @cached_property
    def length_m(self) -> float:
        return sum(element.length_m for element in self.elements)

    @cached_property
    def is_plain(self) -> bool:
        """It has no point, diamond or derailer."""
        return all(isinstance(element, Track) for element in self.elements)

    @cached_property
    def is_running(self) -> bool:
        return any(isinstance(element, Track) and element.use is Use.RUNNING for element in self.elements)


@dataclass(frozen=True)
class Hints:
    """How the panel should draw the station. No rule reads them."""

    left: StationEnd = StationEnd.X
    top_down: tuple[str, ...] = ()  # tracks, in their order from the top of the picture
    straight_minus: tuple[str, ...] = ()  # the points whose minus leg is the straight one


@dataclass(frozen=True, eq=False)
class Station:
    """Every mapping is keyed by name, in the file's order, so that both channels derive the same circuit."""

    name: str
    line_speed_kmh: int
    elements: Mapping[str, Element]
    signals: Mapping[str, Signal]
    lines: Mapping[str, Line]
    settings: Settings
    level_crossings: Mapping[str, LevelCrossing] = field(default_factory=dict)
    hints: Hints = Hints()
    foreign_signals: Mapping[str, Signal] = field(default_factory=dict)  # not among `signals`: they have no terminals
    text: str = field(default="", repr=False, kw_only=True)  # of the file that it was read from
    file: str = field(default="station", kw_only=True)  # as messages name it

    @cached_property
    def movables(self) -> Mapping[str, Movable]:
        """The points and the derailers."""
        return {name: e for name, e in self.elements.items() if isinstance(e, Point | Derailer)}

    @cached_property
    def sections(self) -> Mapping[str, Section]:
        members: dict[str, list[Element]] = {}
        for element in self.elements.values():
            if element.section is not None:
                members.setdefault(element.section, []).append(element)
        return {name: Section(name, tuple(elements)) for name, elements in members.items()}

    @cached_property
    def signal_at(self) -> Mapping[tuple[str | None, str | None], Signal]:
        """The signal, if any, that governs the movement from one element into the next."""
        return {(signal.rear, signal.ahead): signal for signal in self.signals.values()}

    @cached_property
    def foreign_at(self) -> Mapping[tuple[str | None, str | None], Signal]:
        """The same for the block signals that other equipment works."""
        return {(signal.rear, signal.ahead): signal for signal in self.foreign_signals.values()}

    @cached_property
    def line_of(self) -> Mapping[str | None, Line]:
        """The line, if any, that a track belongs to."""
        return {track: line for line in self.lines.values() for track in line.tracks}

    def leaves_by(self, element: str, toward: str | None) -> bool:
        """This joint is the limit of the station: a line lies beyond it, or an entry signal faces the other way."""
        opposing = self.signal_at.get((toward, element))
        return toward in self.line_of or (opposing is not None and opposing.kind is SignalKind.ENTRY)

    def end_of(self, signal: Signal, lies: Iterable[Lie]) -> StationEnd | None:
        """The signal's station end, or else that of the first of these points that has one."""
        return signal.end or next(filter(None, (self.movables[lie.point].end for lie in lies)), None)

    def section_of(self, element: str | None) -> str | None:
        return self.elements[element].section if element else None

    def sections_of(self, line: Line) -> tuple[str, ...]:
        """1AD, 2AD and so on."""
        return tuple(dict.fromkeys(s for track in line.tracks if (s := self.section_of(track)) is not None))
