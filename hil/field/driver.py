"""The driver: chooses to pull, coast or brake, by the aspects that he has passed and those that he can see.

He knows the track itself: where signals and buffer stops stand, the posted speeds and the gradients.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from controller.rules.assumptions import Assumption
from controller.station.model import Signal, SignalKind, Track, Use
from hil.assumed import keeps
from hil.field.ground import Encounter, Ground
from hil.field.lamps import CALL_ON_KMH, STOP, Indication, expected
from hil.field.motion import ROUNDING, STANDING, Phase, Target, braking_curve, mps, next_phase
from hil.field.train import Span, Train

SIGHTING_M = 200
SHORT_OF_SIGNAL_M = 5  # and of a buffer stop
SHORT_OF_VEHICLE_M = 5
_NOT_WORTH_MOVING_M = 1
_GLANCE_S = 0.5  # how often a driver on sight looks again at a vehicle that moves


def drive(train: Train, ground: Ground) -> Phase:
    """What the train does until it reaches a joint, a signal comes into sight, or something changes."""
    if train.wrecked:
        return STANDING
    look, speed_mps, grip = _Look(train, ground), train.speed_mps, ground.grip(train.spans[-1])
    phase = next_phase(speed_mps, look.limit_mps, look.targets, train.stock.acceleration_mps2, ground.brakes, grip)
    if not look.sees_movement:
        return phase
    if phase.acceleration_mps2 >= 0 and phase.duration_s < _GLANCE_S / 5 and speed_mps > 0:
        # Close behind something that moves, drop back rather than decide anew at every instant.
        phase = next_phase(speed_mps, 0, (), train.stock.acceleration_mps2, ground.brakes, grip)
    return phase._replace(duration_s=min(phase.duration_s, _GLANCE_S))


def safe_speed_mps(train: Train, ground: Ground) -> float:
    """The highest speed that it could have here and still obey all that its driver knows."""
    look = _Look(train, ground)
    return min(look.limit_mps, ground.brakes.speed_mps(braking_curve(look.targets, ground.brakes)[0]))


class _Look:
    """One look ahead. It must hold until the head reaches the next joint, so it begins there."""

    def __init__(self, train: Train, ground: Ground) -> None:
        self._train, self._ground = train, ground
        self._way = [train.spans[-1]]
        self._misses = train.unbraked_m is not None
        self._warning_m = ground.brakes.distance_m(mps(ground.station.line_speed_kmh))
        if train.held and train.speed_mps == 0:
            train.told_kmh = 0  # whatever he was told is too old to start on
        self._told_kmh = train.told_kmh or 0
        train.looks_at_m = math.inf
        self.sees_movement = False
        self.limit_mps = 0 if train.held else min(map(self._limit_mps, train.spans))
        self.targets = list(self._targets())

    def _limit_mps(self, span: Span) -> float:
        cautious = span.on_sight and not self._train.shunting
        return min(self._train.top_speed_mps, self._ground.limit_mps(span), mps(CALL_ON_KMH if cautious else math.inf))

    def _room_m(self, at_m: float) -> float:
        """The length of level track that brakes as much as the way from the head to this reading of the odometer."""
        head_m = self._train.head_m
        if self._ground.is_level:
            return max(at_m - head_m, 0)
        return sum(max(min(s.end_m, at_m) - max(s.start_m, head_m), 0) * self._ground.grip(s) for s in self._way)

    def _targets(self) -> Iterator[Target]:
        train, ground = self._train, self._ground
        span = train.spans[-1]
        braking_m = ground.brakes.distance_m(max(train.top_speed_mps, train.speed_mps))
        horizon_m = self._room_m(span.end_m) + (braking_m if train.shunting else self._warning_m) + 2 * SIGHTING_M
        # Only a ring of derailers, which have no length, could need more turns than this.
        for _ in range(2 * len(ground.station.elements)):
            if train.shunting or span.on_sight:
                yield from (self._short_of(each) for each in ground.encounters(train, span) if self._minds(each, span))
            signal = ground.signal_for(train, span)
            believed = None if signal is None else self._belief(signal, span.end_m)
            if self._must_stop_after(span, signal, believed):
                yield self._stop_at(span.end_m - SHORT_OF_SIGNAL_M)
                # On sight, what may come the other way past that signal matters too.
                if not train.on_sight and span.end_m - train.head_m > ground.braking_distance_m(train):
                    return
            following = ground.following(train, span, believed)
            if following is None or (room_m := self._room_m(following.start_m)) > horizon_m:
                return
            self._way.append(span := following)
            yield Target(room_m, self._limit_mps(span))

    def _belief(self, signal: Signal, at_m: float) -> Indication:
        """What he takes a signal to show. Beyond a clear one he fears nothing, since a warning is to come in time."""
        train, signals = self._train, self._ground.signals
        if at_m - train.head_m <= SIGHTING_M + ROUNDING or not train.heeds_signals:
            believed = signals.reading(signal)
            if believed.false and believed.permits(train.shunting):
                train.misled_by = signal.name
        else:
            train.looks_at_m = min(train.looks_at_m, at_m - SIGHTING_M)
            if signal in signals.with_distant:
                self._read_the_distant(signal, at_m)
            believed = STOP if train.shunting else expected(self._told_kmh)
        self._told_kmh = believed.next_kmh
        return believed

    def _read_the_distant(self, signal: Signal, at_m: float) -> None:
        train, ground = self._train, self._ground
        to_distant_m = self._room_m(at_m) - self._warning_m
        if to_distant_m > SIGHTING_M + ROUNDING:
            in_sight_m = train.head_m + (to_distant_m - SIGHTING_M) / ground.grip(train.spans[-1])
            train.looks_at_m = min(train.looks_at_m, in_sight_m)
        elif to_distant_m >= 0 or train.told_kmh is None:
            train.told_kmh = self._told_kmh = ground.signals.warning_of(signal)

    def _must_stop_after(self, span: Span, signal: Signal | None, believed: Indication | None) -> bool:
        train = self._train
        if span.to is None:
            return not self._ground.leads_off_the_plan(span)
        if not train.heeds_signals:
            return False
        if signal is not None and believed is not None:
            if self._misses and not self._ground.permits(signal, train):
                self._misses = False
            elif not believed.permits(train.shunting):
                return True
        return train.shunting and self._is_shunting_limit(span)

    def _is_shunting_limit(self, span: Span) -> bool:
        station = self._ground.station
        opposing = station.signal_at.get((span.to, span.element.name))
        onto_line = span.to in station.line_of and span.element.name not in station.line_of
        return onto_line or (opposing is not None and opposing.kind is SignalKind.ENTRY)

    @keeps(Assumption.ON_SIGHT)
    def _minds(self, encounter: Encounter, span: Span) -> bool:
        """Any vehicle. But two that meet mind each other only on a running track, or once one has wholly arrived."""
        other, here = encounter.other, span.element
        if encounter.heading >= 0 or not other.is_moving or (isinstance(here, Track) and here.use is Use.RUNNING):
            return True
        return any(all(each.element.section == here.section for each in one.spans) for one in (self._train, other))

    def _short_of(self, encounter: Encounter) -> Target:
        train, other = self._train, encounter.other
        self.sees_movement |= other.is_moving
        stop_m = encounter.at_m - SHORT_OF_VEHICLE_M
        if encounter.heading < 0:
            # Two that face each other share the room that is left when both have braked.
            own_stop_m = train.head_m + self._ground.braking_distance_m(train)
            spare_m = stop_m - self._ground.braking_distance_m(other) - own_stop_m
            share_m = spare_m if other.held or other.wrecked else spare_m / 2
            # Halving ever smaller shares would never end.
            stop_m = own_stop_m + (share_m if share_m >= _NOT_WORTH_MOVING_M else 0)
        return self._stop_at(stop_m)

    def _stop_at(self, at_m: float) -> Target:
        creeping = self._train.speed_mps == 0 and at_m - self._train.head_m < _NOT_WORTH_MOVING_M
        return Target(0 if creeping else self._room_m(at_m), 0)
