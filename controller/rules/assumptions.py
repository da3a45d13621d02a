"""What no logic can ensure. The proof with trains assumes this list, and the simulation's staff keep to it."""

from __future__ import annotations

from enum import Enum


class Assumption(Enum):
    LAMPS = (
        "Drivers obey the lit lamps. Standing vehicles start only on an aspect of the signal that they are first "
        "before, and a shunting or call-on aspect serves one movement."
    )
    ON_SIGHT = (
        "Shunting, and a train on call-on, run on sight: they stop short of vehicles, but of a movement that comes "
        "toward them only on a running track or once that has reached its destination track."
    )
    STOPS = (
        "A movement stops within the delay of DFP, of a middle point's release and of the start-up hold, and a train "
        "that has arrived has stopped, or runs on sight, within the overlap's. It then waits for a new aspect."
    )
    SPECIAL = (
        "Before MFMZ the signaller sees that the section is empty, and before AVG that vehicles stand clear. A "
        "crossing under AFB or TCAF is guarded until it works again. CH2, CH3 and written orders move vehicles only "
        "where the signaller has secured the way."
    )
    TELEPHONE = (
        "A line with no block, or whose block is cancelled or not oriented, is worked by telephone, one train at a "
        "time. On any other, the neighbour and its equipment obey the block."
    )
    DEVICES = (
        "Devices fail only to their safe side, and the track circuits beyond a signal do not show the very order of a "
        "train while the movement that it was cleared for has yet to pass it."
    )
