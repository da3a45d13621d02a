"""LAMP-1 and LAMP-2: a route proves the stop lamp of the signal at which it ends."""

from __future__ import annotations

from collections.abc import Iterator

from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Heads
from controller.rules.plant import Plant
from controller.station.routes import Route


class StopLamps(Family):
    def __init__(self, plant: Plant, heads: Heads) -> None:
        self._plant, self._heads = plant, heads

    def to_clear(self, route: Route) -> Iterator[Need]:
        return self._lit(route, while_changing=False)

    def to_show(self, route: Route) -> Iterator[Need]:
        """A signal that is clear does not drop while the one ahead changes its lamps (SIGNAL-9)."""
        return self._lit(route, while_changing=True)

    def _lit(self, route: Route, while_changing: bool) -> Iterator[Need]:
        if (signal := self._plant.plan.stop_lamps.get(route)) is not None:
            head, rule = self._heads[signal], "LAMP-1" if signal is route.end else "LAMP-2"
            lit = head.lit | head.changing if while_changing else head.lit
            yield self._plant.need(rule, lit, "the stop lamp of signal {} is not proved", signal.name)
            yield head.no_stray
