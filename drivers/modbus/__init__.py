"""Modbus TCP and RTU, with the output watchdog of the WAGO 750 couplers."""
