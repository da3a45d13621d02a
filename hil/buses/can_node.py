"""Simulated CAN nodes: the other end of the protocol in `drivers.canbus.frames`."""

from __future__ import annotations

from collections.abc import Mapping

from drivers.canbus.frames import (
    COUNTER_MODULUS,
    Decoder,
    Frame,
    Inputs,
    IsRig,
    Message,
    Outputs,
    Poll,
    Receipt,
    encode,
)
from drivers.module import WATCHDOG_S, WATCHDOG_TENTHS
from hil.buses.modules import SimModule


class Node(SimModule):
    def reset(self) -> None:
        self._counter: int | None = None  # of the last outputs taken; none until all off has armed the node

    def run_out(self) -> None:
        self.reset()
        super().run_out()

    def answer(self, message: Poll | Outputs) -> list[Message]:
        number = self.unit.number
        if self.silent:
            return []
        if isinstance(message, Outputs):
            return [Receipt(number, message.counter, self._take(message), WATCHDOG_TENTHS)]
        inputs = Inputs(number, message.counter, self.inputs())
        return [IsRig(number, message.counter), inputs] if message.identify else [inputs]

    def _take(self, message: Outputs) -> bool:
        # All off is always safe to take. Anything else must be newer than the last, so a repeat feeds nothing.
        ahead = 0 if self._counter is None else (message.counter - self._counter) % COUNTER_MODULUS
        if message.bits and (not 0 < ahead < COUNTER_MODULUS // 2 or message.bits >> self.unit.outputs):
            return False
        self._counter = message.counter
        self.feed_watchdog(WATCHDOG_S)
        self.set_outputs(message.bits)
        return True


class Nodes:
    """The nodes on one bus."""

    def __init__(self, nodes: Mapping[int, Node]) -> None:
        self._nodes = nodes
        self._decoder = Decoder()

    def answer(self, frame: Frame) -> list[Frame]:
        message = self._decoder.feed(frame)
        answers: list[Message] = []
        if isinstance(message, Poll):
            answers = [answer for node in self._nodes.values() for answer in node.answer(message)]
        elif isinstance(message, Outputs) and message.node in self._nodes:
            answers = self._nodes[message.node].answer(message)
        return [frame for answer in answers for frame in encode(answer)]
