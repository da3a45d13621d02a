"""The operator: tidies up, gives any command at all, and changes his mind in front of a train."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random

from controller.channel.messages import Answer, Verdict
from controller.rules.verbs import VERBS
from controller.station.model import Diamond, Point
from controller.station.routes import with_force
from hil.field import Train
from hil.simulation import chores
from hil.simulation.precautions import Precautions
from hil.simulation.releases import Releases
from hil.simulation.script import Script
from hil.simulation.tally import ACCEPTED, FUNCTIONS, REFUSED, WITHHELD, Tally

ROUTE_VERBS = ("ROUTE", "SHUNT", "FORCE")
PATIENCE_MS = 20_000  # with a block, or a route that no train is waiting for
#: These wait longer, so that trains meet what they undo.
LONG_PATIENCE_MS = {"DRAS": 400_000, "DAFB": 200_000, "FORGET": 120_000, "OPEN": 60_000, "DILC": 60_000}


class Operator:
    def __init__(self, script: Script, random: Random, tally: Tally, releases: Releases, lookout: Precautions) -> None:
        self._script, self._random, self._tally, self._releases = script, random, tally, releases
        self._plan, self._lookout = script.plan, lookout
        self._since_ms: dict[str, int] = {}  # when each chore was first seen, or last tried

    def give(self, command: str) -> bool:
        answer = self.answer_to(command)
        return answer is not None and answer.verdict is Verdict.ACCEPTED

    def answer_to(self, command: str) -> Answer | None:
        """There is none if the command is withheld."""
        verb = command.split()[0]
        if (assumption := self._lookout.objection(command)) is not None:
            self._tally.count(WITHHELD, f"{verb} ({assumption.name})")
            return None
        answer = self._script.command(command)
        if answer.verdict is not Verdict.ACCEPTED:
            self._tally.count(REFUSED, answer.reasons[0].rule if answer.reasons else answer.verdict)
            return answer
        self._tally.count(ACCEPTED, verb)
        self._releases.accepted(command)
        return answer

    def guard(self, crossing: str) -> None:
        if not self._lookout.road_is_guarded(crossing):
            self._script.step(f"guard crossing {crossing}")
            self._tally.count(FUNCTIONS, "road guarded by hand")

    def do_a_chore(self) -> None:
        status, now_ms = self._script.status(), self._script.field.now_ms
        for name in self._plan.station.level_crossings:
            if self._lookout.road_is_guarded(name) and self._lookout.guard_may_leave(name):
                self._script.step(f"unguard crossing {name}")
        if status["hold"]:
            if status["resumable"]:
                self.give("RESUME")
            return
        unwanted = (text for route, text in chores.withdrawals(self._plan, status) if not self._is_wanted(route))
        waiting = [*chores.undoings(status), *unwanted, *chores.rethrows(status)]
        self._since_ms = {command: self._since_ms.get(command, now_ms) for command in waiting}
        if due := [command for command, since_ms in self._since_ms.items() if now_ms - since_ms >= _patience(command)]:
            command = self._random.choice(due)
            self._since_ms[command] = now_ms
            self.give(command)

    def _is_wanted(self, command: str) -> bool:
        route, trains = self._plan.by_command[command], self._script.field.trains.values()
        standing = self._lookout.trains_in(*route.sections)
        # A train that has halted on the first half of its track leaves the route to MID-2.
        in_use = any(train.is_moving or (train.held and not train.overran) for train in standing)
        automatic = route in chores.under_ras(self._plan, self._script.status())
        signals = {
            route.start.name,
            *(each.start.name for each in self._lookout.routes_set() if each.end is route.start),
        }
        ahead = ((train, self._lookout.outlook(train).signal) for train in trains)
        awaited = (
            signal.name for train, signal in ahead if signal and self._script.field.ground.permits(signal, train)
        )
        return in_use or automatic or not signals.isdisjoint(awaited)

    def give_any_command(self) -> None:
        """Of any verb in the table, and half the time at an object that a route or a train is using."""
        verb = self._random.choice([*VERBS, *ROUTE_VERBS[:2] * 4, *["THROW"] * 4, "CANCEL", "CANCEL"])
        if verb in ROUTE_VERBS:
            routes = [route for route in self._plan.routes if verb in ("FORCE", route.words[0])]
            if routes:
                command = self._random.choice(routes).command
                self.give(with_force(command) if verb == "FORCE" else command)
            return
        every, busy = self._names(), self._busy_names() if self._random.random() < 0.5 else {}
        words = [verb]
        for argument in VERBS[verb].arguments:
            # Between the bars stand kinds of name and keywords, as the decoder reads them.
            choices = [word for kind in argument.split("|") for word in busy.get(kind) or every.get(kind, [kind])]
            if not choices:
                return
            words.append(self._random.choice(choices))
        if verb in ("AFB", "TCAF"):
            self.guard(words[1])
        self.give(" ".join(words))

    def meddle(self, train: Train | None = None) -> None:
        """Take back the route in front of a moving train, and try to use its way for something else."""
        moving = [each for each in self._script.field.trains.values() if each.is_moving]
        train = train or (self._random.choice(moving) if moving else None)
        if train is None or train not in moving:
            return
        spans, signal = self._lookout.outlook(train)
        ahead = list(spans[1:])
        if signal is not None and not signal.foreign:
            ahead += self._lookout.way_beyond(signal, shunting=train.shunting)
            self.give(f"{self._random.choice(['CANCEL'] * 28 + ['DFP', 'TSLO'])} {signal.name}")
        machines = self._script.field.ground.machines
        points = [machines[span.element.name] for span in ahead if span.element.name in machines]
        sections = {span.element.section for span in ahead}
        across = [route for route in self._plan.routes if not sections.isdisjoint(route.sections)]
        if points and self._random.random() < 0.75:
            point = points[0] if self._random.random() < 0.7 else self._random.choice(points)
            self.give(f"THROW {point.name} {point.nearest.other}")
        elif across:
            self.give(self._random.choice(across).command)
        self._tally.count(FUNCTIONS, "meddled in front of a train")

    def _names(self) -> Mapping[str, Sequence[str]]:
        """A new kind of argument needs a row here."""
        station = self._plan.station
        kinds = {
            "signal": station.signals,
            "point": station.movables,
            "point or diamond": [name for name, each in station.elements.items() if isinstance(each, Point | Diamond)],
            "line": station.lines,
            "section": station.sections,
            "crossing": station.level_crossings,
        }
        return {kind: list(names) for kind, names in kinds.items()}

    def _busy_names(self) -> Mapping[str, Sequence[str]]:
        routes, circuits = self._lookout.routes_set(), self._script.field.ground.circuits
        occupied = [name for name, point in self._plan.station.movables.items() if circuits[point.section].occupied]
        status = self._script.status()
        shown = {**status["points"], **status["diamonds"]}
        return {
            "signal": [route.start.name for route in routes],
            "point": [*(lie.point for route in routes for lie in route.lies), *occupied * 3],
            "point or diamond": [name for name, states in shown.items() if "fouled" in states],
            "section": [name for route in routes for name in route.sections],
        }


def _patience(command: str) -> int:
    return LONG_PATIENCE_MS.get(command.split()[0], PATIENCE_MS)
