"""BRAKE-2: how far each signal stands from the next, and which of its warnings come too late."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from controller.station.braking import braking_m, room_m
from controller.station.model import Block, Line, Signal, SignalKind
from controller.station.plan import Plan
from controller.station.routes import Kind, Route
from controller.station.stretches import Stretch, exit_stretch, stretch_of

STOP = 0


class Spacing(NamedTuple):
    """One way from a signal to the next one, to a buffer stop, or to the edge of the plan."""

    signal: Signal
    route: Route | None  # none at a block signal
    stretch: Stretch | None  # the part of it that is open line
    next_signal: Signal | None
    speed_kmh: int
    room_m: int  # the gradient allowed for


class Caution(NamedTuple):
    """A signal lets a train pass at `speed_kmh`, and warns of a stop or a lower speed that lies `room_m` ahead."""

    speed_kmh: int
    step: int  # in tens of km/h, or STOP
    room_m: int


class Spacings:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._station = plan, plan.station
        signals = (*plan.station.signals.values(), *plan.station.foreign_signals.values())
        #: For each signal that can show proceed, those that other equipment works included.
        self.of: Mapping[Signal, Sequence[Spacing]] = {
            signal: spacings for signal in signals if (spacings := list(self._spacings(signal)))
        }
        self.to: dict[Signal | None, list[Spacing]] = {}
        for spacing in (each for spacings in self.of.values() for each in spacings):
            self.to.setdefault(spacing.next_signal, []).append(spacing)
        #: The warnings that a signal may give too late, so that they have to start further back.
        self.late: dict[Signal, dict[Caution, None]] = {signal: {} for signal in self.of}
        self._find_late()

    def _spacings(self, signal: Signal) -> Iterator[Spacing]:
        station = self._station
        if signal.kind is SignalKind.BLOCK:
            own = stretch_of(station, signal)
            room = max(math.floor(room_m(station, own.joints)), 1)
            yield Spacing(signal, None, own, own.next_signal, station.line_speed_kmh, room)
        for route in (each for each in self._plan.routes_from.get(signal, ()) if each.kind is Kind.TRAIN):
            stretch = exit_stretch(station, route.end) if isinstance(route.end, Line) else None
            joints = [(step.came_from, step.element.name) for step in route.steps]
            room = max(math.floor(room_m(station, dict.fromkeys([*joints, *(stretch.joints if stretch else ())]))), 1)
            end = route.end if isinstance(route.end, Signal) else None
            # The speed of an exit route's points ends where the open line begins.
            speed_kmh = station.line_speed_kmh if stretch else route.speed_kmh
            yield Spacing(signal, route, stretch, stretch.next_signal if stretch else end, speed_kmh, room)

    def is_late(self, caution: Caution, arriving_kmh: int | None = None) -> bool:
        """For a train that may come up to the signal at this speed."""
        speed_kmh = min(caution.speed_kmh, arriving_kmh or caution.speed_kmh)
        return caution.room_m < braking_m(self._station, speed_kmh, 10 * caution.step)

    @staticmethod
    def caution(spacing: Spacing, step: int, beyond_m: int = 0) -> Caution:
        """The warning that the spacing's signal gives of something at, or so far beyond, the next signal."""
        speed_kmh = spacing.route.speed_kmh if spacing.route else spacing.speed_kmh
        return Caution(speed_kmh, step, spacing.room_m + beyond_m)

    def _find_late(self) -> None:
        waiting: list[tuple[Signal, Caution]] = []
        for signal, spacings in self.of.items():
            for spacing in (each for each in spacings if not each.stretch or each.stretch.line.block is not Block.NONE):
                steps = self._plan.speed_steps.get(spacing.next_signal, ()) if spacing.next_signal else ()
                waiting += ((signal, self.caution(spacing, step)) for step in (STOP, *filter(None, steps)))
        for signal, caution in waiting:
            if caution not in self.late[signal] and self.is_late(caution):
                self.late[signal][caution] = None
                waiting += (
                    (before.signal, self.caution(before, caution.step, caution.room_m))
                    for before in self.to.get(signal, ())
                    if self.is_late(caution, before.speed_kmh)
                )
