"""ROUTE-4 to 6: what a route needs of its own sections and points, and the command that sets it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from controller.circuit.board import Wire
from controller.rules.conditions import Group, Need
from controller.rules.family import Family
from controller.rules.locks import Locks
from controller.rules.passing import Passing
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.compatibility import may_be_occupied, may_share
from controller.station.model import Lie, Signal
from controller.station.routes import Kind, Passage, Route


class Setting(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, points: Points, passing: Passing) -> None:
        self._plant, self._sections, self._locks, self._points = plant, sections, locks, points
        self._passing = passing
        self._available = cache(self._passage_available)
        self._proved = cache(self._passage_proved)

    def to_set(self, route: Route) -> Iterator[Need]:
        yield from map(self._available, route.passages)
        if not route.passages:
            yield self._plant.need("ROUTE-5", ~self._locks.live[route], "{} is already set", route)

    def to_show(self, route: Route) -> Iterable[Need]:
        shunting_from = route.start if route.kind is Kind.SHUNT else None
        entered: list[str] = []
        for passage in route.passages:
            # A section that the route enters again is judged where it is first entered.
            again = passage.section in entered
            yield self._proved(passage, shunting_from, again, entered[-1] if entered else None)
            entered += [] if again else [passage.section]

    def to_stay_automatic(self, route: Route) -> Iterable[Need]:
        return map(self._detected, route.lies)

    def _detected(self, lie: Lie) -> Need:
        return self._plant.need("SIGNAL-1", self._points.detected(lie), "point {} is not detected {}", *lie)

    def _passage_available(self, passage: Passage) -> Group:
        plant, locks, section = self._plant, self._locks, passage.section
        rivals = [other for other in locks.in_section[section] if not may_share(plant.station, passage, other)]
        needs: list[Need] = [
            plant.need("ROUTE-5", ~locks.any_of(rivals), "section {} is locked", section, by=locks.owners(rivals))
        ]
        if not may_be_occupied(plant.station, passage):
            waived = plant.forced if passage.kind is Kind.TRAIN else plant.board.false
            needs.append(
                plant.need("ROUTE-6", self._sections.clear[section] | waived, "section {} is occupied", section)
            )
        for lie in passage.lies:
            needs += (self._points.not_against(lie), self._points.throwable(lie))
            if passage.kind is Kind.TRAIN:
                stays = plant.board.any([~plant.forced, self._sections.clear[section], self._points.placed(lie)])
                needs.append(
                    plant.need("ROUTE-6", stays, "FORCE cannot move point {} in an occupied section", lie.point)
                )
        return plant.group(needs)

    def _passage_proved(self, passage: Passage, shunting_from: Signal | None) -> Group:
        plant, section = self._plant, passage.section
        needs = [self._detected(lie) for lie in passage.lies]
        if not may_be_occupied(plant.station, passage):
            clear = self._sections.clear[section]
            if shunting_from is not None:
                clear |= self._passing.reaches(shunting_from, passage)
            needs.append(plant.need("SIGNAL-1", clear, "section {} is occupied", section))
        return plant.group(needs)


def draw_route_commands(plant: Plant, families: Sequence[Family]) -> dict[Route, Wire]:
    """Offer each route's command, and return the wires that accept them."""
    accepted = {}
    for route in plant.plan.routes:
        needs = (need for family in families for need in family.to_set(route))
        accepted[route] = plant.command(route.words, *needs)
    return accepted
