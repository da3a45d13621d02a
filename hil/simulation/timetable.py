"""The traffic: which trains come, where they stop, and when they turn back or are taken away."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from random import Random
from typing import NamedTuple

from controller.station.model import Line, Orientation, Signal, Track
from controller.station.routes import Kind
from hil.field import Train
from hil.field.driver import SHORT_OF_SIGNAL_M
from hil.simulation.dispatcher import Dispatcher
from hil.simulation.operator import Operator
from hil.simulation.precautions import Precautions
from hil.simulation.releases import Releases
from hil.simulation.script import Script
from hil.simulation.stops import Stops
from hil.simulation.tally import FUNCTIONS, MOVEMENTS, TRAINS, Tally

THROUGH, STOPPING, REVERSING, PLACED, SHUNTING = "through", "stopping", "reversing", "placed", "shunting"
SECTIONS_FOR_A_TRAIN = 7
GIVEN_UP_MS = 300_000  # a train that has stood this long is in a deadlock, or has nowhere to go
CALLED_IN_MS = 90_000  # after that it gets a route
SHUNTER_STAYS_MS = 600_000


class Staff(NamedTuple):
    operator: Operator
    dispatcher: Dispatcher
    lookout: Precautions
    stops: Stops


@dataclass
class _Working:
    train: Train
    kind: str
    dwell_ms: int
    came_ms: int
    moved_ms: int
    has_run: bool = False  # since it was placed or last turned
    halts: bool = False  # it is to stop on the first half of a track with a point in the middle
    breaks_down: float | None = None  # it is to stop on the line by which it leaves, at this share of its length
    called_in: bool = False  # it is to come in on CH2 or CH3, where its entry signal has them
    halted_ms: int | None = None  # it has stopped of its own accord, for so long
    cleared_away_ms: int | None = None  # it has passed a signal without permission, and is taken off then


class Timetable:
    def __init__(self, script: Script, random: Random, tally: Tally, staff: Staff, releases: Releases) -> None:
        self._script, self._random, self._tally, self._releases = script, random, tally, releases
        self._operator, self._dispatcher, self._lookout, self._stops = staff
        self._field, self._station = script.field, script.plan.station
        self._workings: dict[str, _Working] = {}
        self._numbers = count(1)
        self._most_trains = max(2, len(self._station.sections) // SECTIONS_FOR_A_TRAIN) + random.randint(0, 1)

    def watch(self) -> None:
        self._releases.watch(working.train for working in self._workings.values())
        for working in list(self._workings.values()):
            train = working.train
            if train.spans and (train.trespass or train.overran):
                self._clear_away(working)
            elif train.spans and train.is_moving:
                working.moved_ms, working.has_run = self._field.now_ms, True
                if working.halts:
                    self._halt_on_the_first_half(working)
                if working.breaks_down is not None and self._share_of_the_line(train) > working.breaks_down:
                    working.breaks_down = None
                    self._halt(working, 280)
                    self._send_another_after(train)
        for name in [name for name in self._workings if name not in self._field.trains]:
            self._tally.count(MOVEMENTS, "left by a line")
            del self._workings[name]

    def _clear_away(self, working: _Working) -> None:
        """Once it has stood for a while, or has run on for long."""
        train, now_ms = working.train, self._field.now_ms
        if working.cleared_away_ms is None or (train.is_moving and train.held):
            working.cleared_away_ms = now_ms + self._random.choice([10_000, 40_000, 90_000])
        elif now_ms >= working.cleared_away_ms:
            self._remove(working)

    def _share_of_the_line(self, train: Train) -> float:
        """How far out a leaving train would come to a stand."""
        head = train.spans[-1]
        line = self._station.line_of.get(head.element.name)
        if line is None or head.came_from is None:
            return 0
        at, lengths_m = line.tracks.index(head.element.name), [self._station.elements[n].length_m for n in line.tracks]
        if head.came_from in line.tracks[at:]:
            return 0
        stop_m = train.head_m + self._field.ground.braking_distance_m(train)
        return (sum(lengths_m[:at]) + stop_m - head.start_m) / sum(lengths_m)

    def _send_another_after(self, train: Train) -> None:
        if train.spans and (line := self._station.line_of.get(train.spans[-1].element.name)):
            self._place([route.start for route in self._script.plan.routes_to[line]], shunting=False)

    def halt_a_train(self) -> None:
        if moving := [each for each in self._workings.values() if each.train.is_moving]:
            # Most of the running time is spent on the line.
            weights = [1 if self._lookout.is_on_the_line(each.train) else 4 for each in moving]
            self._halt(self._random.choices(moving, weights)[0], self._random.choice([5, 5, 30, 30, 120, 280]))

    def _halt(self, working: _Working, seconds: int) -> None:
        """Wherever its brakes bring it to a stand."""
        train = working.train
        if not (train.held or train.trespass):
            working.halted_ms = 1000 * seconds
            self._tally.count(
                MOVEMENTS, f"halted {'on the line' if self._lookout.is_on_the_line(train) else 'in the station'}"
            )
            self._script.step(f"hold {train.name}", f"train {train.name}")

    def _halt_on_the_first_half(self, working: _Working) -> None:
        train, head = working.train, working.train.spans[-1]
        if len(train.spans) > 1 or train.shunting or train.held or train.on_sight:
            return
        stop_m = train.head_m + self._field.ground.braking_distance_m(train)
        if self._lookout.beyond_the_middle(head) is not None and stop_m < head.end_m - SHORT_OF_SIGNAL_M:
            released_ms = round(self._station.settings.mid_release_s * 1000) + 10_000
            working.halts, working.dwell_ms = False, self._random.choice([10_000, released_ms])
            self._stops.halt(train)
            self._releases.train_halted(train)
            self._tally.count(FUNCTIONS, "halted before a mid-track point")

    def bring_a_train(self) -> None:
        if len(self._workings) >= self._most_trains or self._script.status()["hold"]:
            return
        lines = [line for line in self._station.lines.values() if self._may_come_from(line)]
        shunters = sum(working.train.shunting for working in self._workings.values())
        if lines and self._random.random() < 0.65:
            kind = self._random.choice([THROUGH, THROUGH, STOPPING, REVERSING])
            length_m, speed_kmh = self._random.choice([20, 80, 200, 200, 450]), self._random.choice([100, 120, 160])
            normal = [line for line in lines if line.normal is Orientation.IN and not self._workings]
            line = self._random.choice([*normal, *filter(self._dispatcher.can_miss_a_train, normal * 2)] or lines)
            automatic = self._random.random() < (0.2 if self._dispatcher.can_miss_a_train(line) else 0.8)
            prepared = self._random.random() < (0.9 if len(self._workings) < 2 else 0.4)  # few are free later
            if prepared and self._dispatcher.set_through(line, automatic=automatic):
                kind = THROUGH
                if not automatic:  # a light engine, which a short section can miss
                    length_m, speed_kmh = 20, 160
            if self._may_come_from(line):
                self._add(kind, f"from {line.name} length {length_m} speed {speed_kmh}")
        else:
            shunting = 2 * shunters < self._most_trains and self._random.random() < 0.6
            self._place(self._station.signals.values(), shunting=shunting)

    def _may_come_from(self, line: Line) -> bool:
        station = self._station
        covered = any(
            s.rear == line.tracks[0] and s.for_trains and s.ahead not in line.tracks for s in station.signals.values()
        )
        has_an_edge = len(station.elements[line.tracks[-1]].neighbours) == 1
        return covered and has_an_edge and self._lookout.neighbour_may_send(line)

    def _place(self, signals: Iterable[Signal], *, shunting: bool) -> None:
        """At a signal, so that it moves only on an aspect."""
        stands = [
            (track, signal)
            for signal in signals
            if isinstance(track := self._station.elements.get(signal.rear), Track)
            and track.length_m >= 40
            and self._has_routes(signal, shunting=shunting)
            and track.name not in self._station.line_of
        ]
        stands += [stand for stand in stands if self._script.plan.rears[stand[1]].middles] * 3
        self._random.shuffle(stands)
        for track, signal in stands[:3]:
            if self._lookout.may_put_a_vehicle_on(track):
                length_m = min(self._random.choice([12, 20, 90] if shunting else [80, 200]), int(track.length_m) - 10)
                place = f"on {track.name} toward {signal.ahead}{' shunting' * shunting} length {length_m}"
                working = self._add(SHUNTING if shunting else PLACED, place)
                if self._script.plan.rears[signal].middles and self._random.random() < 0.7:
                    working.kind, working.has_run = REVERSING, True  # it leaves the other way, over the middle point
                return

    def _has_routes(self, signal: Signal | None, *, shunting: bool) -> bool:
        kind = Kind.SHUNT if shunting else Kind.TRAIN
        return signal is not None and any(route.kind is kind for route in self._script.plan.routes_from[signal])

    def _add(self, kind: str, place: str) -> _Working:
        name, now_ms = f"{'E' if kind == SHUNTING else 'R'}{next(self._numbers)}", self._field.now_ms
        self._script.step(f"train {name} {place}", f"train {name}")
        dwell_ms = 0 if kind == THROUGH else self._random.randint(5, 20 if kind == SHUNTING else 60) * 1000
        working = self._workings[name] = _Working(self._field.trains[name], kind, dwell_ms, now_ms, now_ms)
        working.halts = kind != THROUGH and self._random.random() < 0.7
        working.breaks_down = self._random.uniform(0.3, 0.95) if self._random.random() < 0.6 else None
        working.called_in = kind != THROUGH and self._random.random() < 0.25
        self._tally.count(TRAINS, kind)
        return working

    def attend_to_a_train(self) -> None:
        if not self._workings:
            return
        working = self._random.choice(list(self._workings.values()))
        train, now_ms = working.train, self._field.now_ms
        if train.trespass or train.overran:
            return
        stood_ms = -1 if train.is_moving else now_ms - working.moved_ms
        signal, clear = self._lookout.first_at_stop(train)
        arriving = self._lookout.is_on_the_line(train) and clear == 0
        has_dwelt = stood_ms >= working.dwell_ms
        if has_dwelt and self._is_finished(working, stood_ms):
            self._remove(working)
        elif train.held and (train not in self._stops.waiting or self._lookout.is_on_the_line(train)):
            if stood_ms >= (working.halted_ms or 0):
                self._start(working, on_an_aspect=False)
        elif has_dwelt and working.has_run and self._wants_to_turn(working, stood_ms) and self._turn(working):
            return
        elif train.held:
            if has_dwelt:
                self._move_off(working, stood_ms)
        elif signal is None:
            if has_dwelt:
                self._remove(working)
        elif working.called_in and arriving and signal.call_on and stood_ms < CALLED_IN_MS:
            if stood_ms >= 0 and self._dispatcher.call_in(signal):
                working.called_in = False
        elif working.kind == THROUGH or arriving or has_dwelt or (train.shunting and self._random.random() < 0.1):
            self._dispatcher.serve(train, signal)

    def _move_off(self, working: _Working, stood_ms: int) -> None:
        train = working.train
        if (signal := self._lookout.own_signal(train, train.spans[-1])) is None:
            if stood_ms > GIVEN_UP_MS / 5:
                self._remove(working)
            return
        if not self._lookout.may_start(train):
            self._dispatcher.serve(train, signal)
        if train.spans and self._lookout.may_start(train):
            over_the_middle = self._lookout.beyond_the_middle(train.spans[-1]) is not None
            self._tally.count(FUNCTIONS, "moved off over a mid-track point", over_the_middle)
            self._releases.train_moves_off(train)
            working.dwell_ms = 0
            self._start(working, on_an_aspect=True)

    def _start(self, working: _Working, *, on_an_aspect: bool) -> None:
        train, working.halted_ms = working.train, None
        self._stops.let_go(train)
        self._script.step(f"start {train.name}", f"train {train.name}", on_an_aspect=on_an_aspect)
        if self._random.random() < 0.8:
            self._operator.meddle(train)

    def _is_finished(self, working: _Working, stood_ms: int) -> bool:
        old = working.train.shunting and self._field.now_ms - working.came_ms > SHUNTER_STAYS_MS
        return old or stood_ms > working.dwell_ms + GIVEN_UP_MS

    def _wants_to_turn(self, working: _Working, stood_ms: int) -> bool:
        train = working.train
        view = self._lookout.outlook(train)
        blocked = view.signal is None or any(t is not train for t in self._lookout.trains_in(*train.sections))
        by_choice = working.kind == REVERSING or (train.shunting and self._random.random() < 0.4)
        return blocked or by_choice or stood_ms > GIVEN_UP_MS / 3

    def _turn(self, working: _Working) -> bool:
        train = working.train
        rear = train.spans[0].turned()
        if rear.element.name in self._station.line_of:
            return False
        choices = [True, True, True, False] if train.shunting else [False, False, True]
        signals = {kind: self._lookout.own_signal(replace(train, shunting=kind), rear) for kind in (True, False)}
        if not (kinds := [kind for kind in choices if self._has_routes(signals[kind], shunting=kind)]):
            return False
        shunting = self._random.choice(kinds)
        self._stops.halt(train)
        if train.is_moving or rear != train.spans[0].turned():
            return False
        self._releases.train_taken_over(train)
        self._script.step(f"reverse {train.name} {'shunting' if shunting else 'train'}", f"train {train.name}")
        self._tally.count(MOVEMENTS, "turned back")
        if (signal := signals[shunting]) is not None and self._script.plan.rears[signal].inside_entry:
            self._tally.count(FUNCTIONS, "turned inside the entry signal")
        working.kind, working.has_run = SHUNTING if shunting else STOPPING, False
        working.moved_ms = self._field.now_ms
        return True

    def _remove(self, working: _Working) -> None:
        name = working.train.name
        self._releases.train_taken_over(working.train)
        del self._workings[name]
        self._script.step(f"remove {name}", f"train {name}")
        self._tally.count(MOVEMENTS, "taken off")
