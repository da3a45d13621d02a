"""SIGNAL-1, SIGNAL-2, SIGNAL-8 and RSLL: when a signal that starts routes is clear."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from controller.circuit.board import Wire
from controller.rules.conditions import Group
from controller.rules.family import Family
from controller.rules.fouling import Fouling
from controller.rules.lamps import Head, Heads
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.release import Release
from controller.station.model import Signal


class _Proof(NamedTuple):
    """What the conditions of a signal's route allow. Fouling stands apart, since AVG can make good its loss."""

    to_stay: Wire
    to_clear: Wire
    unfouled: Wire


class Signals:
    def __init__(
        self,
        plant: Plant,
        locks: Locks,
        heads: Heads,
        release: Release,
        families: Sequence[Family],
        fouling: Fouling,
        call_on: Mapping[Signal, Wire],
        automatic: Mapping[Signal, Wire],
    ) -> None:
        self._plant, self._locks, self._release, self._families = plant, locks, release, families
        self._fouling, self._call_on, self._automatic = fouling, call_on, automatic
        #: The signal is clear in this cycle, for either kind of route.
        self.clear = {signal: self._draw(signal, head) for signal, head in heads.items()}
        fouling.wire_overrides({signal: heads[signal].was_clear & ~clear for signal, clear in self.clear.items()})

    def _prove(self, signal: Signal, head: Head) -> _Proof:
        plant, board = self._plant, self._plant.board
        may_stay, may_clear, unfouled = [], [], []
        for route in plant.plan.routes_from[signal]:
            whole = self._locks.whole[route]
            to_show = tuple(need for family in self._families for need in family.to_show(route))
            to_clear = tuple(need for family in self._families for need in family.to_clear(route))
            may_stay.append(board.all([whole, *(need.holds for need in to_show)]))
            may_clear.append(board.all([may_stay[-1], *(need.holds for need in to_clear)]))
            unfouled.append(plant.group(self._fouling.to_pass(route), only_if=whole))
            plant.explain("signal", signal.name, Group(may_stay[-1], to_show), when=whole)
            if to_clear:
                plant.explain("signal", signal.name, Group(may_clear[-1], to_clear), when=whole & ~head.was_clear)
        plant.explain("signal", signal.name, free := plant.group(each for each in unfouled if each.members))
        lamps = plant.all_hold(head.no_stray, head.no_fall)
        return _Proof(board.any(may_stay) & lamps, board.any(may_clear) & lamps, free.holds)

    def _draw(self, signal: Signal, head: Head) -> Wire:
        plant, board, name = self._plant, self._plant.board, signal.name
        routes = plant.plan.routes_from[signal]
        if not routes:
            for relay in (head.has_cleared, head.spent, head.stopped):
                relay.follows(board.false)
            return board.false
        renewed, governed, calls = self._release.renewed[signal], self._locks.governed(signal), self._call_on[signal]
        proof = self._prove(signal, head)
        held = self._held_by_operator(signal, head, proof)
        withdrawn = self._release.withdrawn[signal] & governed
        ending = self._release.ending[signal]
        own = plant.group(
            [
                plant.need("SIGNAL-1", governed, "no whole route is set from signal {}", name),
                plant.need("SIGNAL-2", ~(head.spent & governed), "signal {} has dropped, and needs a new route", name),
                plant.need("SIGNAL-8", ~head.blocked, "signal {} is blocked", name),
                plant.need("RSLL-1", ~held, "TSLO holds signal {} at stop until RSLL", name),
                plant.need("ROUTE-9", ~ending, "the route from signal {} is being released", name),
                plant.need("CALL-1", ~calls, "signal {} shows call-on", name),
            ]
        )
        for need in (own, head.no_stray, head.no_fall):
            plant.explain("signal", name, need)
        fouled_out = self._fouled_out(signal, head, proof, renewed)
        clear = board.all([own.holds, proof.to_clear | (head.was_clear & proof.to_stay), proof.unfouled, ~fouled_out])

        # SIGNAL-2: a signal that has cleared and is at stop again is spent, unless something may clear it again.
        fouls = self._fouling.fouls(signal)
        lost = board.previous(f"signal {name} had its conditions", proof.to_stay) & ~proof.to_stay
        lost |= fouls & ~board.previous(f"signal {name} was fouled", fouls) if fouls.literal else board.false
        excused = board.any([held, fouled_out, self._automatic.get(signal, board.false)])
        spends = [board.all([head.has_cleared, ~clear, ~excused]), held & lost, withdrawn, calls]
        head.spent.follows(board.any([head.spent, *spends]) & ~renewed)
        head.has_cleared.latches(clear | calls, off=renewed)
        return clear

    def _held_by_operator(self, signal: Signal, head: Head, proof: _Proof) -> Wire:
        """From TSLO until RSLL."""
        plant, board, locks, name = self._plant, self._plant.board, self._locks, signal.name
        governed = locks.governed(signal)
        timing = board.any(locks.whole[route] & locks.timing[route] for route in plant.plan.routes_from[signal])
        holds = proof.to_clear & proof.unfouled
        clear_again = plant.command(
            ("RSLL", name),
            plant.need("RSLL-2", holds, "the conditions of the route from signal {} do not hold", name),
            plant.need("RSLL-2", ~head.blocked, "signal {} is blocked", name),
            plant.need("RSLL-2", ~board.any(head.call_on.values()), "signal {} shows call-on", name),
            plant.need("RSLL-2", head.stopped, "no TSLO has put signal {} to stop", name),
            plant.need(
                "RSLL-2", ~(head.stopped & head.spent), "a condition of signal {} was lost since the TSLO", name
            ),
            plant.need("RSLL-2", ~timing, "a DFP timer is running at signal {}", name),
        )
        ends = board.any([clear_again, self._release.renewed[signal], ~governed])
        held = head.stopped.latches(board.all([head.halted, governed, ~head.spent]), off=ends)
        plant.show("signal", name, "stopped", held)
        return held

    def _fouled_out(self, signal: Signal, head: Head, proof: _Proof, renewed: Wire) -> Wire:
        """AVG-1: fouling alone has dropped the signal, so AVG, and nothing else, may clear it again."""
        plant, board = self._plant, self._plant.board
        if proof.unfouled.literal == board.true.literal:
            return board.false
        relay = board.relay(f"signal {signal.name} was dropped by fouling")
        overridden = self._fouling.overridden_now(signal) & proof.unfouled
        alone = plant.need("AVG-1", proof.to_stay & ~head.blocked, "more than fouling stands against {}", signal.name)
        dropped = board.all([(head.was_clear & ~proof.unfouled) | (relay & ~overridden), alone.holds, ~renewed])
        relay.follows(dropped)
        awaited = plant.need("AVG-1", ~dropped, "fouling has dropped signal {}", signal.name)
        plant.explain("signal", signal.name, awaited)
        return ~awaited.holds
