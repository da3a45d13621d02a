"""BRAKE-1: how far, and for how long, a train runs while it brakes."""

from __future__ import annotations

from collections.abc import Iterable

from controller.station.model import Station, Track

GRAVITY_MPS2 = 9.81
#: With the least deceleration that a file may set, a train can still stop on this.
STEEPEST_PER_MILLE = 40


def braking_m(station: Station, speed_kmh: float, to_kmh: float = 0) -> float:
    """On level track. Between two rows of the station's table, each speed takes the row that asks for more."""
    if speed_kmh <= to_kmh:
        return 0
    if not (table := station.settings.braking):
        return (speed_kmh**2 - to_kmh**2) / 3.6**2 / (2 * station.settings.deceleration_mps2)
    to_stop_m = next((metres for kmh, metres in table if kmh >= speed_kmh), table[-1][1])
    return to_stop_m - max((metres for kmh, metres in table if kmh <= to_kmh), default=0)


def room_m(station: Station, joints: Iterable[tuple[str, str]]) -> float:
    """The length of level track that brakes a train as much as these elements do, each entered from a neighbour."""
    total_m = 0.0
    for came_from, name in joints:
        element = station.elements[name]
        rise = element.gradient if isinstance(element, Track) else 0
        total_m += element.length_m * _grip(station, rise if came_from == element.neighbours[0] else -rise)
    return total_m


def stopping_s(station: Station, speed_kmh: float) -> float:
    """The time to stop, down the station's steepest track."""
    steepest = max((abs(each.gradient) for each in station.elements.values() if isinstance(each, Track)), default=0)
    return 2 * braking_m(station, speed_kmh) / _grip(station, -steepest) / (speed_kmh / 3.6)


def _grip(station: Station, rise_per_mille: float) -> float:
    """The deceleration here, as a share of that on the level. A table already allows for the station's gradients."""
    settings = station.settings
    return 1 if settings.braking else 1 + GRAVITY_MPS2 * rise_per_mille / 1000 / settings.deceleration_mps2
