"""ROUTE-12: reminders on sections."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.plant import Plant
from controller.station.model import Line
from controller.station.routes import Route

REMINDERS = ("block", "caution", "catenary")


class Reminders(Family):
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._barring: dict[str, Wire] = {}
        beyond_1ad = {name for line in plant.station.lines.values() for name in plant.station.sections_of(line)[1:]}
        for name in plant.station.sections:
            kinds = [kind for kind in REMINDERS if kind != "block" or name not in beyond_1ad]  # AFBL-6
            relays = {kind: plant.stored_relay("section", name, f"{kind}-reminder") for kind in kinds}
            any_stands = plant.board.any(relays.values())
            forget = plant.command(
                ("FORGET", name), plant.need("CMD-4", any_stands, "section {} has no reminder", name)
            )
            for kind, relay in relays.items():
                new = plant.need("CMD-4", ~relay, "section {} already has a {} reminder", name, kind)
                plant.show(
                    "section",
                    name,
                    f"{kind}-reminder",
                    relay.latches(plant.command(("REMIND", name, kind), new), off=forget),
                )
            self._barring[name] = plant.board.any(relay for kind, relay in relays.items() if kind != "caution")
        self._passable = cache(self._is_passable)

    def _sections(self, route: Route) -> tuple[str, ...]:
        return route.sections + (self._plant.station.sections_of(route.end) if isinstance(route.end, Line) else ())

    def _is_passable(self, section: str) -> Need:
        passable = ~self._barring[section] | self._plant.forced
        return self._plant.need("ROUTE-12", passable, "section {} has a reminder, which only FORCE passes", section)

    def to_set(self, route: Route) -> Iterator[Need]:
        return map(self._passable, self._sections(route))

    def to_stay_automatic(self, route: Route) -> Iterator[Need]:
        for name in self._sections(route):
            yield self._plant.need("RAS-2", ~self._barring[name], "section {} has a reminder", name)
