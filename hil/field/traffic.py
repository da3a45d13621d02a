"""Moving the trains from one event to the next, and judging what they run into."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from controller.station.errors import BadInput
from controller.station.model import BORDER, Line, Point, Position, Track
from hil.field.accidents import Mishap
from hil.field.devices import Barriers
from hil.field.driver import SHORT_OF_SIGNAL_M, drive, safe_speed_mps
from hil.field.ground import Encounter, Ground
from hil.field.motion import ROUNDING, time_to_cover_s
from hil.field.passing import SPEED_TOLERANCE_KMH, pass_signal
from hil.field.train import Span, Train

MOST_TRAINS = 1000

_AN_INSTANT_S = 1e-9


class Traffic:
    def __init__(self, ground: Ground, report: Callable[[Mishap, str, Sequence[Train]], None]) -> None:
        self.trains: dict[str, Train] = {}
        self.waiting: dict[str, tuple[Train, Line]] = {}
        self.left = 0  # how many have run off the plan
        self._ground = ground
        self._report = report

    def offer(self, train: Train, line: Line) -> None:
        """The train waits beyond the line's outer end until the way to its first signal is clear."""
        self._check_room_for(train)
        if len(self._ground.station.elements[line.tracks[-1]].neighbours) > 1:
            raise BadInput(f"line {line.name} has no outer end for a train to come from.")
        self.waiting[train.name] = (train, line)

    def place(self, train: Train, track: Track, toward: str | None) -> None:
        """Stand the train at the end of a track. What does not fit there stands behind it, along the blades."""
        self._check_room_for(train)
        ground = self._ground
        spans = [Span(track, ground.way_on(track, toward), toward, 0)]
        train.head_m = max(track.length_m - SHORT_OF_SIGNAL_M, track.length_m / 2)
        while (last := spans[-1]).start_m > train.tail_m and not ground.leads_off_the_plan(last.turned()):
            if (behind := ground.following(train, last.turned())) is None or len(spans) > len(ground.station.elements):
                raise BadInput(f"train {train.name} is too long to stand on {track.name}.")
            spans.append(behind.turned()._replace(signalled_mps=math.inf, on_sight=False))
        for span in spans:
            if ground.trains_on(span.element.name) or self._mishap_at_blades(span):
                raise BadInput(f"train {train.name} cannot stand on {span.element.name}: it is taken, or lies wrong.")
        self.trains[train.name] = train
        train.roads_passed_m, train.reassured_s = train.head_m, ground.signals.now_s
        for span in reversed(spans):
            self._extend(train, span)

    def remove(self, train: Train) -> None:
        self._lift(train)
        train.spans.clear()
        train.warned_of = ()
        self.trains.pop(train.name, None)
        self.waiting.pop(train.name, None)

    def reverse(self, train: Train) -> None:
        self._lift(train)
        train.turn()
        for span in train.spans:
            self._ground.load(train, span)

    def blades_move(self, point: str) -> None:
        for train in self._ground.trains_on(point):
            self._wreck(Mishap.MOVED_UNDER_TRAIN, point, train)

    def run(self, seconds: float) -> None:
        """Never further than the time that `settle` returned."""
        self._ground.signals.now_s += seconds
        for train in self.trains.values():
            train.run(seconds)

    def settle(self, look_again: bool) -> float:
        """Deal with all that happens at this instant. Returns the seconds until something next does."""
        for train in self.trains.values():
            self._judge_speed(train)
        due = [train for train in list(self.trains.values()) if self._pass_joints(train)]
        for train in self.trains.values():
            self._reach_roads(train)
            for encounter in self._in_the_way(train):
                if encounter.at_m - train.head_m <= ROUNDING:
                    self._wreck(encounter.mishap, train.spans[-1].element.name, train, encounter.other)
                    look_again = True
        self._admit()
        look_again |= self._ground.signals.work_the_foreign_ones()
        for train in self.trains.values():
            if look_again or train in due or train.phase.duration_s <= _AN_INSTANT_S or train.on_sight:
                train.phase = drive(train, self._ground)
        return min(map(self._next_event_s, self.trains.values()), default=math.inf)

    def _check_room_for(self, train: Train) -> None:
        if train.name in self.trains or train.name in self.waiting:
            raise BadInput(f"there is already a train {train.name}.")
        if len(self.trains) + len(self.waiting) >= MOST_TRAINS:
            raise BadInput(f"the field holds at most {MOST_TRAINS} trains.")

    def _admit(self) -> None:
        ground = self._ground
        for train, line in list(self.waiting.values()):
            outer = ground.station.elements[line.tracks[-1]]
            first = Span(outer, None, outer.neighbours[0], 0)
            if not any(ground.circuits[section].occupied for section in self._stretch(train, first, line)):
                del self.waiting[train.name]
                self.trains[train.name] = train
                self._extend(train, first)
                border = ground.signals.at.get((BORDER, outer.name))
                train.told_kmh = None if border is None else ground.signals.reading(border).next_kmh
                train.reassured_s = ground.signals.now_s
                train.speed_mps = safe_speed_mps(train, ground)
                train.phase = drive(train, ground)

    def _stretch(self, train: Train, first: Span, line: Line) -> Iterator[str]:
        """The sections from a line's outer end to the first signal, which nothing else protects."""
        span: Span | None = first
        while span is not None and span.element.name in line.tracks and span.element.section is not None:
            yield span.element.section
            span = None if self._ground.signal_for(train, span) else self._ground.following(train, span)

    def _pass_joints(self, train: Train) -> bool:
        """Returns whether its head or its tail passed one, or its driver has other cause to look again."""
        passed = train.looks_at_m - train.head_m <= ROUNDING
        while train.is_moving and self._head_room_m(train) <= ROUNDING:
            self._enter_next(train)
            passed = True
        if train.wakes_at_m is not None and train.wakes_at_m - train.head_m <= ROUNDING:
            train.wakes_at_m, train.held, passed = None, True, True
        while train.is_moving and train.spans[0].end_m - train.tail_m <= ROUNDING:
            self._ground.unload(train, train.spans.popleft())
            passed = True
            if not train.spans:
                self.remove(train)
                self.left += 1
                break
        return passed

    def _roads_ahead(self, train: Train) -> Iterator[tuple[Barriers, float]]:
        """The span before counts too, for a road at its very end."""
        for span in islice(reversed(train.spans), 2) if self._ground.roads.barriers else ():
            yield from (each for each in self._ground.roads.across(span) if each[1] > train.roads_passed_m)

    def _reach_roads(self, train: Train) -> None:
        for road, at_m in list(self._roads_ahead(train)):
            if at_m - train.head_m <= ROUNDING:
                train.roads_passed_m = max(train.roads_passed_m, at_m)
                road.trains += 1
                if not road.excuses_a_train:
                    self._report(Mishap.ROAD_OPEN, road.name, [train])

    def _judge_speed(self, train: Train) -> None:
        """The speed only rises or only falls between two events, so its highest is seen at one."""
        for span in train.spans if train.speed_mps else ():
            most_kmh = self._ground.point_speed_kmh(span)
            if most_kmh is not None and train.speed_kmh > most_kmh + SPEED_TOLERANCE_KMH:
                if train.too_fast_at != span.element.name:
                    self._report(Mishap.TOO_FAST, span.element.name, [train])
                train.too_fast_at = span.element.name
                return

    def _head_room_m(self, train: Train) -> float:
        head = train.spans[-1]
        return math.inf if self._ground.leads_off_the_plan(head) else head.end_m - train.head_m

    def _enter_next(self, train: Train) -> None:
        ground, head = self._ground, train.spans[-1]
        span = ground.following(train, head)
        if span is None:
            self._wreck(Mishap.BUFFER_STOP, head.element.name, train)
            return
        if (signal := ground.signal_for(train, head)) is not None:
            if (passing := pass_signal(train, signal, ground.signals)) is None:
                train.warned_of = tuple(each for each in self.trains.values() if each.trespass and not each.is_moving)
                train.forced_ahead.clear()
            else:
                train.warned_of = ()
                self._report(passing, signal.name, [train])
        self._extend(train, span)
        name = span.element.name
        if name in train.forced_ahead:
            train.trespass = train.trespass or name
        self._judge_speed(train)
        mishap = self._mishap_at_blades(span)
        if mishap is Mishap.RUN_THROUGH and not ground.trains_on(name)[:-1]:
            self._report(mishap, name, [train])
            for other in self.trains.values() if train.trespass else ():
                other.forced_ahead.add(name)
            machine = ground.machines[name]
            machine.force(machine.nearest.other)
            machine.refresh()
            if machine.busy_ms is not None:  # its motor still had current, and drives the blades back
                self._wreck(Mishap.DERAILMENT, name, train)
        elif mishap is Mishap.DERAILMENT:
            self._wreck(mishap, name, train)

    def _mishap_at_blades(self, span: Span) -> Mishap | None:
        machine = self._ground.machines.get(span.element.name)
        if machine is None:
            return None
        if not isinstance(span.element, Point):
            return None if machine.blades is Position.MINUS else Mishap.DERAILMENT
        if machine.blades is None:
            return Mishap.DERAILMENT
        return None if span.element.leg(machine.blades) in (span.came_from, span.to) else Mishap.RUN_THROUGH

    def _in_the_way(self, train: Train) -> list[Encounter]:
        return list(self._ground.encounters(train, train.spans[-1])) if train.is_moving else []

    def _next_event_s(self, train: Train) -> float:
        speed, (acceleration, duration_s) = train.speed_mps, train.phase
        to_joint_m = min(self._head_room_m(train), train.spans[0].end_m - train.tail_m)
        to_joint_m = min(to_joint_m, train.looks_at_m - train.head_m)
        if train.wakes_at_m is not None:
            to_joint_m = min(to_joint_m, train.wakes_at_m - train.head_m)
        times_s = [duration_s, time_to_cover_s(to_joint_m, speed, acceleration)]
        times_s += (time_to_cover_s(at_m - train.head_m, speed, acceleration) for _, at_m in self._roads_ahead(train))
        for other, at_m, heading, _ in self._in_the_way(train):
            closing = speed - heading * other.speed_mps, acceleration - heading * other.phase.acceleration_mps2
            times_s.append(time_to_cover_s(at_m - train.head_m, *closing))
        return min(times_s)

    def _extend(self, train: Train, span: Span) -> None:
        train.spans.append(span)
        self._ground.load(train, span)

    def _lift(self, train: Train) -> None:
        for span in train.spans:
            self._ground.unload(train, span)

    def _wreck(self, mishap: Mishap, place: str, *trains: Train) -> None:
        if not all(train.wrecked for train in trains):
            self._report(mishap, place, trains)
        trespass = next(filter(None, (train.trespass for train in trains)), None)
        for train in trains:
            train.trespass = train.trespass or trespass
            train.wreck()
