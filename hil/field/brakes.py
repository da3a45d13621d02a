"""How a train brakes (BRAKE-1). The sums are the rig's own, so that a mistake in the controller's shows here."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from itertools import pairwise

from controller.station.model import Element, Station, Track

_GRAVITY_MPS2 = 9.81
_SAME_SPEED_MPS = 1e-6


class Brakes:
    """Distances are those on level track. Between two rows of a station's table the deceleration is constant."""

    def __init__(self, station: Station) -> None:
        settings = station.settings
        rows = [(0.0, 0.0), *((kmh / 3.6, metres) for kmh, metres in settings.braking)]
        bands = [(fast**2 - slow**2) / (2 * (far - near)) for (slow, near), (fast, far) in pairwise(rows)]
        self._bands_mps2 = bands or [settings.deceleration_mps2]
        self._from_mps = [speed for speed, _ in rows[: len(self._bands_mps2)]]
        self._from_m = [metres for _, metres in rows[: len(self._bands_mps2)]]
        # A table already allows for the station's gradients.
        self._per_mille = 0 if bands else _GRAVITY_MPS2 / 1000 / settings.deceleration_mps2

    def grip(self, element: Element, came_from: str | None) -> float:
        """The deceleration while the head is on this element, as a share of that on the level."""
        if not isinstance(element, Track) or not element.gradient:
            return 1
        return 1 + self._per_mille * (element.gradient if came_from == element.neighbours[0] else -element.gradient)

    def distance_m(self, speed_mps: float) -> float:
        band = max(bisect_right(self._from_mps, speed_mps) - 1, 0)
        return self._from_m[band] + (speed_mps**2 - self._from_mps[band] ** 2) / (2 * self._bands_mps2[band])

    def speed_mps(self, distance_m: float) -> float:
        """The highest from which a train stops within this distance."""
        band = bisect_right(self._from_m, distance_m) - 1
        return math.sqrt(self._from_mps[band] ** 2 + 2 * self._bands_mps2[band] * (distance_m - self._from_m[band]))

    def below(self, speed_mps: float) -> tuple[float, float]:
        """The deceleration just below this speed, and the speed down to which it holds."""
        band = max(bisect_left(self._from_mps, speed_mps - _SAME_SPEED_MPS) - 1, 0)
        return self._bands_mps2[band], self._from_mps[band]

    def above(self, speed_mps: float) -> tuple[float, float]:
        """The same just above it."""
        higher = bisect_right(self._from_mps, speed_mps + _SAME_SPEED_MPS)
        return self._bands_mps2[higher - 1], self._from_mps[higher] if higher < len(self._from_mps) else math.inf
