"""The cases in which a signal warns because the next one stands too near the stop or the lower speed (BRAKE-2)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from controller.station.routes import Kind, Route
from controller.table.late_warnings import Late
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import Do, Fail, Shows


def earlier_warnings(row: Row) -> Iterator[Case]:
    """One case for each place and speed that it warns of."""
    found: dict[str, Case] = {}
    for late in row.tables.warned_by.get(row.route, ()) if row.is_first_way else ():
        routes = [row.route, *(each.route for each in late.way if each.route)]
        if _fit(row, routes) and (case := _case(row, late, routes)):
            found.setdefault(case.title, case)
    yield from found.values()


def _case(row: Row, late: Late, routes: list[Route]) -> Case | None:
    last, plan = late.way[-1], row.plan
    warns = (row.settle, Shows(row.signal, row.caution))
    if last.stretch is not None:
        if last.next_signal is None or (beyond := plan.station.section_of(last.next_signal.ahead)) is None:
            return None  # the signal is the neighbour's
        steps = (*_set(row, routes), Fail(Subject("section", beyond)), *warns)
        return row.case(f"warns of a stop at {last.next_signal.name}: {row.caution}", "BRAKE-2", *steps)
    place = routes[-1].end.name
    onward = plan.routes_from[last.next_signal] if last.next_signal else ()
    fitting = [each for each in onward if each.kind is Kind.TRAIN and _fit(row, [*routes, each])]
    if late.to_kmh:
        slow = next((each for each in fitting if plan.speed_step(each) == late.to_kmh // 10), None)
        title = f"warns of {late.to_kmh} km/h at {place}"
        return row.case(title, "BRAKE-2", *_set(row, [*routes, slow])) if slow else None
    fastest = max(fitting, key=lambda each: each.speed_kmh, default=None)
    set_up = (*_set(row, [*routes, fastest]), Do(f"TSLO {place}")) if fastest else _set(row, routes)
    return row.case(f"warns of a stop at {place}: {row.caution}", "BRAKE-2", *set_up, *warns)


def _fit(row: Row, routes: Sequence[Route]) -> bool:
    return all(one not in row.tables.conflicts.routes_refused_after(later) for one, later in combinations(routes, 2))


def _set(row: Row, routes: Sequence[Route]) -> tuple[Step, ...]:
    """From the last to the first, so that each overlap follows its onward route."""
    steps = (step for route in reversed(routes) for step in (Do(route.command), row.throw))
    return (*steps, Shows(row.signal, str(row.tables.outlooks.aspect_with(routes))))
