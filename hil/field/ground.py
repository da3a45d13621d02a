"""The track as it lies now: where the blades lead, what the signals show, and who stands where."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from controller.station.model import Element, Point, Signal, SignalKind, Station, Track
from hil.field.devices import SLOW_CIRCUIT_S, PointMachine, TrackCircuit
from hil.field.lamps import SignalHead
from hil.field.motion import mps
from hil.field.roads import Roads
from hil.field.train import Span, Train


class Encounter(NamedTuple):
    """Another train on an element, with its nearer end on the odometer of the train that meets it."""

    other: Train
    at_m: float
    heading: int  # 1 the same way, -1 toward us, 0 across our way


@dataclass(eq=False)
class Ground:
    station: Station
    circuits: Mapping[str, TrackCircuit]
    machines: Mapping[str, PointMachine]
    heads: Mapping[str, SignalHead]
    roads: Roads
    _standing: dict[str, list[tuple[Train, Span]]] = field(default_factory=dict)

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
        signal = self.station.signal_at.get((span.element.name, span.to))
        return None if signal is None or (signal.kind is SignalKind.SHUNT and not train.shunting) else signal

    def permits(self, signal: Signal, train: Train) -> bool:
        shown = self.heads[signal.name].indication
        return shown.for_shunting if train.shunting else shown.for_trains

    def following(self, train: Train, span: Span) -> Span | None:
        """The next span, under the speed that the signal at its start shows now. A digit ends at the open line."""
        if span.to is None:
            return None
        element = self.station.elements[span.to]
        speed_mps, on_sight = span.signalled_mps, span.on_sight
        if (signal := self.signal_for(train, span)) is not None:
            shown = self.heads[signal.name].indication
            speed_mps = mps(shown.speed_kmh or math.inf)
            unwarranted = not self.permits(signal, train) and train.unbraked_m is None
            on_sight = train.heeds_signals and (shown.on_sight or unwarranted)
        elif element.name in self.station.line_of:
            speed_mps = speed_mps if on_sight else math.inf
        here = span.element.name
        return Span(element, here, self.way_on(element, here), span.end_m, speed_mps, on_sight)

    def limit_mps(self, span: Span) -> float:
        """A point's own speed is left out: the driver learns of that from the signal alone."""
        posted_kmh = span.element.speed_kmh if isinstance(span.element, Track) else None
        return min(span.signalled_mps, mps(min(posted_kmh or math.inf, self.station.line_speed_kmh)))

    def trains_on(self, element: str) -> list[Train]:
        return [train for train, _ in self._standing.get(element, ())]

    def encounters(self, train: Train, span: Span) -> Iterator[Encounter]:
        """The trains on this span that are not wholly behind this one's head."""
        for other, theirs in self._standing.get(span.element.name, ()):
            if theirs is span:
                continue
            if (theirs.came_from, theirs.to) == (span.came_from, span.to):
                shift_m = span.start_m - theirs.start_m
                near_m, heading = other.tail_m + shift_m, 1
            elif (theirs.to, theirs.came_from) == (span.came_from, span.to):
                near_m, heading = span.end_m - (other.head_m - theirs.start_m), -1
            else:
                yield Encounter(other, span.start_m, 0)
                continue
            if other is not train and near_m + other.stock.length_m > train.head_m:
                yield Encounter(other, near_m, heading)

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
