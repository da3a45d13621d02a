"""The times, lengths and choices that a station may set, with their defaults and limits."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, Literal


class Signalling(StrEnum):
    TMV = "tmv"
    TWO_STEP = "two-step"


@dataclass(frozen=True)
class Limit:
    """What a number means, its bounds, and on which side of its default it is less restrictive."""

    rule: str
    meaning: str
    minimum: float
    maximum: float
    laxer: Literal["below", "above"]


def _number(default: float, *limit: Any) -> Any:
    return field(default=default, metadata={"limit": Limit(*limit)})


@dataclass(frozen=True)
class Settings:
    signalling: Signalling = Signalling.TMV
    confirm_s: float = _number(20, "CMD-2", "the time to confirm a special command", 1, 600, "above")
    start_hold_s: float = _number(180, "START-1", "the hold after a start", 1, 3600, "below")
    dfp_s: float = _number(180, "ROUTE-9", "the forced release of a train route", 1, 3600, "below")
    dfp_shunt_s: float = _number(60, "ROUTE-9", "the forced release of a shunting route", 1, 3600, "below")
    clear_delay_s: float = _number(1, "ROUTE-11", "the time before clear counts", 0.1, 60, "below")
    throw_timeout_s: float = _number(12, "POINT-3", "the time a point may take to throw", 1, 120, "above")
    lamp_proof_s: float = _number(0.5, "SIGNAL-9", "the time a lamp may take to prove", 0.1, 5, "above")

    def laxer_than_default(self) -> list[str]:
        """A sentence for each setting that an engineer should review."""
        default = Settings()
        found = []
        for name, limit in LIMITS.items():
            value, usual = getattr(self, name), getattr(default, name)
            if value < usual if limit.laxer == "below" else value > usual:
                found.append(
                    f"{name} is {value:g}, {limit.laxer} the default {usual:g}: {limit.meaning} ({limit.rule})"
                )
        return found


LIMITS: dict[str, Limit] = {f.name: f.metadata["limit"] for f in fields(Settings) if "limit" in f.metadata}
