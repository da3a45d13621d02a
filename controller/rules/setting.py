"""ROUTE-4 to 6: what a route needs of its own sections and points, and the command that sets it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise

from controller.circuit.board import Wire
from controller.rules.conditions import Group, Holder, Need
from controller.rules.family import Family
from controller.rules.locks import Locks
from controller.rules.passing import Passing
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.compatibility import may_be_occupied, may_share
from controller.station.meetings import fouled_from_end
from controller.station.model import Lie, Signal
from controller.station.routes import Kind, Passage, Route


class Setting(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, points: Points, passing: Passing) -> None:
        self._plant, self._sections, self._locks, self._points = plant, sections, locks, points
        self._passing = passing
        self._available = cache(self._passage_available)
        self._set_right = cache(self._points_detected)
        self._clear = cache(self._section_clear)

    def to_set(self, route: Route) -> Iterator[Need]:
        yield from map(self._available, route.passages)
        if not route.passages:
            yield self._plant.need("ROUTE-5", ~self._locks.live[route], "{} is already set", route)
        if others := self._plant.plan.opposing_unseen.get(route):
            live = self._locks.live
            free, by = ~self._plant.board.any(map(live.__getitem__, others)), [Holder(r, (live[r],), r) for r in others]
            yield self._plant.need(
                "ROUTE-5", free, "track {} is taken from its other end", route.end.name, by=lambda _: by
            )

    def to_show(self, route: Route) -> Iterator[Need]:
        yield from map(self._set_right, route.passages)
        shunting_from = route.start if route.kind is Kind.SHUNT else None
        exempt = {passage.section for passage in route.passages if may_be_occupied(self._plant.station, passage)}
        for behind, section in pairwise((None, *route.sections)):
            if section is not None and section not in exempt:
                yield self._clear(section, shunting_from, behind if shunting_from else None)
        if route.kind is Kind.TRAIN and (point := fouled_from_end(self._plant.station, route)):
            beyond = self._plant.station.section_of(point) or ""
            clear = self._sections.clear[beyond]
            yield self._plant.need("FOUL-5", clear, "section {} is occupied, and fouls the route's end", beyond)

    def to_stay_automatic(self, route: Route) -> Iterable[Need]:
        return map(self._detected, route.lies)

    def _detected(self, lie: Lie) -> Need:
        return self._plant.need(
            "SIGNAL-1", self._points.detected(lie), "point {} is not detected {}", *lie, loss="point {} lost detection"
        )

    def _passage_available(self, passage: Passage) -> Group:
        plant, locks, section = self._plant, self._locks, passage.section
        rivals = [other for other in locks.in_section[section] if not may_share(plant.station, passage, other)]
        needs: list[Need] = [
            plant.need("ROUTE-5", ~locks.any_of(rivals), "section {} is locked", section, by=locks.owners(rivals))
        ]
        if near := list(plant.plan.fouling_each_other.get(passage, ())):
            free, by = ~locks.any_of(near), locks.owners(near)
            needs.append(plant.need("FOUL-5", free, "section {} would be fouled", section, by=by))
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

    def _points_detected(self, passage: Passage) -> Group:
        return self._plant.group(map(self._detected, passage.lies))

    def _section_clear(self, section: str, shunting_from: Signal | None, behind: str | None) -> Need:
        clear = self._sections.clear[section]
        if shunting_from is not None:
            clear |= self._passing.reaches(shunting_from, behind)
        return self._plant.need("SIGNAL-1", clear, "section {} is occupied", section)


def draw_route_commands(plant: Plant, families: Sequence[Family]) -> dict[Route, Wire]:
    """Offer each route's command, and return the wires that accept them."""
    accepted = {}
    for route in plant.plan.routes:
        needs = (need for family in families for need in family.to_set(route))
        accepted[route] = plant.command(route.words, *needs)
    return accepted
