"""Between a bus's keys in the file and its endpoints."""

from __future__ import annotations

import re
from dataclasses import MISSING, fields, replace
from typing import Any

from controller.channel.wiring.model import Bus, Pty
from controller.channel.wiring.schema import BusEntry, BusType
from controller.station.errors import BadInput
from drivers.endpoints import (
    SLCAN_BITRATES,
    Address,
    Endpoint,
    ModbusRtu,
    ModbusTcp,
    Slcan,
    SocketCan,
    Socketcand,
)

# An endpoint's fields are its bus's keys.
_ENDPOINTS: dict[BusType, type[Endpoint]] = {
    BusType.MODBUS_TCP: ModbusTcp,
    BusType.MODBUS_RTU: ModbusRtu,
    BusType.SOCKETCAN: SocketCan,
    BusType.SOCKETCAND: Socketcand,
    BusType.SLCAN: Slcan,
}
_LABEL = r"[A-Za-z0-9_-]{1,63}"
_ADDRESS = re.compile(rf"(?:\[([0-9A-Fa-f:.]+)\]|({_LABEL}(?:\.{_LABEL})*)):([0-9]{{1,5}})")
_INTERFACE = re.compile(r"[A-Za-z0-9_.-]{1,15}")


def read_bus(entry: BusEntry) -> Bus:
    """Raises BadInput, with each problem as the end of a sentence about the bus."""
    kind = _ENDPOINTS[entry.type]
    given: dict[str, Any] = entry.model_dump(exclude={"type", "rig"}, exclude_none=True)
    keys = {field.name: field.default is MISSING for field in fields(kind)}
    problems = [f"{key} is missing." for key, needed in keys.items() if needed and key not in given]
    for key, value in given.items():
        try:
            if key not in keys:
                raise ValueError(f"means nothing on {entry.type}, whose keys are {', '.join(keys)} and rig.")
            given[key] = _checked(key, value)
        except ValueError as error:
            problems.append(f"{key} {error}")
    if problems:
        raise BadInput(*problems)
    endpoint = kind(**given)
    try:
        return Bus(endpoint, None if entry.rig is None else _rig_end(endpoint, entry.rig))
    except ValueError as error:
        raise BadInput(f"rig {error}") from None


def bus_keys(bus: Bus) -> dict[str, object]:
    """The keys from which `read_bus` makes this bus again."""
    keys: dict[str, object] = {"type": next(key for key, kind in _ENDPOINTS.items() if kind is type(bus.endpoint))}
    keys |= {field.name: getattr(bus.endpoint, field.name) for field in fields(bus.endpoint)}
    if bus.rig is not None:
        keys["rig"] = bus.rig.address if isinstance(bus.rig, Socketcand) else bus.rig
    return keys


def _checked(key: str, value: Any) -> Any:
    if key == "address":
        found = _ADDRESS.fullmatch(value)
        if not found or int(found[3]) > 0xFFFF:
            raise ValueError(f'must be a host and a port, such as 192.0.2.10:502, not "{value}".')
        return Address(found[1] or found[2], int(found[3]))
    # pyserial takes :// for a network address, and python-can takes @ for a baud rate.
    if key == "device" and (not value.startswith("/") or "://" in value or "@" in value):
        raise ValueError(f'must be the full path of a serial port, such as /dev/ttyUSB0, not "{value}".')
    if key == "interface" and not _INTERFACE.fullmatch(value):
        raise ValueError(f'must be the name of a CAN interface, such as can0, not "{value}".')
    if key == "bitrate" and value not in SLCAN_BITRATES:
        raise ValueError(f"must be one of {', '.join(map(str, SLCAN_BITRATES))}, not {value}.")
    return value


def _rig_end(endpoint: Endpoint, text: str) -> Endpoint | Pty:
    if isinstance(endpoint, ModbusTcp | Socketcand):
        return replace(endpoint, address=_checked("address", text))
    if text.casefold() == "pty":
        if isinstance(endpoint, SocketCan):
            raise ValueError("cannot be a pty on socketcan. Name the rig's own CAN interface.")
        return Pty()
    if isinstance(endpoint, SocketCan) or (isinstance(endpoint, Slcan) and not text.startswith("/")):
        return SocketCan(_checked("interface", text))
    return replace(endpoint, device=_checked("device", text))
