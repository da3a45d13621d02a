"""The cases of how a line is worked: closed, cut off from its neighbour, under a reminder, or automatically."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.chains import through_routes
from controller.station.model import Block, Line
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Do, Fail, Indicated, Refuse, Repair, Shows
from hil.commission.train import driving


def closed_line(row: Row) -> Iterator[Case]:
    if isinstance(line := row.route.end, Line):
        close, undo = f"BILC {line.name}", f"DILC {line.name}"
        barred = (Do(close, undo), Refuse((row.command, row.forced), "BILC-1"), Do(undo))
        yield row.case(
            "BILC bars it, and is refused under it", "BILC-1", *barred, *row.set_up, Refuse((close,), "BILC-1")
        )


def lost_link(row: Row) -> Iterator[Case]:
    if isinstance(line := row.route.end, Line) and line.block is not Block.NONE:
        yield row.drops_for(Subject("line", line.name), f"the link of line {line.name} is lost", "BLOCK-2")


def reminders(row: Row) -> Iterator[Case]:
    """The two kinds that bar a route take turns."""
    if not row.is_first_way or not row.route.sections:
        return
    steps: list[Step] = []
    for at, name in enumerate(row.route.sections):
        steps += [Do(f"FORGET {row.route.sections[at - 1]}")] if at else []
        remind = f"REMIND {name} {'catenary' if at % 2 else 'block'}"
        steps += [Do(remind, f"FORGET {name}"), Refuse((row.command,), "ROUTE-12")]
    steps += [Do(row.forced), row.throw, Shows(row.signal, row.aspect)]
    yield row.case("a reminder on any of its sections needs FORCE", "ROUTE-12", *steps)


def automatic(row: Row) -> Iterator[Case]:
    plan, entry = row.plan, row.signal
    routes = through_routes(plan, row.route.start)
    if not row.is_first_way or routes[:1] != (row.route,) or not isinstance(line := routes[-1].end, Line):
        return
    sections = tuple(name for route in routes for name in route.sections)
    way = list(dict.fromkeys([*sections, *plan.station.sections_of(line)]))
    clear = Shows(entry, str(row.tables.outlooks.aspect_with(routes)))
    steps: list[Step] = [Refuse((f"RAS {entry}",), "RAS-1"), *(Do(route.command) for route in reversed(routes))]
    steps += [row.throw, row.settle, clear, Do(f"RAS {entry}", f"DRAS {entry}")]
    steps += driving(row, [plan.station.section_of(row.route.start.rear), *way, None])
    steps += [row.throw, clear, Indicated("section", sections, "locked")]
    last = Subject("section", sections[-1])  # no train can appear there out of nowhere
    steps += [Fail(last), row.settle, Repair(last), row.settle, Indicated("signal", (entry,), "automatic", on=False)]
    steps.append(Shows(routes[-1].start.name, STOP))
    yield row.case("under RAS it clears again behind a train, until a fault ends that", "RAS-1", *steps)
