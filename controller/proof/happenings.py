"""What can happen in a run that breaks a property, so that it can be told, and played on the rig."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple


class Act(Enum):
    """Each with what it names."""

    ORIENTED = auto()  # a line, and the way that was stored
    PUT = auto()  # an element, on which vehicles now stand
    COMES = auto()  # a line
    STARTS = auto()  # an element, the signal that its vehicles draw up to, and their gait
    PASSES = auto()  # a signal, and a gait
    ENTERS = auto()  # an element, after the one that the head comes from
    CLEARS = auto()  # an element
    LIES = auto()  # a point, and its position
    FEIGNS = auto()  # a section that shows occupied with no vehicles
    RECOVERS = auto()  # that section
    LOSES = auto()  # a point that has no detection, though its blades are closed
    REGAINS = auto()  # that point
    TIME = auto()  # seconds
    COMMAND = auto()  # its words
    SHOWN = auto()  # a signal, and a gait
    OTHER = auto()  # it is only told


class Happening(NamedTuple):
    text: str  # empty if it is not worth telling
    act: Act = Act.OTHER
    names: tuple[str, ...] = ()
