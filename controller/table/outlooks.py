"""Column 4: a train route's aspects, by what lies beyond its end (SIGNAL-4, SIGNAL-5, BRAKE-2).

This is worked out from the layout, apart from the circuit, so that commissioning can hold the two against each other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from controller.station.aspects import Aspect
from controller.station.braking import braking_m
from controller.station.model import Block, Signal
from controller.station.plan import Plan
from controller.station.routes import Route
from controller.station.spacing import STOP, Caution, Spacing, Spacings


class Outlook(NamedTuple):
    """A signal that shows proceed, as the one in rear must take it. A signal at stop has none."""

    step: int | None = None  # its speed, in tens of km/h; none at line speed
    late: frozenset[Caution] = frozenset()


class Outlooks:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._spacings = plan, Spacings(plan)
        self._of_route = {each.route: each for spacings in self._spacings.of.values() for each in spacings}
        self._possible = cache(self._possible_at)

    def aspects_of(self, route: Route) -> list[Aspect]:
        """Each that it can show in a healthy installation, the most restrictive first."""
        plan, usual = self._plan, self._plan.aspects_of(route)
        if not isinstance(route.end, Signal):
            return usual
        reach_m = braking_m(plan.station, plan.station.line_speed_kmh)
        found = {self._aspect(route, ahead) for ahead in (None, *self._possible(route.end, reach_m))}
        earlier = sorted(found.difference(usual), key=lambda aspect: aspect.announced or 0)
        return [aspect for aspect in (usual[0], *earlier, *usual[1:]) if aspect in found]

    def aspect_with(self, routes: Sequence[Route]) -> Aspect:
        """What the first of these shows when they follow one another, nothing else is set, and the line is free."""
        last = self._of_route[routes[-1]]
        ahead = Outlook() if last.stretch else None
        for route in reversed(routes[1:]):
            ahead = self._outlook(self._of_route[route], ahead)
        return self._aspect(routes[0], ahead)

    def _aspect(self, route: Route, ahead: Outlook | None) -> Aspect:
        plan, own = self._plan, self._plan.speed_step(route)
        if ahead is None:
            return plan.aspect_before_stop(own)
        steps = [each.step for each in ahead.late if self._spacings.is_late(each, route.speed_kmh)]
        lowest = min([*steps, *filter(None, [ahead.step])], default=None)
        aspect = plan.aspect_before(own, lowest)
        has_lamps = set(plan.lamps[route.start]).issuperset((aspect.main, *aspect.qualifiers))
        return aspect if lowest != STOP and has_lamps else plan.aspect_before_stop(own)

    def _outlook(self, spacing: Spacing, ahead: Outlook | None) -> Outlook:
        spacings, warned = self._spacings, [(STOP, 0)]
        if ahead is not None:
            warned = [(each.step, each.room_m) for each in ahead.late if spacings.is_late(each, spacing.speed_kmh)]
            warned += [(ahead.step, 0)] if ahead.step else []
        cautions = (spacings.caution(spacing, step, beyond_m) for step, beyond_m in warned)
        step = self._plan.speed_step(spacing.route) if spacing.route else None
        return Outlook(step, frozenset(filter(spacings.is_late, cautions)))

    def _possible_at(self, signal: Signal, reach_m: float) -> frozenset[Outlook]:
        """Nothing beyond the braking distance from line speed can make a warning late."""
        return frozenset(
            self._outlook(spacing, ahead)
            for spacing in self._spacings.of.get(signal, ())
            for ahead in self._beyond(spacing, reach_m - spacing.room_m)
        )

    def _beyond(self, spacing: Spacing, reach_m: float) -> Iterator[Outlook | None]:
        if spacing.stretch is None or spacing.stretch.line.block is not Block.NONE:
            yield None
        if (signal := spacing.next_signal) in self._spacings.of and reach_m > 0:
            yield from self._possible(signal, reach_m)
        elif spacing.stretch is not None:
            yield Outlook()
