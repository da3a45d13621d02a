"""What must never be. A movement may go on at any moment, so whatever lies in its way is an accident."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations

from controller.circuit.board import Wire
from controller.proof.model import Claim
from controller.proof.trains import geography
from controller.proof.trains.geography import Gait, Joint
from controller.proof.trains.railway import Railway
from controller.station.model import Derailer, LevelCrossing, Line, Point, Track, Use


class Accidents:
    def __init__(self, railway: Railway, guarded: Mapping[str, Wire], vouched: Mapping[tuple[str, str], Wire]) -> None:
        self._railway, self._board, self._station, self._guarded = railway, railway.board, railway.station, guarded
        self._vouched = vouched
        tracks = (geography.running_track(self._station, signal) for signal in railway.signals)
        self._on_running_track = {move.element.section for track in tracks for move in track}
        self._on_running_track |= {name for name, each in self._station.sections.items() if each.is_running}

    def _by_joint(self, element: str) -> dict[Joint, tuple[Wire, Wire, Wire]]:
        """Whether a train at speed may enter or is running there, and whether anything on sight may enter."""
        found: dict[Joint, tuple[list[Wire], list[Wire], list[Wire]]] = {}
        for traffic, joint in self._railway.onto[element]:
            entering, running, on_sight = found.setdefault(joint, ([], [], []))
            (on_sight if traffic.on_sight else entering).append(traffic.way[joint])
            running += [] if traffic.on_sight else [traffic.on[joint]]
        return {
            joint: (self._board.any(a), self._board.any(b), self._board.any(c)) for joint, (a, b, c) in found.items()
        }

    def running_into_vehicles(self, element: str) -> Claim:
        entering = self._board.any(each for each, _, _ in self._by_joint(element).values())
        return Claim(~(entering & self._railway.vehicles[element]), f"a train can run into the vehicles on {element}")

    def meeting(self, element: str) -> Iterator[Claim]:
        board, section = self._board, self._station.section_of(element) or ""
        expected = board.true if section in self._on_running_track else self._railway.heads_in(section)
        for (one, ours), (other, theirs) in combinations(self._by_joint(element).items(), 2):
            at_speed = (ours[1] & (theirs[1] | theirs[2])) | (theirs[1] & ours[2])
            opposed = any(move.to == other[0] for move in geography.moves_at(self._station, one))
            yield Claim(
                ~at_speed & (~(ours[2] & theirs[2]) | expected),
                f"two movements can collide {'head-on' if opposed else 'side-on'} on {element}",
            )

    def meeting_unseen(self) -> Iterator[Claim]:
        """On uncontrolled track."""
        shunting = self._railway.traffic[2]
        for joint, way in shunting.way.items():
            came_from, name = joint
            while name and self._station.section_of(name) is None:
                came_from, name = name, self._station.elements[name].ways(came_from)[0].to or ""
                if (name, came_from) in shunting.way:
                    meets = way & shunting.way[name, came_from]
                    yield Claim(~meets, f"two shunting movements can collide head-on on {joint[1]}")

    def touching(self, point: str, neighbour: str) -> Iterator[Claim]:
        """Across a joint without clearance."""
        railway, board = self._railway, self._board
        past = [
            (each, makes) for each, move, makes in railway.making(point) if neighbour not in (move.came_from, move.to)
        ]
        toward = [(each, move, makes) for each, move, makes in railway.making(neighbour) if move.to == point]
        fast_past = board.any(makes for each, makes in past if not each.on_sight)
        fast_toward = board.any(makes for each, _, makes in toward if not each.on_sight)
        entering = [(each, each.way[geography.joint_of(move)] & railway.lies(move)) for each, move, _ in toward]
        any_entering, any_past = board.any(way for _, way in entering), board.any(makes for _, makes in past)
        arrived = railway.heads_in(self._station.section_of(neighbour) or "")
        where = f"across the joint of {point} and {neighbour}"
        in_the_way = railway.beside[point, neighbour] & ~self._vouched[point, neighbour]
        yield Claim(~(fast_past & in_the_way), f"a train can strike vehicles {where}")
        yield Claim(
            ~(any_past & (fast_toward | (any_entering & ~arrived))) & ~(fast_past & any_entering),
            f"two movements can collide side-on {where}",
        )
        fast_entering = board.any(way for each, way in entering if not each.on_sight)
        yield Claim(~(fast_entering & railway.vehicles[point]), f"a train can strike the vehicles on {point}")

    def collisions(self) -> Iterator[Claim]:
        for element in self._railway.vehicles:
            yield self.running_into_vehicles(element)
            yield from self.meeting(element)
        yield from self.meeting_unseen()
        for pair in self._railway.beside:
            yield from self.touching(*pair)

    def moving_under(self, name: str) -> Claim:
        return Claim(self._railway.at_rest(name) | ~self._railway.vehicles[name], f"point {name} moves under a train")

    def moving_points(self) -> Iterator[Claim]:
        for name in self._station.movables:
            yield self.moving_under(name)
            in_front = self._railway.way_onto(name) & ~self._railway.at_rest(name)
            yield Claim(~in_front, f"point {name} moves in front of a movement that cannot stop before it")

    def _lying_wrong(self, name: str, at_heel: bool) -> Wire:
        railway, element, found = self._railway, self._station.elements[name], []
        for traffic, joint in railway.onto[name]:
            if (isinstance(element, Point) and joint[0] != element.tip) is at_heel:
                found.append(traffic.way[joint] & ~self._board.any(map(railway.lies, traffic.moves[joint])))
        return self._board.any(found)

    def run_throughs(self) -> Iterator[Claim]:
        for name in (name for name, each in self._station.movables.items() if isinstance(each, Point)):
            yield Claim(~self._lying_wrong(name, at_heel=True), f"a movement can run through point {name}")

    def derailments(self) -> Iterator[Claim]:
        for name, element in self._station.elements.items():
            if name in self._station.movables:
                what = f"at derailer {name}" if isinstance(element, Derailer) else f"or go astray at point {name}"
                yield Claim(~self._lying_wrong(name, at_heel=False), f"a movement can derail {what}")
            is_siding = isinstance(element, Track) and element.use is not Use.RUNNING and len(element.neighbours) == 1
            if (is_siding or element.section is None) and name not in self._station.line_of:
                ways = (each.way[joint] for each, joint in self._railway.onto[name] if each.gait is not Gait.SHUNTING)
                yield Claim(~self._board.any(ways), f"a train can run into siding {name}")

    def open_roads(self) -> Iterator[Claim]:
        railway, board = self._railway, self._board
        for name, crossing in self._station.level_crossings.items():
            shut, guarded = ~railway.road_open[name], self._guarded[name]
            for track in crossing.tracks:
                near: list[Wire] = [railway.vehicles[track]]
                if (line := self._station.line_of.get(track)) is not None:
                    near += self._within_the_warning(crossing, line, track)
                else:
                    near += (each.way[joint] for each, joint in railway.onto[track])
                    admitted = board.any(each.way[joint] for each, joint in railway.onto[track] if each.signal is None)
                    down = railway.barriers_down[name]
                    yield Claim(
                        board.any([~admitted, down, guarded]),
                        f"a movement can reach road {name} on {track} before it is closed",
                    )
                yield Claim(
                    board.any([~board.any(near), shut, guarded]), f"road {name} is open before a train on {track}"
                )

    def _within_the_warning(self, crossing: LevelCrossing, line: Line, track: str) -> Iterator[Wire]:
        """At line speed, a train that is running toward the road could reach it in less than the warning's time."""
        railway, station, corridor = self._railway, self._station, self._railway.corridors[line]
        warning_m, length_m = (
            station.settings.warning_s * station.line_speed_kmh / 3.6,
            station.elements[track].length_m,
        )
        inner_m = length_m / 2 if crossing.at_m is None else crossing.at_m
        for joints, distance_m in ((corridor.inward, length_m - inner_m), (corridor.outward, inner_m)):
            for joint in reversed(joints[: [name for _, name in joints].index(track)]):
                if distance_m < warning_m:
                    yield from (each.head[joint] for each in railway.traffic[:2] if joint in each.head)
                distance_m += station.elements[joint[1]].length_m
            if distance_m < warning_m and joints is corridor.outward:
                yield from (
                    each.way[joints[0]]
                    for each in railway.traffic[:2]
                    if joints[0] in each.way and joints[0] not in station.signal_at
                )
