"""Why the trains are safe: what ties each movement to the locks. The induction proves each of these, or drops it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from controller.circuit.board import Wire
from controller.proof.model import Model
from controller.proof.trains.accidents import Accidents
from controller.proof.trains.conduct import People, kind_of
from controller.proof.trains.geography import Gait, Joint
from controller.proof.trains.railway import Railway, Traffic
from controller.proof.trains.step import Step
from controller.station.aspects import WHITE
from controller.station.compatibility import may_be_occupied
from controller.station.model import Lie, Orientation, Position, Signal, SignalKind
from controller.station.routes import Kind, Passage, Route, lies_of


class Ties:
    def __init__(self, model: Model, railway: Railway, step: Step, people: People, accidents: Accidents) -> None:
        self._shared, self._taken = step.shared, step.taken
        self._model, self._railway, self._people, self._accidents = model, railway, people, accidents
        self._board, self._of, self._locks = model.board, model.of, model.drawing.locks
        self._in_corridor = {joint for each in railway.corridors.values() for joint in (*each.inward, *each.outward)}
        self._owned = cache(self._totally_locked)

    def all(self) -> Iterator[Wire]:
        families = (self._blades, self._signals, self._ways, self._meetings, self._lines, self._fouling, self._roads)
        return (wire for family in families for wire in family())

    def _blades(self) -> Iterator[Wire]:
        railway, board = self._railway, self._board
        for name, state in self._model.drawing.points.detection.items():
            plus, minus = Lie.both(name)
            motors = [(railway.driven[Lie(name, each)], self._of(state.motor[each])) for each in Position]
            yield board.all((one & other) | (~one & ~other) for one, other in motors)
            yield ~(railway.blades[plus] & railway.blades[minus])
            yield self._accidents.moving_under(name).holds

    def _stays(self, lie: Lie) -> Wire:
        return self._railway.blades[lie] & ~self._railway.driven[lie.other]

    def _is_total(self, route: Route) -> Wire:
        locked = (self._locks.whole[route], self._locks.total[route])
        return self._board.all([*map(self._of, locked), *map(self._stays, route.lies)])

    def _signals(self) -> Iterator[Wire]:
        """A signal that was shown has its whole route, totally locked."""
        for signal, routes in self._model.plan.routes_from.items():
            for gait, shown in self._railway.shown[signal].items() if signal.kind is not SignalKind.BLOCK else ():
                yield ~shown | self._board.any(self._is_total(each) for each in routes if each.kind is kind_of(gait))
            if signal in self._shared and routes:
                yield from self._behind_vehicles(signal, routes)

    def _behind_vehicles(self, signal: Signal, routes: Sequence[Route]) -> Iterator[Wire]:
        """Vehicles beyond a shown signal are ones that ROUTE-15 allows for."""
        board, station, called = self._board, self._model.station, self._model.drawing.approaches.called_behind
        allowed = [self._is_total(each) for each in routes if may_be_occupied(station, each.passages[0])]
        allowed += (self._is_total(each) & self._of(called[signal]) for each in routes if each.kind is Kind.TRAIN)
        vehicles = self._railway.just_beyond(signal, self._railway.blades, self._railway.vehicles)
        yield ~vehicles | self._shared[signal]
        if signal.shunts:
            head = self._model.drawing.heads[signal]
            yield ~(self._of(head.shunting) & self._of(head.failed[WHITE]))
            lying = (board.all([self._of(self._locks.whole[each]), *map(self._stays, each.lies)]) for each in routes)
            yield ~self._of(head.shunting) | board.any(lying)
            onto_vehicles = (
                self._of(self._locks.whole[each]) for each in routes if may_be_occupied(station, each.passages[0])
            )
            yield ~(vehicles & self._of(head.shunting)) | board.any([self._taken[signal], *onto_vehicles])
        yield ~(board.any(self._railway.shown[signal].values()) & self._shared[signal]) | board.any(allowed)

    def _totally_locked(self, passage: Passage) -> Wire:
        owners = self._locks.routes_over[passage]
        return self._board.any(self._of(self._locks.total[route]) & self._of(rest.held) for route, rest in owners)

    def _ways(self) -> Iterator[Wire]:
        for traffic in self._railway.traffic:
            # Upstream first, so that what is proved of one joint helps with the next.
            for joint in (each for each in traffic.on if each in traffic.head):
                yield ~traffic.head[joint] | self._railway.vehicles[joint[1]]
                if traffic.signal is not None:
                    yield self._drawing_up(traffic, joint)
                elif joint not in self._in_corridor or traffic.gait is Gait.SHUNTING:
                    yield ~traffic.on[joint] | self._held(traffic, joint)

    def _held(self, traffic: Traffic, joint: Joint) -> Wire:
        """A movement runs over totally locked track, or has arrived in its last section, and holds that itself."""
        board, drawing, found = self._board, self._model.drawing, []
        for passage in self._people.passages.get((kind_of(traffic.gait), joint), ()):
            joints = [(step.came_from, step.element.name) for step in passage.steps]
            step, held = passage.steps[joints.index(joint)], self._owned(passage)
            if drawing.sequence.ends_here(passage):
                so_far = passage.steps[: joints.index(joint) + 1]
                followed = board.all([traffic.way[joints[0]], *(self._railway.blades[lie] for lie in lies_of(so_far))])
                arrived = board.any(traffic.head[each] for each in joints[: len(so_far)]) & ~followed
                if not traffic.on_sight and passage in drawing.arrivals.arriving:
                    arrived &= self._of(drawing.arrivals.arriving[passage])
                held |= arrived
            found.append(held if step.position is None else held & self._stays(Lie(joint[1], step.position)))
        return board.any(found)

    def _drawing_up(self, traffic: Traffic, joint: Joint) -> Wire:
        """MID-1 holds each point for it, until it stands in that point's section, and MID-6 each opposing signal."""
        [move], held = traffic.moves[joint], self._board.true
        if traffic.signal is not None:
            held = self._railway.shown[traffic.signal][traffic.gait]
            signal, station = traffic.signal, self._model.station
            sections = {station.section_of(name) for _, name in traffic.moves}
            joints = [(signal.ahead, signal.rear), *((name, came_from) for came_from, name in traffic.moves)]
            for other in filter(None, map(station.signal_at.get, joints)):
                if (
                    move.element.section != station.section_of(signal.rear)
                    and station.section_of(other.ahead) in sections
                ):
                    shunting = self._of(self._model.drawing.heads[other].shunting)
                    held &= ~self._board.any([shunting, *self._railway.shown[other].values()])
            if move.lie is not None:
                relays = self._model.drawing.middle.holding(traffic.signal, move.lie)
                section_of, here = self._model.station.section_of, move.element.section
                outside = (way for (a, b), way in traffic.way.items() if section_of(b) == here != section_of(a))
                held &= self._stays(move.lie) & self._board.any([*map(self._of, relays), ~self._board.any(outside)])
        return ~traffic.on[joint] | held

    def _meetings(self) -> Iterator[Wire]:
        model, railway, board, locks = self._model, self._railway, self._board, self._locks
        unchecked = {
            joint: self._people.is_cancelled(line) for line, each in railway.corridors.items() for joint in each.outward
        }
        for name, vehicles in railway.vehicles.items():
            ways = (
                each.way[joint] & ~unchecked.get(joint, board.false)
                for each, joint in railway.onto[name]
                if not each.on_sight or each.signal is not None
            )
            yield ~(vehicles & board.any(ways))
            yield model.at_most_one(each.head[joint] for each, joint in railway.onto[name] if not each.on_sight)
            if name not in model.station.line_of:
                yield from (claim.holds for claim in self._accidents.meeting(name))
        for route, others in model.plan.opposing_unseen.items():
            yield ~(self._of(locks.live[route]) & board.any(self._of(locks.live[each]) for each in others))
        for passage, relay in model.drawing.arrivals.arriving.items():
            rivals = model.drawing.arrivals.rivals(passage)
            yield ~(self._of(relay) & board.any(self._of(locks.passage[each]) for each in rivals))

    def _lines(self) -> Iterator[Wire]:
        people, board = self._people, self._board
        for line in self._railway.corridors:
            inbound, outbound = people.inbound(line), people.outbound(line, Gait.SIGNALLED)
            yield ~(inbound & outbound) | people.is_cancelled(line)
            if (block := self._model.drawing.lines.blocks.get(line)) is not None:
                stored = {way: self._of(relay) for way, relay in block.end.stored.items()}
                leaving = board.any([outbound, people.outbound(line, Gait.CALLED), self._of(block.end.exit_set)])
                yield ~(inbound & stored[Orientation.OUT])
                yield ~(leaving & stored[Orientation.IN])
                yield ~(people.is_cancelled(line) & board.any(stored.values()))

    def _fouling(self) -> Iterator[Wire]:
        model, railway, board, locks, of = self._model, self._railway, self._board, self._locks, self._of
        for pair, beside in railway.beside.items():
            yield ~beside | railway.vehicles[pair[1]]
            yield from (claim.holds for claim in self._accidents.touching(*pair))
            # MID-7
            past = (
                makes
                for each, move, makes in railway.making(pair[0])
                if each.signal is not None and pair[1] not in (move.came_from, move.to)
            )
            toward = (makes for _, move, makes in railway.making(pair[1]) if move.to == pair[0])
            yield ~(board.any(past) & board.any(toward))
        for joint, relay in model.drawing.fouling.was_fouled.items():
            yield ~railway.beside[joint[:2]] | of(relay)
        for joint, relay in model.drawing.fouling.overridden_for_routes().items():
            section = model.station.section_of(joint.point) or ""
            passages = (
                p
                for p in locks.in_section[section]
                for s in p.steps
                if s.element.name == joint.point and joint.neighbour not in (s.came_from, s.to)
            )
            making = railway.making(joint.neighbour)
            toward = (makes for each, move, makes in making if move.to == joint.point and each.signal is None)
            yield ~board.all([of(relay), board.any(of(locks.passage[each]) for each in passages), board.any(toward)])
            yield ~of(relay) | self._people.vouched[joint[:2]]
        for passage, near in model.plan.fouling_each_other.items():
            apart = [
                each for each in near if not any(each in route.passages for route, _ in locks.routes_over[passage])
            ]
            yield ~(of(locks.passage[passage]) & board.any(of(locks.passage[each]) for each in apart))

    def _roads(self) -> Iterator[Wire]:
        drawing = self._model.drawing
        yield from (claim.holds for claim in self._accidents.open_roads())
        for line, away, relay in drawing.crossings.receding:
            yield ~self._of(relay) | (
                self._of(drawing.lines.blocks[line].end.stored[away])
                if line in drawing.lines.blocks
                else self._board.false
            )
        for name, relay in drawing.crossings.was_cancelled.items():
            yield ~self._of(relay) | self._people.guarded[name]
