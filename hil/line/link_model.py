"""One direction of one channel's link between two stations, in virtual time."""

from __future__ import annotations

from collections import deque
from random import Random
from typing import NamedTuple

from controller.channel.neighbour_port import AGE_LIMIT_MS


class _Message(NamedTuple):
    sent_ms: int
    due_ms: int
    on: frozenset[str]


class LinkModel:
    """Messages keep their order. Those after a lost one still count, which is laxer than the real link."""

    def __init__(self, random: Random) -> None:
        self.cut = False
        self.delay_ms = 0
        self.loss = 0.0  # the share of messages
        self._random = random
        self._now_ms = 0
        self._under_way: deque[_Message] = deque()  # at most one for each cycle of the delay
        self._arrived: _Message | None = None

    def mend(self) -> None:
        self.cut, self.delay_ms, self.loss = False, 0, 0.0

    def send(self, on: frozenset[str]) -> None:
        if not (self.cut or (self.loss and self._random.random() < self.loss)):
            self._under_way.append(_Message(self._now_ms, self._now_ms + self.delay_ms, on))

    def receive(self, cycle_ms: int) -> frozenset[str] | None:
        """One cycle on: what the latest message says, or none if that is too old."""
        self._now_ms += cycle_ms
        while self._under_way and self._under_way[0].due_ms <= self._now_ms:
            self._arrived = self._under_way.popleft()
        return self._heard

    @property
    def is_steady(self) -> bool:
        """Further cycles with the same message would change nothing, so the bench may jump over them."""
        if self.cut:
            return self._heard is None and not self._under_way
        alike = all(message.on == self._heard for message in self._under_way)
        return not self.loss and not self.delay_ms and len(self._under_way) == 1 and alike

    @property
    def _heard(self) -> frozenset[str] | None:
        fresh = self._arrived is not None and self._now_ms - self._arrived.sent_ms < AGE_LIMIT_MS
        return self._arrived.on if self._arrived is not None and fresh else None
