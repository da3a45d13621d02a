"""The cases that put a vehicle beyond each joint without clearance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from controller.station.fouling import TightJoint, lying_toward, tight_joints
from controller.station.meetings import fouled_from_end
from controller.station.routes import Kind
from hil.commission.case import Case, Step, Subject
from hil.commission.row import Row
from hil.commission.steps import STOP, Do, Drops, Fail, Shows


def fouling(row: Row) -> Iterator[Case]:
    by_section: dict[str, list[TightJoint]] = {}
    for joint in tight_joints(row.plan.station, row.steps):
        by_section.setdefault(joint.section, []).append(joint)
    for section, joints in by_section.items():
        yield _before_it_is_set(row, Subject("section", section), joints)
        yield _while_it_is_clear(row, Subject("section", section), joints)


def at_the_end(row: Row) -> Iterator[Case]:
    station = row.plan.station
    if row.route.kind is Kind.TRAIN and (beyond := station.section_of(fouled_from_end(station, row.route))):
        yield row.drops_for(Subject("section", beyond), f"section {beyond} fouls its end", "FOUL-5")


def _overriding(row: Row, joints: Sequence[TightJoint]) -> Iterator[Step]:
    for point in dict.fromkeys(joint.point for joint in joints):
        yield from (Shows(row.signal, STOP), Do(f"AVG {point}"), row.settle)
    yield Shows(row.signal, row.aspect)


def _before_it_is_set(row: Row, section: Subject, joints: Sequence[TightJoint]) -> Case:
    """FOUL-3: a neighbour that the route needs lying away is thrown there under the vehicle, and still fouls."""
    toward = [lie for joint in joints if (lie := lying_toward(row.plan.station, joint))]
    back = [lie for lie in row.lies if any(lie.point == each.point for each in toward)]
    throws = (step for lie in (*toward, *back) for step in (Do(f"MFMZ {' '.join(lie)}"), row.throw))
    steps = (*row.laid, Fail(section), *throws, Do(row.command), row.throw, *_overriding(row, joints))
    return row.case(f"{section} fouls it before it is set: stop until AVG", "FOUL-4", *steps, failed=section)


def _while_it_is_clear(row: Row, section: Subject, joints: Sequence[TightJoint]) -> Case:
    lies = {joint: lying_toward(row.plan.station, joint) for joint in joints}
    fouled = {joint: lie for joint, lie in lies.items() if lie is None or lie.other not in row.lies}
    if not fouled:
        stays = (Fail(section), row.settle, Shows(row.signal, row.aspect))
        title = f"{section} is occupied, with its point locked away: stays at {row.aspect}"
        return row.case(title, "FOUL-1", *row.set_up, *stays, failed=section)
    # A point that is the neighbour of two joints can lie toward only one.
    thrown = {lie.point: lie for lie in fouled.values() if lie}.values()
    throws: list[Step] = [*(Do(f"THROW {' '.join(lie)}") for lie in thrown), row.throw] if thrown else []
    override = _overriding(row, [joint for joint, lie in fouled.items() if lie is None or lie in thrown])
    steps = (*throws, *row.set_up, Fail(section), Drops(row.signal), row.settle, *override)
    return row.case(f"{section} fouls it: stop until AVG", "FOUL-4", *steps, failed=section)
