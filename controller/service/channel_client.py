"""The service's link to one channel. It dials again whenever the link is lost."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Callable

from controller.channel.codec import Json, decode, encode
from controller.channel.link_tcp import Address, Conversation, LinkLost, TcpLink
from controller.channel.messages import Event, Side
from controller.channel.service_port import SERVICE_SILENCE_MS
from controller.service.reports import Report

ANSWER_S = 5
FIRST_MEETING_S = 10

_LIKELY_CAUSES = "it is not running, or it has another service.key"


class ChannelClient:
    def __init__(self, side: Side, address: Address, key: bytes, publish: Callable[[Report], None]) -> None:
        self.side, self.address = side, address
        self._publish = publish
        self._link = TcpLink("the service", f"channel {side.name}", key, self._warn, SERVICE_SILENCE_MS)
        self._conversation: Conversation | None = None
        self._awaited: dict[str, asyncio.Future[Json | None]] = {}  # bounded by the number of clients

    @property
    def connected(self) -> bool:
        return self._conversation is not None and not self._conversation.lost

    async def ask(self, request: Json) -> Json | None:
        """The reply with the request's `id`; none if the channel gives none."""
        if self._conversation is None:
            return None
        reply: asyncio.Future[Json | None] = asyncio.get_running_loop().create_future()
        self._awaited[request["id"]] = reply
        try:
            self._conversation.send(encode(request))
            with contextlib.suppress(TimeoutError):
                return await asyncio.wait_for(reply, ANSWER_S)
            return None
        finally:
            del self._awaited[request["id"]]

    async def run(self) -> None:
        self._link.dial(self.address)
        never_met = f"the service cannot reach channel {self.side.name} at {self.address}: {_LIKELY_CAUSES}"
        alarm = asyncio.get_running_loop().call_later(FIRST_MEETING_S, self._tell, "unreachable", never_met)
        try:
            while True:
                self._conversation = conversation = await self._link.meet()
                alarm.cancel()
                self._tell("connected")
                try:
                    while True:
                        self._take(decode(await conversation.receive()))
                except LinkLost as lost:
                    self._tell("unreachable", f"the service cannot reach channel {self.side.name}: {lost}")
                self._conversation = None
                self._link.start_anew()
                for key in self._awaited:
                    self._settle(key, None)
        finally:
            alarm.cancel()
            await self._link.close()

    def _take(self, message: Json) -> None:
        if "events" not in message:
            self._settle(message["id"], message)
            return
        if message["dropped"]:
            self._warn(
                f"{message['dropped']} events of channel {self.side.name} were dropped while the service was away"
            )
        events = tuple(Event(**event) for event in message["events"])
        self._publish(Report(events, message["cycle"], message["time"]))

    def _settle(self, key: str, reply: Json | None) -> None:
        if (awaited := self._awaited.get(key)) is not None and not awaited.done():
            awaited.set_result(reply)

    def _warn(self, text: str) -> None:
        self._tell("warning", text)

    def _tell(self, state: str, alarm: str | None = None) -> None:
        self._publish(Report((Event("channel", self.side.name, state, True, alarm),)))
