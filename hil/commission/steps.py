"""The steps that cases are made of. To add one, write a frozen dataclass with `run` and `__str__`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from controller.channel.messages import Verdict
from controller.station.aspects import BLUE, RED
from controller.station.model import Lie
from hil.commission.case import Subject, Trial
from hil.scenario.words import Unmet
from hil.virtual import CYCLE_MS

STOP, SHUNT, CALL_ON = "stop", "Aa", "call-on"


@dataclass(frozen=True)
class Do:
    command: str
    undone_by: str | None = None  # routes need none: the runner releases them

    def run(self, trial: Trial) -> None:
        answer = trial.bench.command(self.command)
        if answer.verdict is not Verdict.ACCEPTED:
            raise Unmet(f"{self.command} to be accepted", f"it was {answer.verdict}", answer.reasons)
        if self.undone_by is not None:
            trial.undo[self] = partial(trial.bench.command, self.undone_by)

    def __str__(self) -> str:
        return f"give {self.command}"


@dataclass(frozen=True)
class Refuse:
    commands: tuple[str, ...]
    rule: str
    or_rules: tuple[str, ...] = ()

    def run(self, trial: Trial) -> None:
        for command in self.commands:
            answer = trial.bench.command(command)
            if answer.verdict is not Verdict.REFUSED:
                raise Unmet(f"{command} to be refused", f"it was {answer.verdict}", answer.reasons)
            if all(reason.rule not in (self.rule, *self.or_rules) for reason in answer.reasons):
                raise Unmet(f"{command} to be refused because of {self.rule}", "other rules refused it", answer.reasons)

    def __str__(self) -> str:
        return f"{self.rule} refuses {'; '.join(self.commands)}"


#: For each kind of object: the field's actions that fail and repair it, and the same in words.
_FAULTS = {
    "section": ("occupy", "clear", "occupy {}", "clear {}"),
    "point": ("fail_point", "repair_point", "cut the detection of {}", "restore the detection of {}"),
    "signal": ("fail_lamp", "repair_lamp", "put out {}", "repair {}"),
    "crossing": ("fail_crossing", "repair_crossing", "put out the road lights of {}", "repair {}"),
    "line": ("fail_link", "repair_link", "cut the link of {}", "restore the link of {}"),
}


def _action(verb: str, subject: Subject) -> dict[str, str]:
    return {"do": verb, subject.kind: subject.name, **({"lamp": subject.lamp} if subject.lamp else {})}


@dataclass(frozen=True)
class Fail:
    subject: Subject

    def run(self, trial: Trial) -> None:
        trial.bench.act(_action(_FAULTS[self.subject.kind][0], self.subject))
        trial.undo[self.subject] = partial(Repair(self.subject).run, trial)

    def __str__(self) -> str:
        return _FAULTS[self.subject.kind][2].format(self.subject)


@dataclass(frozen=True)
class Light:
    """A stray feed."""

    subject: Subject

    def run(self, trial: Trial) -> None:
        trial.bench.act(_action("light_lamp", self.subject))
        trial.undo[self.subject] = partial(Repair(self.subject).run, trial)

    def __str__(self) -> str:
        return f"light {self.subject} without a command"


@dataclass(frozen=True)
class Jam:
    subject: Subject

    def run(self, trial: Trial) -> None:
        trial.bench.act(_action("jam_crossing", self.subject))
        trial.undo[self.subject] = partial(Repair(self.subject).run, trial)

    def __str__(self) -> str:
        return f"jam the barriers of {self.subject}"


@dataclass(frozen=True)
class Repair:
    subject: Subject

    def run(self, trial: Trial) -> None:
        trial.bench.act(_action(_FAULTS[self.subject.kind][1], self.subject))
        trial.undo.pop(self.subject, None)

    def __str__(self) -> str:
        return _FAULTS[self.subject.kind][3].format(self.subject)


@dataclass(frozen=True)
class Wait:
    ms: int

    def run(self, trial: Trial) -> None:
        trial.bench.wait(self.ms)

    def __str__(self) -> str:
        return f"wait {self.ms / 1000:g} s"


@dataclass(frozen=True)
class Watch:
    """Wait, and note each lamp that comes on: one on a crossed wire burns only until the right one is missed."""

    ms: int

    def run(self, trial: Trial) -> None:
        bench = trial.bench
        every_ms = max(CYCLE_MS, round(bench.plan.station.settings.lamp_proof_s * 1000) - CYCLE_MS)
        before = _permissive_lamps(bench.snapshot())
        for _ in range(0, self.ms, every_ms):
            bench.wait(every_ms)
            trial.lit.update(dict.fromkeys(sorted(_permissive_lamps(bench.snapshot()) - before)))

    def __str__(self) -> str:
        return f"watch the lamps for {self.ms / 1000:g} s"


def _permissive_lamps(field: Mapping[str, Any]) -> set[Subject]:
    lit = ((name, lamp) for name, head in field["signals"].items() for lamp in head["lit"])
    return {Subject("signal", name, lamp) for name, lamp in lit if lamp not in (RED, BLUE)}


@dataclass(frozen=True)
class Shows:
    """What a driver sees, and the track inductors that go with it (SIGNAL-7)."""

    signal: str
    aspect: str

    def run(self, trial: Trial) -> None:
        bench, name = trial.bench, self.signal
        field = bench.snapshot()
        head = field["signals"][name]
        if head["aspect"] != self.aspect:
            lamps = f"lit: {', '.join(head['lit'])}" if head["lit"] else "dark"
            watched = [f"{lamp} came on in the field" for lamp in trial.lit]
            why = [*bench.explain("signal", name), *watched]
            raise Unmet(f"signal {name} to show {self.aspect}", f"it shows {head['aspect']} ({lamps})", why)
        fitted = bench.plan.station.signals[name].inductors
        wanted = [hz for hz in fitted if self.aspect in (STOP, SHUNT, CALL_ON) or (hz == 1000 and self.aspect != "V")]
        if fitted and (active := field["inductors"][name]["active_hz"]) != wanted:
            raise Unmet(f"the inductors of signal {name} to be active at {_hz(wanted)}", f"they are at {_hz(active)}")

    def __str__(self) -> str:
        return f"signal {self.signal} shows {self.aspect}"


def _hz(frequencies: list[int]) -> str:
    return f"{' and '.join(map(str, frequencies))} Hz" if frequencies else "no frequency"


@dataclass(frozen=True)
class Drops:
    """SIGNAL-1: in the cycle that sees the loss."""

    signal: str

    def run(self, trial: Trial) -> None:
        trial.bench.wait(CYCLE_MS)
        Shows(self.signal, STOP).run(trial)

    def __str__(self) -> str:
        return f"signal {self.signal} goes to stop within one cycle"


@dataclass(frozen=True)
class Lying:
    """Where the blades really are."""

    lies: tuple[Lie, ...]

    def run(self, trial: Trial) -> None:
        points = trial.bench.snapshot()["points"]
        for name, position in self.lies:
            if (blades := points[name]["blades"]) != position:
                raise Unmet(f"point {name} to lie {position} in the field", f"its blades lie {blades}")

    def __str__(self) -> str:
        return f"the blades lie {' '.join(map(str, self.lies))}"


@dataclass(frozen=True)
class Road:
    """Where the barriers really are."""

    crossing: str
    barriers: str

    def run(self, trial: Trial) -> None:
        if (seen := trial.bench.snapshot()["crossings"][self.crossing]["barriers"]) != self.barriers:
            why = trial.bench.explain("crossing", self.crossing)
            raise Unmet(f"crossing {self.crossing} to be {self.barriers} in the field", f"it is {seen}", why)

    def __str__(self) -> str:
        return f"crossing {self.crossing} is {self.barriers} in the field"


@dataclass(frozen=True)
class Indicated:
    """The controller shows each of these objects in a state, or with `on` false none of them."""

    kind: str
    names: tuple[str, ...]
    state: str
    on: bool = True

    def run(self, trial: Trial) -> None:
        states = trial.bench.status()[f"{self.kind}s"]
        for name in self.names:
            if (self.state in states[name]) != self.on:
                seen = f"it is shown {', '.join(states[name]) or 'free'}"
                raise Unmet(f"{self.kind} {name} {self._wanted}", seen, trial.bench.explain(self.kind, name))

    @property
    def _wanted(self) -> str:
        return f"{'' if self.on else 'not '}to be shown {self.state}"

    def __str__(self) -> str:
        many = len(self.names) > 1
        objects = f"{self.kind}{'s' if many else ''} {', '.join(self.names)}"
        return f"{objects} {'are' if many else 'is'} {'' if self.on else 'not '}shown {self.state}"


@dataclass(frozen=True)
class NothingSet:
    def run(self, trial: Trial) -> None:
        if held := still_held(trial.bench.status()):
            raise Unmet("everything to be released", ", and ".join(held))

    def __str__(self) -> str:
        return "no route is set, and nothing is locked"


def still_held(status: Mapping[str, Any]) -> list[str]:
    held = [f"{route['route']} is set" for route in status["routes"]]
    for kind in ("section", "point"):
        locked = (name for name, states in status[f"{kind}s"].items() if "locked" in states or "overlap" in states)
        held += (f"{kind} {name} is locked" for name in locked)
    return held
