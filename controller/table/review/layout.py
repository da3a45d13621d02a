"""Overlaps, stop lamps, signals and sections that deserve a second look."""

from __future__ import annotations

from collections import defaultdict

from controller.station.model import Derailer, Section, Signal, SignalKind, Station
from controller.station.overlaps import Overlap, wanted_length_m
from controller.station.plan import Plan
from controller.station.routes import Kind, Route
from controller.station.stop_lamps import destination_signal, never_protects
from controller.table.laxer import is_near_conflict
from controller.table.review.topic import some, titled


def short_overlaps(plan: Plan) -> list[str]:
    routes: dict[str, list[Route]] = defaultdict(list)
    for route, ways in plan.protections.items():
        if route.kind is not Kind.TRAIN or not isinstance(route.end, Signal):
            continue
        if not (wanted_m := wanted_length_m(plan.station, route)):
            routes[f"beyond {route.end.name}: set to zero"].append(route)
        for overlap in (way.overlap or Overlap(route.end, ()) for way in ways):
            if overlap.length_m < wanted_m:
                place = " ".join(["beyond", route.end.name, *map(str, overlap.lies)])
                ending = _early_end(plan.station, overlap)
                routes[f"{place}: {overlap.length_m:g} m of {wanted_m:g} m, up to {ending}"].append(route)
    return [f"{place}; for {some(ending_there)} (OVERLAP-1)" for place, ending_there in routes.items()]


def _early_end(station: Station, overlap: Overlap) -> str:
    beyond = overlap.steps[-1].to if overlap.steps else overlap.signal.ahead
    if beyond is None:
        return f"the end of track {overlap.steps[-1].element.name}"
    if isinstance(station.elements[beyond], Derailer):
        return titled(station, beyond)
    if station.section_of(beyond) is None:
        return f"uncontrolled track {beyond}"
    return f"{titled(station, beyond)}, where it comes round a loop"


def unproved_lamps(plan: Plan) -> list[str]:
    routes: dict[tuple[str, str, str], list[Route]] = defaultdict(list)
    for route in plan.routes:
        if route not in plan.stop_lamps and (signal := destination_signal(plan.station, route)):
            routes[signal.name, *_why_unproved(plan, route, signal)].append(route)
    return [f"signal {name}: {why}; for {some(ending)} ({rule})" for (name, why, rule), ending in routes.items()]


def _why_unproved(plan: Plan, route: Route, signal: Signal) -> tuple[str, str]:
    if never_protects(plan.station, signal):
        return "it is an entry signal, or the shunting signal just inside one", "LAMP-4"
    if route.kind is Kind.TRAIN and not wanted_length_m(plan.station, route):
        return "its overlap is zero", "LAMP-3"
    causes = {
        f"it stands {signal.conflict_m or 0:g} m from its point of conflict": is_near_conflict(plan, signal),
        "a free run lies beyond it": plan.station.settings.free_run,
        "only shunting routes meet beyond it": signal.kind is SignalKind.SHUNT,
    }
    return ", or ".join(cause for cause, possible in causes.items() if possible), "LAMP-3"


def idle_signals(plan: Plan) -> list[str]:
    found = []
    for signal, routes in plan.routes_from.items():
        kinds = {route.kind for route in routes}
        if signal.for_trains and Kind.TRAIN not in kinds:
            found.append(f"signal {signal.name}: no train route starts here (ROUTE-1)")
        if signal.shunts and Kind.SHUNT not in kinds:
            found.append(f"signal {signal.name}: no shunting route starts here (ROUTE-2)")
    return found


def split_sections(station: Station) -> list[str]:
    return [
        f"section {name}: its pieces do not join: {' | '.join(', '.join(piece) for piece in pieces)}; "
        "a train in one occupies them all (ROUTE-10)"
        for name, section in station.sections.items()
        if len(pieces := _pieces(section)) > 1
    ]


def _pieces(section: Section) -> list[list[str]]:
    left = {element.name: element for element in section.elements}
    pieces = []
    while left:
        piece = [left.pop(next(iter(left)))]
        for element in piece:
            piece += (left.pop(name) for name in element.neighbours if name in left)
        pieces.append([element.name for element in piece])
    return pieces
