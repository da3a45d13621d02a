"""Every signal that a driver meets: the station's own, those of other equipment, and unlisted distants."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from controller.rules.assumptions import Assumption
from controller.station.model import BORDER, Signal, Station
from controller.station.stretches import border_stretch, stretch_of
from hil.assumed import keeps
from hil.field.devices import TrackCircuit
from hil.field.lamps import CLEAR, STOP, Indication


class Signals:
    def __init__(self, station: Station, circuits: Mapping[str, TrackCircuit]) -> None:
        self.at = {**station.signal_at, **station.foreign_at}
        self.now_s = 0.0
        self.shown = {signal.name: STOP for signal in self.at.values()}
        self.changed_s: dict[str, float] = {}
        self.withdrawn_s: dict[str, float] = {}  # when each last took a permission back
        self._served: set[str] = set()
        self._circuits = circuits
        self._foreign = {signal: stretch_of(station, signal) for signal in station.foreign_signals.values()}
        #: The first signal after the plan's edge, on each line. A distant at the braking distance tells of it.
        self.with_distant = {
            self._first_after_the_edge(station, line.name)
            for line in station.lines.values()
            if (BORDER, line.tracks[-1]) not in self.at
        }

    def _first_after_the_edge(self, station: Station, line: str) -> Signal | None:
        stretch = border_stretch(station, station.lines[line])
        return next((self.at[joint] for joint in stretch.joints if joint in self.at), stretch.next_signal)

    def show(self, name: str, indication: Indication) -> bool:
        """Returns whether that is a change."""
        before, self.shown[name] = self.shown[name], indication
        if before == indication:
            return False
        if any(before.permits(kind) and not indication.permits(kind) for kind in (False, True)):
            self.withdrawn_s[name] = self.now_s
        self.changed_s[name] = self.now_s
        self._served.discard(name)
        return True

    def reading(self, signal: Signal) -> Indication:
        return STOP if signal.name in self._served else self.shown[signal.name]

    @keeps(Assumption.LAMPS)
    def passed(self, signal: Signal) -> None:
        """A shunting or call-on aspect serves one movement."""
        if self.shown[signal.name].for_shunting or self.shown[signal.name].on_sight:
            self._served.add(signal.name)
            self.withdrawn_s[signal.name] = self.now_s

    def warning_of(self, signal: Signal | None) -> float:
        """The speed that sound equipment in rear announces for this signal. It follows no stray lamp."""
        if signal is None:
            return math.inf
        if signal.foreign:
            return 0 if self._covers_a_train(signal) else math.inf
        shown = self.shown[signal.name]
        return shown.speed_kmh or math.inf if shown.for_trains and not (shown.on_sight or shown.false) else 0

    def work_the_foreign_ones(self) -> bool:
        """BLOCK-1: each is at stop while a section that it covers is occupied. Returns whether one has changed."""
        changed = False
        for signal, stretch in self._foreign.items():
            clear = replace(CLEAR, next_kmh=self.warning_of(stretch.next_signal))
            changed |= self.show(signal.name, STOP if self._covers_a_train(signal) else clear)
        return changed

    def _covers_a_train(self, signal: Signal) -> bool:
        return any(self._circuits[name].occupied for name in self._foreign[signal].sections)
