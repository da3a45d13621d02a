"""CAN nodes. A node is as healthy as its last good answer to a poll is young: the bus itself reports little."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from drivers.canbus.adapter import AdapterPort
from drivers.canbus.frames import COUNTER_MODULUS, Decoder, Frame, Inputs, IsRig, Outputs, Poll, Receipt, encode
from drivers.canbus.port import Port
from drivers.canbus.socketcand import SocketcandPort
from drivers.endpoints import CanEndpoint, Socketcand, Unit
from drivers.module import STALE_S, WATCHDOG_TENTHS, Module, Sample

T = TypeVar("T")

_MAX_UNANSWERED = 256
_REOPEN_S = 2.0
_FRAMES_FOR_A_WRITE = 3  # the outputs; if they are refused, all off; then the outputs again


class _Asked(Generic[T]):
    """Numbers the questions sent, and remembers each for as long as its answer would be fresh."""

    def __init__(self) -> None:
        # Drawn, so that an answer to an earlier start of the channel fits no question.
        self._counter = secrets.randbelow(COUNTER_MODULUS)
        self.open: dict[int, tuple[T, float]] = {}

    def add(self, question: T) -> int:
        now_s = time.monotonic()
        for counter, (_, sent_s) in list(self.open.items()):
            if now_s - sent_s < STALE_S and len(self.open) < _MAX_UNANSWERED:
                break
            del self.open[counter]
        self._counter = (self._counter + 1) % COUNTER_MODULUS
        self.open[self._counter] = (question, now_s)
        return self._counter

    def get(self, counter: int) -> tuple[T, float] | None:
        found = self.open.get(counter)
        return found if found and time.monotonic() - found[1] < STALE_S else None

    def close_up_to(self, counter: int) -> None:
        for older in list(self.open):
            del self.open[older]
            if older == counter:
                break


def _overdue(since_s: float | None) -> bool:
    return since_s is not None and time.monotonic() - since_s >= STALE_S


class CanNode(Module):
    def __init__(self, unit: Unit, port: Port) -> None:
        super().__init__(unit)
        self._port = port
        self.unanswered_s: float | None = None  # when the oldest poll since its last answer was sent
        self.identified = False
        self._last_counter: int | None = None
        self._rig_counter: int | None = None
        self._writes: _Asked[int] = _Asked()
        self._wanted = (0, 0.0)  # the outputs, and when they were asked for
        self._tries_left = 0
        self._unconfirmed_s: float | None = None
        self._armed = False
        self._refusal: str | None = None

    @property
    def trouble(self) -> str | None:
        return self._port.trouble or ("no answer" if _overdue(self.unanswered_s) else None)

    @property
    def output_trouble(self) -> str | None:
        return self._refusal or ("it does not confirm its outputs" if _overdue(self._unconfirmed_s) else None)

    def write(self, bits: int) -> None:
        self._wanted, self._tries_left = (bits, time.monotonic()), _FRAMES_FOR_A_WRITE
        if _overdue(self._unconfirmed_s):
            self._armed = False
        self._send()

    def polled(self, now_s: float) -> None:
        if self.unanswered_s is None:
            self.unanswered_s = now_s
        if self.trouble:
            self.identified = False  # what comes back may be another node

    def on_identity(self, message: IsRig) -> None:
        self._rig_counter = message.counter

    def on_inputs(self, message: Inputs, poll: tuple[bool, float] | None) -> None:
        # A frame that is repeated for ever would fit a poll again each time that the counter has gone round.
        repeated, self._last_counter = message.counter == self._last_counter, message.counter
        if poll is None or repeated:
            return
        identify, sent_s = poll
        if self.sample and sent_s <= self.sample.requested_s:
            return
        if identify:
            self.is_rig, self.identified = self._rig_counter == message.counter, True
        self.sample = Sample(message.bits & ((1 << self.unit.inputs) - 1), sent_s)
        self.unanswered_s = None

    def on_receipt(self, receipt: Receipt) -> None:
        if (write := self._writes.get(receipt.counter)) is None:
            return
        self._writes.close_up_to(receipt.counter)
        self._unconfirmed_s = None
        if receipt.accepted:
            self.log.acknowledged(write[0], time.monotonic())
            for later, _ in self._writes.open.values():
                self.log.sending(later)
        guarded = 0 < receipt.watchdog_tenths <= WATCHDOG_TENTHS
        self._armed = receipt.accepted and guarded
        self._refusal = None if guarded else f"its watchdog is not confirmed: it is {receipt.watchdog_tenths * 100} ms"
        if not self._writes.open:
            self._finish_write(done=receipt.accepted and write[0] == (self._wanted[0] if guarded else 0))

    def _finish_write(self, done: bool) -> None:
        if not done and self._tries_left and not _overdue(self._wanted[1]):
            self._send()
            return
        self.written_s = self._wanted[1]
        if not done and not self._tries_left:
            self._refusal = self._refusal or "it refuses its outputs"

    def _send(self) -> None:
        bits = self._wanted[0] if self._armed else 0
        self._tries_left -= 1
        if self._unconfirmed_s is None:
            self._unconfirmed_s = time.monotonic()
        self.log.sending(bits)
        self._port.send(encode(Outputs(self.unit.number, self._writes.add(bits), bits)))


class CanDriver:
    def __init__(self, endpoint: CanEndpoint, units: Mapping[str, Unit], changed: Callable[[], None]) -> None:
        self._port: Port = (
            SocketcandPort(endpoint, self._on_frame, self._on_state)
            if isinstance(endpoint, Socketcand)
            else AdapterPort(endpoint, self._on_frame, self._on_state)
        )
        self.modules = {name: CanNode(unit, self._port) for name, unit in units.items()}
        self._nodes = {node.unit.number: node for node in self.modules.values()}
        self._changed = changed
        self._decoder = Decoder()
        self._polls: _Asked[bool] = _Asked()
        self._unheard_s: float | None = None

    def start(self) -> None:
        self._port.start()

    def poll(self) -> None:
        now_s = time.monotonic()
        for node in self._nodes.values():
            node.polled(now_s)
        if not self._port.is_open:
            return
        if self._unheard_s is None:
            self._unheard_s = now_s
        elif now_s - self._unheard_s > _REOPEN_S:
            # A connection whose far end lost power, or an adapter that has left the bus, looks open.
            self._port.reopen()
        identify = not all(node.identified for node in self._nodes.values())
        self._port.send(encode(Poll(self._polls.add(identify), identify)))

    async def close(self) -> None:
        await self._port.close()

    def _on_state(self) -> None:
        self._unheard_s = None
        for node in self._nodes.values():
            node.identified = False
        if self._port.is_open:
            self.poll()
        self._changed()

    def _on_frame(self, frame: Frame) -> None:
        message = self._decoder.feed(frame)
        if not isinstance(message, Inputs | Receipt | IsRig) or (node := self._nodes.get(message.node)) is None:
            return
        self._unheard_s = None
        if isinstance(message, Inputs):
            node.on_inputs(message, self._polls.get(message.counter))
        elif isinstance(message, Receipt):
            node.on_receipt(message)
        else:
            node.on_identity(message)
        self._changed()
