"""The track as it lies now: where the blades lead, what the signals show, and who stands where."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from controller.station.model import Diamond, Element, Point, Signal, SignalKind, Station, Track
from controller.station.settings import Signalling
from hil.field.accidents import Mishap
from hil.field.brakes import Brakes
from hil.field.devices import SLOW_CIRCUIT_S, PointMachine, TrackCircuit
from hil.field.lamps import Indication, SignalHead
from hil.field.motion import mps
from hil.field.roads import Roads
from hil.field.signals import Signals
from hil.field.train import Span, Train

#: A vehicle this near to a joint without clearance is in the way of the other leg.
FOULING_M = 10


class Encounter(NamedTuple):
    """Another train on an element, with its nearer end on the odometer of the train that meets it."""

    other: Train
    at_m: float
    heading: int  # 1 the same way, -1 toward us, 0 across our way
    mishap: Mishap


@dataclass(eq=False)
class Ground:
    station: Station
    circuits: Mapping[str, TrackCircuit]
    machines: Mapping[str, PointMachine]
    heads: Mapping[str, SignalHead]
    roads: Roads
    _standing: dict[str, list[tuple[Train, Span]]] = field(default_factory=dict)

    @cached_property
    def signals(self) -> Signals:
        return Signals(self.station, self.circuits)

    @cached_property
    def brakes(self) -> Brakes:
        return Brakes(self.station)

    @cached_property
    def is_level(self) -> bool:
        return not any(isinstance(each, Track) and each.gradient for each in self.station.elements.values())

    def grip(self, span: Span) -> float:
        return self.brakes.grip(span.element, span.came_from)

    def braking_distance_m(self, train: Train) -> float:
        """If the gradient stays as it is."""
        return self.brakes.distance_m(train.speed_mps) / self.grip(train.spans[-1])

    @cached_property
    def tight(self) -> Mapping[str, list[tuple[str, str]]]:
        """Each element's joints without clearance: the point or diamond that is fouled, and the neighbour beyond."""
        found: dict[str, list[tuple[str, str]]] = {}
        for element in self.station.elements.values():
            for name in element.foul if isinstance(element, Point | Diamond) else ():
                joints = [(element.name, name), *[(name, element.name)] * isinstance(element, Diamond)]
                for each in (element.name, name):
                    found.setdefault(each, []).extend(joints)
        return found

    @cached_property
    def _outer_tracks(self) -> frozenset[str]:
        return frozenset(line.tracks[-1] for line in self.station.lines.values())

    def leads_off_the_plan(self, span: Span) -> bool:
        return span.to is None and span.element.name in self._outer_tracks

    def way_on(self, element: Element, came_from: str | None) -> str | None:
        if isinstance(element, Point) and came_from == element.tip:
            return element.leg(self.machines[element.name].nearest)
        return element.ways(came_from)[0].to

    def signal_for(self, train: Train, span: Span) -> Signal | None:
        """The signal at the end of this span, if it concerns this kind of movement."""
        signal = self.signals.at.get((span.element.name, span.to))
        return None if signal is None or (signal.kind is SignalKind.SHUNT and not train.shunting) else signal

    def permits(self, signal: Signal, train: Train) -> bool:
        return self.signals.reading(signal).permits(train.shunting)

    def following(self, train: Train, span: Span, shown: Indication | None = None) -> Span | None:
        """The next span, under what the signal at its start shows or is taken to. A digit ends at the open line."""
        if span.to is None:
            return None
        element = self.station.elements[span.to]
        speed_mps, on_sight, minds_points = span.signalled_mps, span.on_sight, span.minds_points
        if (signal := self.signal_for(train, span)) is not None:
            shown = shown or self.signals.reading(signal)
            speed_mps = mps(shown.speed_kmh or math.inf)
            unwarranted = not shown.permits(train.shunting) and train.unbraked_m is None
            on_sight = train.heeds_signals and (shown.on_sight or unwarranted)
            no_figure = shown.speed_kmh is not None and self.station.settings.signalling is Signalling.TWO_STEP
            minds_points = on_sight or train.shunting or no_figure
        elif element.name in self.station.line_of:
            speed_mps = speed_mps if on_sight else math.inf
        here = span.element.name
        return Span(element, here, self.way_on(element, here), span.end_m, speed_mps, on_sight, minds_points)

    def limit_mps(self, span: Span) -> float:
        """A point's own speed is mostly left out: the driver learns of that from the signal."""
        posted_kmh = span.element.speed_kmh if isinstance(span.element, Track) else None
        if span.minds_points:
            posted_kmh = posted_kmh or self.point_speed_kmh(span)
        return min(span.signalled_mps, mps(min(posted_kmh or math.inf, self.station.line_speed_kmh)))

    @staticmethod
    def point_speed_kmh(span: Span) -> int | None:
        point = span.element
        return point.speed_kmh if isinstance(point, Point) and point.minus in (span.came_from, span.to) else None

    def trains_on(self, element: str) -> list[Train]:
        return [train for train, _ in self._standing.get(element, ())]

    def encounters(self, train: Train, span: Span) -> Iterator[Encounter]:
        """The trains on this span that are not wholly behind this one's head, and those that foul it."""
        if span.element.name in self.tight:
            yield from self._across_tight_joints(train, span)
        for other, theirs in self._standing.get(span.element.name, ()):
            if theirs is span:
                continue
            if (theirs.came_from, theirs.to) == (span.came_from, span.to):
                shift_m = span.start_m - theirs.start_m
                near_m, heading = other.tail_m + shift_m, 1
            elif (theirs.to, theirs.came_from) == (span.came_from, span.to):
                near_m, heading = span.end_m - (other.head_m - theirs.start_m), -1
            else:
                yield Encounter(other, span.start_m, 0, Mishap.SIDE_ON)
                continue
            if other is not train and near_m + other.stock.length_m > train.head_m:
                yield Encounter(other, near_m, heading, Mishap.REAR if heading > 0 else Mishap.HEAD_ON)

    def _across_tight_joints(self, train: Train, span: Span) -> Iterator[Encounter]:
        for fouled, beyond in self.tight[span.element.name]:
            if fouled == span.element.name and beyond not in (span.came_from, span.to):
                for other, theirs in self._standing.get(beyond, ()):
                    leaving = theirs.came_from == fouled and other.tail_m < theirs.start_m + FOULING_M
                    if other is not train and (
                        leaving or (theirs.to == fouled and other.head_m > theirs.end_m - FOULING_M)
                    ):
                        yield Encounter(other, span.start_m, 0, Mishap.CONTACT)
            elif beyond == span.element.name and span.to == fouled:
                for other, theirs in self._standing.get(fouled, ()):
                    if other is not train and beyond not in (theirs.came_from, theirs.to):
                        yield Encounter(other, max(span.start_m, span.end_m - FOULING_M), 0, Mishap.CONTACT)

    def load(self, train: Train, span: Span) -> None:
        self._standing.setdefault(span.element.name, []).append((train, span))
        self._shunt_rails(train, span, 1)

    def unload(self, train: Train, span: Span) -> None:
        self._standing[span.element.name].remove((train, span))
        self._shunt_rails(train, span, -1)

    def _shunt_rails(self, train: Train, span: Span, loads: int) -> None:
        if span.element.section is not None:
            circuit = self.circuits[span.element.section]
            if circuit.loads == 0:
                over_m = self.station.sections[circuit.name].length_m + train.stock.length_m
                circuit.missing = circuit.slow and over_m < train.speed_mps * SLOW_CIRCUIT_S
                train.missed_by.extend([circuit.name] if circuit.missing else [])
            circuit.loads += loads
            circuit.refresh()
