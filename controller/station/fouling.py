"""The joints without clearance (FOUL)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from controller.station.model import Diamond, Element, Lie, Point, Position, Station
from controller.station.routes import Step


class TightJoint(NamedTuple):
    point: str  # or a diamond
    neighbour: str
    section: str  # the neighbour's


def joints_of(station: Station, element: Element) -> list[TightJoint]:
    """Where a vehicle in another section can foul this point or diamond. A diamond's tight arm counts both ways."""
    if not isinstance(element, Point | Diamond):
        return []
    neighbours = (station.elements[name] for name in element.neighbours)
    return [
        TightJoint(element.name, each.name, each.section)
        for each in neighbours
        if each.name in element.foul or (isinstance(each, Diamond) and element.name in each.foul)
        if each.section is not None and each.section != element.section
    ]


def lying_toward(station: Station, joint: TightJoint) -> Lie | None:
    """How the neighbour must lie for a vehicle on it to be at the joint, if it is a point that can lie away."""
    neighbour = station.elements[joint.neighbour]
    if not isinstance(neighbour, Point) or joint.point == neighbour.tip:
        return None
    return Lie(neighbour.name, Position.PLUS if joint.point == neighbour.plus else Position.MINUS)


def tight_joints(station: Station, steps: Sequence[Step]) -> list[TightJoint]:
    """Those on the legs that a path does not use. Its own sections do not foul it (FOUL-4)."""
    own = {step.element.section for step in steps}
    return [
        joint
        for step in steps
        for joint in joints_of(station, step.element)
        if joint.neighbour not in (step.came_from, step.to) and joint.section not in own
    ]
