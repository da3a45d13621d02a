"""Properties 10 and 11: how much an aspect allows, and the inductors that enforce it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from controller.circuit.board import Wire
from controller.proof.aspects import AspectProperties
from controller.proof.lamps import LampTerms
from controller.proof.model import Claim, Model
from controller.proof.walks import Path, ends_on, paths_from, speed_kmh
from controller.station.aspects import (
    GREEN,
    GREEN_FLASHING,
    MAIN_LAMPS,
    SECOND_YELLOW,
    WHITE,
    YELLOW_FLASHING,
    announcing_lamp,
    speed_lamp,
)
from controller.station.braking import braking_m, room_m
from controller.station.line_link import BORDER_PROCEED
from controller.station.model import Block, Line, Signal
from controller.station.plan import Terminal, inductor_off, stop_lamp_off
from controller.station.settings import Signalling

STOP = 0


class _Run(NamedTuple):
    """All that braking asks of a path. Speeds are as signalled: in whole tens below the line's."""

    kmh: int
    arriving_kmh: int  # the speed of the station's points ends where the open line begins
    room_m: float
    end: Signal | Line | None  # a line where its known part ends with no signal; none at a buffer stop


class SpeedProperties:
    def __init__(self, model: Model, aspects: AspectProperties, lamps: LampTerms) -> None:
        self._model, self._board, self._aspects, self._lamps = model, model.board, aspects, lamps
        station = model.station
        self._two_step = station.settings.signalling is Signalling.TWO_STEP
        paths = {signal: each for (signal, shunting), each in aspects.paths.items() if not shunting}
        self._own = list(paths)
        paths |= {signal: list(paths_from(station, signal, False)) for signal in station.foreign_signals.values()}
        self._paths = paths
        #: For each signal, whether the points lead onto each kind of run.
        self._runs = {signal: self._runs_of(each) for signal, each in paths.items()}
        speeds = {run.kmh for runs in self._runs.values() for run in runs}
        self._limits = sorted({STOP, *speeds} - {station.line_speed_kmh})
        self._limited, self._late = cache(self._is_limited), cache(self._is_late)

    def _runs_of(self, paths: list[Path]) -> dict[_Run, Wire]:
        station, found = self._model.station, dict[_Run, list[Wire]]()
        for path in paths:
            moves, kmh = path.moves + path.on_line, speed_kmh(station, path)
            kmh -= kmh % 10 if kmh < station.line_speed_kmh else 0
            room = room_m(station, ((move.came_from, move.element.name) for move in moves))
            end = path.next_signal or ends_on(station, path)
            run = _Run(kmh, station.line_speed_kmh if path.on_line else kmh, room, end)
            found.setdefault(run, []).append(self._aspects.selected(path))
        return {run: self._board.any(wires) for run, wires in found.items()}

    def _is_limited(self, end: Signal | Line | None, kmh: int) -> Wire:
        """A train has to stop here; or, if a speed is given, to pass at no more than that."""
        model, board = self._model, self._board
        if kmh != STOP:
            runs = self._runs[end] if isinstance(end, Signal) else {}
            return board.any(leads for run, leads in runs.items() if run.kmh <= kmh)
        if isinstance(end, Line):  # BLOCK-1
            return board.false if end.block is Block.NONE else ~model.on(Terminal("line", end.name, BORDER_PROCEED))
        if end is not None and end.foreign:
            return board.any(~model.reads_clear(name) for path in self._paths[end] for name in path.sections)
        return board.true if end is None else ~self._lamps.passes[end]

    def _is_late(self, signal: Signal | Line | None, arriving_kmh: int, kmh: int, short_m: float = math.inf) -> Wire:
        """BRAKE-2: a stop or this speed lies so near beyond the signal that a warning there would come too late.

        `short_m` is the room that the signals in rear still lack. A limit further on than that is warned of in time.
        """
        terms = []
        for run, leads in (self._runs[signal] if isinstance(signal, Signal) else {}).items():
            lacking_m = min(short_m, braking_m(self._model.station, min(arriving_kmh, run.kmh), kmh)) - run.room_m
            if lacking_m > 0:
                further = self._late(run.end, run.arriving_kmh, kmh, lacking_m)
                terms.append(leads & (self._limited(run.end, kmh) | further))
        return self._board.any(terms)

    def needs_no_warning(self, signal: Signal) -> Wire:
        """A train may come up to the signal at line speed, and pass it so."""
        line_kmh = self._model.station.line_speed_kmh
        return ~self._board.any(self._limited(signal, kmh) | self._late(signal, line_kmh, kmh) for kmh in self._limits)

    def _lit(self, signal: Signal, *lamps: str) -> Wire:
        return self._board.any(self._model.output("signal", signal.name, lamp) for lamp in lamps)

    def _burns(self, signal: Signal, lamp: str) -> Wire:
        return self._lit(signal, lamp) & self._lamps.proved(signal, lamp)

    def _announcing(self, signal: Signal, above_kmh: int) -> list[str]:
        digits = map(announcing_lamp, range(above_kmh // 10 + 1, self._model.station.line_speed_kmh // 10 + 1))
        return [lamp for lamp in digits if lamp in self._model.plan.lamps[signal]]

    def _warns(self, signal: Signal, kmh: int) -> Wire:
        """SIGNAL-4 and SIGNAL-5: no lamp promises more than this at the next signal."""
        more = self._lit(signal, *self._announcing(signal, kmh))
        if kmh == STOP:
            return ~(more | self._lit(signal, GREEN, GREEN_FLASHING, YELLOW_FLASHING))
        return ~more & (~self._lit(signal, GREEN) | self._lit(signal, SECOND_YELLOW))

    def _within_route(self, signal: Signal) -> Iterator[Wire]:
        board, line_kmh, clear = self._board, self._model.station.line_speed_kmh, self._aspects.clear(signal, False)
        digits = {10 * digit: speed_lamp(digit) for digit in range(line_kmh // 10 + 1)}
        for run, leads in self._runs[signal].items():
            if run.kmh < line_kmh:
                proved = self._burns(signal, SECOND_YELLOW if self._two_step else digits[run.kmh])
                yield ~(leads & self._aspects.lit(signal, False)) | proved
            yield ~(leads & self._lit(signal, *(lamp for kmh, lamp in digits.items() if kmh > run.kmh)))
        yield clear | ~self._lit(signal, SECOND_YELLOW, *digits.values(), *self._announcing(signal, STOP))
        announced = board.any(self._burns(signal, lamp) for lamp in self._announcing(signal, STOP))
        yield announced | ~self._lit(signal, GREEN_FLASHING)

    def no_more_than_allowed(self) -> Iterator[Claim]:
        model, board = self._model, self._board
        for signal in model.station.signals.values():
            name, lamps = f"signal {signal.name}", [self._lit(signal, lamp) for lamp in (*MAIN_LAMPS, WHITE)]
            dark, out = ~board.any(lamps), model.output(*stop_lamp_off(signal))
            yield Claim(~(out & dark), f"{name} has its stop lamp put out, and no permissive aspect")
            yield Claim(dark | ~model.shown("signal", signal.name, "blocked"), f"{name} is clear while it is blocked")
            yield Claim(model.at_most_one(lamps), f"{name} shows two aspects at once")
            yield Claim(dark | ~self._lamps.stray(signal), f"{name} is clear while a lamp that should be dark is not")
        for signal in self._own:
            name = f"signal {signal.name}"
            near, far = list[Wire](), list[Wire]()
            for kmh in self._limits:
                unwarned = ~self._warns(signal, kmh)
                for run, leads in self._runs[signal].items():
                    if kmh < run.arriving_kmh:
                        near.append(board.all([leads, unwarned, self._limited(run.end, kmh)]))
                        far.append(board.all([leads, unwarned, self._late(run.end, run.arriving_kmh, kmh)]))
            within = board.all(self._within_route(signal))
            yield Claim(within, f"{name} allows more speed than its route, or a lamp of its aspect is not proved")
            yield Claim(~board.any(near), f"{name} promises more than the next signal is proved to show")
            yield Claim(~board.any(far), f"{name} gives no warning, though the next signal's leaves no room to brake")

    def inductors(self) -> Iterator[Claim]:
        model, board = self._model, self._board
        for signal, frequencies_hz in model.plan.inductors.items():
            passes = self._lamps.passes.get(signal, board.false)
            qualified = self._lit(signal, SECOND_YELLOW, *map(speed_lamp, (kmh // 10 for kmh in self._limits)))
            plain_green = board.all([passes, self._burns(signal, GREEN), ~qualified])
            for hz in frequencies_hz:
                needed, aspect = (plain_green, "plain green") if hz == 1000 else (passes, "proceed")
                broken = f"the {hz} Hz inductor is off, and signal {signal.name} is not proved to show {aspect}"
                yield Claim(needed | ~model.output(*inductor_off(signal, hz)), broken)
