"""What can go wrong on the ground."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Mishap(StrEnum):
    HEAD_ON = "head-on collision"
    REAR = "rear collision"
    SIDE_ON = "side-on collision"
    CONTACT = "contact across a joint without clearance"
    TOO_FAST = "too fast over a point"
    BUFFER_STOP = "collision with the buffer stop"
    MOVED_UNDER_TRAIN = "point moved under a train"
    RUN_THROUGH = "run-through"
    DERAILMENT = "derailment"
    PASSED_AT_STOP = "signal passed at stop"
    ROAD_OPEN = "road not closed"
    OVERRUN = "signal dropped within braking distance"  # no accident: the driver could do nothing
    MISSED = "signal missed by the driver"  # no accident in itself: it was asked for
    MISLED = "false permission obeyed"  # nor is this


@dataclass(frozen=True)
class Accident:
    kind: Mishap
    place: str  # an element or a signal
    trains: tuple[str, ...]
    at_ms: int

    def __str__(self) -> str:
        trains = f"{'trains' if len(self.trains) > 1 else 'train'} {' and '.join(self.trains)}"
        return f"{self.kind} at {self.place} ({trains})"

    def snapshot(self) -> dict[str, Any]:
        facts = {"kind": self.kind.value, "place": self.place, "trains": list(self.trains), "at_ms": self.at_ms}
        return {**facts, "text": str(self)}
