"""The cases that set a route, and then take away each thing that it needs of the track."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.compatibility import may_be_occupied
from controller.station.model import Line
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Do, Fail, Indicated, Lying, NothingSet, Refuse, Repair, Shows, Watch


def setting(row: Row) -> Iterator[Case]:
    """Each point starts the wrong way, so that the route has to throw it."""
    against = [f"THROW {' '.join(lie.other)}" for lie in row.lies]
    steps: list[Step] = [*map(Do, against), row.throw] if against else []
    steps += [Shows(row.signal, STOP), Do(row.command), Watch(row.throw.ms), Shows(row.signal, row.aspect)]
    if row.route.sections:
        steps.append(Indicated("section", row.route.sections, "locked"))
    if row.way.overlap:
        steps.append(Indicated("section", row.way.overlap.sections, "overlap"))
    if against:
        steps += [Lying(row.lies), Refuse(tuple(against), "POINT-1")]
    yield row.case(f"throws, locks and shows {row.aspect}", "ROUTE-4", *steps)


def sections(row: Row) -> Iterator[Case]:
    station, route = row.plan.station, row.route
    for name in route.sections:
        passage = next(each for each in route.passages if each.section == name)
        subject, first = Subject("section", name), passage is route.passages[0]
        title = f"{subject} is occupied"
        if first and row.stays_clear_when_entered and not row.has_start_section:
            # With no track circuit in rear, nothing else tells that the movement has wholly passed the signal.
            steps = (Fail(subject), row.settle, Shows(row.signal, row.aspect), Repair(subject), row.settle)
            title += ": stop once it is clear again"
            yield row.case(title, "SIGNAL-3", *row.set_up, *steps, Shows(row.signal, STOP), failed=subject)
        elif not first and may_be_occupied(station, passage):
            stays = (Fail(subject), row.settle, Shows(row.signal, row.aspect))
            yield row.case(f"{title}: stays at {row.aspect}", "ROUTE-6", *row.set_up, *stays, failed=subject)
        else:
            yield row.drops_for(subject, title, "SIGNAL-3" if first else "SIGNAL-1")


def points(row: Row) -> Iterator[Case]:
    for name, _ in row.route.lies:
        yield row.drops_for(Subject("point", name), f"point {name} loses detection", "SIGNAL-1")


def overlap(row: Row) -> Iterator[Case]:
    for name in row.way.overlap.sections if row.way.overlap else ():
        yield row.drops_for(Subject("section", name), f"overlap section {name} is occupied", "OVERLAP-2")
    for name, _ in row.overlap_lies:
        yield row.drops_for(Subject("point", name), f"overlap point {name} loses detection", "OVERLAP-2")


def flank(row: Row) -> Iterator[Case]:
    for name, _ in row.flank_lies:
        yield row.drops_for(Subject("point", name), f"flank point {name} loses detection", "FLANK-6")


def line(row: Row) -> Iterator[Case]:
    if not isinstance(row.route.end, Line):
        return
    first, *further = (Subject("section", name) for name in row.plan.station.sections_of(row.route.end))
    if first.name not in row.route.sections:
        yield row.drops_for(first, f"line {first} is occupied", "BLOCK-1")
    for second in further[:1]:
        shown = str(row.plan.aspects_of(row.route)[0])
        steps = (Fail(second), row.settle, Shows(row.signal, shown), Repair(second), row.settle)
        title = f"line {second} is occupied: {shown}"
        yield row.case(title, "BLOCK-1", *row.set_up, *steps, Shows(row.signal, row.aspect), failed=second)


def incompatible(row: Row) -> Iterator[Case]:
    """The table lists them for the route as it is set in an empty station."""
    if row.is_first_way:
        others = tuple(route.command for route in row.conflicts.routes_refused_after(row.route))
        steps = (*row.set_up, Refuse(others, "ROUTE-5", or_rule="REAR-2"), row.settle, Shows(row.signal, row.aspect))
        yield row.case("each incompatible route is refused", "ROUTE-5", *steps)


def cancelling(row: Row) -> Iterator[Case]:
    """With no section in rear a route is totally locked as it clears (ROUTE-7)."""
    if row.has_start_section:
        steps = (Do(f"CANCEL {row.signal}"), row.settle, Shows(row.signal, STOP), NothingSet())
        yield row.case("CANCEL releases it", "ROUTE-8", *row.set_up, *steps)
