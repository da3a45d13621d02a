"""ROUTE-7 to 9: total locking, CANCEL and DFP; and with them the coils of the lock relays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache

from controller.circuit.board import Wire
from controller.rules.approach import Approaches
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Heads
from controller.rules.locks import Locks, Rest
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.model import Signal
from controller.station.routes import Kind, Passage, Route


class Release:
    def __init__(
        self,
        plant: Plant,
        sections: Sections,
        locks: Locks,
        points: Points,
        heads: Heads,
        approaches: Approaches,
        accepted: Mapping[Route, Wire],
        families: Sequence[Family],
    ) -> None:
        self._plant, self._sections, self._locks, self._points = plant, sections, locks, points
        self._accepted, self._families, self._approached = accepted, families, approaches.occupied
        self._throwing = cache(self._passage_throwing)
        self._disturbed = self._new_occupations()

        #: A route is accepted from the signal in this cycle.
        self.renewed: dict[Signal, Wire] = {}
        #: CANCEL or DFP is accepted at the signal in this cycle.
        self.withdrawn: dict[Signal, Wire] = {}
        #: That, or a timer, ends the route that governs the signal.
        self.ending: dict[Signal, Wire] = {}
        #: One of the timers that release the route has run out.
        self.timers: dict[Route, Wire] = {}
        #: Those of them that give a movement its time to stop.
        self.outwaited: dict[Route, Wire] = {}
        #: CANCEL or a timer releases the route in this cycle.
        self.undone: dict[Route, Wire] = {}
        self._total: dict[Route, Wire] = {}
        for signal, routes in plant.plan.routes_from.items():
            if routes:
                self._draw_signal(signal, routes, heads[signal].has_cleared)

    def _new_occupations(self) -> dict[Rest | None, Wire]:
        """For each rest, whether a section that it still holds becomes occupied."""
        found: dict[Rest | None, Wire] = {None: self._plant.board.false}
        for rest in self._locks.rests.values():
            found[rest] = (rest.held & self._sections.newly_occupied[rest.passage.section]) | found[rest.after]
        return found

    def _passage_throwing(self, passage: Passage) -> Wire:
        moving = self._plant.board.any(self._points.detection[lie.point].moving for lie in passage.lies)
        return self._locks.passage[passage] & moving

    def _draw_signal(self, signal: Signal, routes: Sequence[Route], has_cleared: Wire) -> None:
        plant, board, locks, name = self._plant, self._plant.board, self._locks, signal.name
        self.renewed[signal] = board.any(self._accepted[route] for route in routes)
        newest = self._newest(signal, routes)
        for route in routes:
            self._total[route] = self._is_total(route, has_cleared & self._approached(signal))
        any_set = board.any(locks.live[route] for route in routes)
        total = board.any(newest[route] & self._total[route] for route in routes)
        running = board.any(newest[route] & locks.timing[route] for route in routes)
        something = plant.need("CMD-4", any_set, "there is nothing to undo")
        cancel = plant.command(
            ("CANCEL", name),
            plant.need("ROUTE-8", any_set, "no route is set from signal {}", name),
            something,
            plant.need("ROUTE-8", ~total, "the route from signal {} is totally locked: only DFP releases it", name),
            *self._of_newest(newest, lambda family, route: family.to_cancel(route)),
        )
        force = plant.command(
            ("DFP", name),
            plant.need("ROUTE-9", any_set, "no route is set from signal {}", name),
            something,
            plant.need("ROUTE-9", ~running, "the DFP timer of signal {} is already running", name),
            *self._of_newest(newest, lambda family, route: family.to_force_release(route)),
        )
        self.withdrawn[signal] = cancel | force
        for route in routes:
            self.undone[route] = (cancel & newest[route]) | self._timed_out(route, force & newest[route])
        self.ending[signal] = board.any([force, *(locks.whole[route] & self.undone[route] for route in routes)])

    def _of_newest(
        self, newest: Mapping[Route, Wire], ask: Callable[[Family, Route], Iterable[Need]]
    ) -> Iterator[Need]:
        for route, is_newest in newest.items():
            if needs := [need for family in self._families for need in ask(family, route)]:
                yield self._plant.group(needs, only_if=is_newest)

    def _timed_out(self, route: Route, forced: Wire) -> Wire:
        """The timer of DFP (ROUTE-9), or that of another family, releases the route."""
        plant, board, locks = self._plant, self._plant.board, self._locks
        undisturbed = plant.need("ROUTE-9", ~self._disturbed[locks.whole_rest[route]], "{} was entered", route)
        continues = board.all([locks.timing[route], locks.live[route], undisturbed.holds])
        delay_s = plant.settings.dfp_s if route.kind is Kind.TRAIN else plant.settings.dfp_shunt_s
        timer = board.timer(f"{route.command} DFP", delay_s)
        for contact in (locks.timing[route], timer):
            contact.follows(forced | continues)
        waited = plant.need("ROUTE-9", timer, "the DFP timer of {} is running", route)
        others = [each for family in self._families for each in family.timed_releases(route)]
        self.timers[route] = board.any([timer, *(each.timer for each in others)])
        self.outwaited[route] = board.any([timer, *(each.timer for each in others if each.outwaits)])
        return board.any([continues & waited.holds, *(each.releases for each in others)])

    def _is_total(self, route: Route, approached: Wire) -> Wire:
        plant, locks = self._plant, self._locks
        # A route is not locked until its points have been thrown (ROUTE-4).
        thrown = plant.board.all(~self._throwing(passage) for passage in route.passages)
        preliminary = plant.all_hold(
            plant.need("ROUTE-7", ~locks.total[route], "{} has been totally locked", route),
            plant.need("ROUTE-7", ~approached, "a movement is approaching {}", route),
            plant.need("ROUTE-7", ~(self._disturbed[locks.whole_rest[route]] & thrown), "{} was entered", route),
            plant.need("ROUTE-7", locks.whole[route], "{} is partly released", route),
        )
        return locks.live[route] & ~preliminary

    def _newest(self, signal: Signal, routes: Sequence[Route]) -> dict[Route, Wire]:
        """ROUTE-8: of the routes that are set from a signal, the newest.

        Three ages are told apart. Should four be set at once, the oldest two count as one, and both are totally locked.
        """
        board, live, older = self._plant.board, self._locks.live, self._locks.superseded
        oldest = {route: board.relay(f"{route.command} is superseded twice") for route in routes}
        any_new = board.any(live[route] & ~older[route] for route in routes)
        any_older = board.any(older[route] & live[route] & ~oldest[route] for route in routes)
        renewed, newest = self.renewed[signal], {}
        for route in routes:
            older[route].follows(live[route] & (older[route] | renewed))
            oldest[route].follows(board.all([older[route], live[route], oldest[route] | (renewed & any_new)]))
            outranked = (older[route] & any_new) | (oldest[route] & any_older)
            newest[route] = live[route] & ~outranked
        return newest

    def wire_locks(
        self, by_train: Mapping[Passage, Wire], passed: Mapping[Signal, Wire], clear: Mapping[Signal, Wire]
    ) -> None:
        """Close the loop: a lock picks when its route is accepted, and drops behind the train or with its route."""
        plant, board, locks = self._plant, self._plant.board, self._locks
        by_last: dict[Passage, list[Wire]] = {}
        for route in plant.plan.routes:
            if route.passages:
                by_last.setdefault(route.passages[-1], []).append(self.undone[route])
            ends = self.undone[route] | (by_train[route.passages[-1]] if route.passages else passed[route.start])
            stays = locks.live[route] & ~ends
            locks.live[route].follows(self._accepted[route] | stays)
            clears_in_front = clear[route.start] & self._approached(route.start)
            total = stays & (self._total[route] | clears_in_front)
            locks.total[route].follows(total)
            plant.show("route", route.command, "set", locks.live[route])
            plant.show("route", route.command, "total", locks.total[route])
            plant.show("route", route.command, "releasing", locks.timing[route])

        undone = {last: board.any(wires) for last, wires in by_last.items()}
        with_route: dict[Passage, list[Wire]] = {passage: [] for passage in locks.passage}
        for rest in locks.rests.values():
            with_route[rest.passage].append(rest.held & undone[rest.last])
        for passage, lock in locks.passage.items():
            locking = board.any(self._accepted[route] for route, _ in locks.routes_over[passage])
            lock.latches(locking, off=board.any([by_train[passage], *with_route[passage]]))
