"""Places where a function rests on the layout in a way that deserves a look."""

from __future__ import annotations

import math
from collections.abc import Iterator

from controller.station.approach import approach_of
from controller.station.braking import braking_m, room_m
from controller.station.fouling import joints_of
from controller.station.level_crossings import approaches
from controller.station.model import BORDER, Derailer, SignalKind, Station
from controller.station.plan import Plan
from controller.station.routes import Kind
from controller.table.review.topic import titled


def derailers_in_rear(plan: Plan) -> list[str]:
    station = plan.station
    return [
        f"signal {signal.name}: its start section {derailer.section} has points locked in rear, "
        f"and derailer {derailer.name}, which is not locked (REAR-1)"
        for signal, rear in plan.rears.items()
        if rear.in_section and any(route.kind is Kind.SHUNT for route in plan.routes_from[signal])
        for derailer in station.sections[station.section_of(signal.rear) or ""].elements
        if isinstance(derailer, Derailer)
    ]


def joints_without_clearance(station: Station) -> list[str]:
    return [
        f"{titled(station, joint.point)} toward {joint.neighbour}: a vehicle in section {joint.section} "
        "can foul it, and then holds its signals at stop until AVG (FOUL-1)"
        for element in station.elements.values()
        for joint in joints_of(station, element)
    ]


def warned_by_the_route(station: Station) -> list[str]:
    return [
        f"level crossing {crossing.name}: it lies too near the station for a warning of "
        f"{station.settings.warning_s:g} s, so an exit route to {approach.line.name} starts the warning, "
        f"and its signal waits {math.ceil(approach.inner.lacking_s)} s (CROSSING-1)"
        for crossing in station.level_crossings.values()
        for approach in approaches(station, crossing)
        if approach.inner.lacking_s
    ]


def short_approaches(plan: Plan) -> Iterator[str]:
    station = plan.station
    needed_m = braking_m(station, station.line_speed_kmh)
    for signal in (each for each in station.signals.values() if each.kind is SignalKind.ENTRY):
        approach, line = approach_of(plan, signal), station.line_of.get(signal.rear)
        length_m = room = sum(station.sections[name].length_m for name in approach)
        if line is not None:
            inward = zip((*line.tracks[1:], BORDER), line.tracks, strict=True)
            room = room_m(station, (joint for joint in inward if station.section_of(joint[1]) in approach))
        if 0 < room < needed_m:
            yield (
                f"signal {signal.name}: the file has {length_m:g} m of its approach, and braking from "
                f"{station.line_speed_kmh} km/h takes {needed_m * length_m / room:.0f} m; "
                "CANCEL is accepted in front of a train further out (ROUTE-7)"
            )
