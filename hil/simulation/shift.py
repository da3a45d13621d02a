"""A run is a row of shifts. Each starts a fresh station, works it for half an hour, and closes it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from random import Random

from controller.rules.interlocking import Interlocking
from controller.station.model import Orientation, Station
from controller.station.routes import Kind
from hil.scenario.runner import ScenarioFailed
from hil.simulation.closing import close
from hil.simulation.dispatcher import Dispatcher
from hil.simulation.faults import Faults
from hil.simulation.neighbours import Neighbours
from hil.simulation.operator import Operator
from hil.simulation.precautions import Precautions
from hil.simulation.reactions import Reactions
from hil.simulation.releases import WHOLE_KMH, Releases
from hil.simulation.script import Entry, NewBench, Script, complaint
from hil.simulation.stops import Stops
from hil.simulation.tally import EXCUSED, FUNCTIONS, MOVEMENTS, Tally
from hil.simulation.timetable import Staff, Timetable
from hil.virtual import CYCLE_MS, VirtualBench

SHIFT_MS = 1_800_000
SPELL_MS = 300_000  # how long the operator's temper and the weather last


@dataclass(frozen=True)
class Shift:
    seed: int
    number: int  # from 1
    length_ms: int = SHIFT_MS


@dataclass(frozen=True)
class Failure:
    shift: Shift
    complaint: tuple[str, ...]  # what went wrong, and then one reason a line
    orientations: Mapping[str, Orientation]
    service: tuple[Entry, ...]
    closing: tuple[Entry, ...]  # none if it failed in service


def shifts(seed: int, hours: float) -> Iterator[Shift]:
    total_ms = round(hours * 3_600_000)
    for number, began_ms in enumerate(range(0, total_ms, SHIFT_MS), 1):
        yield Shift(seed, number, min(SHIFT_MS, total_ms - began_ms))


def simulate(
    logic: Interlocking, seed: int, hours: float, tally: Tally, new_bench: NewBench = VirtualBench
) -> Failure | None:
    """It stops at the first failure."""
    return next(filter(None, (run_shift(logic, shift, tally, new_bench) for shift in shifts(seed, hours))), None)


def run_shift(logic: Interlocking, shift: Shift, tally: Tally, new_bench: NewBench = VirtualBench) -> Failure | None:
    random = Random(f"{shift.seed} {shift.number}")
    script = Script(logic, _orientations(logic.plan.station, random), new_bench)
    in_service = None
    try:
        script.begin()
        _work(script, random, tally, shift.length_ms)
        in_service = len(script.entries)
        close(script, tally)
    except ScenarioFailed as failed:
        service = tuple(script.entries[:in_service])
        return Failure(shift, complaint(failed), script.orientations, service, tuple(script.entries[len(service) :]))
    return None


def _orientations(station: Station, random: Random) -> dict[str, Orientation]:
    """Mostly the normal ones. The other lines take turns, so that trains can come and go."""
    ways = [Orientation.IN, Orientation.OUT]
    random.shuffle(ways)
    return {
        name: line.normal if line.normal and random.random() < 0.75 else random.choice(ways) if line.normal else way
        for (name, line), way in zip(station.lines.items(), ways * len(station.lines), strict=False)
    }


def _slow_down_short_sections(script: Script) -> None:
    """Those that WHOLE-1 is meant for."""
    station = script.plan.station
    fast = (route for route in script.plan.routes if route.kind is Kind.TRAIN and route.speed_kmh >= WHOLE_KMH)
    for name in dict.fromkeys(name for route in fast for name in route.sections):
        if station.sections[name].length_m < station.settings.short_section_m:
            script.step(f"slow section {name}", f"slow section {name}")


def _work(script: Script, random: Random, tally: Tally, length_ms: int) -> None:
    releases, lookout, stops = Releases(script, tally), Precautions(script), Stops(script)
    operator, faults = Operator(script, random, tally, releases, lookout), Faults(script, random, tally, releases)
    dispatcher = Dispatcher(script, random, operator, faults, lookout)
    timetable = Timetable(script, random, tally, Staff(operator, dispatcher, lookout, stops), releases)
    neighbours, field = Neighbours(script, random, tally, operator), script.field
    began_ms = field.now_ms
    try:
        script.step("excuse overruns")
        _slow_down_short_sections(script)
        script.watchers = [Reactions(script, tally, faults).watch, lookout.watch, stops.watch]
        for spell_ms in range(0, length_ms, SPELL_MS):
            # Calm spells let trains run through undisturbed; in rough ones troubles meet.
            chances = (
                (timetable.bring_a_train, 0.15),
                *[(timetable.attend_to_a_train, 1)] * 3,
                (timetable.halt_a_train, random.choice([0, 0.01, 0.04])),
                (operator.meddle, random.choice([0, 0.03, 0.15])),
                (neighbours.work_a_line, 0.6),
                (operator.do_a_chore, 0.6),
                (operator.give_any_command, random.choice([0.02, 0.1, 0.4])),
                (faults.cause_one, random.choice([0, 0.05, 0.2])),
                (faults.repair, 1),
            )
            while field.now_ms - began_ms < min(spell_ms + SPELL_MS, length_ms):
                script.wait(random.randint(1, 40) * CYCLE_MS)
                for act, chance in chances:
                    timetable.watch()
                    if random.random() < chance:
                        act()
        faults.repair(everything=True)
    finally:
        script.watchers = []
        tally.simulated_ms += min(field.now_ms - began_ms, length_ms)
        for passing in field.overruns:
            tally.count(MOVEMENTS, passing.kind)
        for accident in field.excused:
            tally.count(EXCUSED, accident.kind)
        tally.count(
            FUNCTIONS, "over a level crossing", sum(road.trains for road in field.ground.roads.barriers.values())
        )
