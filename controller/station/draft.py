"""Turning a station file's entries into the model's objects, with every name resolved."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from controller.station import schema
from controller.station.errors import did_you_mean
from controller.station.model import (
    BORDER,
    SIGNS,
    Derailer,
    Diamond,
    Element,
    Hints,
    LevelCrossing,
    Lie,
    Line,
    Orientation,
    Point,
    Signal,
    SignalKind,
    StationEnd,
    Track,
    Use,
)
from controller.station.names import fold
from controller.station.yamlfile import Document, Where

E = TypeVar("E", bound=schema.Entry)

_ELEMENT_GROUPS: Mapping[str, type[schema.ElementEntry]] = {
    "tracks": schema.TrackEntry,
    "points": schema.PointEntry,
    "crossings": schema.CrossingEntry,
    "derailers": schema.DerailerEntry,
}
# TSLO ALL and FORCE SHUNT would be ambiguous.
_WORDS_OF_COMMANDS = ("all", "shunt")


class Draft:
    """The objects that are sound in themselves. A faulty one is reported and left out, but its name still
    resolves, so that one mistake gives one message."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.places: dict[str, Where] = {}  # where each element is declared
        self._declared: dict[str, str] = {}
        self._declare_elements()
        self._sections = dict(self._declared)
        self.elements = {element.name: element for element in self._elements()}
        self.signals = {signal.name: signal for signal in self._signals()}
        self.lines = {line.name: line for line in self._lines()}
        self.level_crossings = {crossing.name: crossing for crossing in self._level_crossings()}
        self.hints = self._hints()

    def report(self, where: Where, predicate: str) -> None:
        self.document.report(where, f"{title(where)} {predicate}")

    def _names(self, group: str) -> Iterator[str]:
        for name in self.document.data.get(group, ()):
            if fault := schema.name_fault(name):
                self.document.report((group, name), f'the name "{name}" {fault}.')
            yield name

    def _entries(self, group: str, model: type[E]) -> Iterator[tuple[str, E]]:
        for name in self._names(group):
            if (entry := self.document.validate(model, (group, name))) is not None:
                yield name, entry

    def _declare_elements(self) -> None:
        for group in _ELEMENT_GROUPS:
            for name in self._names(group):
                if (taken := self._declared.get(fold(name))) is None:
                    self._declared[fold(name)] = name
                    self.places[name] = (group, name)
                else:
                    other = self.places[taken]
                    self.report((group, name), f"has the name of {title(other)} on line {self.document.line(other)}.")

    def _resolve(self, references: Sequence[tuple[Where, str, str]]) -> tuple[str, ...] | None:
        """The declared spelling of each (place, role, word); none if any is unknown."""
        found = []
        for where, role, word in references:
            if (name := self._declared.get(fold(word))) is not None:
                found.append(name)
            else:
                hint = did_you_mean(word, self._likely_names(where))
                self.report(where, f'names "{word}" as {role}, and there is no such element.{hint}')
        return tuple(found) if len(found) == len(references) else None

    def _likely_names(self, where: Where) -> list[str]:
        return [name for name, place in self.places.items() if place != where[:2]]

    def _elements(self) -> Iterator[Element]:
        for name, where in self.places.items():
            entry = self.document.validate(_ELEMENT_GROUPS[str(where[0])], where)
            neighbours = None if entry is None else self._resolve(_references(where, entry))
            if entry is None or neighbours is None:
                continue
            if name in neighbours:
                self.report(where, "names itself as a neighbour.")
            elif twice := next((n for n in neighbours if neighbours.count(n) > 1), None):
                self.report(where, f"names {twice} twice. Two elements meet at one joint; put a track between them.")
            else:
                yield self._element(name, entry, neighbours)

    def _element(self, name: str, entry: schema.ElementEntry, near: tuple[str, ...]) -> Element:
        section = self._sections.setdefault(fold(entry.section or name), entry.section or name)
        match entry:
            case schema.TrackEntry(use=Use.UNCONTROLLED):
                if entry.section is not None:
                    self.report((*self.places[name], "section"), "is uncontrolled, so it cannot have a section.")
                return Track(name, near, entry.length, None, entry.use, entry.speed, entry.gradient)
            case schema.TrackEntry():
                return Track(name, near, entry.length, section, entry.use, entry.speed, entry.gradient)
            case schema.PointEntry():
                return self._point(name, entry, dict(zip(("tip", "plus", "minus"), near, strict=True)), section)
            case schema.CrossingEntry():
                foul = self._arms(name, "foul", entry.foul, near)
                no_flank = self._arms(name, "no_flank", entry.no_flank, near)
                return Diamond(name, (near[0], near[1]), (near[2], near[3]), entry.length, section, foul, no_flank)
            case schema.DerailerEntry():
                return Derailer(name, (near[0], near[1]), section, entry.end)

    def _point(self, name: str, entry: schema.PointEntry, legs: Mapping[str, str], section: str) -> Point:
        where = self.places[name]
        covers = ((leg, self._lie((*where, "covered_by", leg), word)) for leg, word in entry.covered_by if word)
        return Point(
            name,
            legs["tip"],
            legs["plus"],
            legs["minus"],
            entry.length,
            section,
            entry.speed,
            foul=tuple(neighbour for leg, neighbour in legs.items() if leg in entry.foul),
            end=entry.end or _end_by_number(name),
            protects=entry.protects,
            rear_lock=entry.rear_lock,
            preferred=entry.preferred,
            held_until=self._movable((*where, "held_until"), entry.held_until) if entry.held_until else None,
            no_flank=tuple(neighbour for leg, neighbour in legs.items() if leg in entry.no_flank),
            covered_by=tuple((legs[leg], lie) for leg, lie in covers if lie is not None),
        )

    def _lie(self, where: Where, word: str) -> Lie | None:
        if word[0] not in SIGNS or len(word) < 2:
            self.report(where, f'has "{word}" under {where[2]}, which takes a point with its sign, such as +15.')
            return None
        point = self._movable(where, word[1:])
        return None if point is None else Lie(point, SIGNS[word[0]])

    def _movable(self, where: Where, word: str) -> str | None:
        for name in self._resolve([(where, f'its "{where[2]}"', word)]) or ():
            if self.places[name][0] in ("points", "derailers") and self.places[name] != where[:2]:
                return name
            self.report(where, f"names {title(self.places[name])} under {where[2]}, which takes another point.")
        return None

    def _arms(self, name: str, key: str, words: Sequence[str], near: tuple[str, ...]) -> tuple[str, ...]:
        meanings = {"a": near[:2], "b": near[2:]}
        for neighbour in near:
            # Beside an element named A, the word means both that arm and the way: the restrictive reading.
            meanings[fold(neighbour)] = (neighbour, *meanings.get(fold(neighbour), ()))
        for word in words:
            if fold(word) not in meanings:
                cause = f'names "{word}" under {key}, which takes a, b or one of {", ".join(near)}.'
                self.report((*self.places[name], key), cause)
        return tuple(n for n in near if any(n in meanings.get(fold(word), ()) for word in words))

    def _signals(self) -> Iterator[Signal]:
        for name, entry in self._entries("signals", schema.SignalEntry):
            where = ("signals", name)
            if fold(name) in _WORDS_OF_COMMANDS:
                self.report(where, "has a name that commands use as a keyword. Give it another.")
            joint = self._joint(where, entry)
            if joint is not None:
                yield _signal(name, entry, *joint)

    def _joint(self, where: Where, entry: schema.SignalEntry) -> tuple[str, ...] | None:
        """A block signal whose "from" is a line's name leads in from the neighbour's area."""
        rear, ahead = ((*where, "from"), 'its "from"', entry.rear), ((*where, "to"), 'its "to"', entry.ahead)
        lines = map(fold, self.document.data.get("lines", ()))
        if entry.kind is SignalKind.BLOCK and fold(entry.rear) not in self._declared and fold(entry.rear) in lines:
            return next(((BORDER, name) for name in self._resolve([ahead]) or ()), None)
        return self._resolve([rear, ahead])

    def _lines(self) -> Iterator[Line]:
        for name, entry in self._entries("lines", schema.LineEntry):
            tracks = self._resolve([(("lines", name, "tracks", n), "a track", t) for n, t in enumerate(entry.tracks)])
            if tracks is not None:
                normal = Orientation(entry.normal) if entry.normal else None
                yield Line(name, tracks, entry.block, normal, entry.neighbour, entry.neighbour_line, entry.relay)

    def _level_crossings(self) -> Iterator[LevelCrossing]:
        for name, entry in self._entries("level_crossings", schema.LevelCrossingEntry):
            where = ("level_crossings", name, "tracks")
            if (tracks := self._resolve([((*where, n), "a track", t) for n, t in enumerate(entry.tracks)])) is not None:
                yield LevelCrossing(name, tracks, entry.at)

    def _hints(self) -> Hints:
        entry = self.document.validate(schema.DrawingEntry, ("drawing",))
        if entry is None:
            return Hints()
        tracks = self._hinted("top_down", entry.top_down, "tracks")
        return Hints(entry.left, tuple(tracks), tuple(self._hinted("straight_minus", entry.straight_minus, "points")))

    def _hinted(self, key: str, words: Sequence[str], group: str) -> dict[str, None]:
        found: dict[str, None] = {}
        for index, word in enumerate(words):
            where = ("drawing", key, index)
            for name in self._resolve([(where, f"one of its {group}", word)]) or ():
                if self.places[name][0] != group:
                    self.report(where, f"takes only {group}, and names {title(self.places[name])}.")
                elif name in found:
                    self.report(where, f"names {name} twice.")
                found[name] = None
        return found


def title(where: Where) -> str:
    """Such as `point 4`."""
    return f"{str(where[0]).removesuffix('s').replace('_', ' ')} {where[1]}"


def _signal(name: str, entry: schema.SignalEntry, rear: str, ahead: str) -> Signal:
    foreign = entry.worked == "elsewhere"
    usual_hz = {SignalKind.SHUNT: (), SignalKind.BLOCK: () if foreign else (1000, 2000)}.get(
        entry.kind, (500, 1000, 2000)
    )
    return Signal(
        name,
        entry.kind,
        rear,
        ahead,
        shunts=entry.shunt or entry.kind is SignalKind.SHUNT,
        call_on=tuple(sorted(set(entry.call_on))),
        overlap_m=entry.overlap,
        end=entry.end or (_end_by_letter(name) if entry.kind is SignalKind.ENTRY else None),
        overlap_leg=entry.overlap_leg,
        conflict_m=entry.conflict_distance,
        protects=entry.protects,
        inductors=usual_hz if entry.inductors is None else tuple(sorted(set(entry.inductors))),
        foreign=foreign,
    )


def _references(where: Where, entry: schema.ElementEntry) -> list[tuple[Where, str, str]]:
    if isinstance(entry, schema.PointEntry):
        legs = (("tip", "its tip", entry.tip), ("plus", "its plus leg", entry.plus))
        return [((*where, key), role, word) for key, role, word in (*legs, ("minus", "its minus leg", entry.minus))]
    lists = {"a": entry.a, "b": entry.b} if isinstance(entry, schema.CrossingEntry) else {"ends": entry.ends}
    return [((*where, key, n), "a neighbour", word) for key, words in lists.items() for n, word in enumerate(words)]


def _end_by_number(name: str) -> StationEnd | None:
    number = re.search("[0-9]+", name)
    if number is None:
        return None
    return StationEnd.X if int(number[0]) % 2 else StationEnd.Y


def _end_by_letter(name: str) -> StationEnd | None:
    return next((end for end in StationEnd if name.upper().startswith(end)), None)
