"""One cycle of the railway: it moves as it likes, the circuit reads it, and the drivers read the lamps.

It sees the terminals and nothing else of the interlocking. What people add to that is in `Conduct`.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Protocol

from controller.circuit.board import Wire
from controller.proof.trains import geography
from controller.proof.trains.geography import Gait, Joint, joint_of
from controller.proof.trains.railway import Railway, Traffic
from controller.proof.walks import Move
from controller.station.aspects import MAIN_LAMPS, WHITE, WHITE_FLASHING
from controller.station.model import Lie, Line, Signal, SignalKind
from controller.station.plan import Terminal

_LAMPS = {Gait.SIGNALLED: tuple(MAIN_LAMPS), Gait.CALLED: (WHITE_FLASHING,), Gait.SHUNTING: (WHITE,)}


class Terminals(Protocol):
    def on(self, terminal: Terminal) -> Wire: ...
    def output(self, kind: str, name: str, function: str) -> Wire: ...


class Conduct(Protocol):
    """Where the assumptions hold the railway back."""

    def has_stopped(self, traffic: Traffic, joint: Joint) -> Wire: ...
    def has_stopped_before(self, signal: Signal) -> Wire: ...
    def feigned_passing(self, signal: Signal) -> Wire: ...
    def calls_by_order(self, signal: Signal) -> Wire: ...
    def may_place(self, element: str) -> Wire: ...
    def may_place_beside(self, point: str, neighbour: str) -> Wire: ...
    def may_run(self, line: Line, inward: bool) -> Wire: ...


class Step:
    """Its attributes are what happens in this cycle, and the state after it."""

    def __init__(self, railway: Railway, terminals: Terminals, conduct: Conduct) -> None:
        self._railway, self._terminals, self._conduct = railway, terminals, conduct
        self._board, self._station = board, station = railway.board, railway.station
        self.blades = dict(self._move_blades())
        self.placed = {
            name: board.input(f"vehicles are put on {name}") & conduct.may_place(name) for name in railway.vehicles
        }
        self.passes = {signal: self._passing(signal) for signal in railway.signals}
        self.comes = {line: self._comes_in(line) for line, each in railway.corridors.items() if each.takes_trains}
        #: By traffic and joint: a head leaves that element, and one enters it.
        self.leaves: dict[tuple[Traffic, Joint], Wire] = {}
        self.stopped = {
            (each, joint): conduct.has_stopped(each, joint) for each in railway.traffic for joint in each.head
        }
        self.enters = {traffic: self._advance(traffic) for traffic in railway.traffic}
        self.head = {traffic: self._heads(traffic) for traffic in railway.traffic}
        self.vehicles = {name: self._vehicles(name) for name in railway.vehicles}
        self.in_section = {
            name: board.any(self.vehicles[e.name] for e in s.elements) for name, s in station.sections.items()
        }
        self.shared: dict[Signal, Wire] = {}
        self.taken: dict[Signal, Wire] = {}
        self._granted: dict[Signal, dict[Gait, Wire]] = {}
        self.shown = cache(self._show)
        for signal, gaits in railway.shown.items():
            for gait, relay in gaits.items():
                relay.follows(self.shown(signal)[gait])
        self.starts: dict[tuple[Traffic, Joint], Wire] = {}
        for traffic in railway.traffic:
            heads = self.head[traffic] if traffic.signal is None else self._draw_up(traffic, traffic.signal)
            for joint, relay in traffic.head.items():
                relay.follows(heads[joint])
        self._foul()
        self.barriers_down = dict(self._work_roads())

    def inputs_follow(self) -> Iterator[Wire]:
        """An input is on only if what it says is true. It may be off, or unread, at any time."""
        on = self._terminals.on
        yield from (~on(Terminal("section", name, "clear")) | ~wire for name, wire in self.in_section.items())
        yield from (~on(Terminal("point", *lie)) | wire for lie, wire in self.blades.items())

    def _move_blades(self) -> Iterator[tuple[Lie, Wire]]:
        """They start anywhere, and move only while they are driven, through a time in which they lie neither way."""
        railway, board = self._railway, self._board
        first_cycle = ~board.previous("the railway has begun", board.true)
        for name in self._station.movables:
            moves = {lie: board.input(f"blades move to {lie}") for lie in Lie.both(name)}
            for lie in moves:
                closes = board.all([railway.driven[lie] | first_cycle, moves[lie], ~moves[lie.other]])
                opens = railway.driven[lie.other] & moves[lie.other]
                railway.driven[lie].follows(self._terminals.output("point", *lie))
                yield lie, railway.blades[lie].latches(closes & ~railway.blades[lie.other], off=opens)

    def _passing(self, signal: Signal) -> dict[Gait, Wire]:
        """The movement that was shown the signal passes it, at stop or not, on one of the aspects that it saw."""
        railway, board, rear = self._railway, self._board, self._station.section_of(signal.rear)
        there = board.true
        if rear is not None:
            elements = self._station.sections[rear].elements
            # The vehicles of a train that is still running through the section, or across it, are not at the signal.
            running = (
                makes if (move.element.name, move.to) != (signal.rear, signal.ahead) else traffic.way[joint_of(move)]
                for element in elements
                for traffic, move, makes in railway.making(element.name)
                if not traffic.on_sight
            )
            there = board.any(railway.vehicles[each.name] for each in elements) & ~board.any(running)
        may, found = there & ~self._conduct.has_stopped_before(signal), {}
        for gait, shown in railway.shown[signal].items():
            found[gait] = board.all([may, shown, board.input(f"{gait} passes {signal.name}")])
            may &= ~found[gait]
        return found

    def _comes_in(self, line: Line) -> Wire:
        """A train comes onto the line's outer end, where no signal of the plan stands."""
        joint = self._railway.corridors[line].inward[0]
        if joint in self._station.signal_at or joint in self._station.foreign_at:
            return self._board.false
        covered = geography.beyond(self._station, [joint], Gait.SIGNALLED)
        empty = (~self._railway.vehicles[name] & ~self.placed[name] for _, name in covered)
        return self._board.all(
            [self._board.input(f"a train comes on {line.name}"), self._conduct.may_run(line, True), *empty]
        )

    def _advance(self, traffic: Traffic) -> dict[Joint, Wire]:
        railway, board = self._railway, self._board
        entering: dict[Joint, list[Wire]] = {joint: [] for joint in traffic.way}
        for joint, head in traffic.head.items():
            # Nothing overtakes a train that is running ahead of it.
            ahead = (each.head[at] for each, at in railway.onto[joint[1]] if at == joint and not each.on_sight)
            held = self.stopped[traffic, joint] | (board.any(ahead) if traffic.on_sight else board.false)
            goes, leaving = board.all([head, board.input(f"{head.name} goes on"), ~held]), []
            for further, lies in railway.onward(traffic, joint):
                entering[further].append(goes & lies)
                leaving.append(goes & lies)
            for move in traffic.moves[joint]:
                if signal := geography.signal_after(self._station, move, traffic.gait):
                    leaving.append(board.all([head, railway.lies(move), board.any(self.passes[signal].values())]))
            self.leaves[traffic, joint] = board.any(leaving)
        for signal, passes in self.passes.items() if traffic.signal is None else ():
            if traffic.gait in passes:
                entering[signal.rear, signal.ahead].append(passes[traffic.gait])
        for line, comes in self.comes.items() if traffic is railway.traffic[0] else ():
            entering[railway.corridors[line].inward[0]].append(comes)
        return {joint: board.any(wires) for joint, wires in entering.items()}

    def _heads(self, traffic: Traffic) -> dict[Joint, Wire]:
        """A head may stop for good. On sight there may be several at one joint, so one may leave and another stay."""
        found = {}
        for joint, head in traffic.head.items():
            stays = self._board.all([head, self._board.input(f"{head.name} stays"), ~self.stopped[traffic, joint]])
            found[joint] = self.enters[traffic][joint] | (
                stays if traffic.on_sight else stays & ~self.leaves[traffic, joint]
            )
        return found

    def _head_on(self, element: str) -> Wire:
        return self._board.any(self.head[traffic][joint] for traffic, joint in self._railway.onto[element])

    def _vehicles(self, name: str) -> Wire:
        """Behind a head they may be gone at any time, which stands for every length of train."""
        heads = (traffic.head[joint] for traffic, joint in self._railway.onto[name])
        gone = self._board.input(f"vehicles leave {name}") & ~self._board.any(heads)
        return self._railway.vehicles[name].latches(self._head_on(name) | self.placed[name], off=gone)

    def _lit(self, signal: Signal, gait: Gait) -> Wire:
        """A lamp that has failed reads as stop, so one that is fed may be read as anything up to its aspect."""
        if signal.foreign:
            line, joint = self._station.line_of[signal.ahead], (signal.rear, signal.ahead)
            empty = (~self.vehicles[name] for _, name in geography.beyond(self._station, [joint], gait))
            may_run = self._conduct.may_run(line, joint in self._railway.corridors[line].inward)
            return self._board.all([self._board.input(f"{signal.name} is clear"), may_run, *empty])
        fed = self._board.any(self._terminals.output("signal", signal.name, lamp) for lamp in _LAMPS[gait])
        return fed & ~self._conduct.calls_by_order(signal) if gait is Gait.CALLED else fed

    def _approached(self, signal: Signal) -> Wire:
        """Vehicles stand on its track, or a movement is on its way to it, and has passed the place of the warning."""
        railway, station, board = self._railway, self._station, self._board
        if (rear := station.section_of(signal.rear)) is None:
            return board.input(f"a movement comes up to {signal.name}")
        found = [self.vehicles[move.element.name] for move in geography.running_track(station, signal)]
        # Vehicles in the station are no train that a block signal could start.
        found += (
            [self.in_section[rear]] if signal.kind is not SignalKind.BLOCK or signal.rear in station.line_of else []
        )
        if signal.kind is not SignalKind.SHUNT and (told := geography.told_on_the_line(station, signal)):
            joints, too_near = told
            found += (self.head[each].get(joint, board.false) for each in railway.traffic[:2] for joint in joints)
            found += self.shown(too_near).values() if too_near else ()
        else:
            found += (
                makes
                for traffic, move, makes in railway.making(signal.rear)
                if geography.signal_after(station, move, traffic.gait) is signal and traffic.signal is None
            )
        return board.any(found)

    def _misled(self, signal: Signal, passed: Wire) -> Wire:
        """Failures beyond the signal feign its movement's passing. Real vehicles there are no such excuse."""
        board, rear, first = self._board, *map(self._station.section_of, (signal.rear, signal.ahead))
        if first is None or rear is None:
            return self._conduct.feigned_passing(signal)
        self.shared[signal] = relay = board.relay(f"vehicles were beyond {signal.name} while it was shown")
        waits = board.any(self._railway.shown[signal].values()) & ~passed
        there = self._railway.just_beyond(signal, self.blades, self.vehicles)
        return self._conduct.feigned_passing(signal) & ~relay.latches(there, off=~waits)

    def _show(self, signal: Signal) -> dict[Gait, Wire]:
        board, conduct, relays = self._board, self._conduct, self._railway.shown[signal]
        passed, lit = board.any(self.passes[signal].values()), {gait: self._lit(signal, gait) for gait in relays}
        stands = self._approached(signal) & ~self._misled(signal, passed)
        if on_sight := [wire for gait, wire in lit.items() if gait is not Gait.SIGNALLED]:
            self.taken[signal] = relay = board.relay(f"the aspect of {signal.name} is taken")
            relay.follows(taken := (relay | passed) & board.any(on_sight))
            lit = {gait: wire if gait is Gait.SIGNALLED else wire & ~taken for gait, wire in lit.items()}
        self._granted[signal] = {gait: wire & stands for gait, wire in lit.items()}
        lasts = board.all([stands, ~passed, ~conduct.has_stopped_before(signal)])
        return {gait: self._granted[signal][gait] | (relay & lasts) for gait, relay in relays.items()}

    def _draw_up(self, traffic: Traffic, signal: Signal) -> dict[Joint, Wire]:
        """The first vehicles before the signal start on its aspect. A train does so without looking at the points."""
        board, heads = self._board, dict(self.head[traffic])
        lasts = self.shown(signal)[traffic.gait] & ~board.any(self.passes[signal].values())
        path: dict[str | None, list[Move]] = {signal.ahead: []}
        track = geography.running_track(self._station, signal)
        on_track = {move.element for move in track}
        for move in track:
            name, ahead = move.element.name, path[move.to]
            path[name] = [move, *ahead]
            looked_at = (m for m in path[name] if traffic.on_sight or m.element.section == move.element.section)
            if move.element.section != self._station.section_of(signal.rear):
                sections = (self._station.sections[each.element.section or ""] for each in path[name])
                aside = (each for section in sections for each in section.elements if each not in on_track)
                others = (self.starts[pair] for pair in self._railway.onto[name] if pair in self.starts)
                self.starts[traffic, joint_of(move)] = starts = board.all(
                    [
                        board.input(f"vehicles on {name} start toward {signal.name}"),
                        self._granted[signal][traffic.gait],
                        self.vehicles[name] & ~board.any([self._head_on(name), *others]),
                        *(~self.vehicles[each.element.name] for each in ahead),
                        *(~self.vehicles[each.name] for each in aside),
                        *(self.blades[each.lie] for each in looked_at if each.lie),
                    ]
                )
                heads[joint_of(move)] |= starts
            if traffic.on_sight:  # it stops short of vehicles that have come between, and is then not the first
                heads[joint_of(move)] &= board.all(~self.vehicles[each.element.name] for each in ahead)
        return {joint: head & lasts for joint, head in heads.items()}

    def _foul(self) -> None:
        railway, board = self._railway, self._board
        for (point, neighbour), relay in railway.beside.items():
            arriving = [self.placed[neighbour] & self._conduct.may_place_beside(point, neighbour)]
            for traffic, joint in railway.onto[neighbour]:
                touching = (move for move in traffic.moves[joint] if point in (move.came_from, move.to))
                arriving += (self.enters[traffic][joint] & railway.lies(move) for move in touching)
            relay.latches(board.any(arriving), off=~self.vehicles[neighbour])

    def _work_roads(self) -> Iterator[tuple[str, Wire]]:
        for name, down in self._railway.barriers_down.items():
            opens = self._terminals.output("crossing", name, "open")
            self._railway.road_open[name].follows(opens)
            yield name, down.latches(self._terminals.on(Terminal("crossing", name, "closed")) & ~opens, off=opens)
