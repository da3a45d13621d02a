"""Liveness in service: a movement that ran over its route undisturbed has released it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from controller.station.routes import Route
from hil.bench import SETTLE_MS
from hil.field import Train
from hil.simulation.script import Script
from hil.simulation.tally import CHECKS, MOVEMENTS, Tally


@dataclass
class _Run:
    route: Route
    train: Train
    clear_m: float  # where its tail must be, on its odometer, for the whole route to go
    due_ms: int | None = None


class Releases:
    def __init__(self, script: Script, tally: Tally) -> None:
        self._script, self._tally, self._station = script, tally, script.plan.station
        self._offered: dict[str, Route] = {}  # by signal: the newest route, until a train takes it
        self._runs: list[_Run] = []
        self._faulty: set[str] = set()
        self._spoilt: set[Route] = set()

    def route_set(self, route: Route) -> None:
        self._forget(lambda run: run.route is route)
        self._offered[route.start.name] = route
        self._spoilt.discard(route)
        self._spoil()

    def track_circuits_faulty(self, sections: Iterable[str]) -> None:
        """These, and no others, cannot be believed from now on."""
        self._faulty = set(sections)
        self._spoil()

    def train_taken_over(self, train: Train) -> None:
        """It is turned back or removed, so it finishes no route that it is on."""
        self._forget(lambda run: run.train is train)

    def watch(self, trains: Iterable[Train]) -> None:
        """Call it between steps, with the trains that have left since the last call among the others."""
        for train in trains:
            while train.passed:
                self._begin(train, *train.passed.popleft())
        now_ms = self._script.field.now_ms
        for run in self._runs:
            if run.due_ms is None and (run.train.tail_m > run.clear_m or not run.train.spans):
                run.due_ms = now_ms + round(self._station.settings.clear_delay_s * 1000) + SETTLE_MS
            elif run.due_ms is not None and now_ms >= run.due_ms and run.route not in self._spoilt:
                self._script.require(*self._whereabouts(run.train), f"released {run.route.command}")
                self._tally.count(CHECKS, "released by the train")
                self._spoilt.add(run.route)
        self._forget(lambda run: run.route in self._spoilt)

    def _begin(self, train: Train, signal: str, at_m: float) -> None:
        if (route := self._offered.pop(signal, None)) is None:
            return
        self._tally.count(MOVEMENTS, f"over a {'shunting' if train.shunting else 'train'} route")
        # A second vehicle behind the signal hides the end of the first one's passing (SIGNAL-3).
        rear = self._station.section_of(route.start.rear)
        hidden = train.shunting and any(
            rear in t.sections for t in self._script.field.trains.values() if t is not train
        )
        if route.passages and not hidden:
            to_leave = route.passages[:-1] if self._ends_inside(route) else route.passages
            length_m = sum(step.element.length_m for passage in to_leave for step in passage.steps)
            self._runs.append(_Run(route, train, at_m + length_m))

    def _ends_inside(self, route: Route) -> bool:
        last = route.passages[-1]
        return last.berth and self._station.sections[last.section].is_plain

    def _whereabouts(self, train: Train) -> list[str]:
        """It ties the failure to the train, so that a shortened scenario cannot do without it."""
        if not train.spans:
            return [f"train {train.name} gone"]
        section = train.spans[-1].element.section
        return [] if section is None else [f"train {train.name} on {section}"]

    def _spoil(self) -> None:
        for route in (*self._offered.values(), *(run.route for run in self._runs)):
            around = (route.start.rear, route.passages[-1].beyond if route.passages else None)
            if not self._faulty.isdisjoint([*route.sections, *map(self._station.section_of, around)]):
                self._spoilt.add(route)

    def _forget(self, is_over: Callable[[_Run], bool]) -> None:
        self._runs = [run for run in self._runs if not is_over(run)]
