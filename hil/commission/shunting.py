"""The cases of what lies in rear of a signal, and of shunting routes that follow one another."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from controller.station.chains import combined_routes
from controller.station.model import Signal
from controller.station.routes import Kind
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import SHUNT, STOP, Do, Fail, Indicated, Lying, NothingSet, Refuse, Shows, Wait
from hil.commission.times import release_ms
from hil.commission.train import driving, path_of

MOST_COMBINATIONS = 20


def in_rear(row: Row) -> Iterator[Case]:
    for name, _ in row.rear_lies:
        yield row.drops_for(Subject("point", name), f"point {name} in rear loses detection", "REAR-1")


def in_the_middle(row: Row) -> Iterator[Case]:
    for middle in row.plan.rears[row.route.start].middles if row.is_first_way else ():
        far = Subject("section", middle.far_section)
        for lie in middle.lies:
            wrong = f"THROW {' '.join(lie.other)}"
            locked = (Lying((lie,)), Refuse((wrong,), "POINT-1"))
            set_up: tuple[Step, ...] = (Do(wrong), row.throw, Fail(far), *row.set_up, *locked)
            title = f"a train stands on {far.name}, and point {lie.point} loses detection"
            yield row.drops_for(Subject("point", lie.point), title, "MID-1", set_up)


def combined(row: Row) -> Iterator[Case]:
    """With the first onward route that fits. Blocking the first signal shows that the second waits for it."""
    route, first = row.route, row.signal
    if route.kind is not Kind.SHUNT or not isinstance(route.end, Signal) or not route.end.shunts:
        return
    found = islice(combined_routes(row.plan, route.start, route.lies), MOST_COMBINATIONS)
    if (onward := next((parts[1] for parts in found if parts[:-1] == (route,)), None)) is None:
        return
    second = onward.start.name
    command = " ".join(["SHUNT", first, onward.end_label, *map(str, route.lies + onward.lies)])
    steps: list[Step] = [Do(f"BSL {first}", f"DSL {first}"), Do(command), row.throw, Shows(second, STOP)]
    steps += [Do(f"DSL {first}"), row.settle, row.settle, Shows(first, SHUNT), Shows(second, SHUNT)]
    steps.append(Refuse((f"CANCEL {first}",), "CHAIN-2"))
    if row.has_start_section:
        steps += [Do(f"CANCEL {second}"), Do(f"CANCEL {first}"), row.settle, NothingSet()]
    yield row.case(f"combined with {onward}: clears from the first, is cancelled from the last", "CHAIN-1", *steps)


def vehicles_left(row: Row) -> Iterator[Case]:
    route, station = row.route, row.plan.station
    start = station.section_of(route.start.rear)
    if route.kind is Kind.SHUNT and start and row.plan.rears[route.start].inside_entry and len(route.passages) > 1:
        wait, left = Wait(release_ms(station.settings)), Subject("section", start)
        held = (wait, Indicated("section", route.sections, "locked"), Do(f"DFP {row.signal}"), wait, NothingSet())
        steps = (*row.set_up, Fail(left), row.settle, *driving(row, path_of(row)), *held)
        yield row.case(f"vehicles left on {start} keep it locked until DFP", "TURN-2", *steps)
