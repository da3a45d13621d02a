"""Every setting, of the station or of one element, that is less restrictive than its default."""

from __future__ import annotations

from collections.abc import Iterator

from controller.station.model import Diamond, Point, Signal
from controller.station.plan import Plan
from controller.station.routes import Kind
from controller.station.settings import SLOW_KMH, Settings


def laxer_settings(plan: Plan) -> list[str]:
    """A sentence for each, with its rule."""
    return [*plan.station.settings.laxer_than_default(), *_of_signals(plan), *_of_points(plan)]


def _of_signals(plan: Plan) -> Iterator[str]:
    default = Settings()
    fast_ends = {route.end for route in plan.routes if route.kind is Kind.TRAIN and route.speed_kmh > SLOW_KMH}
    for signal in plan.station.signals.values():
        usual_m = default.overlap_m if signal in fast_ends else default.overlap_slow_m
        if signal.overlap_m is not None and signal.overlap_m < usual_m:
            yield f"signal {signal.name}: overlap is {signal.overlap_m:g}, below the default {usual_m:g} (OVERLAP-1)"
        if is_near_conflict(plan, signal):
            yield (
                f"signal {signal.name}: conflict_distance is {signal.conflict_m:g}, "
                "so a route to it may not prove its stop lamp (LAMP-3)"
            )
        if signal.protects:
            yield f"signal {signal.name}: protects is true, so its stop lamp ends a flank search (LAMP-4)"


def is_near_conflict(plan: Plan, signal: Signal) -> bool:
    settings = plan.station.settings
    longest_m = max(settings.conflict_slow_m, settings.conflict_m if signal.for_trains else 0)
    return signal.conflict_m is not None and signal.conflict_m < longest_m


def _of_points(plan: Plan) -> Iterator[str]:
    for element in plan.station.elements.values():
        if isinstance(element, Point) and not element.protects:
            yield f"point {element.name}: protects is false, so it never protects a flank (FLANK-11)"
        if isinstance(element, Point) and not element.rear_lock:
            yield f"point {element.name}: rear_lock is false, so no shunting route locks it in rear (REAR-1)"
        if isinstance(element, Point | Diamond) and element.no_flank:
            yield (
                f"{'point' if isinstance(element, Point) else 'crossing'} {element.name}: no_flank is set, so "
                f"shunting routes and overlaps seek no protection toward {', '.join(element.no_flank)} (FLANK-4)"
            )
