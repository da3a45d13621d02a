"""The cases that fail each lamp of each aspect of a route, and the stop lamps that it proves."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.aspects import WHITE, YELLOW, Aspect, announcing_lamp
from controller.station.flanks import StopLamp, demanded
from controller.station.model import Signal
from controller.station.plan import stop_lamp
from controller.station.routes import Kind, Route
from controller.station.settings import Signalling
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Do, Fail, Repair, Shows


def own_lamps(row: Row) -> Iterator[Case]:
    if row.proceed is None:
        yield row.drops_for(Subject("signal", row.signal, WHITE), f"its {WHITE} lamp fails", "SIGNAL-6")
        return
    yield from _each_lamp(row, row.proceed, row.set_up)
    if row.proceed.main != YELLOW:
        main, yellow = (Subject("signal", row.signal, lamp) for lamp in (row.proceed.main, YELLOW))
        stepped_down = (*row.set_up, Fail(main), row.settle, Shows(row.signal, row.caution))
        yield row.drops_for(yellow, f"its {main.lamp} lamp fails, and then its {YELLOW}", "SIGNAL-6", stepped_down)


def stop_lamps(row: Row) -> Iterator[Case]:
    if (signal := row.plan.stop_lamps.get(row.route)) is not None:
        yield _stop_lamp(row, signal, "LAMP-1" if signal is row.route.end else "LAMP-2")
    guardians = dict.fromkeys(demanded(row.way.own_flank + row.way.overlap_flank))
    for flank in (row.plan.station.signals[each.signal] for each in guardians if isinstance(each, StopLamp)):
        if flank is not signal:
            yield _stop_lamp(row, flank, "LAMP-4")


def _stop_lamp(row: Row, signal: Signal, rule: str) -> Case:
    lamp = Subject("signal", signal.name, stop_lamp(signal))
    return row.drops_for(lamp, f"{lamp} fails", rule)


def better_aspects(row: Row) -> Iterator[Case]:
    """Each aspect that needs the next signal clear. The onward route is set first, and the overlap follows it."""
    rule = "SIGNAL-4" if row.plan.station.settings.signalling is Signalling.TMV else "SIGNAL-5"
    for aspect, onward in _onward_routes(row).items():
        set_up = (Do(onward.command), row.throw, Do(row.command), row.throw, Shows(row.signal, str(aspect)))
        steps = (Do(f"TSLO {onward.start.name}"), row.settle, Shows(onward.start.name, STOP))
        title = f"shows {aspect} before {onward}, and {row.caution} when that signal drops"
        yield row.case(title, rule, *set_up, *steps, Shows(row.signal, row.caution))
        yield from _each_lamp(row, aspect, set_up)


def _onward_routes(row: Row) -> dict[Aspect, Route]:
    plan, route, found = row.plan, row.route, dict[Aspect, Route]()
    if not row.is_first_way or route.kind is not Kind.TRAIN or not isinstance(route.end, Signal):
        return found
    for onward in (each for each in plan.routes_from[route.end] if each.kind is Kind.TRAIN):
        aspect = row.tables.outlooks.aspect_with([route, onward])
        wanted = aspect != row.proceed and aspect not in found
        if wanted and route not in row.tables.conflicts.routes_refused_after(onward):
            found[aspect] = onward
    return found


def _each_lamp(row: Row, aspect: Aspect, set_up: tuple[Step, ...]) -> Iterator[Case]:
    """SIGNAL-6: a lamp that only improves on yellow steps the signal down, and any other puts it to stop."""
    improving = [] if aspect.main == YELLOW else [aspect.main]
    improving += [] if aspect.announced is None else [announcing_lamp(aspect.announced)]
    for lamp in (aspect.main, *aspect.qualifiers):
        subject, title = Subject("signal", row.signal, lamp), f"its {lamp} lamp fails at {aspect}"
        if lamp in improving:
            down = (row.settle, Shows(row.signal, row.caution))
            steps = (*set_up, Fail(subject), *down, Repair(subject), *down)
            yield row.case(f"{title}: {row.caution}", "SIGNAL-6", *steps, failed=subject)
        else:
            yield row.drops_for(subject, title, "SIGNAL-6", set_up)
