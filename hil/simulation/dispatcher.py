"""What the operator does for the trains: routes, and the special commands that get a train past a fault."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from random import Random
from typing import Any

from controller.station.chains import through_routes
from controller.station.compatibility import may_be_occupied
from controller.station.fouling import lying_toward, tight_joints
from controller.station.model import Block, Lie, Line, Signal
from controller.station.protection import locked_by
from controller.station.routes import Kind, Route, with_force
from hil.field import Train
from hil.field.devices import STROKE_MS
from hil.simulation.faults import Faults
from hil.simulation.operator import Operator
from hil.simulation.precautions import Precautions
from hil.simulation.script import Script


class Dispatcher:
    def __init__(
        self, script: Script, random: Random, operator: Operator, faults: Faults, lookout: Precautions
    ) -> None:
        self._script, self._random, self._operator, self._faults = script, random, operator, faults
        self._plan, self._station, self._lookout = script.plan, script.plan.station, lookout

    def serve(self, train: Train, signal: Signal) -> None:
        """Do something for a train that this signal holds."""
        if signal.foreign:
            return
        status, chance = self._script.status(), self._random.random
        own = [route for route in self._lookout.routes_set() if route.start is signal]
        waits = not train.is_moving and not train.shunting
        if "stopped" in status["signals"][signal.name] and chance() < 0.5:
            self._operator.give(f"RSLL {signal.name}")
        elif own:
            self._override(own[-1], status, call_on=waits and chance() < 0.3)
        else:
            self._set_a_route(train, signal, status)

    def _through_routes(self, line: Line) -> list[Route]:
        entries = (signal for signal in self._station.signals.values() if signal.rear == line.tracks[0])
        return [route for entry in entries for route in through_routes(self._plan, entry)]

    def can_miss_a_train(self, line: Line) -> bool:
        """The through track from this line has a slow track circuit."""
        circuits = self._script.field.ground.circuits
        return any(circuits[name].slow for route in self._through_routes(line) for name in route.sections)

    def set_through(self, line: Line, *, automatic: bool) -> bool:
        """Set the through track's routes before a train comes from this line. Returns whether they all stand."""
        routes = self._through_routes(line)
        status, standing = self._script.status(), self._lookout.routes_set()
        missing = [route for route in reversed(routes) if route not in standing]
        if not routes or not all(self._is_open(route, status) and self._looks_free(route, status) for route in missing):
            return False
        if not all(self._operator.give(route.command) for route in missing):
            return False
        if automatic:
            self._script.wait(STROKE_MS)
            self._operator.give(f"RAS {routes[0].start.name}")
        return True

    def _set_a_route(self, train: Train, signal: Signal, status: Mapping[str, Any]) -> None:
        kind, chance = Kind.SHUNT if train.shunting else Kind.TRAIN, self._random.random
        routes = [route for route in self._plan.routes_from[signal] if route.kind is kind]
        routes = [route for route in routes if self._is_open(route, status)]
        onward = [route for route in routes if self._leads_on(route, status)] or routes
        free = [route for route in onward if self._looks_free(route, status)]
        # Trains mostly follow one another, so a line that one is still on is the likelier.
        free += [route for route in free if self._follows_a_train(route)] * 3
        if not (choices := routes if chance() < 0.1 else free):
            if onward and not train.is_moving and chance() < 0.2:
                self._operator.give(_command([self._random.choice(onward)], forced=True))
            return
        parts = [self._random.choice(choices)]
        while kind is Kind.SHUNT and isinstance(parts[-1].end, Signal) and chance() < 0.5:
            further = [route for route in self._plan.routes_from[parts[-1].end] if route.kind is kind]
            if not (further := [route for route in further if route not in parts and self._looks_free(route, status)]):
                break
            parts.append(self._random.choice(further))
        if (joints := tight_joints(self._station, parts[0].steps)) and chance() < 0.3:
            joint = self._random.choice(joints)
            self._lay(filter(None, [lying_toward(self._station, joint)]))
            self._faults.foul_from(joint.section)
        answer = self._operator.answer_to(_command(parts))
        if answer and answer.reasons and all(reason.rule in ("ROUTE-12", "CROSSING-2") for reason in answer.reasons):
            self._operator.give(_command(parts, forced=True))

    def _override(self, route: Route, status: Mapping[str, Any], *, call_on: bool) -> None:
        """The route is set, and its signal stays at stop."""
        overlaps = (step for way in self._plan.protections[route] if way.overlap for step in way.overlap.steps)
        shown = {**status["points"], **status["diamonds"]}
        names = dict.fromkeys(step.element.name for step in (*route.steps, *overlaps))
        if fouled := [name for name in names if {"fouled", "overridden"} & set(shown.get(name, ())) == {"fouled"}]:
            self._operator.give(f"AVG {self._random.choice(fouled)}")
        elif lies := self._occupied_flank(route, status):
            self._operator.give(f"MFMZ {' '.join(lies[0])}")
        elif call_on:
            for name, crossing in self._station.level_crossings.items():
                if not names.keys().isdisjoint(crossing.tracks) and "closed-for-good" not in status["crossings"][name]:
                    self._operator.give(f"CLOSE {name}")
            self._operator.give(f"CH1 {route.start.name}")

    def _occupied_flank(self, route: Route, status: Mapping[str, Any]) -> list[Lie]:
        """FLANK-6: the protecting points that the route could not throw."""
        lies = locked_by(self._station, self._plan.protections[route][0].own_flank)
        wrong = (lie for lie in lies if lie.position.other in status["points"][lie.point])
        return [lie for lie in wrong if "occupied" in status["sections"][self._station.movables[lie.point].section]]

    def _lay(self, lies: Iterable[Lie]) -> None:
        shown = self._script.status()["points"]
        if [
            lie
            for lie in lies
            if lie.position not in shown[lie.point] and self._operator.give(f"THROW {' '.join(lie)}")
        ]:
            self._script.wait(STROKE_MS)

    def call_in(self, signal: Signal) -> bool:
        """Lay a free way by hand, secure it, and give CH2 or CH3. Returns whether that shows."""
        status, verb = self._script.status(), self._random.choice(signal.call_on)
        routes = (route for route in self._plan.routes_from[signal] if route.kind is Kind.TRAIN)
        if not (free := [route for route in routes if self._looks_free(route, status)]):
            return False
        self._lay(self._random.choice(free).lies)
        way = self._lookout.way_beyond(signal)
        if not (self._lookout.is_free(way) and self._lookout.is_laid(way)):
            return False
        for road in self._lookout.roads_across(way):
            self._operator.guard(road.name)
        bars = [f"BMAM {end}" for end in self._plan.ends_of(signal) if verb == "CH2"]
        for command in [*self._lookout.blocks_missing(signal), *bars]:
            self._operator.give(command)
        return self._operator.give(f"{verb} {signal.name}")

    def _looks_free(self, route: Route, status: Mapping[str, Any]) -> bool:
        for passage in route.passages:
            states = status["sections"][passage.section]
            if "locked" in states or ("occupied" in states and not may_be_occupied(self._station, passage)):
                return False
        points = ((status["points"][name], position) for name, position in route.lies)
        held = any("locked" in states and position not in states for states, position in points)
        return not held and not status["hold"]

    def _follows_a_train(self, route: Route) -> bool:
        return isinstance(route.end, Line) and bool(self._lookout.trains_in(*self._station.sections_of(route.end)))

    def _is_open(self, route: Route, status: Mapping[str, Any]) -> bool:
        line = route.end
        return not isinstance(line, Line) or line.block is Block.NONE or "out" in status["lines"][line.name]

    def _leads_on(self, route: Route, status: Mapping[str, Any]) -> bool:
        if not isinstance(route.end, Signal) or route.kind is Kind.SHUNT:
            return True
        onward = self._plan.routes_from[route.end]
        return any(each.kind is Kind.TRAIN and self._is_open(each, status) for each in onward)


def _command(parts: Sequence[Route], *, forced: bool = False) -> str:
    lies = (str(lie) for part in parts for lie in part.lies)
    command = " ".join([*parts[0].words[:2], parts[-1].end_label, *lies])
    return with_force(command) if forced else command
