"""Ways through a station: chains of train routes from an entry signal to a line."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from controller.station.errors import BadInput
from controller.station.model import Line, Orientation, Position, Signal, SignalKind
from controller.station.plan import Plan
from controller.station.routes import Kind, Route

MOST_JOURNEYS = 200


@dataclass(frozen=True)
class Journey:
    routes: tuple[Route, ...]
    comes_from: Line | None  # none if the entry signal stands on no line
    leaves_by: Line

    @property
    def entry(self) -> Signal:
        return self.routes[0].start

    @property
    def signals(self) -> tuple[str, ...]:
        return tuple(route.start.name for route in self.routes)

    @property
    def orientations(self) -> dict[str, Orientation]:
        arrival = {self.comes_from.name: Orientation.IN} if self.comes_from else {}
        return {**arrival, self.leaves_by.name: Orientation.OUT}

    @property
    def lines_run_the_wrong_way(self) -> int:
        return (self.leaves_by.normal is Orientation.IN) + (
            self.comes_from is not None and self.comes_from.normal is Orientation.OUT
        )

    @property
    def minus_points(self) -> int:
        return sum(lie.position is Position.MINUS for route in self.routes for lie in route.lies)


def find_journeys(plan: Plan, wanted: Callable[[Journey], bool] = bool) -> list[Journey]:
    """The straightest way through, then those over other tracks between the same two ends."""
    entries = [signal for signal in plan.station.signals.values() if signal.kind is SignalKind.ENTRY]
    found = [journey for entry in entries for journey in islice(_journeys_from(plan, entry), MOST_JOURNEYS)]
    found = list(filter(wanted, found))
    if not found:
        raise BadInput(
            f"no train can run through {plan.station.name}: "
            "there is no chain of train routes from an entry signal to another line."
        )
    found.sort(key=lambda journey: (journey.lines_run_the_wrong_way, journey.comes_from is None, journey.minus_points))
    by_track: dict[tuple[str, ...], Journey] = {}
    for journey in found:
        if (journey.entry, journey.leaves_by) == (found[0].entry, found[0].leaves_by):
            by_track.setdefault(journey.signals, journey)
    return list(by_track.values())


def _journeys_from(plan: Plan, entry: Signal) -> Iterator[Journey]:
    """Breadth first, and on from each signal only once, so that a large station takes no longer than its routes."""
    comes_from = plan.station.line_of.get(entry.rear)
    chains: list[tuple[Route, ...]] = [()]
    reached = {entry}
    for chain in chains:
        start = chain[-1].end if chain else entry
        taken = {section for route in chain for section in route.sections}
        for route in plan.routes_from[start] if isinstance(start, Signal) else ():
            if route.kind is not Kind.TRAIN or taken.intersection(route.sections):
                continue
            if isinstance(route.end, Line) and route.end is not comes_from:
                yield Journey((*chain, route), comes_from, route.end)
            elif isinstance(route.end, Signal) and route.end not in reached:
                reached.add(route.end)
                chains.append((*chain, route))
