"""What the layout alone says of two routes, or of a route and a standing vehicle (ROUTE-5, ROUTE-6)."""

from __future__ import annotations

from controller.station.model import Signal, Station
from controller.station.plan import Plan
from controller.station.routes import Kind, Passage


def may_be_occupied(station: Station, passage: Passage) -> bool:
    """A shunting route may end on an occupied track with no points, or on either half of a running track."""
    return passage.kind is Kind.SHUNT and passage.berth and station.sections[passage.section].is_plain


def may_share(station: Station, one: Passage, other: Passage) -> bool:
    """Two passages of one section can be locked together only as opposing shunting routes onto a running track."""
    section = station.sections[one.section]
    onto_running_track = one.berth and other.berth and (section.is_running or not section.is_plain)
    opposing = one.entry[0] == other.beyond and other.entry[0] == one.beyond
    return one.kind is other.kind is Kind.SHUNT and onto_running_track and opposing


def crosses(entry: tuple[str, str], other_entry: tuple[str, str]) -> bool:
    """An overlap shares a section only with what enters it by the same joint, as an onward route does (OVERLAP-3)."""
    return entry != other_entry


def in_rear_of(plan: Plan, signal: Signal, passage: Passage) -> bool:
    """REAR-2: a passage of the start section that leads over a point locked in rear, and does not end at the signal."""
    rear = plan.rears[signal]
    at_signal = (passage.steps[-1].element.name, passage.beyond) == (signal.rear, signal.ahead)
    ends_there = at_signal and (passage.kind is Kind.SHUNT or signal.for_trains)
    points = {lie.point for lie in rear.in_section}
    return not ends_there and (bool(rear.in_running_track) or any(lie.point in points for lie in passage.lies))
