"""What the staff can see on the ground, and the commands that they therefore hold back.

The interlocking cannot check a special command, nor work a line that has no block. Everything else is given blindly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from controller.rules.verbs import VERBS
from controller.station.model import Block, Line, Orientation, Signal, Track
from controller.station.routes import Kind, Route
from hil.field import Train
from hil.field.train import Span
from hil.simulation.script import Script


class Outlook(NamedTuple):
    """The way from a train's head, along the blades, to the next signal that concerns it."""

    spans: tuple[Span, ...]
    signal: Signal | None


class Lookout:
    def __init__(self, script: Script) -> None:
        self._script, self._field, self._ground = script, script.field, script.field.ground
        self._plan, self._station = script.plan, script.plan.station

    def outlook(self, train: Train, start: Span | None = None) -> Outlook:
        spans = [start or train.spans[-1]]
        while (signal := self._ground.signal_for(train, spans[-1])) is None:
            following = self._ground.following(train, spans[-1])
            at_limit = train.shunting and self._station.leaves_by(spans[-1].element.name, spans[-1].to)
            if following is None or at_limit or len(spans) > len(self._station.elements):
                break
            spans.append(following)
        return Outlook(tuple(spans), signal)

    def first_at_stop(self, train: Train) -> tuple[Signal | None, int]:
        """The signal at which the train will have to stop, and how many it may pass before."""
        view, clear = self.outlook(train), 0
        while view.signal and self._ground.permits(view.signal, train) and clear < len(self._station.signals):
            view, clear = self.outlook(train, self._ground.following(train, view.spans[-1])), clear + 1
        return view.signal, clear

    def may_move_off(self, train: Train, span: Span, *, shunting: bool) -> bool:
        """A movement that starts with no route must meet its signal before it leaves the track that it stands on."""
        spans, signal = self.outlook(replace(train, shunting=shunting), span)
        stays = all(isinstance(each.element, Track) and each.element.section == span.element.section for each in spans)
        kind = Kind.SHUNT if shunting else Kind.TRAIN
        return stays and signal is not None and any(route.kind is kind for route in self._plan.routes_from[signal])

    def trains_in(self, *sections: str | None) -> list[Train]:
        return [train for train in self._field.trains.values() if any(name in sections for name in train.sections)]

    def routes_set(self) -> list[Route]:
        return [self._plan.by_command[each["command"]] for each in self._script.bench.status()["routes"]]

    def is_one_way_in(self, line: Line) -> bool:
        return line.block is not Block.NONE and self._script.orientations[line.name] is Orientation.IN

    def allows(self, command: str) -> bool:
        verb, *arguments = command.split()
        if VERBS[verb].special and not (verb in SAFE and SAFE[verb](self, *arguments)):
            return False
        route = self.route_of(command)
        return route is None or self._is_agreed(route)

    def route_of(self, command: str) -> Route | None:
        unforced = command.replace("FORCE SHUNT ", "SHUNT ", 1).replace("FORCE ", "ROUTE ", 1)
        return self._plan.by_command.get(unforced)

    def _is_agreed(self, route: Route) -> bool:
        """No train is sent against one that was accepted by telephone, and none is shunted against a running one."""
        if isinstance(route.end, Line):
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

    def route_is_unused(self, signal: str) -> bool:
        """No train is under way in a route from the signal, and one that approaches can stop within the delay."""
        routes = [route for route in self.routes_set() if route.start.name == signal]
        settings = self._station.settings
        delay_s = min((settings.dfp_s if r.kind is Kind.TRAIN else settings.dfp_shunt_s for r in routes), default=None)
        if delay_s is None:
            return True
        inside = self.trains_in(*(section for route in routes for section in route.sections))
        coming = [train for train in self._field.trains.values() if signal in train.seen_clear | train.dropped_late]
        return all(map(self._has_no_points_to_pass, inside)) and all(
            train.speed_mps / train.stock.braking_mps2 < delay_s for train in coming
        )

    def point_is_bare(self, point: str, _position: str | None = None) -> bool:
        return not self.trains_in(self._station.movables[point].section)

    def way_is_bare(self, *words: str) -> bool:
        route = self.route_of(" ".join(["FORCE", *words]))
        if route is None:
            return False
        beyond = self._station.sections_of(route.end) if isinstance(route.end, Line) else ()
        return not self.trains_in(*route.sections, *beyond)

    def station_is_still(self) -> bool:
        """The routes that a restart has lost protect nobody."""
        inside = (t for t in self._field.trains.values() if t.spans[-1].element.name not in self._station.line_of)
        overrunning = any(train.dropped_late and train.is_moving for train in self._field.trains.values())
        return not overrunning and all(map(self._has_no_points_to_pass, inside))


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
    "DSL": _always,
    "DMZ": _always,
    "DMAM": _always,
}
