"""The cases of the level crossings."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.level_crossings import approaches
from controller.station.model import Line
from controller.station.plan import Plan
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Do, Fail, Jam, Refuse, Repair, Road, Shows, Wait
from hil.commission.times import road_ms
from hil.virtual import CYCLE_MS


def in_the_station(row: Row) -> Iterator[Case]:
    for name in (crossing.name for crossing in row.station_crossings):
        road = Subject("crossing", name)
        yield row.drops_for(road, f"the road lights of {road} fail", "CROSSING-1", (*row.set_up, Road(name, "closed")))
        jammed = (row.throw, Road(name, "open"), Jam(road), Do(row.command), row.throw, Shows(row.signal, STOP))
        steps = (*jammed, Repair(road), row.throw, Road(name, "closed"), Shows(row.signal, row.aspect))
        yield row.case(f"the barriers of {road} jam: stop until they are down", "CROSSING-1", *steps, failed=road)


def cancelled(row: Row) -> Iterator[Case]:
    for crossing in (*row.station_crossings, *row.line_crossings):
        road, verb = Subject("crossing", crossing.name), "TCAF" if crossing in row.line_crossings else "AFB"
        barred = (Fail(road), Do(f"{verb} {road.name}", f"DAFB {road.name}"), Refuse((row.command,), "CROSSING-2"))
        steps = (*barred, Do(row.forced), row.throw, Shows(row.signal, row.aspect), Road(road.name, "open"))
        yield row.case(f"under {verb} {road.name} it needs FORCE, and then clears", "CROSSING-2", *steps, failed=road)


def warning(row: Row) -> Iterator[Case]:
    """Nothing else may hold the signal meanwhile, so the points are laid and the station's crossings closed."""
    for crossing, approach in row.line_crossings.items():
        if (lacking_ms := round(approach.inner.lacking_s * 1000) - 3 * CYCLE_MS) > 0:
            closed = (Do(f"CLOSE {each.name}", f"OPEN {each.name}") for each in row.station_crossings)
            waits = (Road(crossing.name, "open"), Do(row.command), Wait(lacking_ms), Shows(row.signal, STOP))
            steps = (
                *closed,
                *row.laid,
                *waits,
                row.throw,
                Shows(row.signal, row.aspect),
                Road(crossing.name, "closed"),
            )
            yield row.case(f"waits for the warning of crossing {crossing.name}", "CROSSING-1", *steps)


def on_a_line(plan: Plan, line: Line) -> Iterator[Case]:
    """Each section from which a train works a line crossing."""
    barriers = Wait(road_ms(plan.station.settings))
    for name, crossing in plan.station.level_crossings.items():
        for approach in (each for each in approaches(plan.station, crossing) if each.line is line):
            for each in dict.fromkeys([*approach.inner.sections, approach.section, *approach.outer.sections]):
                section = Subject("section", each)
                steps: list[Step] = [barriers, Road(name, "open"), Fail(section), barriers, Road(name, "closed")]
                steps += [Repair(section), barriers, Road(name, "open")]
                yield Case(f"Crossing {name}", f"{section} closes it", "CROSSING-1", tuple(steps), section)
