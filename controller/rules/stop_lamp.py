"""LAMP-1 and LAMP-2: a route proves the stop lamp of the signal at which it ends."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Head, Heads
from controller.rules.plant import Plant
from controller.station.aspects import WHITE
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
            lit = self._shows_something(head) | head.changing if while_changing else self._shows_something(head)
            yield self._plant.need(rule, lit, "the stop lamp of signal {} is not proved", signal.name)
            yield head.no_stray

    def _shows_something(self, head: Head) -> Wire:
        white = [head.lamps[WHITE].proved] if WHITE in head.lamps else []
        return self._plant.board.any([head.stop.proved, head.main_proved, *white])
