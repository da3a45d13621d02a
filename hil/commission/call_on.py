"""The cases of the call-on aspect."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.aspects import WHITE_FLASHING
from controller.station.model import Signal
from controller.station.plan import Plan
from controller.station.routes import Kind
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import CALL_ON, STOP, Do, Fail, Refuse, Shows, Wait
from hil.commission.times import settle_ms

_MARGIN_MS = 500


def over_the_route(row: Row) -> Iterator[Case]:
    route, command = row.route, f"CH1 {row.signal}"
    if route.kind is not Kind.TRAIN or not row.is_first_way or WHITE_FLASHING not in row.plan.lamps[route.start]:
        return
    steps: list[Step] = [Refuse((command,), "CALL-1"), *row.set_up, Do(f"TSLO {row.signal}"), row.settle]
    own = {step.element.name for step in route.steps}
    for name in (each.name for each in row.station_crossings if own.intersection(each.tracks)):
        steps += [Refuse((command,), "CALL-1"), Do(f"CLOSE {name}", f"OPEN {name}")]
    steps += _shows_and_ends(row.plan, route.start, command)
    yield row.case("CH1 shows call-on, until its time is up or a train enters", "CALL-1", *steps)


def with_no_route(plan: Plan, signal: Signal) -> Iterator[Case]:
    settle = Wait(settle_ms(plan.station.settings))
    for verb in signal.call_on:
        command, ends = f"{verb} {signal.name}", plan.ends_of(signal) if verb == "CH2" else ()
        steps: list[Step] = []
        for end in ends:
            steps += [Refuse((command,), "CALL-2"), Do(f"BMAM {end}", f"DMAM {end}")]
        steps += [Do(command), *(Refuse((f"DMAM {end}",), "CALL-2") for end in ends)]
        steps += [Do(f"TSLO {signal.name}"), settle, Shows(signal.name, STOP), *_shows_and_ends(plan, signal, command)]
        title = f"{verb} shows call-on, until TSLO, its time is up or a train enters"
        yield Case(f"Signal {signal.name}", title, "CALL-2", tuple(steps))


def _shows_and_ends(plan: Plan, signal: Signal, command: str) -> Iterator[Step]:
    """CALL-4 and CALL-5."""
    shown, stop = Shows(signal.name, CALL_ON), Shows(signal.name, STOP)
    lasts_ms = round(plan.station.settings.call_on_s * 1000)
    yield from (Do(command), Wait(lasts_ms - _MARGIN_MS), shown, Wait(2 * _MARGIN_MS), stop)
    if (first := plan.station.section_of(signal.ahead)) is not None:
        yield from (Do(command), Wait(_MARGIN_MS // 2), shown, Fail(Subject("section", first)), Wait(_MARGIN_MS), stop)
