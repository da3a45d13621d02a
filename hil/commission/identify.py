"""A test throws points and clears signals, so it must never reach a real module. Each is asked who it is."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from controller.channel.wiring import Wiring
from controller.station.errors import BadInput
from drivers.canbus.driver import CanDriver
from drivers.endpoints import CanEndpoint, Endpoint, ModbusEndpoint, ModbusRtu, ModbusTcp, Unit
from drivers.modbus import registers
from drivers.modbus.line import Line, Refused
from drivers.module import RETRY_S, BusError

IDENTIFY_S = 5

_STRANGER = "is not the rig's"


def require_rig(wiring: Wiring) -> None:
    """Raises BadInput, naming each module that does not say that it is the rig's. It only reads."""
    # In a thread, since the caller may have an event loop running, as an asynchronous test does.
    with ThreadPoolExecutor(1) as thread:
        doubts = thread.submit(asyncio.run, _ask_all(wiring)).result()
    if doubts:
        raise BadInput(*doubts, "refused: a test runs only against the rig. Nothing was written to any module.")


async def _ask_all(wiring: Wiring) -> list[str]:
    buses = (
        _ask_bus(bus.endpoint, units)
        for channel in wiring.channels.values()
        for name, bus in channel.buses.items()
        if (units := channel.units_on(name))
    )
    return [doubt for doubts in await asyncio.gather(*buses) for doubt in doubts]


async def _ask_bus(endpoint: Endpoint, units: Mapping[str, Unit]) -> list[str]:
    if isinstance(endpoint, ModbusTcp | ModbusRtu):
        doubts = await _ask_modbus(endpoint, units)
    else:
        doubts = await _ask_can(endpoint, units)
    return [f"module {name} (number {units[name].number} on {endpoint}) {doubt}." for name, doubt in doubts.items()]


def _unknown(cause: object) -> str:
    return f"is not known to be the rig's: {cause}"


async def _ask_modbus(endpoint: ModbusEndpoint, units: Mapping[str, Unit]) -> dict[str, str]:
    """Not through the driver: that sets up a module's watchdog, and switches its outputs off, even to read it."""
    line, waiting, doubts = Line(endpoint), dict(units), {}
    deadline_s = time.monotonic() + IDENTIFY_S
    try:
        while True:
            for name, unit in list(waiting.items()):
                try:
                    found = await line.read_input_registers(
                        unit.number, registers.IDENTITY, len(registers.RIG_IDENTITY)
                    )
                except Refused:
                    found = ()
                except BusError as error:
                    doubts[name] = _unknown(error)
                    continue
                del waiting[name]
                doubts[name] = "" if tuple(found) == registers.RIG_IDENTITY else _STRANGER
            if not waiting or time.monotonic() > deadline_s:
                return {name: doubt for name, doubt in doubts.items() if doubt}
            await asyncio.sleep(RETRY_S)
    finally:
        line.close()


async def _ask_can(endpoint: CanEndpoint, units: Mapping[str, Unit]) -> dict[str, str]:
    driver, deadline_s = CanDriver(endpoint, units, lambda: None), time.monotonic() + IDENTIFY_S
    driver.start()
    try:
        while time.monotonic() < deadline_s and not all(node.identified for node in driver.modules.values()):
            driver.poll()
            await asyncio.sleep(RETRY_S / 5)
        return {
            name: _STRANGER if node.identified else _unknown(node.trouble or "no answer")
            for name, node in driver.modules.items()
            if not node.is_rig
        }
    finally:
        await driver.close()
