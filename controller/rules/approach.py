"""ROUTE-7 and ROUTE-15: a movement may be approaching a signal, and what is seen beyond it may be another's doing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache

from controller.circuit.board import Contact, Wire
from controller.rules.conditions import Need
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.approach import approach_of
from controller.station.compatibility import may_be_occupied
from controller.station.model import Signal
from controller.station.routes import Kind, Passage


class Approaches:
    def __init__(self, plant: Plant, sections: Sections, locks: Locks) -> None:
        self._plant, self._sections, self._locks = plant, sections, locks
        self.occupied = cache(self._may_be_approached)
        #: Call-on has shown over the signal's route while its first section was not clear.
        self.called_behind: dict[Signal, Contact] = {
            signal: plant.board.relay(f"signal {signal.name} has called a train on behind another")
            for signal, routes in plant.plan.routes_from.items()
            if any(route.kind is Kind.TRAIN for route in routes)
        }

    def _may_be_approached(self, signal: Signal) -> Wire:
        """With no section in rear, a movement always may be."""
        plant = self._plant
        if not (approach := approach_of(plant.plan, signal)):
            return plant.board.true
        rear, *names = approach
        in_rear = plant.board.any(self._locks.total[route] for route in plant.plan.routes_to[signal])
        return ~plant.all_hold(
            plant.need("ROUTE-7", self._sections.clear[rear], "start section {} is occupied", rear),
            *(plant.need("ROUTE-7", self._sections.clear[name], "approach {} is occupied", name) for name in names),
            plant.need("ROUTE-7", ~in_rear, "a totally locked route ends at signal {}", signal.name),
        )

    def to_release(self, first: Passage) -> Iterator[Need]:
        """ROUTE-15: other vehicles in a route's first section must not release it in front of its own movement."""
        plant, signal = self._plant, self._plant.station.signal_at.get(first.entry)
        if signal is None:
            return
        if first.kind is Kind.TRAIN:
            shared: Wire = self.called_behind.get(signal, plant.board.false)
        else:
            seen = may_be_occupied(plant.station, first) and plant.station.section_of(signal.rear) is not None
            shared = plant.board.true if seen else plant.board.false
        free = ~(shared & self.occupied(signal))
        yield plant.need("ROUTE-15", free, "a movement may still be before signal {}", signal.name)

    def wire_locks(self, call_on: Mapping[Signal, Wire]) -> None:
        for signal, relay in self.called_behind.items():
            occupied = ~self._sections.clear[self._plant.station.section_of(signal.ahead) or ""]
            relay.follows((relay | (call_on[signal] & occupied)) & self._locks.governed(signal))
