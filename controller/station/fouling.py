"""The joints without clearance beside a route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from controller.station.model import Diamond, Point, Station
from controller.station.routes import Step


class TightJoint(NamedTuple):
    point: str  # or a diamond
    neighbour: str
    section: str  # the neighbour's


def tight_joints(station: Station, steps: Sequence[Step]) -> list[TightJoint]:
    """Those on the legs that a path does not use. Its own sections do not foul it (FOUL-4)."""
    own = {step.element.section for step in steps}
    return [
        TightJoint(step.element.name, neighbour, section)
        for step in steps
        if isinstance(step.element, Point | Diamond)
        for neighbour in step.element.foul
        if neighbour not in (step.came_from, step.to)
        if (section := station.section_of(neighbour)) is not None and section not in own
    ]
