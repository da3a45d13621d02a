"""The rig's side of the buses: simulated I/O modules behind real Modbus servers and CAN."""

from hil.buses.modules import SimModule
from hil.buses.rig_buses import RigBuses

__all__ = ["RigBuses", "SimModule"]
