"""The traffic: which trains come, where they stop, and when they turn back or are taken away."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from random import Random

from controller.station.model import Line, Orientation, Signal, SignalKind, Track
from hil.field import Stock, Train
from hil.field.driver import SHORT_OF_SIGNAL_M
from hil.field.train import Span
from hil.simulation.dispatcher import Dispatcher
from hil.simulation.lookout import Lookout
from hil.simulation.releases import Releases
from hil.simulation.script import Script
from hil.simulation.tally import FUNCTIONS, MOVEMENTS, TRAINS, Tally

THROUGH, STOPPING, REVERSING, PLACED, SHUNTING = "through", "stopping", "reversing", "placed", "shunting"
SECTIONS_FOR_A_TRAIN = 7
GIVEN_UP_MS = 300_000  # a train that has stood this long is in a deadlock, or has nowhere to go
CALLED_IN_MS = 90_000  # after that it gets a route
SHUNTER_STAYS_MS = 600_000


@dataclass
class _Working:
    train: Train
    kind: str
    dwell_ms: int
    came_ms: int
    moved_ms: int
    has_run: bool = False  # since it was placed or last turned
    halts: bool = False  # it is to stop on the first half of a track with a point in the middle
    called_in: bool = False  # it is to come in on CH2 or CH3, where its entry signal has them
    awaits: Signal | None = None  # it is held on one half of such a track, until this signal on the other clears


class Timetable:
    def __init__(
        self, script: Script, random: Random, tally: Tally, dispatcher: Dispatcher, releases: Releases
    ) -> None:
        self._script, self._random, self._tally = script, random, tally
        self._dispatcher, self._releases, self._lookout = dispatcher, releases, Lookout(script)
        self._field, self._station = script.field, script.plan.station
        self._workings: dict[str, _Working] = {}
        self._numbers = count(1)
        self._most_trains = max(2, len(self._station.sections) // SECTIONS_FOR_A_TRAIN + random.randint(0, 1))

    def watch(self) -> None:
        self._releases.watch(working.train for working in self._workings.values())
        for name, working in list(self._workings.items()):
            if name not in self._field.trains:
                self._tally.count(MOVEMENTS, "left by a line")
                del self._workings[name]
            elif working.train.is_moving:
                working.moved_ms, working.has_run = self._field.now_ms, True
                if working.halts:
                    self._halt(working)

    def _halt(self, working: _Working) -> None:
        train, head = working.train, working.train.spans[-1]
        if len(train.spans) > 1 or train.shunting or train.held or train.on_sight:
            return
        signal = self._lookout.beyond_the_middle(head)
        if (
            signal is not None
            and train.head_m + self._field.ground.braking_distance_m(train) < head.end_m - SHORT_OF_SIGNAL_M
        ):
            working.halts, working.awaits = False, signal
            working.dwell_ms = self._random.choice(
                [10_000, round(self._station.settings.mid_release_s * 1000) + 10_000]
            )
            self._script.step(f"hold {train.name}", f"train {train.name}")
            self._releases.train_halted(train)
            self._tally.count(FUNCTIONS, "halted before a mid-track point")

    def bring_a_train(self) -> None:
        if len(self._workings) >= self._most_trains or self._script.bench.status()["hold"]:
            return
        lines = [line for line in self._station.lines.values() if self._may_come_from(line)]
        shunters = sum(working.train.shunting for working in self._workings.values())
        if lines and (self._random.random() < 0.7 or 2 * shunters >= self._most_trains):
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
        elif 2 * shunters < self._most_trains or not lines:
            self._place(shunting=self._random.random() < 0.7)

    def _may_come_from(self, line: Line) -> bool:
        """By the block, or else on an empty line that no route leads to, as agreed by telephone."""
        station = self._station
        signals = [s for s in station.signals.values() if s.rear in line.tracks and s.kind is not SignalKind.SHUNT]
        covered = any(s.rear == line.tracks[0] and s.ahead not in line.tracks for s in signals)
        if not covered or len(station.elements[line.tracks[-1]].neighbours) > 1:
            return False
        sections = station.sections_of(line)
        if any(self._field.ground.circuits[name].occupied for name in sections):
            return False
        if self._lookout.is_one_way_in(line):
            return True
        leaving = (self._lookout.outlook(train).spans for train in self._field.trains.values())
        return not (
            any(signal.kind is SignalKind.BLOCK for signal in signals)
            or any(route.end is line for route in self._lookout.routes_set())
            or any(span.element.name in line.tracks for spans in leaving for span in spans)
        )

    def _place(self, *, shunting: bool) -> None:
        probe = Train("", Stock(), shunting)
        stands = [
            (track, toward)
            for track in self._station.elements.values()
            if isinstance(track, Track) and track.length_m >= 40 and track.name not in self._station.line_of
            for toward in track.neighbours
            if self._lookout.may_move_off(probe, Span(track, track.ways(toward)[0].to, toward, 0), shunting=shunting)
        ]
        if not stands:
            return
        track, toward = self._random.choice(stands)
        if self._is_out_of_the_way(track):
            length_m = min(self._random.choice([12, 20, 90] if shunting else [80, 200]), int(track.length_m) - 10)
            place = f"on {track.name} toward {toward}{' shunting' * shunting} length {length_m}"
            self._add(SHUNTING if shunting else PLACED, place)

    def _is_out_of_the_way(self, track: Track) -> bool:
        if track.section is not None and self._script.bench.status()["sections"][track.section]:
            return False
        # An engine that appears beside an open road would be on it before the barriers are down.
        crossed = any(track.name in crossing.tracks for crossing in self._station.level_crossings.values())
        if crossed or any(span.element is track for span in self._lookout.ways_without_a_route()):
            return False
        ways = (self._lookout.outlook(train).spans + tuple(train.spans) for train in self._field.trains.values())
        in_use = any(span.element is track for spans in ways for span in spans)
        return not in_use and not any(route.end is track for route in self._lookout.routes_set())

    def _add(self, kind: str, place: str) -> None:
        name, now_ms = f"{'E' if kind == SHUNTING else 'R'}{next(self._numbers)}", self._field.now_ms
        self._script.step(f"train {name} {place}", f"train {name}")
        dwell_ms = 0 if kind == THROUGH else self._random.randint(5, 20 if kind == SHUNTING else 60) * 1000
        self._workings[name] = _Working(self._field.trains[name], kind, dwell_ms, now_ms, now_ms)
        self._workings[name].halts = kind != THROUGH and self._random.random() < 0.7
        self._workings[name].called_in = kind != THROUGH and self._random.random() < 0.4
        self._tally.count(TRAINS, kind)

    def attend_to_a_train(self) -> None:
        if not self._workings:
            return
        working = self._random.choice(list(self._workings.values()))
        train, now_ms = working.train, self._field.now_ms
        stood_ms = -1 if train.is_moving else now_ms - working.moved_ms
        signal, clear = self._lookout.first_at_stop(train)
        arriving = train.spans[-1].element.name in self._station.line_of and clear == 0
        has_dwelt = stood_ms >= working.dwell_ms
        if has_dwelt and self._is_finished(working, stood_ms):
            self._remove(working)
        elif working.awaits is not None:
            if has_dwelt:
                self._move_off(working, working.awaits)
        elif has_dwelt and working.has_run and self._wants_to_turn(working, stood_ms) and self._turn(working):
            return
        elif signal is None:
            if has_dwelt:
                self._remove(working)
        elif working.called_in and arriving and signal.call_on and stood_ms < CALLED_IN_MS:
            if stood_ms >= 0 and self._dispatcher.call_in(train, signal):
                working.called_in = False
        elif working.kind == THROUGH or arriving or has_dwelt or (train.shunting and self._random.random() < 0.1):
            self._dispatcher.serve(train, signal)

    def _move_off(self, working: _Working, signal: Signal) -> None:
        train = working.train
        if not self._lookout.may_start(train):
            self._dispatcher.serve(train, signal)
        if self._lookout.may_start(train):
            working.awaits, working.dwell_ms = None, 0
            self._releases.train_moves_off(train)
            self._script.step(f"start {train.name}", f"train {train.name}")
            self._tally.count(FUNCTIONS, "moved off over a mid-track point")

    def _is_finished(self, working: _Working, stood_ms: int) -> bool:
        old = working.train.shunting and self._field.now_ms - working.came_ms > SHUNTER_STAYS_MS
        if working.awaits is not None:
            return stood_ms > working.dwell_ms + GIVEN_UP_MS
        return working.train.held or old or stood_ms > GIVEN_UP_MS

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
        # A train does not run on sight, so it must have its track to itself.
        section = rear.element.section
        alone = section is not None and self._lookout.trains_in(section) == [train]
        alone &= not any(section in route.sections for route in self._lookout.routes_set())
        kinds = [True] if not alone else [True, True, True, False] if train.shunting else [False, False, True]
        kinds = [shunting for shunting in kinds if self._lookout.may_move_off(train, rear, shunting=shunting)]
        working.awaits = self._lookout.beyond_the_middle(rear) if alone and len(train.spans) == 1 else None
        if working.awaits is not None:
            self._script.step(f"hold {train.name}", f"train {train.name}")
        elif not kinds:
            return False
        shunting = working.awaits is None and self._random.choice(kinds)
        self._releases.train_taken_over(train)
        self._script.step(f"reverse {train.name} {'shunting' if shunting else 'train'}", f"train {train.name}")
        self._tally.count(MOVEMENTS, "turned back")
        signal = self._lookout.outlook(train).signal
        if working.awaits is None and signal is not None and self._script.plan.rears[signal].inside_entry:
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
