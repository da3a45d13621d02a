"""The cases that set a route, and then take away each thing that it needs of the track."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.approach import approach_of
from controller.station.compatibility import may_be_occupied
from controller.station.model import Line
from controller.station.stretches import exit_stretch, stretch_of
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Do, Fail, Indicated, Lying, NothingSet, Refuse, Repair, Shows, Wait, Watch
from hil.commission.times import release_ms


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
    """Each section that the exit signal covers, and then each that the next signal does."""
    if not isinstance(row.route.end, Line):
        return
    station = row.plan.station
    stretch = exit_stretch(station, row.route.end)
    for covered in (Subject("section", name) for name in stretch.sections if name not in row.route.sections):
        yield row.drops_for(covered, f"line {covered} is occupied", "BLOCK-1")
    further = stretch_of(station, stretch.next_signal).sections if stretch.next_signal else ()
    for beyond in (Subject("section", name) for name in further):
        steps = (Fail(beyond), row.settle, Shows(row.signal, row.caution), Repair(beyond), row.settle)
        title = f"line {beyond} is occupied: {row.caution}"
        yield row.case(title, "BLOCK-1", *row.set_up, *steps, Shows(row.signal, row.aspect), failed=beyond)


def incompatible(row: Row) -> Iterator[Case]:
    """The table lists them for the route as it is set in an empty station."""
    if row.is_first_way:
        others = tuple(route.command for route in row.tables.conflicts.routes_refused_after(row.route))
        refused = Refuse(others, "ROUTE-5", or_rules=("REAR-2", "FOUL-5"))
        steps = (*row.set_up, refused, row.settle, Shows(row.signal, row.aspect))
        yield row.case("each incompatible route is refused", "ROUTE-5", *steps)


def opposing(row: Row) -> Iterator[Case]:
    """No track circuit tells of a movement on uncontrolled track, so the route alone must keep the other out."""
    if others := tuple(route.command for route in row.plan.opposing_unseen.get(row.route, ())):
        released = (Do(f"DFP {row.signal}"), Wait(release_ms(row.plan.station.settings)), Do(others[0]), row.throw)
        title = f"no route leads onto {row.route.end.name} from its other end, until it is released"
        yield row.case(title, "ROUTE-5", *row.set_up, Refuse(others, "ROUTE-5"), *released)


def approach(row: Row) -> Iterator[Case]:
    """The start section is tried with the train that releases the route."""
    for name in approach_of(row.plan, row.route.start)[1:] if row.is_first_way else ():
        section, refused = Subject("section", name), Refuse((f"CANCEL {row.signal}",), "ROUTE-8")
        steps = (*row.set_up, Fail(section), row.settle, refused, Repair(section), row.settle, refused)
        yield row.case(f"approach {section} is occupied: totally locked", "ROUTE-7", *steps, failed=section)


def cancelling(row: Row) -> Iterator[Case]:
    """With no section in rear a route is totally locked as it clears (ROUTE-7)."""
    if row.has_start_section:
        steps = (Do(f"CANCEL {row.signal}"), row.settle, Shows(row.signal, STOP), NothingSet())
        yield row.case("CANCEL releases it", "ROUTE-8", *row.set_up, *steps)
