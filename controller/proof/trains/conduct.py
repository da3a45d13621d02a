"""The list of assumptions, as wires. People see the panel, so these may speak of routes, which the railway may not.

LAMPS is how the railway moves (step.py), and ON_SIGHT is what counts as an accident (accidents.py).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.proof.locking import LockingProperties
from controller.proof.model import Model
from controller.proof.trains.geography import Gait, Joint
from controller.proof.trains.railway import Railway, Traffic
from controller.proof.trains.step import Step
from controller.station.line_link import CONSENTS, RECEIVES
from controller.station.model import Block, Diamond, Lie, Line, Orientation, Point, Position, Signal
from controller.station.plan import Terminal
from controller.station.routes import Kind, Passage


def kind_of(gait: Gait) -> Kind:
    return Kind.SHUNT if gait is Gait.SHUNTING else Kind.TRAIN


class People:
    def __init__(self, model: Model, railway: Railway, locking: LockingProperties) -> None:
        self._model, self._railway, self._locking = model, railway, locking
        self._board, self._locks = model.board, model.drawing.locks
        self.passages: dict[tuple[Kind, Joint], list[Passage]] = {}
        for passage in self._locks.passage:
            for step in passage.steps:
                self.passages.setdefault((passage.kind, (step.came_from, step.element.name)), []).append(passage)
        self._signals_into: dict[str | None, list[Signal]] = {}
        for signal in model.station.signals.values():
            self._signals_into.setdefault(model.station.section_of(signal.ahead), []).append(signal)
        self._timed_out = cache(self._passage_timed_out)
        #: Somebody stops the road traffic by hand.
        self.guarded = {name: model.board.relay(f"road {name} is guarded") for name in model.station.level_crossings}
        #: By point and neighbour: the signaller has seen that the vehicles there stand clear.
        self.vouched = {pair: model.board.relay(f"AVG vouches for {pair}") for pair in railway.beside}
        self._agreed_inward = {line: model.board.input(f"{line.name} is given inward") for line in railway.corridors}

    # STOPS

    def _passage_timed_out(self, passage: Passage) -> Wire:
        release, of = self._model.drawing.release, self._model.of
        return self._board.any(
            self._board.all([of(release.outwaited[route]), of(release.undone[route]), of(rest.held)])
            for route, rest in self._locks.routes_over[passage]
        )

    def has_stopped(self, traffic: Traffic, joint: Joint) -> Wire:
        """A timer has run out, and releases the route that the movement is on, or says that it has arrived."""
        passages = self.passages.get((kind_of(traffic.gait), joint), []) if traffic.signal is None else []
        timers = self._model.drawing.arrivals.timers
        arrived = (self._model.of(timers[each]) for each in passages if each in timers and not traffic.on_sight)
        return self._board.any([*map(self._timed_out, passages), *arrived])

    def has_stopped_before(self, signal: Signal) -> Wire:
        release, of = self._model.drawing.release, self._model.of
        return self._board.any(
            self._board.all([of(release.outwaited[route]), of(release.undone[route]), of(self._locks.whole[route])])
            for route in self._model.plan.routes_from.get(signal, ())
        )

    # DEVICES

    def feigned_passing(self, signal: Signal) -> Wire:
        """The track circuits show the order of a train, or the pattern of WHOLE-3, and the route is released for it."""
        model, board, drawing, found = self._model, self._board, self._model.drawing, []
        routes = model.plan.routes_from.get(signal, ())
        for first in dict.fromkeys(route.passages[0] for route in routes if route.passages):
            found.append(model.of(drawing.sequence.releases[first]) & self._locking.train_releases[first])
        for route in routes:
            if not route.passages:
                found.append(model.of(drawing.passing.ended[signal]))
            elif drawing.release.timers[route].literal != drawing.release.outwaited[route].literal:
                wires = (drawing.release.timers[route], drawing.release.undone[route], self._locks.whole[route])
                found.append(board.all(map(model.of, wires)))
        return board.any(found)

    # SPECIAL

    def calls_by_order(self, signal: Signal) -> Wire:
        return self._board.any(self._model.shown("signal", signal.name, verb) for verb in signal.call_on)

    def may_place(self, element: str) -> Wire:
        """Vehicles that stood there at the start, or were moved there by CH2, CH3 or a written order."""
        railway = self._railway
        foul_of = (each for point, each in railway.beside if point == element)
        toward = (makes for each in foul_of for _, move, makes in railway.making(each) if move.to == element)
        section = railway.station.sections[railway.station.section_of(element) or ""]
        given = [railway.way_onto(each.name) for each in section.elements]
        given += (
            self._model.of(self._model.drawing.heads[each].shunting)
            for each in self._signals_into.get(section.name, ())
        )
        return railway.at_rest(element) & ~self._board.any([*given, *toward])

    def may_place_beside(self, point: str, neighbour: str) -> Wire:
        model, element = self._model, self._model.station.elements[neighbour]
        barred = [makes for _, _, makes in self._railway.making(point)]
        if isinstance(element, Point) and point != element.tip:
            barred.append(
                ~self._railway.blades[Lie(neighbour, Position.PLUS if point == element.plus else Position.MINUS)]
            )
        elif isinstance(element, Diamond):
            barred.append(model.shown("section", element.section, "locked"))
        return ~self._board.any(barred)

    def _preconditions(self, step: Step) -> Iterator[Wire]:
        model, railway = self._model, self._railway
        for lie in railway.blades:
            yield ~model.given("MFMZ", *lie) | ~step.in_section[model.station.movables[lie.point].section]
        for (point, neighbour), vouched in self.vouched.items():
            occupied = model.shown("section", model.station.section_of(neighbour) or "", "occupied")
            vouched.latches(model.given("AVG", point), off=~occupied)
            toward = (makes for _, move, makes in railway.making(neighbour) if move.to == point)
            yield ~(model.given("AVG", point) & self._board.any(toward))
        for name, guarded in self.guarded.items():
            guarded.latches(model.shown("crossing", name, "cancelled"), off=step.barriers_down[name])

    # TELEPHONE

    def is_cancelled(self, line: Line) -> Wire:
        """As the cycle begins."""
        block = self._model.drawing.lines.blocks.get(line)
        return self._board.false if block is None else self._model.of(block.end.cancelled)

    def inbound(self, line: Line) -> Wire:
        return self._railway.running_over(self._railway.corridors[line].inward, Gait.SIGNALLED)

    def outbound(self, line: Line, *gaits: Gait) -> Wire:
        """A train is on the line, or on its way to it."""
        outward = self._railway.corridors[line].outward
        (inner, first), at_limit = outward[0], self._model.station.signal_at.get(outward[0])
        if at_limit is not None and at_limit.for_trains:
            return self._railway.running_over(outward, *gaits)
        leaving = (
            makes for each, move, makes in self._railway.making(inner) if move.to == first and each.gait in gaits
        )
        return self._board.any([self._railway.running_over(outward, *gaits), *leaving])

    def may_run(self, line: Line, inward: bool) -> Wire:
        """The neighbour sends a train, or a signal that other equipment works is clear."""
        model = self._model
        free = ~(self.outbound(line, Gait.SIGNALLED, Gait.CALLED) if inward else self.inbound(line))
        free &= self._agreed_inward[line] if inward else ~self._agreed_inward[line]
        if line.block is Block.NONE:
            return free
        oriented = (
            model.output("line", line.name, RECEIVES) if inward else model.shown("line", line.name, Orientation.OUT)
        )
        return oriented | (free & model.of(model.drawing.lines.blocks[line].cancelled))

    def _line_working(self, line: Line) -> Iterator[Wire]:
        railway, inbound = self._railway, self.inbound(line)
        block = self._model.drawing.lines.blocks.get(line)
        oriented = self._board.any(map(self._model.of, block.end.stored.values() if block else ()))
        yield ~(inbound & self.outbound(line, Gait.CALLED)) | oriented
        if block is not None:
            trains, cancelled = railway.traffic[0], self.is_cancelled(line)
            yield ~(inbound & self._model.on(Terminal("line", line.name, CONSENTS)))
            yield ~(inbound & self.outbound(line, Gait.SIGNALLED)) | ~cancelled
            for joint in (each for each in railway.corridors[line].outward if each in trains.way):
                yield ~(trains.way[joint] & railway.vehicles[joint[1]]) | ~cancelled

    def kept(self, step: Step) -> Iterator[Wire]:
        """What holds in every cycle."""
        model = self._model
        yield from self._preconditions(step)
        for line in model.station.lines.values():
            yield from self._line_working(line)
        # The executor gives several routes in one cycle only as the parts of a combined one, which fit together.
        for route, others in model.plan.opposing_unseen.items():
            yield ~(model.given(*route.words) & self._board.any(model.given(*other.words) for other in others))
        for passage, near in model.plan.fouling_each_other.items():
            here, there = ([r for p in each for r, _ in self._locks.routes_over[p]] for each in ([passage], near))
            yield self._board.all(
                ~(model.given(*route.words) & self._board.any(model.given(*r.words) for r in there if r is not route))
                for route in here
            )
