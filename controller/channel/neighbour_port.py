"""A channel's end of the vital link to the same channel of the next station, for one line. The cycle never waits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from typing import Literal

from pydantic import BaseModel, ValidationError

from controller.channel.bit_map import BitMap
from controller.channel.codec import encode
from controller.channel.link import SILENCE_MS
from controller.channel.link_tcp import Address, Conversation, LinkLost, TcpLink, monotonic_ms
from controller.channel.messages import Reading, Side
from controller.station.errors import BadInput
from controller.station.line_link import LineEnd, bits_heard, bits_sent, disagreements
from controller.station.model import Block, Line, Station
from controller.station.names import fold
from controller.station.plan import Plan, Terminal
from controller.station.textfile import printable

FORMAT = 1
#: No older message enters a cycle. It is half of MESSAGE_LIFE_S, which leaves the other half for the cycle itself.
AGE_LIMIT_MS = SILENCE_MS


class _Hello(BaseModel):
    format: Literal[1]
    clock: str
    end: LineEnd


class _Bits(BaseModel):
    on: frozenset[str]


def check_linkable(station: Station, line: Line) -> None:
    """Raises BadInput unless the station's file says enough to tell this line's other end from any other."""
    if line.block is Block.NONE:
        raise BadInput(f"line {line.name} has no block, so there is nothing to link.")
    if line.relay:
        raise BadInput(f"the neighbour on line {line.name} has a relay interlocking: wire it through contacts.")
    if line.neighbour is None or fold(line.neighbour) == fold(station.name):
        raise BadInput(f"to be linked, line {line.name} must name another station as its neighbour.")
    alike = [each for each in station.lines.values() if fold(each.neighbour or "") == fold(line.neighbour)]
    if len(alike) > 1 and line.neighbour_line is None:
        raise BadInput(f"several lines lead to {line.neighbour}, so line {line.name} needs a neighbour_line.")


def line_terminals(line: Line) -> tuple[list[Terminal], list[Terminal]]:
    """The inputs and the outputs that its link carries."""
    heard, sent = ([Terminal("line", line.name, bit) for bit in bits(line)] for bits in (bits_heard, bits_sent))
    return heard, sent


class NeighbourPort:
    """Its bits are numbered as in the plan. `clock` names the source of railway time, which both ends must share."""

    def __init__(self, side: Side, plan: Plan, line: Line, key: bytes, clock: str, log: Callable[[str], None]) -> None:
        self.line, self._clock, self._log = line, clock, log
        self._end = LineEnd.of(plan.station, line)
        me, peer = (f"channel {side.name} of {station}" for station in (plan.station.name, line.neighbour))
        self._name = f"the link of line {line.name} to {peer}"
        # Strict, since a bad frame may be the one that took a permission back.
        self._link = TcpLink(me, peer, key, self._note_stranger, strict=True)
        heard, sent = line_terminals(line)
        self._inputs, self._outputs = BitMap(heard, plan.inputs), BitMap(sent, plan.outputs)
        self._all_inputs = self._inputs.to_whole((1 << len(heard)) - 1)
        self._dials = False
        self._agreed: Conversation | None = None
        self._trouble: str | None = "it has not answered yet"
        self._heard: tuple[int, int] | None = None  # the latest bits, and the earliest time at which they were sent
        self._told = 0
        #: The last `tell` changed something, which the neighbour has yet to act on.
        self.has_news = False
        #: When the message behind the last `read` was sent, at the earliest; none if there was none.
        self.read_sent_ms: int | None = None

    async def open(self, address: Address, *, listen: bool) -> None:
        self._dials = not listen
        if listen:
            await self._link.listen(address)
        else:
            self._link.dial(address)

    async def close(self) -> None:
        await self._link.close()

    async def serve(self) -> None:
        while True:
            conversation = await self._link.meet()
            try:
                await self._converse(conversation)
            except LinkLost as lost:
                self._set_trouble(str(lost))
            except ValidationError:
                conversation.end("a message cannot be read")
                self._set_trouble("its messages are in another format; both stations need the same one")
            self._agreed = self._heard = None
            if self._dials:
                # One new start is enough for the two to meet again. With two, each could end the other's.
                self._link.start_anew()

    def read(self) -> Reading:
        self.read_sent_ms = None
        if self._agreed is None or self._agreed.lost or self._heard is None:
            return Reading(0, 0)
        values, sent_ms = self._heard
        if monotonic_ms() - sent_ms >= AGE_LIMIT_MS:
            return Reading(0, 0)
        self.read_sent_ms = sent_ms
        return Reading(values, self._all_inputs)

    def tell(self, outputs: int) -> None:
        """Send this cycle's bits. Nothing ever sends them again, so a cycle that stands still is soon not heard."""
        bits = self._outputs.to_part(outputs)
        self.has_news, self._told = bits != self._told, bits
        if self._agreed is not None:
            self._agreed.send(encode({"on": [bit for n, bit in enumerate(bits_sent(self.line)) if bits >> n & 1]}))

    @property
    def alarm(self) -> str | None:
        return self._trouble and f"{self._name} is out of service: {self._trouble}"

    async def _converse(self, conversation: Conversation) -> None:
        conversation.send(encode({"format": FORMAT, "clock": self._clock, "end": asdict(self._end)}))
        causes = self._objections(_Hello.model_validate_json(await conversation.receive()))
        if causes:
            self._set_trouble(causes)
            # The connection is kept, so that the alarm stands still until the other end is started anew.
            while True:
                await conversation.receive()
        self._agreed = conversation
        self._set_trouble(None)
        if not self._told:
            self.tell(0)
        while True:
            payload, sent_ms = await conversation.receive_dated()
            on = _Bits.model_validate_json(payload).on
            bits = sum(1 << n for n, bit in enumerate(bits_heard(self.line)) if bit in on)
            self._heard = self._inputs.to_whole(bits), sent_ms

    def _objections(self, hello: _Hello) -> str | None:
        if hello.clock != self._clock:
            return f"it runs in {hello.clock}, and this station in {self._clock}"
        if not hello.end.sections:
            return f"{hello.end} has no section"
        causes = "; ".join(disagreements(self._end, hello.end))
        return f"the two station files disagree: {causes} (AFBL-10)" if causes else None

    def _note_stranger(self, text: str) -> None:
        """While the link is up, somebody else's connection is no fault of it."""
        if self._agreed is None:
            self._set_trouble(text)
        else:
            self._log(text)

    def _set_trouble(self, trouble: str | None) -> None:
        trouble = trouble and printable(trouble)
        if trouble != self._trouble:
            self._trouble = trouble
            self._log(self.alarm or f"{self._name} is up")
