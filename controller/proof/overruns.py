"""Property 16: what counts as an overrun, and what is held while it lasts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from controller.circuit.board import Wire
from controller.circuit.reach import reach
from controller.proof.aspects import AspectProperties
from controller.proof.lamps import LampTerms
from controller.proof.locking import throw_begins
from controller.proof.model import Claim, Model
from controller.proof.timers import Clock
from controller.proof.walks import Move, sections_of, signal_after
from controller.station.aspects import MAIN_LAMPS, WHITE, WHITE_FLASHING
from controller.station.model import Lie, Point, Signal, SignalKind
from controller.station.plan import stop_lamp

#: An element, after the one that it is entered from, and past the next signal what is left of that one's overlap.
_Place = tuple[str, str, float | None]


class OverrunProperties:
    def __init__(self, model: Model, aspects: AspectProperties, lamps: LampTerms, clock: Clock) -> None:
        self._model, self._board, self._station = model, model.board, model.station
        self._aspects, self._lamps, self._clock = aspects, lamps, clock
        #: By element: each signal that is overrun with the points leading there.
        self._reached: dict[str, list[tuple[Signal, Wire]]] = {name: [] for name in model.station.elements}
        for signal in model.station.signals.values():
            start: dict[_Place, Wire] = {(signal.rear, signal.ahead, None): self._overrun(signal)}
            for (_, name, _), wire in reach(self._board, start, partial(self._onward, signal)).items():
                self._reached[name].append((signal, wire))
        self._endangered = cache(self._in_the_way_of_another)

    def _overrun(self, signal: Signal) -> Wire:
        return self._model.shown("signal", signal.name, "overrun")

    def _onward(self, signal: Signal, place: _Place) -> Iterator[tuple[_Place, Wire]]:
        """OVERRUN-2: a point that lies against the movement does not stop it."""
        (came_from, name, left_m), station = place, self._station
        element = station.elements[name]
        for move in (Move(came_from, element, *way) for way in element.ways(came_from)):
            ahead, then_m = signal_after(station, move), None if left_m is None else left_m - element.length_m
            if then_m is None and ahead and (ahead.kind is not SignalKind.SHUNT or signal.kind is SignalKind.SHUNT):
                usual_m = station.settings.overlap_m if ahead.for_trains else 0
                then_m = usual_m if ahead.overlap_m is None else ahead.overlap_m
            if move.to is not None and (then_m is None or then_m > 0):
                trails = isinstance(element, Point) and came_from != element.tip
                turned = self._model.reads(move.lie.other) if move.lie and not trails else self._board.false
                yield (name, move.to, then_m), ~turned

    def _in_the_way_of_another(self, signal: Signal, section: str) -> Wire:
        elements = self._station.sections[section].elements
        return self._board.any(wire for each in elements for by, wire in self._reached[each.name] if by is not signal)

    def held(self) -> Iterator[Claim]:
        model, board = self._model, self._board
        for signal in self._station.signals.values():
            name, overrun = f"signal {signal.name}", self._overrun(signal)
            yield Claim(overrun | ~self._is_passed(signal), f"{name} is passed at stop, and does not count as overrun")
            yield Claim(overrun | ~self._misleads(signal), f"{name} shows a stray permission, and is not overrun")
            waited = self._clock.expired(f"overrun of {signal.name}", overrun)
            yield Claim(board.any([overrun, ~model.before(overrun), waited]), f"the overrun of {name} ends too soon")
        for (signal, shunting), paths in self._aspects.paths.items():
            calls = board.false if shunting else model.output("signal", signal.name, WHITE_FLASHING)
            into = (
                self._aspects.selected(path)
                & shows
                & board.any(self._endangered(signal, s) for s in sections_of(moves))
                for path in paths
                for shows, moves in (
                    (self._aspects.clear(signal, shunting), path.moves + path.on_line),
                    (calls, path.moves),
                )
            )
            yield Claim(~board.any(into), f"signal {signal.name} permits a movement into the way of an overrun")
        for name in self._station.movables:
            moves = board.any(throw_begins(model, lie) & ~model.given("MFMZ", *lie) for lie in Lie.both(name))
            in_the_way = board.any(wire for _, wire in self._reached[name])
            yield Claim(~(moves & in_the_way), f"point {name} begins to move in the way of an overrun")

    def _is_passed(self, signal: Signal) -> Wire:
        """OVERRUN-1, at a signal whose every aspect has a route behind it."""
        model, rear, beyond = self._model, *map(self._station.section_of, (signal.rear, signal.ahead))
        if rear is None or beyond is None or signal.call_on or signal.ahead in self._station.line_of:
            return self._board.false
        was_clear, locked = (
            model.before(~model.shown("section", beyond, "occupied")),
            model.shown("section", beyond, "locked"),
        )
        return self._board.all([model.reads_occupied(rear), was_clear, model.reads_occupied(beyond), ~locked])

    def _misleads(self, signal: Signal) -> Wire:
        """OVERRUN-3: beside a stop lamp that burns, only the flashing white reads as a permission."""
        lamps = self._lamps
        others = self._board.any(lamps.unasked(signal, lamp) for lamp in (*MAIN_LAMPS, WHITE))
        return lamps.unasked(signal, WHITE_FLASHING) | (others & ~lamps.proved(signal, stop_lamp(signal)))
