"""The cases in which a movement passes a signal at stop, or a stray feed lights a permission."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.aspects import WHITE, WHITE_FLASHING, YELLOW
from controller.station.plan import stop_lamp
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Fail, Indicated, Light, Refuse, Repair, Shows, Wait

_MARGIN_MS = 500


def passed_at_stop(row: Row) -> Iterator[Case]:
    """The route is not set. Its points are laid, so the way runs along it."""
    station, signal = row.plan.station, row.route.start
    rear, beyond = station.section_of(signal.rear), station.section_of(signal.ahead)
    if not row.is_first_way or rear is None or beyond is None:
        return
    other = _endangered(row, {rear, beyond})
    steps: list[Step] = [*row.laid, *(other.set_up if other else ())]
    steps += [Fail(Subject("section", rear)), row.settle, _overrun(row, on=False), Fail(Subject("section", beyond))]
    steps += _held_until_it_ends(row, [Shows(other.signal, STOP)] if other else [])
    dropped = f", and {other.signal} goes to stop" if other else ""
    yield row.case(f"a movement passes {row.signal} at stop: its way is held{dropped}", "OVERRUN-1", *steps)


def stray_feed(row: Row) -> Iterator[Case]:
    """Once for each signal. Beside the stop lamp, only the flashing white reads as a permission."""
    signal = row.route.start
    if not row.is_first_way or row.route is not row.plan.routes_from[signal][0]:
        return
    stop = Subject("signal", row.signal, stop_lamp(signal))
    for name in (each for each in (WHITE_FLASHING, YELLOW, WHITE) if each in row.plan.lamps[signal]):
        lamp = Subject("signal", row.signal, name)
        steps: list[Step] = [*row.laid, Light(lamp), row.settle]
        steps += [] if name == WHITE_FLASHING else [_overrun(row, on=False), Fail(stop), row.settle]
        steps += [Wait(_lasts_ms(row)), Repair(lamp), *_held_until_it_ends(row, [])]
        yield row.case(f"{lamp} shows a permission with no command: its way is held", "OVERRUN-3", *steps)


def _endangered(row: Row, occupied: set[str]) -> Row | None:
    """A route onto or across this one that leaves its points alone, and needs neither of those sections."""
    against, own = {lie.other for lie in row.route.lies}, set(row.route.sections)
    for route in row.tables.conflicts.routes_refused_after(row.route):
        if route.start is not row.route.start and not own.isdisjoint(route.sections):
            other = Row(row.plan, row.tables, row.plan.protections[route][0])
            sections = {step.element.section for step in other.steps}
            if against.isdisjoint(other.lies) and occupied.isdisjoint(sections):
                return other
    return None


def _overrun(row: Row, on: bool = True) -> Indicated:
    return Indicated("signal", (row.signal,), "overrun", on)


def _lasts_ms(row: Row) -> int:
    return round(row.plan.station.settings.overrun_s * 1000)


def _held_until_it_ends(row: Row, dropped: list[Step]) -> Iterator[Step]:
    throws = tuple(f"THROW {' '.join(lie.other)}" for lie in row.route.lies)
    yield from (Wait(_MARGIN_MS // 2), _overrun(row))
    yield from dropped
    if throws:
        yield Refuse(throws, "OVERRUN-2")
    # Each of those commands took a few cycles.
    if (held_ms := _lasts_ms(row) - (2 + len(throws)) * _MARGIN_MS) > 0:
        yield from (Wait(held_ms), _overrun(row))
    yield from (Wait(_lasts_ms(row) - max(held_ms, 0) + _MARGIN_MS), _overrun(row, on=False))
