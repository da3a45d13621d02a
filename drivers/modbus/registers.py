"""The registers that the driver uses beside a module's inputs and coils."""

from enum import IntEnum

# Holding registers, as on a WAGO 750 coupler.
WATCHDOG_TIME = 0x1000  # in 100 ms
WATCHDOG_MASK = 0x1001  # bit n: function code n + 1 feeds the watchdog
WATCHDOG_TRIGGER = 0x1003
WATCHDOG_STATUS = 0x1006
WATCHDOG_STOP = 0x1008
WATCHDOG_ALTERNATIVE = 0x100A  # a mode in which any request feeds it, and outputs come back by themselves

STOP_CODE = 0xAA55
FED_BY_WRITE_COILS = 1 << (15 - 1)

# Input registers that only the rig has. They spell ZAVORRIG.
IDENTITY = 0x7A00
RIG_IDENTITY = (0x5A41, 0x564F, 0x5252, 0x4947)


class WatchdogStatus(IntEnum):
    STOPPED = 0
    RUNNING = 1
    RUN_OUT = 2
