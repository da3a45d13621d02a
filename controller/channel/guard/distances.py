"""BRAKE-1, worked out apart from the rules."""

from __future__ import annotations

from collections.abc import Iterable

from controller.channel.guard.walk import Stride
from controller.station.model import Station, Track

#: Two sums of the same lengths may round differently, and the guard must not come out the stricter.
ROUNDING_M = 1


def too_short(station: Station, strides: Iterable[Stride], from_kmh: int, to_kmh: int = 0) -> bool:
    """A train that brakes over all of these is still too fast at their end."""
    settings = station.settings
    if from_kmh <= to_kmh:
        return False
    if table := settings.braking:
        longest_m = min((metres for kmh, metres in table if kmh >= from_kmh), default=0)
        spared_m = max((metres for kmh, metres in table if kmh <= to_kmh), default=0)
        return sum(each.element.length_m for each in strides) + ROUNDING_M < longest_m - spared_m
    energy = ((from_kmh / 3.6) ** 2 - (to_kmh / 3.6) ** 2) / 2 - ROUNDING_M * settings.deceleration_mps2
    for came_from, element, *_ in strides:
        rise = element.gradient / 1000 if isinstance(element, Track) else 0
        gravity_mps2 = 9.81 * (rise if came_from == element.neighbours[0] else -rise)
        energy -= (settings.deceleration_mps2 + gravity_mps2) * element.length_m
    return energy > 0
