"""Nothing can stop a train that passes a signal without permission, so the run judges what the interlocking does then.

OVERRUN is stated here anew, from the blades and the lamps.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from controller.station.braking import stopping_s
from controller.station.model import Derailer, Position, Signal, SignalKind
from controller.station.stretches import stretch_of
from hil.field import Accident, Mishap
from hil.field.train import Span
from hil.simulation.faults import Faults
from hil.simulation.script import Script
from hil.simulation.sight import Sight
from hil.simulation.tally import CHECKS, Tally

REACTS_WITHIN_MS = 500


class Reactions(Sight):
    def __init__(self, script: Script, tally: Tally, faults: Faults) -> None:
        super().__init__(script)
        self._tally, self._faults = tally, faults
        self._until_ms: dict[Signal, float] = {}  # each signal that must count as overrun
        self._at_rest: dict[str, Position] = {}  # the points in their ways, at the last look
        self._before = script.status()
        self._seen = 0

    def watch(self) -> None:
        """Call it after every step."""
        last = self._script.entries[-1].text
        if last == "restart":
            self._until_ms.clear()
        self._note_missed_signals()
        self._note_false_permissions()
        self._before = self._script.status()
        self._until_ms = {signal: ms for signal, ms in self._until_ms.items() if self._field.now_ms < ms}
        way = {span.element.name for signal in self._until_ms for span in self._way(signal)}
        for name, position in self._at_rest.items():
            # Under a train, the field judges it.
            begun = name in way and self._ground.machines[name].busy_ms and not self._ground.trains_on(name)
            if begun and not last.startswith("do MFMZ"):
                self._fail(f"point {name} {position}")
        if list(self._unmet()):
            self._script.wait(REACTS_WITHIN_MS)
            for expectation in self._unmet():
                self._fail(expectation)
        machines = self._ground.machines.items()
        self._at_rest = {name: each.blades for name, each in machines if name in way and each.blades is not None}

    def _fail(self, expectation: str) -> None:
        self._faults.keep_in_the_scenario("overrun", "light lamp")
        self._script.require(expectation)

    def _count_as_overrun(self, signal: Signal, since_ms: float, how: str) -> None:
        self._tally.count(CHECKS, f"reaction to {how}", signal not in self._until_ms)
        self._until_ms[signal] = since_ms + 1000 * self._station.settings.overrun_s - 2 * REACTS_WITHIN_MS

    def _note_missed_signals(self) -> None:
        """OVERRUN-1"""
        passings, self._seen = list(self._field.overruns)[self._seen :], len(self._field.overruns)
        for passing in passings:
            signal = self._station.signals.get(passing.place)
            if passing.kind is Mishap.MISSED and signal is not None and self._is_evident(signal, passing):
                self._count_as_overrun(signal, passing.at_ms, "a missed signal")

    def _is_evident(self, signal: Signal, passing: Accident) -> bool:
        """Sound track circuits showed it, and no permission explains it."""
        rear, beyond = self._station.section_of(signal.rear), self._station.section_of(signal.ahead)
        if rear is None or beyond is None or rear == beyond or self._faults.lately_in("section", rear, beyond):
            return False
        before, after = self._before, self._script.status()
        if self._ground.circuits[beyond].slow or "occupied" in before["sections"][beyond]:
            return False
        if len(self.trains_in(beyond)) > 1 or any("locked" in each["sections"][beyond] for each in (before, after)):
            return False
        withdrawn_s = self._ground.signals.withdrawn_s.get(signal.name, float("-inf"))
        lately = passing.at_ms / 1000 - withdrawn_s < stopping_s(self._station, self._station.line_speed_kmh) + 1
        return not lately and all(self._is_its_direction(signal, each) for each in (before, after))

    def _is_its_direction(self, signal: Signal, status: Mapping[str, Any]) -> bool:
        """Against the line's direction, the same occupation is that of a train with another signal's permission."""
        if signal.ahead not in self._station.line_of:
            return True
        stretch = stretch_of(self._station, signal)
        return stretch.way in status["lines"][stretch.line.name]

    def _note_false_permissions(self) -> None:
        """OVERRUN-3"""
        signals, now_ms = self._ground.signals, self._field.now_ms
        proof_ms = 1000 * self._station.settings.lamp_proof_s + REACTS_WITHIN_MS
        for name, shown in signals.shown.items():
            lasts = shown.false and now_ms > 1000 * signals.changed_s[name] + proof_ms
            if lasts and not self._faults.lately_in("signal", name) and self._script.entries[-1].text != "restart":
                self._count_as_overrun(self._station.signals[name], now_ms, "a false permission")

    def _unmet(self) -> Iterator[str]:
        """OVERRUN-2"""
        for signal in self._until_ms:
            if not self.shows("signals", signal.name, "overrun"):
                yield f"alarm {signal.name} overrun"
            way = {span.element for span in self._way(signal) if span.element.section is not None}
            for other in self._station.signals.values():
                shown = self._ground.signals.shown[other.name]
                if other is not signal and (shown.for_trains or shown.for_shunting) and not shown.false:
                    onto = self.way_beyond(other, shunting=shown.for_shunting)
                    if not way.isdisjoint(span.element for span in onto):
                        yield f"signal {other.name} stop"

    def _way(self, signal: Signal) -> Iterator[Span]:
        """Along the blades to the next signal, and through the shorter of that signal's overlaps."""
        spans = list(self.way_beyond(signal, shunting=signal.kind is SignalKind.SHUNT))
        end = self._ground.signals.at.get((spans[-1].element.name, spans[-1].to))
        if end is not None and end.for_trains:
            settings = self._station.settings
            overlap_m = min(settings.overlap_m, settings.overlap_slow_m) if end.overlap_m is None else end.overlap_m
            spans += (span for span in self.way_beyond(end) if span.start_m < overlap_m)
        for span in spans:
            yield span
            machine = self._ground.machines.get(span.element.name)
            if machine and (
                machine.blades is None or (isinstance(span.element, Derailer) and not self.is_laid([span]))
            ):
                return
