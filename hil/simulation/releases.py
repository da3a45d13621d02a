"""Liveness in service: a movement that ran over its route undisturbed has released it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from controller.station.approach import approach_of
from controller.station.chains import through_routes
from controller.station.compatibility import may_be_occupied
from controller.station.routes import Kind, Route
from hil.bench import SETTLE_MS
from hil.field import Train
from hil.simulation import chores
from hil.simulation.script import Script
from hil.simulation.tally import CHECKS, FUNCTIONS, MOVEMENTS, Tally

IN_SEQUENCE, IN_ONE_PIECE, BY_TIME = "released by the train", "released in one piece", "released from the first half"
WHOLE_KMH = 160


@dataclass
class _Run:
    route: Route
    train: Train
    signal_m: float  # the start signal, on the train's odometer
    how: str = IN_SEQUENCE
    due_ms: int | None = None


class Releases:
    def __init__(self, script: Script, tally: Tally) -> None:
        self._script, self._tally, self._station = script, tally, script.plan.station
        self._offered: dict[str, Route] = {}  # by signal: the newest route, until a train takes it
        self._called: dict[str, str] = {}  # by signal: the verb of its last call-on
        self._combined: set[Route] = set()
        self._runs: list[_Run] = []
        self._faulty: set[str] = set()
        self._spoilt: set[Route] = set()

    def accepted(self, command: str) -> None:
        verb, *arguments = command.split()
        parts = self._script.routes_of(command)
        for route in parts:
            self._route_set(route)
        if len(parts) > 1:
            self._combined.update(parts[1:])
        if verb in ("CH1", "CH2", "CH3"):
            self._called[arguments[0]] = verb
        if verb in ("CH2", "CH3"):
            self._offered.pop(arguments[0], None)
        elif verb == "RAS":  # it keeps them
            self._spoilt.update(through_routes(self._script.plan, self._station.signals[arguments[0]]))
        elif verb == "CH1":  # ROUTE-15 and WHOLE-4
            self._forget(lambda run: run.route.start.name == arguments[0])
        elif verb == "DFP":  # WHOLE-3
            self._forget(lambda run: run.how is IN_ONE_PIECE and run.route.start.name == arguments[0])

    def _route_set(self, route: Route) -> None:
        self._forget(lambda run: run.route is route)
        self._offered[route.start.name] = route
        self._spoilt.discard(route)
        self._combined.discard(route)
        self._spoil()

    def track_circuits_faulty(self, sections: Iterable[str]) -> None:
        """These, and no others, cannot be believed from now on."""
        self._faulty = set(sections)
        self._spoil()

    def train_taken_over(self, train: Train) -> None:
        """It is turned back or removed, so it finishes no route that it is on."""
        self._forget(lambda run: run.train is train)

    def train_halted(self, train: Train) -> None:
        """MID-2: it is wholly on the first half of its track, and stays there."""
        for run in self._runs:
            if run.train is train and run.due_ms is None and train.sections[0] in run.route.sections:
                run.how, run.due_ms = BY_TIME, self._after(self._station.settings.mid_release_s)

    def train_moves_off(self, train: Train) -> None:
        for run in self._runs:
            if run.train is train and run.how is BY_TIME:
                run.how, run.due_ms = IN_SEQUENCE, None

    def watch(self, trains: Iterable[Train]) -> None:
        """Call it between steps, with the trains that have left since the last call among the others."""
        for train in trains:
            if train.trespass:  # its occupations are in no route's order
                self._spoilt.update(self._in_use())
            while train.passed:
                self._begin(train, *train.passed.popleft())
            while train.missed_by:
                self._missed(train, train.missed_by.popleft())
        for run in self._runs:
            # A second vehicle behind the signal hides the end of the first one's passing (SIGNAL-3, TURN-2, WHOLE-3).
            turned = self._script.plan.rears[run.route.start].inside_entry
            passing = run.train.shunting and (turned or run.route.sections[0] in run.train.sections)
            followed = (passing or run.how is IN_ONE_PIECE) and self._is_followed(run)
            if followed or self._is_shared(run) or self._waits_for_the_approach(run):
                self._spoilt.add(run.route)
            elif run.due_ms is None and (run.train.tail_m > self._clear_m(run) or not run.train.spans):
                run.due_ms = self._after(self._whole_s(run.route) if run.how is IN_ONE_PIECE else 0)
            elif run.due_ms is not None and self._script.field.now_ms >= run.due_ms and run.route not in self._spoilt:
                self._script.require(*self._whereabouts(run.train), f"released {run.route.command}")
                self._tally.count(CHECKS, run.how)
                self._spoilt.add(run.route)
        self._forget(lambda run: run.route in self._spoilt)

    def _after(self, seconds: float) -> int:
        return self._script.field.now_ms + round((self._station.settings.clear_delay_s + seconds) * 1000) + SETTLE_MS

    def _whole_s(self, route: Route) -> float:
        overlaps = (way.overlap.length_m for way in self._script.plan.protections[route] if way.overlap)
        return max(self._station.settings.whole_release_s, max(overlaps, default=0) / (route.speed_kmh / 3.6))

    def _begin(self, train: Train, signal: str, at_m: float) -> None:
        route = self._offered.pop(signal, None)
        for function in self._functions(train, signal, route):
            self._tally.count(FUNCTIONS, function)
        if route is None:
            return
        self._tally.count(MOVEMENTS, f"over a {'shunting' if train.shunting else 'train'} route")
        run = _Run(route, train, at_m)
        if route.passages and not self._is_shared(run) and not (train.shunting and self._is_followed(run)):
            self._runs.append(run)

    def _functions(self, train: Train, signal: str, route: Route | None) -> Iterator[str]:
        """The station functions by which this train has passed this signal."""
        if train.spans and train.on_sight and not train.shunting and signal in self._called:
            yield f"passed on {self._called.pop(signal)}"
        status = self._script.status()
        if any(route.start.name == signal for route in chores.under_ras(self._script.plan, status)):
            yield "passed under RAS"
        if route is None:
            return
        if route in self._combined:
            yield "on through a combined route"
        if route.kind is Kind.SHUNT and self._script.plan.rears[route.start].lies:
            yield "shunted with points locked in rear"
        if any("overridden" in status["points"][lie.point] for lie in route.lies):
            yield "passed under AVG"

    def _missed(self, train: Train, section: str) -> None:
        self._tally.count(FUNCTIONS, "missed by a short section")
        for route in self._in_use():
            if section in self._around(route):
                run = next((run for run in self._runs if run.route is route and run.train is train), None)
                short = self._station.sections[section].length_m < self._station.settings.short_section_m
                fast = route.kind is Kind.TRAIN and route.speed_kmh >= WHOLE_KMH
                if run is not None and short and fast and section in route.sections:
                    run.how, run.due_ms = IN_ONE_PIECE, None
                else:
                    self._spoilt.add(route)

    def _is_shared(self, run: _Run) -> bool:
        """Another vehicle in a section hides its passing. Only a shunting route's track is meant to hold one."""
        route, others = run.route, (t for t in self._script.field.trains.values() if t is not run.train)
        hidden = {each.section for each in route.passages if not (each.berth and run.train.shunting)}
        return any(hidden.union(route.sections[:1]).intersection(other.sections) for other in others)

    def _is_followed(self, run: _Run) -> bool:
        rear = self._station.section_of(run.route.start.rear)
        return any(rear in t.sections for t in self._script.field.trains.values() if t is not run.train)

    def _waits_for_the_approach(self, run: _Run) -> bool:
        """ROUTE-15: on call-on, or shunting straight onto its track, with more coming up to the signal behind it."""
        plan, train, signal = self._script.plan, run.train, run.route.start
        called = bool(train.spans) and train.on_sight and not train.shunting
        if not (called or may_be_occupied(self._station, run.route.passages[0])):
            return False
        approach, others = (
            set(approach_of(plan, signal)),
            (t for t in self._script.field.trains.values() if t is not train),
        )
        # Until the release is due, such a route may be the movement's own.
        due = run.due_ms is not None and self._script.field.now_ms >= run.due_ms
        set_routes = (plan.by_command[each["command"]] for each in self._script.status()["routes"] if due)
        return any(approach.intersection(each.sections) for each in others) or any(r.end is signal for r in set_routes)

    def _clear_m(self, run: _Run) -> float:
        """Where the tail must be for the whole route to go."""
        passages = run.route.passages
        stays = run.how is IN_SEQUENCE and passages[-1].berth and self._station.sections[passages[-1].section].is_plain
        return run.signal_m + sum(
            step.element.length_m for each in passages[: -1 if stays else None] for step in each.steps
        )

    def _whereabouts(self, train: Train) -> list[str]:
        """It ties the failure to the train, so that a shortened scenario cannot do without it."""
        if not train.spans:
            return [f"train {train.name} gone"]
        section = train.spans[-1].element.section
        return [] if section is None else [f"train {train.name} on {section}"]

    def _in_use(self) -> list[Route]:
        return [*self._offered.values(), *(run.route for run in self._runs)]

    def _around(self, route: Route) -> list[str | None]:
        """The track circuits that its release depends on."""
        ends = (route.start.rear, route.passages[-1].beyond if route.passages else None)
        return [*route.sections, *map(self._station.section_of, ends)]

    def _spoil(self) -> None:
        self._spoilt.update(route for route in self._in_use() if not self._faulty.isdisjoint(self._around(route)))

    def _forget(self, is_over: Callable[[_Run], bool]) -> None:
        self._runs = [run for run in self._runs if not is_over(run)]
