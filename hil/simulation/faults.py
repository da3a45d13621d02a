"""The faults that the interlocking claims to survive, and their repair. To add one, give it a row in KINDS."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import NamedTuple

from controller.rules.assumptions import Assumption
from controller.station.aspects import MAIN_LAMPS, WHITE, WHITE_FLASHING
from controller.station.model import Block, Signal
from controller.station.plan import Terminal, stop_lamp
from hil.assumed import keeps
from hil.simulation.releases import Releases
from hil.simulation.script import Script
from hil.simulation.sight import Sight
from hil.simulation.tally import FAULTS, Tally
from hil.virtual import CYCLE_MS

MOST_AT_ONCE = 3
LATELY_MS = 10_000
TRACK = "any track circuit"
_PERMITTING = (*MAIN_LAMPS, WHITE, WHITE_FLASHING)


@dataclass(frozen=True)
class Fault:
    step: str
    repair: tuple[str, ...] = ()
    device: str = TRACK
    sections: tuple[str, ...] = ()  # the track circuits whose evidence it spoils
    signals: tuple[str, ...] = ()  # those whose lamps the controller cannot read
    then: str | None = None  # a second step


class Targets:
    """Picks what fails: half the time, something that a route or a train is using."""

    def __init__(self, script: Script, random: Random) -> None:
        self.plan, self.random, self.station = script.plan, random, script.plan.station
        self.under_trains = [name for train in script.field.trains.values() for name in train.sections]
        self.trains, self.sight = list(script.field.trains.values()), Sight(script)
        self._routes = [self.plan.by_command[each["command"]] for each in script.status()["routes"]]

    def _pick(self, busy: Sequence[str], every: Sequence[str]) -> str:
        return self.random.choice(busy if busy and self.random.random() < 0.5 else every)

    def section(self) -> str:
        return self._pick([name for route in self._routes for name in route.sections], list(self.station.sections))

    def point(self) -> str:
        return self._pick([lie.point for route in self._routes for lie in route.lies], list(self.station.movables))

    def signal(self) -> Signal:
        ahead = [self.sight.outlook(train).signal for train in self.trains]
        busy = [*(route.start for route in self._routes), *(each for each in ahead if each and not each.foreign)]
        return self.station.signals[self._pick([each.name for each in busy], list(self.station.signals))]

    def terminal(self) -> Terminal:
        kind = self.random.choice(self.plan.inputs).kind if self.random.random() < 0.5 else "section"
        if kind == "section":
            return Terminal(kind, self.section(), "clear")
        return self.random.choice([each for each in self.plan.inputs if each.kind == kind])


def _fails_occupied(targets: Targets) -> Fault:
    return _occupied(targets.section())


def _occupied(name: str) -> Fault:
    return Fault(f"occupy {name}", (f"clear {name}",), sections=(name,))


def _flickers(targets: Targets) -> Fault:
    name = targets.section()
    return Fault(f"flicker {name} {targets.random.choice([0.1, 0.3, 0.9, 1.5])}", sections=(name,))


@keeps(Assumption.DEVICES)
def _loses_shunt(targets: Targets) -> Fault | None:
    """For less than the time that ROUTE-11 bridges. A longer loss is a failure to the wrong side."""
    cycles = round(targets.station.settings.clear_delay_s * 1000) // CYCLE_MS - 1
    if not targets.under_trains or cycles < 1:
        return None
    name, seconds = targets.random.choice(targets.under_trains), targets.random.randint(1, cycles) * CYCLE_MS / 1000
    return Fault(f"lose shunt {name} {seconds:.1f}", sections=(name,))


def _at_a_point(verb: str) -> Callable[[Targets], Fault | None]:
    def draw(targets: Targets) -> Fault | None:
        if not targets.station.movables:
            return None
        name = targets.point()
        return Fault(f"{verb} point {name}", (f"repair point {name}",), f"point {name}")

    return draw


def _at_a_crossing(verb: str) -> Callable[[Targets], Fault | None]:
    def draw(targets: Targets) -> Fault | None:
        if not targets.station.level_crossings:
            return None
        name = targets.random.choice(list(targets.station.level_crossings))
        return Fault(f"{verb} crossing {name}", (f"repair crossing {name}",), f"crossing {name}")

    return draw


def _at_a_lamp(verb: str) -> Callable[[Targets], Fault | None]:
    def draw(targets: Targets) -> Fault | None:
        if not targets.station.signals:
            return None
        signal = targets.signal()
        lamp = f"{signal.name} {targets.random.choice([stop_lamp(signal), *targets.plan.lamps[signal]])}"
        return Fault(f"{verb} lamp {lamp}", (f"repair lamp {lamp}",), f"signal {lamp}")

    return draw


def _shows_a_false_permission(targets: Targets) -> Fault | None:
    """Chance alone would seldom bring a stray lamp and a dark stop lamp together."""
    signal = targets.signal() if targets.station.signals else None
    if signal is None:
        return None
    lamp = targets.random.choice([each for each in targets.plan.lamps[signal] if each in _PERMITTING])
    stray, stop = f"{signal.name} {lamp}", f"{signal.name} {stop_lamp(signal)}"
    if lamp == WHITE_FLASHING:
        return Fault(f"light lamp {stray}", (f"repair lamp {stray}",), f"signal {stray}")
    repair = (f"repair lamp {stray}", f"repair lamp {stop}")
    return Fault(f"light lamp {stray}", repair, f"signal {stray}", then=f"fail lamp {stop}")


def _misses_a_signal(targets: Targets) -> Fault | None:
    free = (train for train in targets.trains if not (train.held or train.trespass))
    trains = [train for train in free if (ahead := targets.sight.first_at_stop(train))[0] and ahead[1] == 0]
    if not trains:
        return None
    name, metres = targets.random.choice(trains).name, targets.random.choice([0, 0, 30, 150, 400])
    return Fault(f"overrun {name} {metres}", device=f"train {name}")


def _in_one_channel(verb: str) -> Callable[[Targets], Fault]:
    def draw(targets: Targets) -> Fault:
        terminal = targets.terminal()
        kind, name, function = terminal
        where = f"input {targets.random.choice('AB')} {terminal}"
        repair = [f"repair {where}"]
        if verb == "invert":
            # A disputed input is believed again once both channels have read it off, so the maintainer opens it.
            device = f"lamp {name} {function}" if kind == "signal" else f"{kind} {name}"
            device = {"line": f"link {name}", "rbc": "rbc"}.get(kind, device)
            repair += [f"flicker {name} 0.5"] if kind == "section" else [f"fail {device}", f"repair {device}"]
        if kind == "section":
            return Fault(f"{verb} {where}", tuple(repair), sections=(name,))
        if kind == "signal":
            return Fault(f"{verb} {where}", tuple(repair), str(terminal), signals=(name,))
        return Fault(f"{verb} {where}", tuple(repair), f"{kind} {name}")

    return draw


def _loses_link(targets: Targets) -> Fault | None:
    lines = [name for name, line in targets.station.lines.items() if line.block is not Block.NONE]
    if not lines:
        return None
    name = targets.random.choice(lines)
    return Fault(f"fail link {name}", (f"repair link {name}",), f"line {name}")


def _restarts(targets: Targets) -> Fault:
    return Fault("restart", device="the controller", sections=tuple(targets.station.sections))


class Kind(NamedTuple):
    weight: int
    draw: Callable[[Targets], Fault | None]


KINDS: Mapping[str, Kind] = {
    "track occupied": Kind(6, _fails_occupied),
    "track flickers": Kind(6, _flickers),
    "shunt lost": Kind(10, _loses_shunt),
    "detection lost": Kind(5, _at_a_point("fail")),
    "point obstructed": Kind(5, _at_a_point("obstruct")),
    "lamp dark": Kind(6, _at_a_lamp("fail")),
    "lamp stray": Kind(4, _at_a_lamp("light")),
    "false permission": Kind(2, _shows_a_false_permission),
    "signal missed": Kind(5, _misses_a_signal),
    "barriers jammed": Kind(4, _at_a_crossing("jam")),
    "road lights failed": Kind(4, _at_a_crossing("fail")),
    "link lost": Kind(4, _loses_link),
    "input stale": Kind(5, _in_one_channel("stale")),
    "input differs": Kind(5, _in_one_channel("invert")),
    "restart": Kind(1, _restarts),
}


class _Standing(NamedTuple):
    fault: Fault
    topic: str
    until_ms: int


class Faults:
    def __init__(self, script: Script, random: Random, tally: Tally, releases: Releases) -> None:
        self._script, self._random, self._tally, self._releases = script, random, tally, releases
        self._standing: list[_Standing] = []
        self._numbers = count(1)
        self._unread_ms: dict[tuple[str, str], int] = {}  # when each section or signal last could not be believed

    def cause_one(self) -> None:
        [name] = self._random.choices(list(KINDS), [kind.weight for kind in KINDS.values()])
        self._cause(name, KINDS[name].draw(Targets(self._script, self._random)), (2, 10, 30, 120))

    def foul_from(self, section: str) -> None:
        """The section beyond a joint without clearance shows occupied, for long enough to hold up a train."""
        self._cause("joint fouled", _occupied(section), (120, 240))

    def _cause(self, name: str, fault: Fault | None, durations_s: Sequence[int]) -> None:
        if fault is None or not self._fails_to_the_safe_side(fault) or len(self._standing) >= MOST_AT_ONCE:
            return
        lasts_ms = self._random.choice(durations_s) * 1000 if fault.repair else 0
        self._standing.append(_Standing(fault, f"fault {next(self._numbers)}", self._script.field.now_ms + lasts_ms))
        self._tell_releases()
        self._tally.count(FAULTS, name)
        for step in filter(None, (fault.step, fault.then)):
            self._script.step(step, self._standing[-1].topic)

    @keeps(Assumption.DEVICES)
    def _fails_to_the_safe_side(self, fault: Fault) -> bool:
        """Both channels could misread one input alike, and two track circuits that fail in turn look like a train."""
        return all(each.fault.device != fault.device for each in self._standing)

    def lately_in(self, kind: str, *names: str) -> bool:
        """The controller cannot trust its inputs from one of these sections or signals, or could not just now."""
        since_ms = self._script.field.now_ms - LATELY_MS
        standing = (each.fault.sections if kind == "section" else each.fault.signals for each in self._standing)
        return any(name in its for its in standing for name in names) or any(
            self._unread_ms.get((kind, name), since_ms) > since_ms for name in names
        )

    def keep_in_the_scenario(self, *steps: str) -> None:
        """Without the faults that begin so, a shortened scenario would expect a reaction to nothing."""
        topics = {entry.topic for entry in self._script.entries if entry.text.startswith(steps)}
        for entry in self._script.entries:
            entry.topic = None if entry.topic in topics else entry.topic

    def repair(self, *, everything: bool = False) -> None:
        for each in list(self._standing):
            if everything or each.until_ms <= self._script.field.now_ms:
                for step in each.fault.repair:
                    self._script.step(step, each.topic)
                self._standing.remove(each)
                for kind, names in (("section", each.fault.sections), ("signal", each.fault.signals)):
                    self._unread_ms.update(((kind, name), self._script.field.now_ms) for name in names)
                self._tell_releases()

    def _tell_releases(self) -> None:
        self._releases.track_circuits_faulty(name for each in self._standing for name in each.fault.sections)
