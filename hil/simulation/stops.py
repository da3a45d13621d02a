"""Some locks go by time. The movement that one protected is halted at the last moment at which it can still stop."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from controller.rules.assumptions import Assumption
from controller.station.model import Signal
from controller.station.routes import Kind
from hil.assumed import keeps
from hil.field import Train
from hil.field.driver import SHORT_OF_SIGNAL_M
from hil.simulation.script import Script
from hil.simulation.sight import Sight

#: The staff look after each step, so they may learn of a timer that much late, and act that much late.
MARGIN_S = 12


class _Deadline(NamedTuple):
    at_ms: float
    signal: Signal | None  # the next one; passing it on a new aspect ends the matter


class Stops(Sight):
    def __init__(self, script: Script) -> None:
        super().__init__(script)
        self.waiting: set[Train] = set()  # held, until they are shown a new aspect
        self._timed: dict[Train, _Deadline] = {}
        self._arrived: dict[Train, tuple[list[str], float]] = {}  # on these sections, to stand by then
        self._running: set[str] = set()

    @keeps(Assumption.STOPS)
    def watch(self) -> None:
        self._note_new_timers()
        for train in list(self._field.trains.values()):
            if train in self.waiting or train.trespass or not train.spans:
                continue
            by_ms = min(self._timed_ms(train), self._arrival_ms(train))
            stopping_s = 2 * self._ground.braking_distance_m(train) / train.speed_mps if train.speed_mps else 0
            if self._field.now_ms + 1000 * (stopping_s + MARGIN_S) >= by_ms and not self._is_at_its_signal(train):
                self.halt(train)

    def halt(self, train: Train) -> None:
        self.waiting.add(train)
        if not train.held:
            self._script.step(f"hold {train.name}", f"train {train.name}")

    def let_go(self, train: Train) -> None:
        """It has its new aspect, or is on the open line, where the block protects it."""
        if train in self.waiting:
            self.waiting.remove(train)
            self._timed.pop(train, None)
            self._arrived.pop(train, None)

    def _note_new_timers(self) -> None:
        """Those of DFP, and the start-up hold."""
        status, settings = self._script.status(), self._station.settings
        running = [each["command"] for each in status["routes"] if each["releasing"]] + ["hold"] * status["hold"]
        trains = self._field.trains.values()
        for name in (name for name in running if name not in self._running):
            if (route := self._plan.by_command.get(name)) is None:
                self._give_time(trains, settings.start_hold_s)
                continue
            coming = [train for train in trains if self.outlook(train).signal is route.start]
            delay_s = settings.dfp_s if route.kind is Kind.TRAIN else settings.dfp_shunt_s
            self._give_time([*self.trains_in(*route.sections), *coming], delay_s)
        self._running = set(running)

    def _give_time(self, trains: Iterable[Train], seconds: float) -> None:
        for train in trains:
            at_ms = min(self._field.now_ms + 1000 * seconds, self._timed_ms(train))
            self._timed[train] = _Deadline(at_ms, self.outlook(train).signal)

    def _timed_ms(self, train: Train) -> float:
        if train in self._timed and self._timed[train].signal is not self.outlook(train).signal:
            del self._timed[train]
        return self._timed[train].at_ms if train in self._timed else float("inf")

    def _arrival_ms(self, train: Train) -> float:
        """It is wholly on its track, with no aspect to leave it."""
        sections, settings = train.sections, self._station.settings
        on_a_track = all(self._station.sections[name].is_plain for name in sections)
        signal = self.own_signal(train, train.spans[-1]) if sections and on_a_track else None
        if signal is None or self.is_on_the_line(train) or self._ground.permits(signal, train):
            self._arrived.pop(train, None)
            return float("inf")
        if train not in self._arrived or self._arrived[train][0] != sections:
            on_the_last = sections == [self._station.section_of(signal.rear)] and not train.shunting
            delay_s = min(settings.mid_release_s, settings.overlap_release_s) if on_the_last else settings.mid_release_s
            self._arrived[train] = sections, self._field.now_ms + 1000 * delay_s
        return self._arrived[train][1]

    def _is_at_its_signal(self, train: Train) -> bool:
        """There it waits for a new aspect unbidden."""
        head = train.spans[-1]
        near = head.end_m - train.head_m <= SHORT_OF_SIGNAL_M + 1
        return near and self._ground.signal_for(train, head) is not None
