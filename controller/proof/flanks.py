"""What it means for a flank to be held, stated from the layout, with each exception of the rule book named."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from controller.circuit.board import Wire
from controller.proof.model import Model
from controller.proof.walks import Move, ends_a_search
from controller.station.model import Derailer, Diamond, Element, Lie, Point, Position
from controller.station.plan import Terminal, stop_lamp
from controller.station.routes import Kind, Step


class _Side(NamedTuple):
    """An unused leg."""

    source: Point | Diamond
    toward: str
    for_train: bool


def _sides(moves: Iterable[Move | Step], for_train: bool) -> Iterator[_Side]:
    for came_from, element, to, _ in moves:
        if isinstance(element, Point | Diamond):
            for leg in element.neighbours:
                # FLANK-4: the branch is switched off by setting.
                if leg not in (came_from, to) and (for_train or leg not in element.no_flank):
                    yield _Side(element, leg, for_train)


def _away(point: Point, came_from: str) -> Lie:
    return Lie(point.name, Position.MINUS if came_from == point.plus else Position.PLUS)


class FlankTerms:
    def __init__(self, model: Model) -> None:
        self._model, self._station, self._board = model, model.station, model.board
        self.secured = cache(self._secured)
        sought = self._sought()
        #: FLANK-8 and FLANK-9: locks on both sides have sought the point, and one of them still does.
        self.dual: dict[str, Wire] = {}
        for name in model.station.movables:
            plus, minus = (self._board.any(sought.get(lie, ())) for lie in Lie.both(name))
            self.dual[name] = self._board.relay(f"point {name} was dual").latches(plus & minus, off=~(plus | minus))

    def _secured(self, lie: Lie) -> Wire:
        """The point is detected so, is locked so, and its motor is off."""
        model = self._model
        motor = self._board.any(model.output("point", lie.point, position) for position in Position)
        return self._board.all([model.reads(lie), model.of(model.drawing.points.held(lie)), ~motor])

    def _sought(self) -> dict[Lie, list[Wire]]:
        """For each position of a point, the lock relays from whose flank it can be reached."""
        drawing = self._model.drawing
        locks = [(p.steps, p.kind is Kind.TRAIN, lock) for p, lock in drawing.locks.passage.items()]
        found: dict[Lie, list[Wire]] = {}
        for steps, for_train, lock in (
            *locks,
            *((each.overlap.steps, False, each.held) for each in drawing.overlaps.locks),
        ):
            for side in _sides(steps, for_train):
                for lie in (*self._reachable(side.source.name, side.toward, self._depth(side)), *self._covers(side)):
                    found.setdefault(lie, []).append(self._model.of(lock))
        return found

    def _depth(self, side: _Side) -> int:
        """FLANK-3 and FLANK-4."""
        return self._station.settings.flank_depth if side.for_train else 1

    def _covers(self, side: _Side) -> list[Lie]:
        covers = side.source.covered_by if side.for_train and isinstance(side.source, Point) else ()
        return [lie for toward, lie in covers if toward == side.toward]

    def _next(self, came_from: str, name: str | None, own: frozenset[str]) -> tuple[str, Element | None]:
        """The next point, derailer, end of the search or element of the route, and the element before it."""
        passed = set()
        while name is not None and (came_from, name) not in passed:
            element = self._station.elements[name]
            if name in own or isinstance(element, Point | Derailer) or ends_a_search(self._station, element):
                return came_from, element
            passed.add((came_from, name))
            came_from, name = name, element.ways(came_from)[0].to
        return came_from, None

    def _reachable(self, came_from: str, name: str | None, left: int) -> Iterator[Lie]:
        came_from, element = self._next(came_from, name, frozenset())
        if left and isinstance(element, Point):
            if came_from != element.tip:
                yield _away(element, came_from)
            for way in element.ways(came_from):
                yield from self._reachable(element.name, way.to, left - 1)

    def held(self, moves: Iterable[Move], for_train: bool, own: frozenset[str]) -> Iterator[Wire]:
        for side in _sides(moves, for_train):
            yield self._branch(side, side.source.name, side.toward, self._depth(side), own)

    def _branch(self, side: _Side, came_from: str, name: str | None, left: int, own: frozenset[str]) -> Wire:
        board = self._board
        came_from, element = self._next(came_from, name, own)
        signal = self._station.signal_at.get((element.name, came_from)) if element else None
        if element is not None and element.name in own:
            return board.true  # FLANK-5: the branch comes back to the route
        if signal is not None and signal.protects and side.for_train:
            return self._model.on(Terminal("signal", signal.name, stop_lamp(signal)))  # LAMP-4
        if not left:
            covers = (lie for lie in self._covers(side) if lie.point not in own)
            return board.all(self.secured(lie) | self.dual[lie.point] for lie in covers)  # FLANK-3
        if isinstance(element, Derailer):
            return self.secured(Lie(element.name, Position.PLUS))
        if not isinstance(element, Point):
            return board.true  # FLANK-2
        beyond = board.all(self._branch(side, element.name, way.to, left - 1, own) for way in element.ways(came_from))
        if came_from == element.tip or not element.protects:  # FLANK-11: it never protects, by setting
            return beyond
        # FLANK-5: a point on a way round that comes back to the route is not used.
        unused = board.true if self._leads_back(element.name, element.tip, own, 3) else board.false
        return self.secured(_away(element, came_from)) | ((self.dual[element.name] | unused) & beyond)

    def _leads_back(self, came_from: str, name: str | None, own: frozenset[str], left: int) -> bool:
        came_from, element = self._next(came_from, name, own)
        if element is None or element.name in own:
            return element is not None
        ways = element.ways(came_from) if left and isinstance(element, Point) else ()
        return any(self._leads_back(element.name, way.to, own, left - 1) for way in ways)
