"""SIGNAL-6 and SIGNAL-9: what a signal is proved to show, from the commands and the currents of its lamps."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.proof.model import Model
from controller.proof.timers import Clock
from controller.station.aspects import MAIN_LAMPS, WHITE
from controller.station.model import Signal, SignalKind
from controller.station.plan import Terminal, stop_lamp, stop_lamp_off


class LampTerms:
    def __init__(self, model: Model, clock: Clock) -> None:
        self._model, self._board, self._clock = model, model.board, clock
        self.changing, self.lit, self.stray = cache(self._changing), cache(self._lit), cache(self._stray)
        self.watch_proceed: dict[Signal, Wire] = {}
        #: The signal is clear and proved at proceed, or has been until its lamps began to change.
        self.passes: dict[Signal, Wire] = {}
        for signal in (each for each in model.station.signals.values() if each.kind is not SignalKind.SHUNT):
            self.watch_proceed[signal] = watch = self._board.relay(f"signal {signal.name} was seen at proceed")
            main = self._board.any(self.proved(signal, lamp) for lamp in MAIN_LAMPS)
            self.passes[signal] = model.shown("signal", signal.name, "proceed") & (
                main | (watch & self.changing(signal))
            )
            watch.follows(self.passes[signal])

    def every(self, signal: Signal) -> tuple[str, ...]:
        return (stop_lamp(signal), *self._model.plan.lamps[signal])

    def commanded(self, signal: Signal, lamp: str) -> Wire:
        model = self._model
        return ~model.output(*stop_lamp_off(signal)) if lamp == stop_lamp(signal) else model.output(*_at(signal, lamp))

    def proved(self, signal: Signal, lamp: str) -> Wire:
        """Its current answers the command of the cycle before."""
        if lamp not in self.every(signal):
            return self._board.false
        return self._model.before(self.commanded(signal, lamp)) & self._model.on(_at(signal, lamp))

    def _lit(self, signal: Signal) -> Wire:
        return self._board.any(self.proved(signal, lamp) for lamp in (stop_lamp(signal), WHITE, *MAIN_LAMPS))

    def _overdue(self, signal: Signal, lamp: str) -> Wire:
        model, lit, terminal = self._model, self.commanded(signal, lamp), _at(signal, lamp)
        return self._clock.expired(f"{terminal} proving", (lit & ~model.on(terminal)) | (~lit & ~model.off(terminal)))

    def _changing(self, signal: Signal) -> Wire:
        return self._board.any(self._awaited(signal))

    def _awaited(self, signal: Signal) -> Iterator[Wire]:
        """A lamp has its time only until it first proves. One that is given up in this cycle makes way for another."""
        model = self._model
        for lamp in self.every(signal):
            lit = self.commanded(signal, lamp)
            in_time = ~model.before(self.proved(signal, lamp)) & ~self._overdue(signal, lamp)
            excused = in_time if lamp == stop_lamp(signal) else in_time | ~lit
            yield self._board.all([model.before(lit), ~model.on(_at(signal, lamp)), excused])

    def _should_be_dark(self, signal: Signal, lamp: str) -> Wire:
        """It has no command, and has had its time to go out."""
        return ~self._model.before(self.commanded(signal, lamp)) & self._overdue(signal, lamp)

    def _stray(self, signal: Signal) -> Wire:
        lamps = self.every(signal)
        return self._board.any(
            self._should_be_dark(signal, each) & ~self._model.off(_at(signal, each)) for each in lamps
        )

    def unasked(self, signal: Signal, lamp: str) -> Wire:
        if lamp not in self.every(signal):
            return self._board.false
        return self._should_be_dark(signal, lamp) & self._model.on(_at(signal, lamp))


def _at(signal: Signal, lamp: str) -> Terminal:
    return Terminal("signal", signal.name, lamp)
