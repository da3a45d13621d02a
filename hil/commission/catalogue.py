"""The list of cases. To test another rule, write a function from a row to its cases, and name it in FOR_EACH_ROW."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from controller.station.errors import BadInput
from controller.station.model import SIGNS
from controller.station.names import Names, fold
from controller.station.plan import Plan
from controller.station.routes import Kind, Route
from hil.commission import (
    braking,
    call_on,
    conditions,
    crossings,
    fouling,
    lamps,
    overruns,
    shunting,
    timed,
    train,
    working,
)
from hil.commission.case import Case
from hil.commission.row import Row, rows_of
from hil.commission.wires import wire_cases

FOR_EACH_ROW: tuple[Callable[[Row], Iterable[Case]], ...] = (
    conditions.setting,
    conditions.sections,
    conditions.points,
    conditions.overlap,
    conditions.flank,
    conditions.line,
    lamps.own_lamps,
    lamps.stop_lamps,
    lamps.better_aspects,
    braking.earlier_warnings,
    conditions.incompatible,
    conditions.opposing,
    conditions.approach,
    conditions.cancelling,
    train.train,
    overruns.passed_at_stop,
    overruns.stray_feed,
    fouling.fouling,
    fouling.at_the_end,
    crossings.in_the_station,
    crossings.cancelled,
    crossings.warning,
    shunting.in_rear,
    shunting.in_the_middle,
    shunting.combined,
    shunting.vehicles_left,
    timed.whole,
    timed.first_half,
    call_on.over_the_route,
    working.closed_line,
    working.lost_link,
    working.reminders,
    working.automatic,
)

_KINDS = {"route": Kind.TRAIN, "shunt": Kind.SHUNT}


def cases_of(plan: Plan, chosen: Sequence[str] = ()) -> list[Case]:
    """The wires come first, since a crossed one explains what fails later.

    With some routes chosen, only the wires of what they use are tested.
    """
    wanted = {route for text in chosen for route in _routes_meant(plan, text)}
    routes = [route for route in plan.routes if route in wanted or not chosen]
    cases = [case for row in rows_of(plan, routes) for make in FOR_EACH_ROW for case in make(row)]
    for signal in dict.fromkeys(route.start for route in routes):
        cases += call_on.with_no_route(plan, signal)
    ends = {route.end for route in routes}
    cases += (case for line in plan.station.lines.values() if line in ends for case in crossings.on_a_line(plan, line))
    used = {case.failed[:2] for case in cases if case.failed}
    return [*(case for case in wire_cases(plan) if not chosen or (case.failed and case.failed[:2] in used)), *cases]


def _routes_meant(plan: Plan, text: str) -> list[Route]:
    """`[ROUTE|SHUNT] FROM [TO [±POINT…]]`. What is left out matches any route."""
    words = text.split()
    kind = _KINDS.get(fold(words[0])) if len(words) > 1 else None
    words = words[1:] if kind else words
    if not words:
        raise BadInput("--route needs a start signal, as in --route X or --route 'X XII'.")
    start = Names("signal", plan.station.signals, plan.station.foreign_signals).find(words[0])
    ends = {fold(word) for word in words[1:2]}
    lies = {SIGNS[word[0]].sign + fold(word[1:]) if word[0] in SIGNS else word for word in words[2:]}
    found = [
        route
        for route in plan.routes_from[start]
        if kind in (None, route.kind)
        and ends <= {fold(route.end.name), fold(route.end_label)}
        and lies <= {fold(str(lie)) for lie in route.lies}
    ]
    if not found:
        known = "; ".join(dict.fromkeys(" ".join(route.words[:3]) for route in plan.routes_from[start]))
        raise BadInput(f'no route matches "{text}". From {start.name} there is: {known or "none"}.')
    return found
