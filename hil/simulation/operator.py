"""The operator: sets routes for the trains, tidies up, and now and then gives any command at all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

from controller.channel.messages import Verdict
from controller.rules.verbs import VERBS
from controller.station.compatibility import may_be_occupied
from controller.station.model import Block, Line, Orientation, Signal
from controller.station.routes import Kind, Route
from hil.field import Train
from hil.simulation import chores
from hil.simulation.lookout import Lookout
from hil.simulation.releases import Releases
from hil.simulation.script import Script
from hil.simulation.tally import ACCEPTED, REFUSED, WITHHELD, Tally

ROUTE_VERBS = ("ROUTE", "SHUNT", "FORCE")
PATIENCE_MS = 20_000  # with a block, or a route that no train is waiting for


class Operator:
    def __init__(self, script: Script, random: Random, tally: Tally, releases: Releases) -> None:
        self._script, self._random, self._tally, self._releases = script, random, tally, releases
        self._plan, self._lookout = script.plan, Lookout(script)
        self._since_ms: dict[str, int] = {}  # when each chore was first seen, or last tried

    def give(self, command: str) -> None:
        verb = command.split()[0]
        if not self._lookout.allows(command):
            self._tally.count(WITHHELD, verb)
            return
        answer = self._script.command(command)
        if answer.verdict is not Verdict.ACCEPTED:
            self._tally.count(REFUSED, answer.reasons[0].rule if answer.reasons else answer.verdict)
            return
        self._tally.count(ACCEPTED, verb)
        if (route := self._lookout.route_of(command)) is not None:
            self._releases.route_set(route)

    def serve(self, train: Train, signal: Signal) -> None:
        """Do something for a train that this signal holds."""
        status = self._script.bench.status()
        kind = Kind.SHUNT if train.shunting else Kind.TRAIN
        routes = [route for route in self._plan.routes_from[signal] if route.kind is kind and self._is_open(route)]
        if "stopped" in status["signals"][signal.name] and self._random.random() < 0.5:
            self.give(f"RSLL {signal.name}")
        elif routes and not any(route.start is signal for route in self._lookout.routes_set()):
            onward = [route for route in routes if self._leads_on(route)] or routes
            free = [route for route in onward if self._looks_free(route, status)]
            if choices := routes if self._random.random() < 0.1 else free:
                self.give(self._random.choice(choices).command)

    def _looks_free(self, route: Route, status: Mapping[str, Any]) -> bool:
        for passage in route.passages:
            states = status["sections"][passage.section]
            if "locked" in states or ("occupied" in states and not may_be_occupied(self._plan.station, passage)):
                return False
        points = ((status["points"][name], position) for name, position in route.lies)
        held = any("locked" in states and position not in states for states, position in points)
        return not held and not status["hold"] and self._lookout.allows(route.command)

    def _is_open(self, route: Route) -> bool:
        line = route.end
        if not isinstance(line, Line) or line.block is Block.NONE:
            return True
        return self._script.orientations[line.name] is Orientation.OUT

    def _leads_on(self, route: Route) -> bool:
        if not isinstance(route.end, Signal) or route.kind is Kind.SHUNT:
            return True
        return any(each.kind is Kind.TRAIN and self._is_open(each) for each in self._plan.routes_from[route.end])

    def do_a_chore(self) -> None:
        status, now_ms = self._script.bench.status(), self._script.field.now_ms
        if status["hold"]:
            if status["resumable"]:
                self.give("RESUME")
            return
        unwanted = (text for route, text in chores.withdrawals(self._plan, status) if not self._is_wanted(route))
        waiting = [*chores.undoings(status), *unwanted, *chores.rethrows(status)]
        self._since_ms = {command: self._since_ms.get(command, now_ms) for command in waiting}
        if due := [command for command, since_ms in self._since_ms.items() if now_ms - since_ms >= PATIENCE_MS]:
            command = self._random.choice(due)
            self._since_ms[command] = now_ms
            self.give(command)

    def _is_wanted(self, command: str) -> bool:
        route, trains = self._plan.by_command[command], self._script.field.trains.values()
        in_use = any(train.is_moving for train in self._lookout.trains_in(*route.sections))
        return in_use or any(route.start.name in train.seen_clear for train in trains)

    def give_any_command(self) -> None:
        """Of any verb in the table, and half the time at an object that a route or a train is using."""
        verb = self._random.choice([*VERBS, *ROUTE_VERBS[:2] * 3, "THROW", "THROW", "CANCEL"])
        if verb in ROUTE_VERBS:
            routes = [route for route in self._plan.routes if verb in ("FORCE", route.words[0])]
            if routes:
                command = self._random.choice(routes).command
                self.give(f"FORCE {command.removeprefix('ROUTE ')}" if verb == "FORCE" else command)
            return
        every, busy = self._names(), self._busy_names() if self._random.random() < 0.5 else {}
        words = [verb]
        for argument in VERBS[verb].arguments:
            # Between the bars stand kinds of name and keywords, as the decoder reads them.
            choices = [word for kind in argument.split("|") for word in busy.get(kind) or every.get(kind, [kind])]
            if not choices:
                return
            words.append(self._random.choice(choices))
        self.give(" ".join(words))

    def _names(self) -> Mapping[str, Sequence[str]]:
        """A new kind of argument needs a row here."""
        station = self._plan.station
        kinds = {
            "signal": station.signals,
            "point": station.movables,
            "line": station.lines,
            "section": station.sections,
        }
        return {kind: list(names) for kind, names in kinds.items()}

    def _busy_names(self) -> Mapping[str, Sequence[str]]:
        routes, circuits = self._lookout.routes_set(), self._script.field.ground.circuits
        occupied = [name for name, point in self._plan.station.movables.items() if circuits[point.section].occupied]
        return {
            "signal": [route.start.name for route in routes],
            "point": [*(lie.point for route in routes for lie in route.lies), *occupied * 3],
        }
