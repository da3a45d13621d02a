"""The correspondence test: each object in the field is worked alone, and the controller must see that very one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from controller.station.model import Block, Lie, Position, Signal, SignalKind
from controller.station.plan import Plan, Terminal, stop_lamp
from hil.commission.case import Case, Step, Subject, Trial
from hil.commission.steps import Do, Fail, Indicated, Light, Repair, Road, Wait
from hil.commission.times import road_ms, settle_ms, throw_ms
from hil.scenario.words import Unmet

GROUP = "Field and controller agree"


def wire_cases(plan: Plan) -> Iterator[Case]:
    station = plan.station
    for name in station.sections:
        subject = Subject("section", name)
        steps = (Seen(Fail(subject), subject, "occupied"), Seen(Repair(subject), subject, "clear"))
        yield Case(GROUP, str(subject), "ROUTE-11", steps, subject)
    for name in station.movables:
        yield _point_case(plan, Subject("point", name))
    for signal, lamps in plan.lamps.items():
        yield from (_lamp_case(plan, signal, lamp) for lamp in (stop_lamp(signal), *lamps))
    for name in station.level_crossings:
        yield _crossing_case(plan, Subject("crossing", name))
    for subject in (Subject("line", name) for name, line in station.lines.items() if line.block is not Block.NONE):
        steps = (Seen(Fail(subject), subject, "without its link"), Seen(Repair(subject), subject, "linked"))
        yield Case(GROUP, f"the link of {subject}", "BLOCK-2", steps, subject)


def _crossing_case(plan: Plan, road: Subject) -> Case:
    name, barriers = road.name, Wait(road_ms(plan.station.settings))
    others = tuple(each for each in plan.station.level_crossings if each != name)
    steps: list[Step] = [Seen(Fail(road), road, "faulty"), Seen(Repair(road), road, "sound")]
    steps += [Do(f"CLOSE {name}", f"OPEN {name}"), barriers, Road(name, "closed")]
    steps += [*(Road(each, "open") for each in others), Indicated("crossing", (name,), "closed")]
    steps += [Do(f"OPEN {name}"), barriers, Road(name, "open")]
    return Case(GROUP, str(road), "CROSSING-1", tuple(steps), road)


def _point_case(plan: Plan, point: Subject) -> Case:
    steps: list[Step] = [Do(f"THROW {point.name} plus"), Wait(throw_ms(plan.station.settings))]
    for position in (Position.MINUS, Position.PLUS):
        steps += [
            Throws(Lie(point.name, position)),
            Seen(Fail(point), point, "without detection"),
            Seen(Repair(point), point, position),
        ]
    return Case(GROUP, str(point), "POINT-2", tuple(steps), point)


def _lamp_case(plan: Plan, signal: Signal, lamp: str) -> Case:
    subject = Subject("signal", signal.name, lamp)
    steps: list[Step] = []
    if signal.kind is SignalKind.BLOCK:
        steps += [Do(f"BSL {signal.name}", f"DSL {signal.name}"), Wait(settle_ms(plan.station.settings))]
    if lamp == stop_lamp(signal):
        steps += [Seen(Fail(subject), subject, "failed"), Seen(Repair(subject), subject, "sound")]
    else:
        steps += [Seen(Light(subject), subject, "lit without a command"), Seen(Repair(subject), subject, "sound")]
    return Case(GROUP, str(subject), "SIGNAL-6", tuple(steps), subject)


@dataclass(frozen=True)
class Seen:
    """Only what changes counts, so that a standing fault elsewhere does not fail this object too."""

    step: Step
    subject: Subject
    state: str

    def run(self, trial: Trial) -> None:
        before = _picture(trial)
        self.step.run(trial)
        trial.bench.wait(settle_ms(trial.bench.plan.station.settings))
        _require_only(trial, self.subject, self.state, before)

    def __str__(self) -> str:
        return f"{self.step}: the controller shows it {self.state}, and no other change"


@dataclass(frozen=True)
class Throws:
    lie: Lie

    def run(self, trial: Trial) -> None:
        bench, (name, position) = trial.bench, self.lie
        subject, shown, before = Subject("point", name), _picture(trial), bench.snapshot()["points"]
        Do(f"THROW {name} {position}").run(trial)
        bench.wait(throw_ms(bench.plan.station.settings))
        after = bench.snapshot()["points"]
        moved = [each for each in after if after[each]["blades"] != before[each]["blades"]]
        if moved != [name] or after[name]["blades"] != position:
            seen = " and ".join(f"point {each} went to {after[each]['blades']}" for each in moved)
            subjects = [subject, *(Subject("point", each) for each in moved)]
            why = [*_pins(trial, subjects, "outputs"), *_pins(trial, subjects, "inputs")]
            raise Unmet(f"point {name} alone to go to {position} in the field", seen or "no point moved", why)
        _require_only(trial, subject, position, shown)

    def __str__(self) -> str:
        return f"give THROW {' '.join(self.lie)}: it alone moves, and the controller shows it so"


def _require_only(trial: Trial, subject: Subject, state: str, before: Mapping[Subject, str]) -> None:
    after = _picture(trial)
    others = [each for each in after if after[each] != before[each] and each != subject]
    if others or after[subject] != state or before[subject] == state:
        own = f"{subject} {after[subject]}{' as before' if after[subject] == before[subject] else ''}"
        seen = ", and ".join([own, *(f"{each} {after[each]}" for each in others)])
        crossed = [f"the wires of {subject} and of {other} may be crossed" for other in others]
        why = [*crossed, *_pins(trial, [subject, *others], "inputs")]
        raise Unmet(f"the controller to show {subject} {state}", f"it shows {seen}", why)


def _picture(trial: Trial) -> dict[Subject, str]:
    """Each object that has an input, as the controller shows it."""
    status, picture = trial.bench.status(), {}
    stop_lamps = {signal.name: stop_lamp(signal) for signal in trial.bench.plan.lamps}
    alarms = "\n".join(status["alarms"])
    differing = set()
    for terminal in trial.bench.plan.inputs:
        subject = Subject.of(terminal)
        picture[subject] = _state(subject, status, subject.lamp == stop_lamps.get(subject.name))
        if f"read {terminal} differently" in alarms:
            differing.add(subject)
    return picture | dict.fromkeys(differing, "read differently by the two channels")


def _state(subject: Subject, status: Mapping[str, Any], is_stop_lamp: bool) -> str:
    states = status.get(f"{subject.kind}s", {}).get(subject.name, ())
    if subject.kind == "crossing":
        return "faulty" if "faulty" in states else "sound"
    if subject.kind in ("line", "rbc"):
        return "without its link" if "link-lost" in states or "lost" in states else "linked"
    if subject.kind == "section":
        return "occupied" if "occupied" in states else "clear"
    if subject.kind == "point":
        return next((each for each in ("trailed", *Position) if each in states), "without detection")
    if f"{subject.lamp}-stray" in states:
        return "lit without a command"
    # A proceed lamp's failure is remembered until its signal next clears, so it says nothing of the input now.
    return "failed" if is_stop_lamp and f"{subject.lamp}-failed" in states else "sound"


def _pins(trial: Trial, subjects: Iterable[Subject], direction: str) -> Iterator[str]:
    if (wiring := trial.wiring) is None:
        return
    wanted = set(subjects)
    terminals: tuple[Terminal, ...] = getattr(wiring, direction)
    for n, terminal in enumerate(terminals):
        if Subject.of(terminal) in wanted:
            pins = " and ".join(str(getattr(channel, direction)[n]) for channel in wiring.channels.values())
            yield f"the controller has {direction.removesuffix('s')} {terminal} on {pins}"
