"""The state of the railway: blades, vehicles, and the movements with the way that each may still run.

Trains have no identity here, so their number and length are free. An element holds vehicles or does not. A *head* is
the front of a movement that has passed a signal on an aspect. A signal is *shown* while a movement that was told of
its aspect has yet to pass it, whatever its lamps do meanwhile. The *way* is all that heads and shown signals lead to,
as the blades lie, up to the next signal.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from controller.circuit.board import Board, Contact, Wire
from controller.circuit.reach import reach
from controller.proof.trains import geography
from controller.proof.trains.geography import Gait, Joint, joint_of
from controller.proof.walks import Move
from controller.station.model import BORDER, Lie, Signal, Station


@dataclass(eq=False)
class Traffic:
    """All movements of one gait; or, with a `signal`, the one that draws up to it from further back on its track."""

    gait: Gait
    moves: dict[Joint, list[Move]]
    signal: Signal | None = None
    head: dict[Joint, Contact] = field(default_factory=dict)
    way: dict[Joint, Wire] = field(default_factory=dict)  # it also has the joints into uncontrolled track
    on: dict[Joint, Wire] = field(default_factory=dict)  # either of the two

    @property
    def on_sight(self) -> bool:
        return self.gait is not Gait.SIGNALLED


class Railway:
    def __init__(self, board: Board, station: Station) -> None:
        self.board, self.station = board, station
        self.signals = [*station.signals.values(), *station.foreign_signals.values()]
        self.corridors = {line: geography.corridor_of(station, line) for line in station.lines.values()}
        #: The blades lie closed this way. While they move, they lie neither way.
        self.blades = {lie: board.relay(f"blades {lie}") for name in station.movables for lie in Lie.both(name)}
        self.driven = {lie: board.relay(f"blades are driven to {lie}") for lie in self.blades}
        self.vehicles = {e.name: board.relay(f"vehicles on {e.name}") for e in station.elements.values() if e.section}
        #: By point and neighbour: vehicles stand at their joint, which lacks clearance.
        self.beside = {pair: board.relay(f"vehicles foul {pair}") for pair in geography.tight_joints(station)}
        self.road_open = {name: board.relay(f"road {name} is open") for name in station.level_crossings}
        self.barriers_down = {name: board.relay(f"barriers {name} are down") for name in station.level_crossings}
        self.shown = {
            signal: {gait: board.relay(f"{gait} was shown {signal.name}") for gait in geography.gaits_of(signal)}
            for signal in self.signals
        }
        self.traffic = [*map(self._of_gait, Gait), *self._drawing_up()]
        #: By element, each traffic that can run onto it, with the joint.
        self.onto: dict[str, list[tuple[Traffic, Joint]]] = {name: [] for name in station.elements}
        for traffic in self.traffic:
            self._lay_way(traffic)

    def _of_gait(self, gait: Gait) -> Traffic:
        starts = [(signal.rear, signal.ahead) for signal, gaits in self.shown.items() if gait in gaits]
        starts += (each.inward[0] for each in self.corridors.values() if each.takes_trains and gait is Gait.SIGNALLED)
        return Traffic(gait, geography.beyond(self.station, starts, gait))

    def _drawing_up(self) -> Iterator[Traffic]:
        for signal, gaits in self.shown.items():
            track = geography.running_track(self.station, signal)
            if len({move.element.section for move in track}) > 1 and signal.rear not in self.station.line_of:
                yield from (Traffic(gait, {joint_of(move): [move] for move in track}, signal) for gait in gaits)

    def lies(self, move: Move) -> Wire:
        """The blades let a movement make this move."""
        return self.blades[move.lie] if move.lie else self.board.true

    def onward(self, traffic: Traffic, joint: Joint) -> Iterator[tuple[Joint, Wire]]:
        for move in traffic.moves.get(joint, ()):
            if geography.leads_on(self.station, move, traffic.gait):
                if traffic.signal is None:
                    yield (move.element.name, move.to or BORDER), self.lies(move)
                else:
                    yield from ((each, self.lies(move)) for each in traffic.moves if each == (joint[1], move.to))

    def _lay_way(self, traffic: Traffic) -> None:
        board, gait = self.board, traffic.gait
        traffic.head = {joint: board.relay(f"head of {gait} at {joint}") for joint in traffic.moves}
        leading: dict[Joint, list[Wire]] = {joint: [] for joint in traffic.moves}
        for signal, gaits in self.shown.items() if traffic.signal is None else ():
            if gait in gaits:
                leading.setdefault((signal.rear, signal.ahead), []).append(gaits[gait])
        sources = {joint: board.any([traffic.head.get(joint, board.false), *wires]) for joint, wires in leading.items()}
        traffic.on = reach(board, sources, lambda joint: self.onward(traffic, joint))
        for joint, on in traffic.on.items():
            for further, lies in self.onward(traffic, joint):
                leading.setdefault(further, []).append(on & lies)
        traffic.way = {joint: board.any(leading[joint]) for joint in traffic.on}
        for joint in traffic.way:
            self.onto[joint[1]].append((traffic, joint))

    def way_onto(self, element: str) -> Wire:
        return self.board.any(traffic.way[joint] for traffic, joint in self.onto[element])

    def heads_in(self, section: str) -> Wire:
        pairs = (pair for element in self.station.sections[section].elements for pair in self.onto[element.name])
        return self.board.any(traffic.head[joint] for traffic, joint in pairs)

    def at_rest(self, name: str) -> Wire:
        """No motor moves the element's blades."""
        lies = Lie.both(name) if name in self.station.movables else ()
        return self.board.all(~self.driven[lie] | self.blades[lie] for lie in lies)

    def making(self, element: str) -> Iterator[tuple[Traffic, Move, Wire]]:
        """Each move over an element, and whether a movement is making it or may still make it."""
        for traffic, joint in self.onto[element]:
            yield from ((traffic, move, traffic.on[joint] & self.lies(move)) for move in traffic.moves.get(joint, ()))

    def just_beyond(self, signal: Signal, blades: Mapping[Lie, Wire], vehicles: Mapping[str, Wire]) -> Wire:
        """Vehicles are where the blades lead from the signal, within its first section."""
        station, board = self.station, self.board

        def onward(joint: Joint) -> Iterator[tuple[Joint, Wire]]:
            for move in geography.moves_at(station, joint):
                if move.to and station.section_of(move.to) == move.element.section:
                    yield (joint[1], move.to), blades[move.lie] if move.lie else board.true

        reached = reach(board, {(signal.rear, signal.ahead): board.true}, onward)
        return board.any(leads & vehicles[name] for (_, name), leads in reached.items())

    def running_over(self, joints: list[Joint], *gaits: Gait) -> Wire:
        every = (traffic for traffic in self.traffic[: len(Gait)] if traffic.gait in gaits)
        return self.board.any(traffic.on[joint] for traffic in every for joint in joints if joint in traffic.on)
