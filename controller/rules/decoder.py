"""From the words of a command to the inputs of the circuit (CMD-3, ROUTE-3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from controller.circuit.board import Wire
from controller.rules.conditions import Command, Reason
from controller.rules.drawing import Drawing
from controller.rules.verbs import VERBS
from controller.station.chains import combined_routes
from controller.station.errors import BadInput, did_you_mean
from controller.station.model import SIGNS, Diamond, Lie, Point, Signal, Track
from controller.station.names import Names, fold
from controller.station.routes import Destination, Kind, Route

LONGEST_COMMAND = 1000


@dataclass(frozen=True)
class Request:
    """A command that is well formed. One that the layout alone rules out has a `refusal` and no `commands`."""

    text: str
    verb: str
    commands: tuple[Command, ...] = ()
    modifiers: tuple[Wire, ...] = ()  # inputs that say how the commands are meant
    refusal: Reason | None = None

    @property
    def special(self) -> bool:
        return VERBS[self.verb].special


class Decoder:
    def __init__(self, drawing: Drawing) -> None:
        self._drawing, self._plan = drawing, drawing.plant.plan
        station = self._plan.station
        tracks = [element for element in station.elements.values() if isinstance(element, Track)]
        self._names = {
            "signal": Names("signal", {name: name for name in station.signals}, station.foreign_signals),
            "point": Names("point or derailer", {name: name for name in station.movables}),
            "point or diamond": Names(
                "point or diamond",
                {e.name: e.name for e in station.elements.values() if isinstance(e, Point | Diamond)},
            ),
            "section": Names("section", {name: name for name in station.sections}),
            "line": Names("line", {name: name for name in station.lines}),
            "crossing": Names("level crossing", {name: name for name in station.level_crossings}),
        }
        ends = {f"{track.name}TM": track.name for track in tracks}
        ends |= {
            name: name for name in (*station.sections, *(t.name for t in tracks), *station.lines, *station.signals)
        }
        self._ends = Names("signal, line or track", ends, station.foreign_signals)

    def decode(self, text: str) -> Request:
        if len(text) > LONGEST_COMMAND:
            raise BadInput(f"the command is longer than {LONGEST_COMMAND} characters")
        if not (words := text.split()):
            raise BadInput("the command is empty")
        if not all(word.isprintable() for word in words):
            raise BadInput(f"the command has a control character in it: {text!a}")
        verb, *arguments = words[0].upper(), *words[1:]
        if verb not in VERBS:
            raise BadInput(f'there is no command "{words[0]}".{did_you_mean(verb, VERBS)}')
        if verb in ("ROUTE", "SHUNT", "FORCE"):
            return self._route(verb, arguments)
        wanted = VERBS[verb].arguments
        if len(arguments) != len(wanted):
            raise _usage(verb)
        key = (verb, *map(self._argument, wanted, arguments))
        plant = self._drawing.plant
        if (command := plant.commands.get(plant.synonyms.get(key, key))) is not None:
            return Request(" ".join(key), verb, (command,))
        why = VERBS[verb].elsewhere or Reason("CMD-1", "{} has no such command")
        return Request(" ".join(key), verb, refusal=Reason(why.rule, why.text.format(key[1])))

    def _argument(self, wanted: str, word: str) -> str:
        """`wanted` lists, between bars, the keywords and the kind of name that may stand here."""
        choices = wanted.split("|")
        for choice in choices:
            if choice not in self._names and fold(choice) == fold(word):
                return choice
        if choices[0] not in self._names:
            raise BadInput(f'"{word}" stands where {" or ".join(choices)} is expected')
        return self._names[choices[0]].find(word)

    def _route(self, verb: str, arguments: list[str]) -> Request:
        head = [verb]
        if verb == "FORCE" and arguments and arguments[0].upper() == "SHUNT":
            head, arguments = ["FORCE", "SHUNT"], arguments[1:]
        if len(arguments) < 2:
            raise _usage(verb)
        kind = Kind.SHUNT if "SHUNT" in head else Kind.TRAIN
        start = self._plan.station.signals[self._names["signal"].find(arguments[0])]
        end = self._ends.find(arguments[1])
        lies = list(dict.fromkeys(map(self._lie, arguments[2:])))
        plant = self._drawing.plant
        forced = (plant.forced,) if verb == "FORCE" else ()

        def worded(label: str) -> str:
            return " ".join([*head, start.name, label, *map(str, lies)])

        variants = self._variants(kind, start, end)
        for route in variants:
            if (ruled_out := self._other_overlaps(route, lies)) is not None:
                return Request(worded(route.end_label), verb, (plant.commands[route.words],), (*forced, *ruled_out))
        for parts in combined_routes(self._plan, start, lies) if kind is Kind.SHUNT else ():
            if _is_called(parts[-1].end, end) or _lies_in(parts[-1].end, end):
                return Request(worded(parts[-1].end_label), verb, tuple(plant.commands[r.words] for r in parts), forced)
        if not variants:
            return Request(worded(end), verb, refusal=self._no_route(kind, start, end))
        why = f"no variant of {variants[0]} has {' '.join(map(str, lies))}"
        return Request(worded(variants[0].end_label), verb, refusal=Reason("ROUTE-3", why))

    def _other_overlaps(self, route: Route, lies: list[Lie]) -> list[Wire] | None:
        """The inputs that rule out each way of the overlap that lacks a named point; none if the route cannot fit."""
        beyond = {lie for lie in lies if lie not in route.lies}
        overlaps = [way.overlap for way in self._plan.protections[route] if way.overlap]
        others = [overlap for overlap in overlaps if not beyond.issubset(overlap.lies)]
        return None if beyond and others == overlaps else [self._drawing.overlaps.ruled_out[each] for each in others]

    def _lie(self, word: str) -> Lie:
        if word[0] not in SIGNS or len(word) < 2:
            raise BadInput(f'"{word}" stands where a point with its sign is expected, such as +1 or -3')
        return Lie(self._names["point"].find(word[1:]), SIGNS[word[0]])

    def _variants(self, kind: Kind, start: Signal, end: str) -> Sequence[Route]:
        """The routes to an end of this name; failing those, to a track in a section of this name."""
        routes = [route for route in self._plan.routes_from[start] if route.kind is kind]
        named = [route for route in routes if _is_called(route.end, end)]
        by_section = [route for route in routes if _lies_in(route.end, end)]
        return named or (by_section if len({route.end for route in by_section}) == 1 else ())

    def _no_route(self, kind: Kind, start: Signal, end: str) -> Reason:
        ends = dict.fromkeys(route.end_label for route in self._plan.routes_from[start] if route.kind is kind)
        rule, noun = ("ROUTE-1", "train route") if kind is Kind.TRAIN else ("ROUTE-2", "shunting route")
        others = f", only to {', '.join(ends)}" if ends else ""
        return Reason(rule, f"no {noun} leads from {start.name} to {end}{others}")


def _is_called(end: Destination, name: str) -> bool:
    return fold(end.name) == fold(name)


def _lies_in(end: Destination, section: str) -> bool:
    return isinstance(end, Track) and end.section == section


def _usage(verb: str) -> BadInput:
    return BadInput(f"{verb} is written: {' '.join([verb, *VERBS[verb].arguments])}")
