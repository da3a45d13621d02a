"""One shift on a line: it gives commands, lets time pass, judges every state, and keeps a log of the last steps."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

from controller.channel.messages import Verdict
from controller.station.model import Line
from controller.station.routes import Kind, Route
from hil.field import Train
from hil.line.bench import BOTH
from hil.line.joining import full_name
from hil.line.virtual import VirtualLine
from hil.simulation.tally import ACCEPTED, REFUSED, Tally

STEPS_KEPT = 40


class LineFailed(Exception):
    """Something unsafe happened, or the line no longer works."""


class Duty:
    def __init__(self, bench: VirtualLine, tally: Tally) -> None:
        self.bench, self.field, self.plan, self.tally = bench, bench.field, bench.plan, tally
        self.steps: deque[str] = deque(maxlen=STEPS_KEPT)
        self.last_refusal = ""

    def name(self, station: int) -> str:
        return self.plan.parts[station].station.name

    def full(self, station: int, name: str) -> str:
        return full_name(self.plan.parts[station].station, name)

    def line(self, station: int, line: int) -> Line:
        return self.plan.ends[line][station]

    def note(self, text: str) -> None:
        self.steps.append(f"{self.field.now_ms / 1000:7.1f} s  {text}")

    def give(self, station: int, command: str) -> bool:
        answer = self.bench.command(station, command)
        accepted = answer.verdict is Verdict.ACCEPTED
        if answer.verdict is Verdict.MALFORMED:
            raise LineFailed(f"{self.name(station)} does not understand {command}: {answer}")
        if accepted:
            self.note(f"{self.name(station)}: {command}")
        else:
            self.last_refusal = f"{self.name(station)}: {answer}"
        self.tally.count(ACCEPTED if accepted else REFUSED, command.split()[0])
        self._judge()
        return accepted

    def wait(self, ms: int) -> None:
        for _ in self.bench.steps(ms):
            self._judge()

    def status(self, station: int) -> Mapping[str, Any]:
        return self.bench.status(station)

    def states(self, station: int, line: int) -> list[str]:
        return list(self.status(station)["lines"][self.line(station, line).name])

    def routes_set(self, station: int) -> list[Route]:
        return [self.plan.parts[station].by_command[each["command"]] for each in self.status(station)["routes"]]

    def exits(self, station: int, line: int) -> list[Route]:
        return [
            route for route in self.plan.parts[station].routes_to[self.line(station, line)] if route.kind is Kind.TRAIN
        ]

    def shows_proceed(self, station: int, signal: str) -> bool:
        return self.field.ground.heads[self.full(station, signal)].indication.for_trains

    def trains_on_line(self, line: int) -> list[Train]:
        tracks = {self.full(n, track) for n in BOTH for track in self.line(n, line).tracks}
        return [train for train in self.field.trains.values() if any(s.element.name in tracks for s in train.spans)]

    def is_still(self, station: int) -> bool:
        """No train moves in the station, or on the first track of a line."""
        own = self.plan.parts[station].station
        outer = {track for line in own.lines.values() for track in line.tracks[1:]}
        near = {self.full(station, name) for name in own.elements if name not in outer}
        moving = (train for train in self.field.trains.values() if train.is_moving)
        return not any(span.element.name in near for train in moving for span in train.spans)

    def _judge(self) -> None:
        for accident in self.field.accidents:
            raise LineFailed(f"ACCIDENT: {accident}")
        for station in BOTH:
            if fault := self.bench.fault(station):
                raise LineFailed(f"{self.name(station)} latched safe: {fault}")
        for line in range(len(self.plan.ends)):
            if all(ours := [next(self._sending(station, line), None) for station in BOTH]):
                raise LineFailed(f"signals {ours[0]} and {ours[1]} both show proceed toward one line")

    def _sending(self, station: int, line: int) -> Iterator[str]:
        """The signals at proceed from which the blades lead onto the line."""
        machines = self.field.ground.machines
        for route in self.exits(station, line):
            if self.shows_proceed(station, route.start.name) and all(
                machines[self.full(station, lie.point)].blades is lie.position for lie in route.lies
            ):
                yield self.full(station, route.start.name)
