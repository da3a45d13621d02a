"""The wiring as checked data."""

from __future__ import annotations

import hashlib
import ipaddress
import json
import posixpath
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import NamedTuple

from controller.channel.messages import Side
from controller.station.plan import Terminal
from drivers.endpoints import Endpoint, ModbusTcp, SocketCan, Socketcand, Unit


class Pin(NamedTuple):
    """One bit of a module, counted from 0. Inputs and outputs are counted apart."""

    module: str
    bit: int

    def __str__(self) -> str:
        return f"{self.module}.{self.bit}"


@dataclass(frozen=True)
class Pty:
    """The rig makes a pseudo-terminal, and links the controller's device name to it."""

    def __str__(self) -> str:
        return "pty"


@dataclass(frozen=True)
class Bus:
    endpoint: Endpoint
    rig: Endpoint | Pty | None = None  # the rig's end, where it has another name than the controller's


@dataclass(frozen=True)
class IoModule:
    bus: str
    unit: Unit


@dataclass(frozen=True)
class ChannelWiring:
    """`inputs` follows the wiring's inputs; `outputs` and `feedback` follow its outputs."""

    buses: Mapping[str, Bus]
    modules: Mapping[str, IoModule]
    inputs: tuple[Pin, ...]
    outputs: tuple[Pin, ...]
    feedback: tuple[Pin, ...]
    board: str | None = None

    def units_on(self, bus: str) -> dict[str, Unit]:
        return {name: module.unit for name, module in self.modules.items() if module.bus == bus}


@dataclass(frozen=True)
class Wiring:
    """Its terminals are the plan's, in their order, without those that travel over a link or are not used."""

    inputs: tuple[Terminal, ...]
    outputs: tuple[Terminal, ...]
    channels: Mapping[Side, ChannelWiring]

    def without(self, terminals: Collection[Terminal]) -> Wiring:
        """The others keep their pins."""

        def kept(pins: Sequence[Pin], its: Sequence[Terminal]) -> tuple[Pin, ...]:
            return tuple(pin for pin, terminal in zip(pins, its, strict=True) if terminal not in terminals)

        channels = {
            side: replace(
                channel,
                inputs=kept(channel.inputs, self.inputs),
                outputs=kept(channel.outputs, self.outputs),
                feedback=kept(channel.feedback, self.outputs),
            )
            for side, channel in self.channels.items()
        }
        inputs, outputs = (tuple(t for t in its if t not in terminals) for its in (self.inputs, self.outputs))
        return Wiring(inputs, outputs, channels)

    @cached_property
    def fingerprint(self) -> str:
        """Of all that a channel acts on. Comments, the order of lines and the rig's ends do not count."""
        facts = {
            side.value: {
                "buses": {n: [type(b.endpoint).__name__, asdict(b.endpoint)] for n, b in channel.buses.items()},
                "modules": {name: asdict(module) for name, module in channel.modules.items()},
                "inputs": dict(zip(map(str, self.inputs), channel.inputs, strict=True)),
                "outputs": dict(zip(map(str, self.outputs), channel.outputs, strict=True)),
                "feedback": dict(zip(map(str, self.outputs), channel.feedback, strict=True)),
            }
            for side, channel in self.channels.items()
        }
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


def place_of(endpoint: Endpoint, board: str | None) -> tuple[object, ...] | None:
    """Equal for two endpoints that are one and the same, as far as their names tell; none for any free port."""
    if isinstance(endpoint, SocketCan):
        return (board, endpoint.interface)
    if not isinstance(endpoint, ModbusTcp | Socketcand):
        return (board, posixpath.normpath(endpoint.device))
    host, port = endpoint.address.host.lower(), endpoint.address.port
    if port == 0:
        return None
    try:
        number = ipaddress.ip_address("127.0.0.1" if host == "localhost" else host)
    except ValueError:
        return (host, port)
    return (board, number, port) if number.is_loopback else (number, port)
