"""SIGNAL-1, SIGNAL-2, SIGNAL-8 and RSLL: when a signal that starts routes is clear."""

from __future__ import annotations

from collections.abc import Sequence

from controller.circuit.board import Wire
from controller.rules.conditions import Group
from controller.rules.family import Family
from controller.rules.lamps import Head, Heads
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.release import Release
from controller.station.model import Signal, SignalKind
from controller.station.routes import Kind, Route


class Signals:
    def __init__(self, plant: Plant, locks: Locks, heads: Heads, release: Release, families: Sequence[Family]) -> None:
        self._plant, self._locks, self._release, self._families = plant, locks, release, families
        self._stop_all = plant.command(("TSLO", "ALL"))
        #: The signal is clear in this cycle, for either kind of route.
        self.clear: dict[Signal, Wire] = {}
        #: It has dropped, and stays at stop until a new route is set.
        self.spent: dict[Signal, Wire] = {}
        for signal, head in heads.items():
            if signal.kind is not SignalKind.BLOCK:
                self.clear[signal] = self._draw(signal, head)

    def clear_for(self, signal: Signal, kind: Kind) -> Wire:
        routes = (route for route in self._plant.plan.routes_from[signal] if route.kind is kind)
        return self.clear[signal] & self._plant.board.any(self._locks.whole[route] for route in routes)

    def _route_conditions(self, signal: Signal, routes: Sequence[Route], was_clear: Wire) -> tuple[Wire, Wire]:
        """Whether the conditions hold for the signal to stay clear, and whether they hold for it to clear."""
        plant, board = self._plant, self._plant.board
        may_stay, may_clear = [], []
        for route in routes:
            whole = self._locks.whole[route]
            to_show = tuple(need for family in self._families for need in family.to_show(route))
            to_clear = tuple(need for family in self._families for need in family.to_clear(route))
            may_stay.append(board.all([whole, *(need.holds for need in to_show)]))
            may_clear.append(board.all([may_stay[-1], *(need.holds for need in to_clear)]))
            plant.explain("signal", signal.name, Group(may_stay[-1], to_show), when=whole)
            if to_clear:
                plant.explain("signal", signal.name, Group(may_clear[-1], to_clear), when=whole & ~was_clear)
        return board.any(may_stay), board.any(may_clear)

    def _draw(self, signal: Signal, head: Head) -> Wire:
        plant, board, name = self._plant, self._plant.board, signal.name
        routes = plant.plan.routes_from[signal]
        stop = plant.command(("TSLO", name)) | self._stop_all
        if not routes:
            head.has_cleared.follows(board.false)
            plant.explain("signal", name, plant.need("SIGNAL-1", board.false, "no route can start at signal {}", name))
            return board.false
        renewed, withdrawn = self._release.renewed[signal], self._release.withdrawn[signal]
        governed, was_clear = self._locks.governed(signal), head.proceeding | head.shunting
        may_stay, may_clear = self._route_conditions(signal, routes, was_clear)
        holds = board.all([may_stay, head.no_stray.holds, head.no_fall.holds])

        stopped, spent = board.relay(f"signal {name} is under TSLO"), board.relay(f"signal {name} is spent")
        self.spent[signal] = spent
        timing = board.any(self._locks.whole[route] & self._release.timing[route] for route in routes)
        clear_again = plant.command(
            ("RSLL", name),
            plant.need("RSLL-2", holds & may_clear, "the conditions of the route from signal {} do not hold", name),
            plant.need("RSLL-2", ~head.blocked, "signal {} is blocked", name),
            plant.need("RSLL-2", stopped, "no TSLO has put signal {} to stop", name),
            plant.need("RSLL-2", ~(stopped & spent), "a condition of signal {} was lost since the TSLO", name),
            plant.need("RSLL-2", ~timing, "a DFP timer is running at signal {}", name),
        )
        held = stopped.latches(board.all([stop, governed, ~spent]), off=clear_again | renewed | ~governed)
        own = plant.group(
            [
                plant.need("SIGNAL-1", governed, "no whole route is set from signal {}", name),
                plant.need("SIGNAL-2", ~(spent & governed), "signal {} has dropped, and needs a new route", name),
                plant.need("SIGNAL-8", ~head.blocked, "signal {} is blocked", name),
                plant.need("RSLL-1", ~held, "TSLO holds signal {} at stop until RSLL", name),
                plant.need("ROUTE-9", ~withdrawn, "the route from signal {} is being released", name),
                head.no_stray,
                head.no_fall,
            ]
        )
        plant.explain("signal", name, own)
        clear = own.holds & (may_clear | (was_clear & may_stay))

        lost = board.previous(f"signal {name} had its conditions", holds) & ~holds
        dropped = (was_clear & ~clear & ~held) | (held & lost)
        spent.latches((dropped | (withdrawn & governed)) & ~renewed, off=renewed)
        head.has_cleared.latches(clear, off=renewed)
        plant.show("signal", name, "stopped", held)
        return clear
