"""Motion in phases of constant acceleration. Each has a closed form, so no result depends on the size of a step."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

ROUNDING = 1e-6


class Target(NamedTuple):
    """A speed not to be exceeded at some distance ahead."""

    distance_m: float
    speed_mps: float


class Phase(NamedTuple):
    acceleration_mps2: float
    duration_s: float


STANDING = Phase(0, math.inf)


def mps(kmh: float) -> float:
    return kmh / 3.6


def time_to_cover_s(distance_m: float, speed_mps: float, acceleration_mps2: float) -> float:
    """Infinite if the distance is never covered."""
    if distance_m <= ROUNDING:
        return 0 if speed_mps > 0 or (speed_mps == 0 and acceleration_mps2 > 0) else math.inf
    squared = speed_mps**2 + 2 * acceleration_mps2 * distance_m
    if squared < 0 or math.isinf(distance_m):
        return math.inf
    twice_the_mean_mps = speed_mps + math.sqrt(squared)
    return 2 * distance_m / twice_the_mean_mps if twice_the_mean_mps > 0 else math.inf


def braking_curve(targets: Iterable[Target], braking_mps2: float) -> tuple[float, float]:
    """The square of the highest speed from which every target can be met, and the speed of the one that binds."""
    curves = ((t.speed_mps**2 + 2 * braking_mps2 * t.distance_m, t.speed_mps) for t in targets)
    return min(curves, default=(math.inf, math.inf))


def next_phase(
    speed_mps: float, limit_mps: float, targets: Iterable[Target], acceleration_mps2: float, braking_mps2: float
) -> Phase:
    """Go as fast as the limit and the targets allow."""
    highest_squared, final_mps = braking_curve(targets, braking_mps2)
    margin = highest_squared - speed_mps**2
    if margin <= ROUNDING and speed_mps > final_mps:
        return Phase(-braking_mps2, (speed_mps - final_mps) / braking_mps2)
    if speed_mps > limit_mps + ROUNDING:
        return Phase(-braking_mps2, (speed_mps - limit_mps) / braking_mps2)
    if margin <= ROUNDING:
        # It is at the target, at the target's speed: standing there, or about to cross a joint.
        return STANDING
    if speed_mps < limit_mps - ROUNDING:
        peak_squared = speed_mps**2 + margin * acceleration_mps2 / (acceleration_mps2 + braking_mps2)
        return Phase(acceleration_mps2, (min(limit_mps, math.sqrt(peak_squared)) - speed_mps) / acceleration_mps2)
    return Phase(0, margin / (2 * braking_mps2) / speed_mps) if speed_mps > 0 else STANDING
