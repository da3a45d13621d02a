"""RAS: the routes of a through track stay locked, and their signals work as block signals do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from controller.circuit.board import Contact, Wire
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.fouling import Fouling
from controller.rules.lamps import Heads
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.chains import through_routes
from controller.station.model import Line, Signal
from controller.station.routes import Passage, Route


class Automatic(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, heads: Heads) -> None:
        self._plant, self._sections, self._locks, self._heads = plant, sections, locks, heads
        tracks = {signal: through_routes(plant.plan, signal) for signal in plant.station.signals.values()}
        self._tracks = {entry: routes for entry, routes in tracks.items() if routes}
        self._relays: dict[Signal, Contact] = {entry: plant.board.relay(f"RAS {entry.name}") for entry in self._tracks}
        #: The signal works automatically in this cycle.
        self.works: dict[Signal, Wire] = {}
        self.anywhere = plant.board.any(self._relays.values())

    def was_on(self, route: Route) -> Wire:
        return self._plant.board.any(self._relays[entry] for entry, routes in self._tracks.items() if route in routes)

    def to_release(self, passage: Passage) -> Iterator[Need]:
        for entry, routes in self._tracks.items():
            if any(passage in route.passages for route in routes):
                yield self._plant.need("RAS-1", ~self._relays[entry], "RAS {} keeps the route locked", entry.name)

    def draw(
        self,
        families: Sequence[Family],
        fouling: Fouling,
        accepted: Mapping[Route, Wire],
        withdrawn: Mapping[Signal, Wire],
    ) -> None:
        plant, board = self._plant, self._plant.board
        for entry, routes in self._tracks.items():
            relay, name = self._relays[entry], entry.name
            sound = plant.group(need for route in routes for need in self._to_go_on(route, families, fouling))
            on = plant.command(
                ("RAS", name),
                plant.need("CMD-4", ~relay, "RAS {} is already on", name),
                *(need for route in routes for need in self._to_begin(route, accepted[route])),
                plant.need("RAS-1", sound.holds, "the routes of the through track are not set with every condition"),
                plant.group([sound], only_if=board.all(self._locks.whole[route] for route in routes)),
            )
            off = plant.command(("DRAS", name), plant.need("CMD-4", relay, "RAS {} is not on", name))
            undone = board.any(withdrawn[route.start] | self._heads[route.start].halted for route in routes)
            lasts = plant.all_hold(
                sound, plant.need("RAS-2", ~undone, "a signal was put to stop"), *self._in_order(routes)
            )
            relay.follows(working := on | board.all([relay, ~off, lasts]))
            for route in routes:
                self.works[route.start] = working | self.works.get(route.start, board.false)
            plant.show("signal", name, "automatic", working)

    def _to_begin(self, route: Route, accepted: Wire) -> Iterator[Need]:
        plant, head = self._plant, self._heads[route.start]
        forced = plant.board.relay(f"{route.command} was forced")
        forced.latches(accepted & plant.forced, off=accepted)
        yield plant.need("RAS-1", ~(forced & self._locks.whole[route]), "{} was set by FORCE", route)
        yield plant.need("RAS-1", ~head.spent & ~head.stopped, "signal {} has gone to stop", route.start.name)

    def _to_go_on(self, route: Route, families: Sequence[Family], fouling: Fouling) -> Iterator[Need]:
        plant, head = self._plant, self._heads[route.start]
        yield plant.need("RAS-2", self._locks.whole[route], "{} is not set", route)
        yield plant.need("RAS-2", ~head.blocked, "signal {} is blocked", route.start.name)
        yield plant.need("RAS-2", ~fouling.fouls(route.start), "{} is fouled", route)
        yield from (head.no_stray, head.no_fall)
        yield from (need for family in families for need in family.to_stay_automatic(route))

    def _in_order(self, routes: Sequence[Route]) -> Iterator[Need]:
        """RAS-2: a train enters each section from the one before, past a clear signal, and leaves it for the next."""
        plant, sections, station = self._plant, self._sections, self._plant.station
        names = [
            station.section_of(routes[0].start.rear),
            *(each.section for route in routes for each in route.passages),
        ]
        names += station.sections_of(routes[-1].end)[:1] if isinstance(routes[-1].end, Line) else ()
        signals = {route.passages[0].section: self._heads[route.start] for route in routes}
        run = list(dict.fromkeys(name for name in names if name is not None))
        for at, name in enumerate(run[1:], 1):
            signal_clear = signals[name].proceeding if name in signals else plant.board.true
            admitted = ~sections.clear[run[at - 1]] & signal_clear
            yield plant.need("RAS-2", ~sections.newly_occupied[name] | admitted, "{} was occupied out of order", name)
            if at + 1 < len(run):
                left = ~sections.newly_clear[name] | ~sections.clear[run[at + 1]]
                yield plant.need("RAS-2", left, "the train in {} has vanished", name)
