"""Seeded traffic, commands and faults in virtual time, judged by the rig's physics and by what is left working."""

from hil.simulation.shift import Failure, Shift, run_shift, simulate
from hil.simulation.shortening import write_failure
from hil.simulation.tally import Tally

__all__ = ["Failure", "Shift", "Tally", "run_shift", "simulate", "write_failure"]
