"""The simulated RBC behind real vital links: one for each channel of each of its stations."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from controller.channel.link_tcp import Address, LinkLost, TcpLink, monotonic_ms
from controller.channel.messages import Side
from controller.channel.rbc_port import RBC_NAME, channel_name
from controller.channel.rbc_report import HEARD
from hil.rbc.centre import Rbc


class RbcServer:
    """It feeds the RBC on the clock `monotonic_ms`. Whoever runs the trains calls `supervise` on the same clock."""

    def __init__(self, rbc: Rbc, warn: Callable[[str], None]) -> None:
        self._rbc, self._warn = rbc, warn
        self._served: list[tuple[TcpLink, asyncio.Task[None]]] = []

    async def listen(self, station: str, side: Side, key: bytes, address: Address) -> Address:
        """Returns the address that was really bound."""
        link = TcpLink(RBC_NAME, channel_name(station, side), key, self._warn)
        bound = await link.listen(address)
        self._served.append((link, asyncio.create_task(self._serve(link, station, side))))
        return bound

    async def close(self) -> None:
        served, self._served = self._served, []
        for link, task in served:
            task.cancel()
            await asyncio.gather(task, return_exceptions=True)
            await link.close()

    async def _serve(self, link: TcpLink, station: str, side: Side) -> None:
        told = None
        while True:
            conversation = await link.meet()
            try:
                while True:
                    self._rbc.hear(station, side, await conversation.receive(), monotonic_ms())
                    conversation.send(HEARD)
                    told = None
            except LinkLost:
                self._rbc.knowledge.forget(station, side)
            except ValueError as error:
                conversation.end(why := f"refused a report from {channel_name(station, side)}: {error}")
                if why != told:
                    self._warn(told := why)
