"""CHAIN: shunting routes end to end are set together, clear from the first, and are cancelled from the last."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Heads
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.station.aspects import WHITE
from controller.station.model import Signal
from controller.station.routes import Kind, Route


class Chains(Family):
    def __init__(self, plant: Plant, locks: Locks, heads: Heads) -> None:
        self._plant, self._locks, self._heads = plant, locks, heads
        self._leading_to: dict[Signal, list[Route]] = {}
        for route in plant.plan.routes:
            if route.kind is Kind.SHUNT and isinstance(route.end, Signal) and route.end.shunts:
                self._leading_to.setdefault(route.end, []).append(route)
        self._waits = {signal: plant.board.relay(f"signal {signal.name} waits its turn") for signal in self._leading_to}

    def all_or_none(self, accepted: Mapping[Route, Wire]) -> dict[Route, Wire]:
        """CHAIN-1: the parts of a combined route are commanded in one cycle, and one that is refused stops all."""
        plant, joints = self._plant, self._leading_to
        parts = [r for r in accepted if r.kind is Kind.SHUNT and (r.start in joints or r.end in joints)]
        refused = plant.board.any(plant.commands[route.words].given & ~accepted[route] for route in parts)
        every_part = plant.need("CHAIN-1", ~refused, "another part of the combined route is refused")
        together = {**accepted, **{route: accepted[route] & every_part.holds for route in parts}}
        for signal, leading in joints.items():
            onward = plant.board.any(together[route] for route in plant.plan.routes_from[signal])
            with_the_one_before = onward & plant.board.any(together[route] for route in leading)
            cleared = (self._locks.whole[route] & self._heads[route.start].lamps[WHITE].proved for route in leading)
            self._waits[signal].latches(with_the_one_before, off=plant.board.any([onward, *cleared]))
        return together

    def to_clear(self, route: Route) -> Iterator[Need]:
        if route.kind is Kind.SHUNT and route.start in self._waits:
            its_turn = ~self._waits[route.start]
            yield self._plant.need("CHAIN-1", its_turn, "the signal before {} has not cleared", route.start.name)

    def to_cancel(self, route: Route) -> Iterator[Need]:
        if route.kind is Kind.SHUNT and isinstance(route.end, Signal):
            last, by = ~self._locks.governed(route.end, Kind.SHUNT), self._locks.governors(route.end, Kind.SHUNT)
            yield self._plant.need(
                "CHAIN-2", last, "cancel from the last part: signal {} is held", route.end.name, by=by
            )
