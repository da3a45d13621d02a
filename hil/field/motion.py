"""Motion in phases of constant acceleration. Each has a closed form, so no result depends on the size of a step."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from hil.field.brakes import Brakes

ROUNDING = 1e-6


class Target(NamedTuple):
    """A speed not to be exceeded at some distance ahead, which is reckoned as level track."""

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


def braking_curve(targets: Iterable[Target], brakes: Brakes) -> tuple[float, float]:
    """The distance within which it must be able to stop to meet every target, and the speed of the one that binds."""
    curves = ((t.distance_m + brakes.distance_m(t.speed_mps), t.speed_mps) for t in targets)
    return min(curves, default=(math.inf, math.inf))


def next_phase(
    speed_mps: float, limit_mps: float, targets: Iterable[Target], acceleration_mps2: float, brakes: Brakes, grip: float
) -> Phase:
    """Go as fast as the limit and the targets allow."""
    stop_m, final_mps = braking_curve(targets, brakes)
    margin_m = stop_m - brakes.distance_m(speed_mps)
    on_the_curve = margin_m <= ROUNDING and speed_mps > final_mps
    if on_the_curve or speed_mps > limit_mps + ROUNDING:
        level_mps2, lowest_mps = brakes.below(speed_mps)
        down_to_mps = max(lowest_mps, final_mps if on_the_curve else limit_mps)
        return Phase(-level_mps2 * grip, (speed_mps - down_to_mps) / (level_mps2 * grip))
    if margin_m <= ROUNDING:
        # It is at the target, at the target's speed: standing there, or about to cross a joint.
        return STANDING
    if speed_mps < limit_mps - ROUNDING:
        level_mps2, highest_mps = brakes.above(speed_mps)
        peak_mps = math.sqrt(speed_mps**2 + 2 * acceleration_mps2 * margin_m / (grip + acceleration_mps2 / level_mps2))
        return Phase(acceleration_mps2, (min(limit_mps, highest_mps, peak_mps) - speed_mps) / acceleration_mps2)
    return Phase(0, margin_m / grip / speed_mps) if speed_mps > 0 else STANDING
