"""One channel's connection to the RBC: a report goes out in every cycle, and the RBC's answers supervise it.

A channel process uses it so, inside its event loop, if RBC_CONNECTED is among the plan's inputs:

    port = RbcPort(logic, side, load_key(key_file, log), log)
    port.dial(address)          # once; each channel has its own address at the RBC, and redials by itself
    ...in every cycle:
    port.connected              # before `offer`: the value of the input RBC_CONNECTED, which is stale while false
    port.publish(executor)      # after `conclude`
    ...on latching safe:
    port.publish(None)          # permits nothing; the silence that follows then ends the connection
    await port.close()          # at the end

Only `close` waits, and nothing raises. A report is never queued or sent again, so none outlives a cycle that hangs.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from controller.channel.executor import Executor
from controller.channel.link import SILENCE_MS
from controller.channel.link_tcp import Address, Conversation, LinkLost, TcpLink, monotonic_ms
from controller.channel.messages import Side
from controller.channel.rbc_report import HEARD, Reporter
from controller.rules.interlocking import Interlocking

RBC_NAME = "the RBC"


def channel_name(station: str, side: Side) -> str:
    """A channel's name on its link to the RBC."""
    return f"channel {side.name} of {station}"


class RbcPort:
    def __init__(self, logic: Interlocking, side: Side, key: bytes, warn: Callable[[str], None]) -> None:
        self._reporter, self._warn = Reporter(logic), warn
        self._link = TcpLink(channel_name(logic.plan.station.name, side), RBC_NAME, key, warn)
        self._conversation: Conversation | None = None
        self._heard_ms: int | None = None
        self._task: asyncio.Task[None] | None = None

    def dial(self, address: Address) -> None:
        self._link.dial(address)
        self._task = asyncio.create_task(self._keep_listening())

    @property
    def connected(self) -> bool:
        """The link is alive, and the RBC has lately answered a report."""
        if self._conversation is None or self._conversation.lost or self._heard_ms is None:
            return False
        return monotonic_ms() - self._heard_ms < SILENCE_MS

    def publish(self, executor: Executor | None) -> None:
        if self._conversation is not None:
            self._conversation.send(self._reporter.report(executor))

    async def close(self) -> None:
        if self._task is not None:
            self._task.cancel()
            await asyncio.gather(self._task, return_exceptions=True)
        await self._link.close()

    async def _keep_listening(self) -> None:
        told = None
        while True:
            self._conversation = conversation = await self._link.meet()
            try:
                while await conversation.receive() == HEARD:
                    self._heard_ms, told = monotonic_ms(), None
                why = f"{RBC_NAME} sent a message that is not of this protocol"
            except LinkLost as lost:
                why = str(lost)
            self._conversation = self._heard_ms = None
            self._link.start_anew()
            if why != told:
                self._warn(told := why)
