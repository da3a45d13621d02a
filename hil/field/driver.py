"""The driver: looks along the blades as far as it takes to stop, and chooses to pull, coast or brake."""

from __future__ import annotations

import math
from collections.abc import Iterator

from controller.station.model import Signal, SignalKind
from hil.field.ground import Encounter, Ground
from hil.field.lamps import CALL_ON_KMH
from hil.field.motion import ROUNDING, STANDING, Phase, Target, braking_curve, mps, next_phase
from hil.field.train import Span, Train

SHORT_OF_SIGNAL_M = 5  # and of a buffer stop
SHORT_OF_VEHICLE_M = 5
_SIGHT_M = 200
_NOT_WORTH_MOVING_M = 1
_GLANCE_S = 0.5  # how often a driver on sight looks again at a vehicle that moves


def drive(train: Train, ground: Ground) -> Phase:
    """What the train does until it reaches a joint, or something changes."""
    if train.wrecked:
        return STANDING
    look = _Look(train, ground)
    stock = train.stock
    phase = next_phase(train.speed_mps, look.limit_mps, look.targets, stock.acceleration_mps2, stock.braking_mps2)
    if not look.sees_movement:
        return phase
    if phase.acceleration_mps2 >= 0 and phase.duration_s < _GLANCE_S / 5 and train.speed_mps > 0:
        # Close behind something that moves, drop back rather than decide anew at every instant.
        phase = Phase(-stock.braking_mps2, train.speed_mps / stock.braking_mps2)
    return phase._replace(duration_s=min(phase.duration_s, _GLANCE_S))


def safe_speed_mps(train: Train, ground: Ground) -> float:
    """The highest speed that it could have here and still obey all that is ahead."""
    look = _Look(train, ground)
    return min(look.limit_mps, math.sqrt(braking_curve(look.targets, train.stock.braking_mps2)[0]))


class _Look:
    """One look ahead. It must hold until the head reaches the next joint, so it begins there."""

    def __init__(self, train: Train, ground: Ground) -> None:
        self._train = train
        self._ground = ground
        self._seen_clear: set[str] = set()
        self._misses = train.unbraked_m is not None
        self.sees_movement = False
        self.limit_mps = 0 if train.held else min(map(self._limit_mps, train.spans))
        self.targets = list(self._targets())
        train.seen_clear = self._seen_clear
        train.dropped_late -= self._seen_clear

    def _limit_mps(self, span: Span) -> float:
        cautious = span.on_sight and not self._train.shunting
        return min(self._train.top_speed_mps, self._ground.limit_mps(span), mps(CALL_ON_KMH if cautious else math.inf))

    def _targets(self) -> Iterator[Target]:
        train, ground = self._train, self._ground
        span = train.spans[-1]
        fastest_mps = max(train.top_speed_mps, train.speed_mps)
        horizon_m = span.end_m + fastest_mps**2 / (2 * train.stock.braking_mps2) + _SIGHT_M
        # Only a ring of derailers, which have no length, could need more turns than this.
        for _ in range(2 * len(ground.station.elements)):
            if train.shunting or span.on_sight:
                yield from map(self._short_of, ground.encounters(train, span))
            if self._must_stop_after(span):
                yield self._stop_at(span.end_m - SHORT_OF_SIGNAL_M)
                # On sight, what may come the other way past that signal matters too.
                if not train.on_sight and span.end_m - train.head_m > train.braking_distance_m:
                    return
            following = ground.following(train, span)
            if following is None or following.start_m > horizon_m:
                return
            span = following
            yield Target(max(span.start_m - train.head_m, 0), self._limit_mps(span))

    def _must_stop_after(self, span: Span) -> bool:
        if span.to is None:
            return not self._ground.leads_off_the_plan(span)
        if not self._train.heeds_signals:
            return False
        signal = self._ground.signal_for(self._train, span)
        if signal is not None and not self._reads_proceed(signal, span):
            missed, self._misses = self._misses, False
            if not missed:
                return True
        return self._train.shunting and self._is_shunting_limit(span)

    def _reads_proceed(self, signal: Signal, span: Span) -> bool:
        train = self._train
        if self._ground.permits(signal, train):
            self._seen_clear.add(signal.name)
            return True
        if signal.name in train.seen_clear and train.braking_distance_m >= span.end_m - train.head_m - ROUNDING:
            train.dropped_late.add(signal.name)
        return False

    def _is_shunting_limit(self, span: Span) -> bool:
        station = self._ground.station
        opposing = station.signal_at.get((span.to, span.element.name))
        onto_line = span.to in station.line_of and span.element.name not in station.line_of
        return onto_line or (opposing is not None and opposing.kind is SignalKind.ENTRY)

    def _short_of(self, encounter: Encounter) -> Target:
        train, other = self._train, encounter.other
        self.sees_movement |= other.is_moving
        stop_m = encounter.at_m - SHORT_OF_VEHICLE_M
        if encounter.heading < 0:
            # Two that face each other share the room that is left when both have braked.
            own_stop_m = train.head_m + train.braking_distance_m
            spare_m = stop_m - other.braking_distance_m - own_stop_m
            share_m = spare_m if other.held or other.wrecked else spare_m / 2
            # Halving ever smaller shares would never end.
            stop_m = own_stop_m + (share_m if share_m >= _NOT_WORTH_MOVING_M else 0)
        return self._stop_at(stop_m)

    def _stop_at(self, at_m: float) -> Target:
        distance_m = max(at_m - self._train.head_m, 0)
        creeping = self._train.speed_mps == 0 and distance_m < _NOT_WORTH_MOVING_M
        return Target(0 if creeping else distance_m, 0)
