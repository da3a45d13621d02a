"""Puts simulated nodes on CAN: behind a socketcand hub, behind slcan on a pseudo-terminal, or on a real bus."""

from __future__ import annotations

import asyncio
import re
from contextlib import AsyncExitStack

from drivers.canbus.adapter import AdapterPort
from drivers.canbus.frames import Frame
from drivers.endpoints import CanEndpoint, Slcan, SocketCan, Socketcand
from drivers.module import BusError
from hil.buses.can_node import Nodes
from hil.buses.hub import Hub
from hil.buses.pty import PtyLine

_SLCAN_FRAME = re.compile(rb"t([0-7][0-9A-F]{2})([0-8])((?:[0-9A-F]{2})*)", re.IGNORECASE)
_LONGEST_SLCAN_LINE = 32


async def serve_can(endpoint: CanEndpoint, on_pty: bool, nodes: Nodes, cleanup: AsyncExitStack) -> CanEndpoint:
    """Serve until `cleanup` is closed, and return the endpoint with the port that was really bound."""
    if isinstance(endpoint, Socketcand):
        hub = Hub(endpoint, nodes.answer)
        cleanup.callback(hub.close)
        await hub.start()
        return hub.endpoint
    if on_pty:
        cleanup.callback(_SlcanAdapter(str(endpoint), nodes).line.close)
    else:
        await _join(endpoint, nodes, cleanup)
    return endpoint


async def _join(endpoint: SocketCan | Slcan, nodes: Nodes, cleanup: AsyncExitStack) -> None:
    def on_frame(frame: Frame) -> None:
        if answers := nodes.answer(frame):
            port.send(answers)

    tried = asyncio.Event()
    port = AdapterPort(endpoint, on_frame, tried.set)
    port.start()
    cleanup.push_async_callback(port.close)
    await tried.wait()
    if port.trouble:
        raise BusError(port.trouble)


class _SlcanAdapter:
    """Plays the adapter and the bus behind it. Commands such as open and bit rate need no action."""

    def __init__(self, link: str, nodes: Nodes) -> None:
        self._nodes = nodes
        self._rest = b""
        self.line = PtyLine(link, self._on_data)

    def _on_data(self, data: bytes) -> None:
        *lines, rest = (self._rest + data).split(b"\r")
        self._rest = rest[-_LONGEST_SLCAN_LINE:]
        for line in lines:
            found = _SLCAN_FRAME.fullmatch(line)
            answers = []
            if found and line.startswith(b"t") and len(found[3]) == 2 * int(found[2]):
                answers = self._nodes.answer(Frame(int(found[1], 16), bytes.fromhex(found[3].decode())))
            frames = "".join(f"t{f.id:03X}{len(f.data)}{f.data.hex().upper()}\r" for f in answers)
            self.line.write(b"\r" + frames.encode())
