"""The traffic of a simulated line: trains stand ready at either station, cross, and are taken off at the other."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from random import Random

from controller.rules.assumptions import Assumption
from controller.station.errors import BadInput
from controller.station.model import Signal, Track
from controller.station.routes import Kind, Route
from hil.assumed import keeps
from hil.field import Train
from hil.line.bench import BOTH, is_oriented_from
from hil.line.duty import Duty
from hil.simulation.tally import MOVEMENTS, TRAINS, WITHHELD

PATIENCE_MS = 400_000
STUCK_MS = 20_000
LONGEST_TRAIN_M = 400


@dataclass
class _Run:
    sender: int
    line: int
    exit: Route
    moved_ms: int
    has_left: bool = False
    halted_until_ms: int = 0


class Dispatch:
    """It asks blindly for whatever its trains need, except where a check names its assumption."""

    def __init__(self, duty: Duty, random: Random) -> None:
        self._duty, self._field, self._random = duty, duty.field, random
        self._runs: dict[str, _Run] = {}
        self._numbers = itertools.count(1)
        self._at_stop_ms: dict[tuple[int, Route], int] = {}
        self.arrivals = 0
        for station, line in itertools.product(BOTH, range(len(duty.plan.ends))):
            if not (self._departures(station, line) and self._entries(station, line)):
                raise BadInput(
                    f"{duty.name(station)} needs a train route from a track to line "
                    f"{duty.line(station, line).name}, and one from that line to a signal."
                )

    def bring_a_train(self, sender: int, line: int) -> bool:
        duty, station = self._duty, self._duty.plan.parts[sender].station
        route = self._random.choice(self._departures(sender, line))
        track = station.elements[route.start.rear]
        another_waits = any(run.sender == sender and not run.has_left for run in self._runs.values())
        if another_waits or not self._may_put_a_train_on(sender, track.section):
            return False
        name = f"T{next(self._numbers)}"
        place = {"track": duty.full(sender, track.name), "toward": duty.full(sender, route.start.ahead)}
        length_m = min(LONGEST_TRAIN_M, track.length_m / 2) * self._random.uniform(0.2, 1)
        stock = {"length_m": length_m, "speed_kmh": self._random.choice([60, 100, 120])}
        try:
            duty.bench.act({"do": "add_train", "name": name, **place, **stock})
        except BadInput:
            return False
        duty.note(f"train {name} stands on {place['track']}")
        self._runs[name] = _Run(sender, line, route, self._field.now_ms)
        return True

    @keeps(Assumption.SPECIAL)
    def _may_put_a_train_on(self, station: int, section: str | None) -> bool:
        """It comes by written order, so no other may be heading there."""
        status = self._duty.status(station)
        return not (status["hold"] or status["sections"].get(section)) and self._duty.is_still(station)

    def halt_a_train(self) -> None:
        """Wherever on the line its brakes bring it to a stand."""
        line = self._random.randrange(len(self._duty.plan.ends))
        if running := [train for train in self._duty.trains_on_line(line) if train.is_moving and not train.held]:
            name = self._random.choice(running).name
            self._runs[name].halted_until_ms = self._field.now_ms + self._random.choice([50_000, 120_000, 300_000])
            self._field.hold_train(name)
            self._duty.note(f"train {name} halts")
            self._duty.tally.count(MOVEMENTS, "halted on the line")

    @keeps(Assumption.STOPS)
    def _may_go_on(self, train: Train) -> bool:
        """Within a station, the route that it halted on may have gone by time."""
        return not train.overran and train.spans[-1].element.name in self._duty.plan.station.line_of

    def attend(self, eagerness: float = 0.5) -> None:
        for name, run in list(self._runs.items()):
            if (train := self._field.trains.get(name)) is None:
                self._forget(name, "left by another line")
                continue
            on_line = train in self._duty.trains_on_line(run.line)
            run.has_left |= on_line
            if train.is_moving:
                run.moved_ms = self._field.now_ms
            elif train.held and not self._may_go_on(train):
                self.take_off(name, "taken off where it stopped")
            elif train.held:
                if self._field.now_ms >= run.halted_until_ms:
                    self._field.start_train(name)
                    self._duty.note(f"train {name} goes on")
            elif run.has_left and not on_line:
                self.arrivals += 1
                self.take_off(name, f"{self._duty.name(run.sender)} to {self._duty.name(1 - run.sender)}")
            elif self._field.now_ms - run.moved_ms > PATIENCE_MS:
                self.take_off(name, "gave up waiting")
            if name not in self._runs or self._random.random() >= eagerness:
                continue
            if on_line:
                self._receive(1 - run.sender, run.line)
            elif not (run.has_left or train.is_moving):
                self._send(run)

    def take_off(self, name: str, why: str) -> None:
        self._field.remove_train(name)
        self._forget(name, why)

    def _forget(self, name: str, why: str) -> None:
        del self._runs[name]
        self._duty.note(f"train {name} is gone: {why}")
        self._duty.tally.count(TRAINS, why)

    def tidy(self) -> None:
        """Resume after a restart, and release the routes whose signal stays at stop or that no train needs."""
        duty, now_ms, before = self._duty, self._field.now_ms, self._at_stop_ms
        self._at_stop_ms = {}
        for station in BOTH:
            if duty.status(station)["resumable"]:
                duty.give(station, "RESUME")
            for route in duty.routes_set(station):
                if duty.shows_proceed(station, route.start.name) and self._is_wanted(station, route):
                    continue
                since_ms = before.get((station, route), now_ms)
                if now_ms - since_ms > STUCK_MS:
                    since_ms = now_ms
                    if not duty.give(station, f"CANCEL {route.start.name}"):
                        duty.give(station, f"DFP {route.start.name}")
                self._at_stop_ms[station, route] = since_ms

    def _is_wanted(self, station: int, route: Route) -> bool:
        return any(
            route is run.exit and not run.has_left
            if run.sender == station
            else route in self._entries(station, run.line)
            for run in self._runs.values()
        )

    @keeps(Assumption.TELEPHONE)
    def line_is_free(self, line: int) -> bool:
        """Line-clear working (AFBL-11): no train is on the line, and neither station is about to send one."""
        duty = self._duty
        sending = any(route.end is duty.line(n, line) for n in BOTH for route in duty.routes_set(n))
        return not (sending or duty.trains_on_line(line)) and all(map(duty.is_still, BOTH))

    def _send(self, run: _Run) -> None:
        duty, sender, line = self._duty, run.sender, run.line
        if run.exit in duty.routes_set(sender):
            return
        if {"AFBLE", "AFBL"}.intersection(duty.states(sender, line)):
            if not self.line_is_free(line):
                duty.tally.count(WITHHELD, "FORCE (TELEPHONE)")
            elif duty.give(sender, run.exit.command.replace("ROUTE", "FORCE", 1)):
                duty.tally.count(MOVEMENTS, "exit routes under AFBL")
        elif not duty.give(sender, run.exit.command) or not is_oriented_from(duty.bench, sender, line):
            if "asked" not in duty.states(1 - sender, line):
                duty.give(sender, f"SOBB {duty.line(sender, line).name}")
            elif duty.give(1 - sender, f"COBB {duty.line(1 - sender, line).name}"):
                duty.tally.count(MOVEMENTS, "consents to turn the line")

    def _receive(self, station: int, line: int) -> None:
        entries = self._entries(station, line)
        if not set(entries).intersection(self._duty.routes_set(station)):
            self._duty.give(station, self._random.choice(entries).command)

    def _departures(self, station: int, line: int) -> list[Route]:
        elements = self._duty.plan.parts[station].station.elements
        return [route for route in self._duty.exits(station, line) if isinstance(elements[route.start.rear], Track)]

    def _entries(self, station: int, line: int) -> list[Route]:
        first = self._duty.line(station, line).tracks[0]
        routes = self._duty.plan.parts[station].routes
        return [r for r in routes if r.kind is Kind.TRAIN and r.start.rear == first and isinstance(r.end, Signal)]
