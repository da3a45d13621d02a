"""A channel's end of its link to the service. Nothing here ever makes the cycle wait."""

from __future__ import annotations

import asyncio
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Protocol

from controller.channel.codec import Json, decode, encode, order_from
from controller.channel.link_tcp import Address, Conversation, LinkLost, TcpLink
from controller.channel.messages import Answer, Event, Order, Reason, Side
from controller.station.errors import BadInput

#: Longer than between the channels, since no output hangs on it. It still bounds the age of an order.
SERVICE_SILENCE_MS = 2000
MOST_UNSENT_REPORTS = 2000


class Served(Protocol):
    def submit(self, order: Order) -> None: ...

    def status(self) -> Json: ...

    def explain(self, kind: str, name: str) -> list[Reason]: ...


class ServicePort:
    def __init__(self, side: Side, key: bytes, warn: Callable[[str], None]) -> None:
        self._link = TcpLink(f"channel {side.name}", "the service", key, warn, SERVICE_SILENCE_MS)
        self._warn = warn
        self._conversation: Conversation | None = None
        self._unsent: deque[Json] = deque(maxlen=MOST_UNSENT_REPORTS)
        self._dropped = 0

    async def listen(self, address: Address) -> None:
        await self._link.listen(address)

    async def close(self) -> None:
        await self._link.close()

    def answer(self, answer: Answer) -> None:
        self._send({"id": answer.id, "answer": asdict(answer)})

    def report(self, events: Iterable[Event], cycle: str | None = None) -> None:
        """`cycle` is the same in both channels, so that the service can tell what both saw from what one did."""
        if listed := [asdict(event) for event in events]:
            if len(self._unsent) == MOST_UNSENT_REPORTS:
                self._dropped += len(self._unsent[0]["events"])
            self._unsent.append({"events": listed, "cycle": cycle, "time": time.time()})
            self._send_reports()

    async def serve(self, channel: Served) -> None:
        while True:
            self._conversation = conversation = await self._link.meet()
            try:
                self._send_reports()
                while True:
                    request = await conversation.receive()
                    began = time.monotonic()
                    self._handle(decode(request), channel)
                    # However much the service asks, the cycle keeps half of the time.
                    await asyncio.sleep(time.monotonic() - began)
            except LinkLost:
                pass
            except Exception as error:
                self._warn(f"could not serve a request of the service: {error!r}")
                conversation.end("the service sent a bad request")

    def _handle(self, request: Json, channel: Served) -> None:
        if request["do"] == "order":
            channel.submit(order_from(request))
        elif request["do"] == "status":
            self._send({"id": request["id"], "status": channel.status()})
        elif request["do"] == "explain":
            try:
                reasons = channel.explain(str(request["kind"]), str(request["name"]))
                self._send({"id": request["id"], "reasons": [asdict(reason) for reason in reasons]})
            except BadInput as error:
                self._send({"id": request["id"], "error": str(error)})

    def _send_reports(self) -> None:
        while self._unsent and self._send({**self._unsent[0], "dropped": self._dropped}):
            self._unsent.popleft()
            self._dropped = 0

    def _send(self, message: Json) -> bool:
        if self._conversation is None:
            return False
        self._conversation.send(encode(message))
        return not self._conversation.lost
