"""A train: what it is made of, where it is, and how it is moving."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from controller.station.errors import BadInput
from controller.station.model import Element
from hil.field.motion import ROUNDING, STANDING, Phase, mps

SHUNTING_KMH = 25
MOST_REMEMBERED = 32


@dataclass(frozen=True)
class Stock:
    length_m: float = 200
    speed_kmh: float = 120
    acceleration_mps2: float = 0.6

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if not (isinstance(value, int | float) and 0.01 <= value <= 10_000):
                raise BadInput(f"a train's {each.name} must be a number from 0.01 to 10000, not {value!r}.")


class Span(NamedTuple):
    """One element as one train crosses it. Distances are readings of that train's odometer."""

    element: Element
    came_from: str | None
    to: str | None
    start_m: float
    signalled_mps: float = math.inf  # what the last signal allowed
    on_sight: bool = False
    minds_points: bool = True  # no aspect has given him the speed of the points ahead, so he keeps to their own

    @property
    def end_m(self) -> float:
        return self.start_m + self.element.length_m

    def turned(self) -> Span:
        return self._replace(came_from=self.to, to=self.came_from, start_m=-self.end_m, minds_points=True)


@dataclass(eq=False)
class Train:
    name: str
    stock: Stock
    shunting: bool = False
    heeds_signals: bool = True  # false makes a runaway, to show that the rig notices one
    held: bool = False  # it brakes to a stand, and stays until it is told to go
    wrecked: bool = False
    spans: deque[Span] = field(default_factory=deque)  # what it stands on, from its tail to its head
    head_m: float = 0
    roads_passed_m: float = -math.inf  # each road up to here on the odometer is behind its head
    speed_mps: float = 0
    phase: Phase = STANDING
    told_kmh: float | None = 0  # the speed that he was promised at the next signal; none before the first distant
    reassured_s: float = -math.inf  # when he last passed an aspect that warned of no stop, or came onto the plan
    looks_at_m: float = math.inf  # the reading of the odometer at which a further signal comes into sight
    overran: bool = False  # it has passed a signal that dropped too late, and has not been told to go on
    unbraked_m: float | None = None  # its driver will miss the next signal at stop, and run so far beyond it
    wakes_at_m: float | None = None  # he has missed it, and brakes at this reading of the odometer
    misled_by: str | None = None  # a signal ahead at which he has seen a false permission
    trespass: str | None = None  # the signal that he has missed, or passed on a false permission, until it is started
    warned_of: tuple[Train, ...] = ()  # such trains that already stood when he last passed a signal by right
    forced_ahead: set[str] = field(default_factory=set)  # the points that such trains have run through since then
    too_fast_at: str | None = None  # the last point of which that was reported
    missed_by: deque[str] = field(default_factory=lambda: deque(maxlen=MOST_REMEMBERED))  # sections, until taken
    #: The last signals that it passed at proceed, each with the odometer's reading there, until someone takes them.
    passed: deque[tuple[str, float]] = field(default_factory=lambda: deque(maxlen=MOST_REMEMBERED))

    @property
    def tail_m(self) -> float:
        return self.head_m - self.stock.length_m

    @property
    def speed_kmh(self) -> float:
        return self.speed_mps * 3.6

    @property
    def top_speed_mps(self) -> float:
        return mps(min(self.stock.speed_kmh, SHUNTING_KMH) if self.shunting else self.stock.speed_kmh)

    @property
    def is_moving(self) -> bool:
        return self.speed_mps > 0 or self.phase.acceleration_mps2 > 0

    @property
    def on_sight(self) -> bool:
        return self.shunting or self.spans[-1].on_sight

    @property
    def sections(self) -> list[str]:
        """From its head to its tail."""
        return list(dict.fromkeys(s for span in reversed(self.spans) if (s := span.element.section) is not None))

    def run(self, seconds: float) -> None:
        acceleration, duration_s = self.phase
        self.head_m += (self.speed_mps + acceleration * seconds / 2) * seconds
        self.speed_mps += acceleration * seconds
        if acceleration < 0 and self.speed_mps < ROUNDING:
            self.speed_mps = 0
        self.phase = Phase(acceleration, duration_s - seconds)

    def wreck(self) -> None:
        self.wrecked, self.speed_mps, self.phase, self.looks_at_m = True, 0, STANDING, math.inf

    def turn(self) -> None:
        self.head_m = self.roads_passed_m = -self.tail_m
        self.spans = deque(span.turned() for span in reversed(self.spans))
        self.told_kmh, self.wakes_at_m, self.misled_by = 0, None, None
        self.passed.clear()

    def snapshot(self) -> dict[str, Any]:
        head = self.spans[-1]
        return {
            "element": head.element.name,
            "toward": head.to,
            "to_go_m": round(head.end_m - self.head_m, 1),
            "sections": self.sections,
            "speed_kmh": round(self.speed_kmh, 1),
            "moving": self.is_moving,
            "shunting": self.shunting,
            "held": self.held,
            "wrecked": self.wrecked,
        }
