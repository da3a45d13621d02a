"""A channel's orders: those that wait for the partner, and those that wait for a confirmation (CMD-1, CMD-2)."""

from __future__ import annotations

import hashlib
import hmac
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from controller.channel.messages import Answer, Order, Reason, Side, Verdict
from controller.rules.decoder import Request
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput

T = TypeVar("T")

ORDER_EXPIRES_MS = 1000
MOST_WAITING = 16
MOST_CHALLENGES = 16
MOST_REMEMBERED = 1024


@dataclass(frozen=True)
class Waiting:
    order: Order
    request: Request
    received_ms: int
    meaning: str  # a digest of the order as this channel decoded it
    confirmed: bool

    @property
    def takes_effect(self) -> bool:
        """Otherwise it is the first half of a special command, whose conditions are only tried."""
        return self.confirmed or not self.request.special


@dataclass(frozen=True)
class _Challenge:
    text: str
    operator: str
    lapses_ms: int


class Desk:
    def __init__(self, logic: Interlocking, side: Side, challenge: Callable[[], str]) -> None:
        self._logic, self._side, self._new_challenge = logic, side, challenge
        self._confirm_ms = round(logic.plan.station.settings.confirm_s * 1000)
        self._railway_ms = 0
        self._waiting: dict[str, Waiting] = {}
        self._challenges: dict[str, _Challenge] = {}
        self._seen: dict[str, None] = {}
        self._answers: list[Answer] = []

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def submit(self, order: Order, now_ms: int) -> None:
        if order.id in self._seen:
            return
        _remember(self._seen, order.id, None, MOST_REMEMBERED)
        try:
            request = self._logic.decode(order.text)
        except BadInput as error:
            self._answer(order, order.text, Verdict.MALFORMED, [Reason("", str(error))])
            return
        if len(self._waiting) >= MOST_WAITING:
            self._answer(order, request.text, Verdict.REFUSED, [Reason("CMD-1", "too many commands are waiting")])
        elif order.challenges is not None and not self._redeem(order.challenges, request, order.operator):
            why = f"this is no confirmation of a command given in the last {self._confirm_ms / 1000:g} s"
            self._answer(order, request.text, Verdict.REFUSED, [Reason("CMD-2", why)])
        else:
            confirmed = order.challenges is not None
            wires = [*(command.given for command in request.commands), *request.modifiers]
            meaning = repr((request.text, [wire.literal for wire in wires], order.operator, confirmed))
            digest = hashlib.sha256(meaning.encode(errors="replace")).hexdigest()[:16]
            self._waiting[order.id] = Waiting(order, request, now_ms, digest, confirmed)

    def _redeem(self, challenges: tuple[str, str], request: Request, operator: str) -> bool:
        """A challenge is good once, for the command and the operator that it was given to."""
        mine = challenges[0 if self._side is Side.A else 1].encode(errors="replace")
        key = next((key for key in self._challenges if hmac.compare_digest(key.encode(), mine)), "")
        given = self._challenges.pop(key, None)
        in_time = given is not None and self._railway_ms <= given.lapses_ms
        return in_time and given is not None and (given.text, given.operator) == (request.text, operator)

    def offer(self, now_ms: int) -> tuple[tuple[str, str], ...]:
        for waiting in list(self._waiting.values()):
            if now_ms - waiting.received_ms > ORDER_EXPIRES_MS:
                self.refuse(waiting, [Reason("CMD-1", "the command did not reach both channels alike within 1 s")])
        return tuple((key, waiting.meaning) for key, waiting in self._waiting.items())

    def next(self, of_a: Sequence[tuple[str, str]], of_b: Sequence[tuple[str, str]], elapsed_ms: int) -> Waiting | None:
        """The oldest order that both channels hold alike: one command a cycle."""
        self._railway_ms += elapsed_ms
        return next((self._waiting[each[0]] for each in of_a if each in of_b), None)

    def accept(self, waiting: Waiting) -> None:
        del self._waiting[waiting.order.id]
        order, text = waiting.order, waiting.request.text
        if waiting.takes_effect:
            self._answer(order, text, Verdict.ACCEPTED, [])
            return
        challenge = self._new_challenge()
        given = _Challenge(text, order.operator, self._railway_ms + self._confirm_ms)
        _remember(self._challenges, challenge, given, MOST_CHALLENGES)
        self._answers.append(Answer(order.id, Verdict.CONFIRM, text, order.operator, challenge=challenge))

    def refuse(self, waiting: Waiting, reasons: Sequence[Reason]) -> None:
        del self._waiting[waiting.order.id]
        self._answer(waiting.order, waiting.request.text, Verdict.REFUSED, reasons)

    def refuse_all(self, reason: Reason) -> None:
        for waiting in list(self._waiting.values()):
            self.refuse(waiting, [reason])

    def take_answers(self) -> tuple[Answer, ...]:
        answers, self._answers = tuple(self._answers), []
        return answers

    def _answer(self, order: Order, text: str, verdict: Verdict, reasons: Sequence[Reason]) -> None:
        if len(self._answers) < MOST_REMEMBERED:
            self._answers.append(Answer(order.id, verdict, text, order.operator, tuple(reasons)))


def _remember(memory: dict[str, T], key: str, value: T, most: int) -> None:
    memory[key] = value
    if len(memory) > most:
        del memory[next(iter(memory))]
