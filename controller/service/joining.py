"""Two channels' answers, and two channels' states, as one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from controller.channel.codec import Json
from controller.channel.messages import Answer, Order, Reason, Side, Verdict

UNKNOWN = "unknown"


@dataclass(frozen=True)
class Reply:
    """What the operator is told. The verdict is a Verdict, or UNKNOWN if the command may or may not have run."""

    verdict: str
    command: str
    operator: str
    reasons: tuple[Reason, ...] = ()
    challenge: str | None = None  # both channels' challenges, to be returned with the confirmation

    def __str__(self) -> str:
        return ": ".join(filter(None, [self.verdict, self.command, "; ".join(map(str, self.reasons))]))


def split_challenge(challenge: str) -> tuple[str, str]:
    first, _, second = challenge.strip().lower().partition("-")
    return first, second


def join_answers(order: Order, a: Answer | None, b: Answer | None) -> Reply:
    given = [answer for answer in (a, b) if answer is not None]
    reasons = tuple(dict.fromkeys(reason for answer in given for reason in answer.reasons))
    command = given[0].command if given else order.text
    if a is not None and b is not None and (a.verdict, a.command) == (b.verdict, b.command):
        challenge = f"{a.challenge}-{b.challenge}" if a.verdict is Verdict.CONFIRM else None
        return Reply(a.verdict, command, order.operator, reasons, challenge)
    told = tuple(
        Reason("", f"channel {side.name} " + (f"answered {answer.verdict}" if answer else "did not answer"))
        for side, answer in zip(Side, (a, b), strict=True)
    )
    # A command runs only in both channels, so one that either has turned down has not run.
    if given and all(answer.verdict is not Verdict.ACCEPTED for answer in given):
        return Reply(Verdict.REFUSED, command, order.operator, reasons or told)
    advice = Reason("", "look at the status before you repeat the command")
    return Reply(UNKNOWN, command, order.operator, (*reasons, *told, advice))


def join_status(states: Mapping[Side, Json | None]) -> Json:
    """The station as the first channel that knows it sees it, with the faults and alarms of both."""
    known = [state for state in states.values() if state is not None]
    channels = {
        side.value: state["channel"] if state else {"state": "unreachable", "fault": "it does not answer the service"}
        for side, state in states.items()
    }
    faults = [f"channel {side.upper()}: {own['fault']}" for side, own in channels.items() if own["fault"]]
    station = max(known, key=lambda state: "signals" in state, default={})
    return {
        **{key: value for key, value in station.items() if key != "channel"},
        "fault": "; ".join(faults) or None,
        "alarms": list(dict.fromkeys(alarm for state in known for alarm in state["alarms"])),
        "channels": channels,
    }
