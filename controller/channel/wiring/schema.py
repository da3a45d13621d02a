"""The keys of a wiring file, with their types and limits."""

from __future__ import annotations

import re
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from drivers.endpoints import MODBUS_MAX_INPUTS, MODBUS_MAX_OUTPUTS, Parity

FORMAT = 1
NAME = re.compile(r"\w[\w-]{0,31}")


class BusType(StrEnum):
    MODBUS_TCP = "modbus-tcp"
    MODBUS_RTU = "modbus-rtu"
    SOCKETCAN = "socketcan"
    SOCKETCAND = "socketcand"
    SLCAN = "slcan"


def _hexadecimal(text: object) -> object:
    """Manuals give Modbus addresses either way."""
    return int(text, 16) if isinstance(text, str) and re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", text) else text


StartAddress = Annotated[int, Field(ge=0, le=0xFFFF), BeforeValidator(_hexadecimal)]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class BusEntry(Entry):
    type: BusType
    address: str | None = None
    device: str | None = None
    interface: str | None = None
    baud: int | None = Field(None, ge=1200, le=4_000_000)
    parity: Parity | None = None
    stop_bits: int | None = Field(None, ge=1, le=2)
    reply_ms: int | None = Field(None, ge=5, le=250)
    bitrate: int | None = None
    rig: str | None = None


class ModuleEntry(Entry):
    bus: str
    unit: int | None = Field(None, ge=0, le=255)
    node: int | None = None
    inputs: int = Field(0, ge=0, le=MODBUS_MAX_INPUTS)
    outputs: int = Field(0, ge=0, le=MODBUS_MAX_OUTPUTS)
    input_start: StartAddress = 0
    output_start: StartAddress = 0


class ChannelEntry(Entry):
    board: str | None = None
    buses: dict[str, BusEntry] = Field(title="bus")
    modules: dict[str, ModuleEntry] = Field(title="module")


class Channels(Entry):
    a: ChannelEntry
    b: ChannelEntry


class InputEntry(Entry):
    a: str
    b: str


class OutputEntry(Entry):
    a: str
    a_feedback: str
    b: str
    b_feedback: str


class Heading(BaseModel):
    format: Literal[1]


class WiringFile(Heading, Entry):
    channels: Channels
    inputs: dict[str, InputEntry] = Field(default={}, title="input")
    outputs: dict[str, OutputEntry] = Field(default={}, title="output")
