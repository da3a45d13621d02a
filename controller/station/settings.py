"""The times, lengths and choices that a station may set, with their defaults and limits."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, Literal

#: The highest speed that counts as reduced, for overlaps and stop lamps.
SLOW_KMH = 40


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
    overlap_m: float = _number(100, "OVERLAP-1", "the length of an overlap", 0, 10_000, "below")
    overlap_slow_m: float = _number(50, "OVERLAP-1", "the overlap at 40 km/h or less", 0, 10_000, "below")
    overlap_leg: Literal["plus", "minus"] = "plus"
    overlap_release_s: float = _number(60, "OVERLAP-3", "the release of an overlap", 1, 3600, "below")
    flank_depth: int = _number(3, "FLANK-3", "the points that a train's flank search passes", 1, 3, "below")
    conflict_m: float = _number(100, "LAMP-3", "the distance under which no stop lamp is proved", 0, 1000, "above")
    conflict_slow_m: float = _number(50, "LAMP-3", "the same for shunting, or below 40 km/h", 0, 1000, "above")
    free_run: bool = False
    free_run_m: float = _number(200, "LAMP-3", "the free run that spares a stop lamp's proof", 200, 10_000, "below")
    free_run_slow_m: float = _number(100, "LAMP-3", "the same at low speed", 100, 10_000, "below")
    whole_release_s: float = _number(10, "WHOLE-2", "the delay of a non-fractional release", 10, 3600, "below")
    short_section_m: float = _number(
        110, "WHOLE-1", "the length under which a section may miss a train", 0, 1000, "above"
    )
    mid_release_s: float = _number(180, "MID-2", "the release of a track with a middle point", 1, 3600, "below")
    call_on_s: float = _number(90, "CALL-4", "the time for which call-on shows", 1, 600, "above")
    warning_s: float = _number(50, "CROSSING-1", "the warning that a line crossing gives", 50, 600, "below")
    closing_s: float = _number(40, "CROSSING-1", "the time a level crossing may take to close", 1, 600, "above")
    request_s: float = _number(60, "BLOCK-2", "the time for which SOBB stands", 1, 600, "above")
    deceleration_mps2: float = _number(0.8, "BRAKE-1", "the deceleration on level track", 0.45, 3, "above")
    #: BRAKE-1: speeds in km/h, rising, each with its braking distance in metres. It takes the place of the formula.
    braking: tuple[tuple[int, float], ...] = ()
    overrun_s: float = _number(60, "OVERRUN-1", "the time for which a signal counts as overrun", 1, 3600, "below")


LIMITS: dict[str, Limit] = {f.name: f.metadata["limit"] for f in fields(Settings) if "limit" in f.metadata}
