"""SIGNAL-3: a shunting signal stays clear while its movement passes it."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Heads
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.model import Signal, Track
from controller.station.routes import Kind, Route


class Passing(Family):
    def __init__(self, plant: Plant, sections: Sections, heads: Heads) -> None:
        self._plant, self._sections = plant, sections
        #: A movement has begun to pass the signal on its shunting aspect.
        self.begun: dict[Signal, Wire] = {}
        self.ended: dict[Signal, Wire] = {}
        for signal in plant.station.signals.values():
            if signal.shunts:
                self._draw(signal, heads[signal].shunting)

    def _draw(self, signal: Signal, shunting: Wire) -> None:
        board, clear = self._plant.board, self._sections.clear
        rear, first = (self._plant.station.section_of(name) for name in (signal.rear, signal.ahead))
        in_rear = board.false if rear is None else ~clear[rear]
        if first is None:
            enters = in_rear
        else:
            # On a track that was occupied already, the movement shows only by leaving the section in rear.
            enters = self._sections.newly_occupied[first] | (~clear[first] & in_rear)
        relay = board.relay(f"signal {signal.name} is being passed")
        self.begun[signal] = begun = shunting & (relay | enters)
        relay.follows(begun)
        self.ended[signal] = begun & board.any(clear[section] for section in (rear, first) if section is not None)
        if rear is None and any(map(self._ends_in_first_section, self._plant.plan.routes_from[signal])):
            # No section will become clear to show that it has passed, so the signal drops as the movement enters.
            self.ended[signal] = begun

    def _ends_in_first_section(self, route: Route) -> bool:
        if route.kind is not Kind.SHUNT or not route.passages:
            return False
        return route.passages[0].berth or (isinstance(route.end, Track) and route.end.section == route.sections[0])

    def reaches(self, signal: Signal, behind: str | None) -> Wire:
        """The movement that is passing the signal can be what occupies the section after this one, or the first."""
        return self.begun[signal] if behind is None else self.begun[signal] & ~self._sections.clear[behind]

    def to_show(self, route: Route) -> Iterator[Need]:
        if route.kind is Kind.SHUNT:
            yield self._plant.need(
                "SIGNAL-3",
                ~self.ended[route.start],
                "a movement has passed the signal, into {}",
                (*route.sections, route.end.name)[0],
            )
