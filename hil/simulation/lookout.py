"""The commands that the staff hold back, because of what they can see on the ground.

The interlocking cannot check a special command, nor work a line that has no block. Everything else is given blindly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from controller.rules.verbs import VERBS
from controller.station.fouling import joints_of
from controller.station.line_link import RECEIVES
from controller.station.model import Line
from controller.station.routes import Kind, Route
from hil.field import Stock, Train
from hil.field.train import Span
from hil.simulation.sight import Sight

#: The verbs that can move a point or admit a movement.
MOVING = ("ROUTE", "SHUNT", "FORCE", "THROW", "MFMZ", "CH1", "CH2", "CH3")


class Lookout(Sight):
    def allows(self, command: str) -> bool:
        verb, *arguments = command.split()
        if VERBS[verb].special and not (verb in SAFE and SAFE[verb](self, *arguments)):
            return False
        if verb in MOVING and self.ways_without_a_route():
            return False
        if verb == "CANCEL" and self._draws_forward_to(arguments[0]):
            return False
        return all(map(self._is_agreed, self._script.routes_of(command)))

    def allows_step(self, step: str) -> bool:
        """The same for what the staff do in the field."""
        match step.split():
            case ["start", name]:
                return name in self._field.trains and self.may_start(self._field.trains[name])
            case ["unguard", "crossing", name]:
                return self.guard_may_leave(name)
        return True

    def is_one_way_in(self, line: Line) -> bool:
        """Both ends agree on it."""
        neighbour = self._field.neighbours.get(line.name)
        return neighbour is not None and not neighbour.says(RECEIVES) and self.shows("lines", line.name, "in")

    def _is_agreed(self, route: Route) -> bool:
        """No train is sent against one that was accepted by telephone, and none is shunted against a running one."""
        if isinstance(route.end, Line):
            # The block signals that would protect a train at walking pace may lie beyond the station's file.
            if any(train.on_sight for train in self.trains_in(*self._station.sections_of(route.end))):
                return False
            return self.is_one_way_in(route.end) or not any(self._coming_in(route.end))
        onto = [passage.section for passage in route.passages if passage.berth and route.kind is Kind.SHUNT]
        return not any(train.is_moving and not train.shunting for train in self.trains_in(*onto))

    def _coming_in(self, line: Line) -> Iterator[bool]:
        yield bool(self._field.waiting)
        for train in self._field.trains.values():
            head = train.spans[-1]
            if head.element.name in line.tracks and head.to is not None:
                yield head.to not in line.tracks[line.tracks.index(head.element.name) :]

    def _has_no_points_to_pass(self, train: Train) -> bool:
        stopped = train.held and not train.is_moving
        spans = self.outlook(train).spans
        return stopped or (not train.is_moving and len(spans) == 1)

    def _draws_forward_to(self, signal: str) -> bool:
        """A train on the far half of its track is outside the approach of ROUTE-7, and has a point to pass."""
        moving = (train for train in self._field.trains.values() if train.is_moving and not train.shunting)
        return any(self.beyond_the_middle(train.spans[-1]) is self._station.signals[signal] for train in moving)

    def may_start(self, train: Train) -> bool:
        """From the far half of a track, on its signal's word alone: how the point lies is for MID-1 to see to."""
        signal = self.beyond_the_middle(train.spans[-1])
        if signal is None or not self._ground.permits(signal, train) or self._field.aspect(signal.name) == "call-on":
            return False
        between = (self._station.section_of(name) for name in (train.spans[-1].to, signal.rear))
        return self.shows("signals", signal.name, "proceed") and all(t is train for t in self.trains_in(*between))

    def route_is_unused(self, signal: str) -> bool:
        """No train is under way in a route from the signal, and one that approaches can stop within the delay."""
        routes = [route for route in self.routes_set() if route.start.name == signal]
        settings = self._station.settings
        delay_s = min((settings.dfp_s if r.kind is Kind.TRAIN else settings.dfp_shunt_s for r in routes), default=None)
        if delay_s is None:
            return True
        inside = self.trains_in(*(section for route in routes for section in route.sections))
        coming = [train for train in self._field.trains.values() if train.is_moving]
        return all(map(self._has_no_points_to_pass, inside)) and all(
            train.speed_mps / 0.8 < delay_s for train in coming
        )

    def point_is_bare(self, point: str, _position: str | None = None) -> bool:
        return not self.trains_in(self._station.movables[point].section)

    def joints_are_bare(self, name: str) -> bool:
        return not self.trains_in(*(joint.section for joint in joints_of(self._station, self._station.elements[name])))

    def way_is_bare(self, *words: str) -> bool:
        routes = self._script.routes_of(" ".join(["FORCE", *words]))
        return bool(routes) and all(map(self._is_bare, routes))

    def _is_bare(self, route: Route) -> bool:
        beyond = self._station.sections_of(route.end) if isinstance(route.end, Line) else ()
        return not self.trains_in(*route.sections, *beyond)

    def line_is_bare(self, name: str) -> bool:
        return not self.trains_in(*self._station.sections_of(self._station.lines[name]))

    def route_takes_a_call_on(self, signal: str) -> bool:
        """No train is on the route, and none is about to overrun the signal."""
        routes = [route for route in self.routes_set() if route.start.name == signal]
        return all(map(self._is_bare, routes)) and not self._is_overrun()

    def way_takes_a_call_on(self, name: str) -> bool:
        """With no route, the staff see to everything: the points, the roads, and that nothing else comes that way."""
        signal, status = self._station.signals[name], self._script.bench.status()
        if not signal.call_on:
            return True
        way = self.way_beyond(signal, Train("", Stock()))
        sections = [span.element.section for span in way]
        if None in sections or any(span.element.name in self._station.line_of for span in way):
            return False
        taken = any({"locked", "overlap"}.intersection(status["sections"][each]) for each in sections)
        may_move = any("dual" in status["points"].get(span.element.name, ()) for span in way)  # FLANK-9
        heading_there = any(
            span.element.section in sections for t in self._field.trains.values() for span in self.outlook(t).spans
        )
        in_the_way = heading_there or self.trains_in(*sections) or self._is_overrun()
        guarded = all(road.guarded for road in self.roads_across(way))
        return self.is_laid(way) and guarded and not (taken or may_move or in_the_way)

    def ways_without_a_route(self) -> list[Span]:
        """What is yet to be run over under CH2 or CH3. Nothing but the staff protects it."""
        routeless = [signal for signal in self._station.signals.values() if signal.call_on]
        if not routeless:
            return []
        status, spans = self._script.bench.status(), list[Span]()
        for signal in routeless:
            if {"CH2", "CH3"}.intersection(status["signals"][signal.name]):
                spans += self.way_beyond(signal, Train("", Stock()))
        for train in self._field.trains.values():
            if train.on_sight and not train.shunting and train.is_moving:
                way = self.outlook(train).spans
                ahead = (span.element for span in way[1:] if span.element.name not in self._station.line_of)
                if any("locked" not in status["sections"].get(each.section, ()) for each in ahead):
                    spans += way
        return spans

    def road_is_guarded(self, crossing: str) -> bool:
        return self._ground.roads.barriers[crossing].guarded

    def guard_may_leave(self, crossing: str) -> bool:
        road = self._ground.roads.barriers[crossing]
        needed = self.shows("crossings", crossing, "cancelled") or self.ways_without_a_route()
        return not needed and (road.closed or road.opening) and not self._runs_on_sight()

    def _runs_on_sight(self) -> bool:
        return any(train.on_sight and not train.shunting and train.is_moving for train in self._field.trains.values())

    def _is_overrun(self) -> bool:
        return any(train.overran and train.is_moving for train in self._field.trains.values())

    def station_is_still(self) -> bool:
        """The routes that a restart has lost protect nobody."""
        inside = (t for t in self._field.trains.values() if t.spans[-1].element.name not in self._station.line_of)
        return not self._is_overrun() and all(map(self._has_no_points_to_pass, inside))


def _always(*_: object) -> bool:
    """The rig has nobody on the track whom a block might protect."""
    return True


#: When the rig shows a special command to be safe. One that has no row here is never given.
SAFE: Mapping[str, Callable[..., bool]] = {
    "FORCE": Lookout.way_is_bare,
    "DFP": Lookout.route_is_unused,
    "MFMZ": Lookout.point_is_bare,
    "TRAILED": Lookout.point_is_bare,
    "RESUME": Lookout.station_is_still,
    "AVG": Lookout.joints_are_bare,
    "CH1": Lookout.route_takes_a_call_on,
    "CH2": Lookout.way_takes_a_call_on,
    "CH3": Lookout.way_takes_a_call_on,
    "AFB": Lookout.road_is_guarded,
    "TCAF": Lookout.road_is_guarded,
    **dict.fromkeys(("AFBLE", "AFBLI", "AFBL"), Lookout.line_is_bare),
    **dict.fromkeys(("DSL", "DMZ", "DMAM", "DILC", "OPEN", "FORGET", "DESV", "DSLG", "DSLB", "DAFBL"), _always),
}
