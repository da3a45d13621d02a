"""Where a bus is, and where a module is on it. Plain data: importing this loads no bus library."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

# What one Modbus request and one CAN frame can carry. A module is read in one piece and written in one piece.
MODBUS_MAX_INPUTS = 2000
MODBUS_MAX_OUTPUTS = 1968
CAN_MAX_BITS = 48
CAN_MAX_NODE = 32

SLCAN_BITRATES = (10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 1_000_000)


class Parity(StrEnum):
    NONE = "none"
    EVEN = "even"
    ODD = "odd"


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@dataclass(frozen=True)
class ModbusTcp:
    address: Address

    def __str__(self) -> str:
        return str(self.address)


@dataclass(frozen=True)
class ModbusRtu:
    device: str
    baud: int = 19200
    parity: Parity = Parity.EVEN
    stop_bits: int = 1
    reply_ms: int = 50  # how long a unit may think before it answers

    def __str__(self) -> str:
        return self.device


@dataclass(frozen=True)
class SocketCan:
    interface: str

    def __str__(self) -> str:
        return self.interface


@dataclass(frozen=True)
class Socketcand:
    address: Address
    interface: str = "can0"

    def __str__(self) -> str:
        return f"{self.interface} at {self.address}"


@dataclass(frozen=True)
class Slcan:
    device: str
    baud: int = 115200
    bitrate: int = 250_000

    def __str__(self) -> str:
        return self.device


ModbusEndpoint = ModbusTcp | ModbusRtu
CanEndpoint = SocketCan | Socketcand | Slcan
Endpoint = ModbusEndpoint | CanEndpoint


@dataclass(frozen=True)
class Unit:
    """One I/O module on its bus. `number` is its Modbus unit or CAN node; only Modbus has start addresses."""

    number: int
    inputs: int
    outputs: int
    input_start: int = 0
    output_start: int = 0
