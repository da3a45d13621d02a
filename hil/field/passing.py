"""A train's head passes a signal: what its driver learns there, and whether he had the right."""

from __future__ import annotations

import math

from controller.station.model import Signal
from hil.field.accidents import Mishap
from hil.field.signals import Signals
from hil.field.train import Train

#: A signal in rear may follow the one ahead so much later: the time to prove a lamp, or the life of a link's message.
FOLLOWS_WITHIN_S = 2
SPEED_TOLERANCE_KMH = 1


def pass_signal(train: Train, signal: Signal, signals: Signals) -> Mishap | None:
    shown, at_m = signals.reading(signal), train.spans[-1].end_m
    misled, train.misled_by = train.misled_by == signal.name, None
    train.told_kmh = shown.next_kmh
    if shown.permits(train.shunting):
        signals.passed(signal)
        if shown.false:
            train.trespass = signal.name
            return Mishap.MISLED
        too_fast = train.speed_kmh > (shown.speed_kmh or math.inf) + SPEED_TOLERANCE_KMH
        if too_fast and (misled or train.unbraked_m is not None):
            train.trespass = signal.name
        if shown.next_kmh:
            train.reassured_s = signals.now_s
        train.passed.append((signal.name, at_m))
        return None
    if train.unbraked_m is not None:
        train.wakes_at_m, train.unbraked_m, train.trespass = at_m + train.unbraked_m, None, signal.name
        return Mishap.MISSED
    train.held |= train.heeds_signals
    if misled:
        train.trespass = signal.name
        return Mishap.MISLED
    # If it was at stop already when he was last told of a clear road, then the warning was too short.
    if train.heeds_signals and signals.withdrawn_s.get(signal.name, -math.inf) >= train.reassured_s - FOLLOWS_WITHIN_S:
        train.overran = True
        return Mishap.OVERRUN
    return Mishap.PASSED_AT_STOP
