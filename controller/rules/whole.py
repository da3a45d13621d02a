"""WHOLE: at 160 km/h a short section can miss a train, and the rest of the route is then released in one piece."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.rules.approach import Approaches
from controller.rules.automatic import Automatic
from controller.rules.conditions import Need
from controller.rules.family import Family, TimedRelease
from controller.rules.lamps import Heads
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.model import Line
from controller.station.routes import Kind, Passage, Route

HIGH_SPEED_KMH = 160


class WholeRelease(Family):
    def __init__(
        self, plant: Plant, sections: Sections, locks: Locks, heads: Heads, approaches: Approaches, automatic: Automatic
    ) -> None:
        self._plant, self._sections, self._locks, self._heads = plant, sections, locks, heads
        self._approaches, self._automatic = approaches, automatic
        self._visited = cache(self._was_occupied)

    def _is_short(self, section: str) -> bool:
        return self._plant.station.sections[section].length_m < self._plant.settings.short_section_m

    def timed_releases(self, route: Route) -> Iterator[TimedRelease]:
        start = self._plant.station.section_of(route.start.rear)
        fast = route.kind is Kind.TRAIN and route.speed_kmh >= HIGH_SPEED_KMH
        if start is not None and fast and any(map(self._is_short, route.sections)):  # WHOLE-1
            yield self._draw(route, start)

    def _memory(self, route: Route, what: str, wire: Wire) -> Wire:
        """Whether this has happened since the route was set. RAS keeps the route, so no train counts under it."""
        relay = self._plant.board.relay(f"{route.command}: {what}")
        since = self._plant.board.all([self._locks.live[route], ~self._automatic.was_on(route), relay | wire])
        relay.follows(since)
        return since

    def _draw(self, route: Route, start: str) -> TimedRelease:
        plant, board, sections = self._plant, self._plant.board, self._sections
        timer = board.timer(f"{route.command} whole release", self._delay_s(route))
        running = board.relay(f"{route.command} is timing out")
        entered_again = running & board.any(sections.newly_occupied[name] for name in route.sections)
        # Call-on lets another train in.
        entered_again |= board.any(
            [*self._heads[route.start].call_on.values(), self._approaches.called_behind[route.start]]
        )
        conditions = plant.group(
            [
                *self._train_has_run(route, start),
                *(
                    plant.need("WHOLE-2", sections.clear[name], "section {} is occupied", name)
                    for name in route.sections
                ),
                plant.need("WHOLE-4", ~self._memory(route, "disturbed", entered_again), "{} was entered again", route),
            ]
        )
        due = self._locks.live[route] & conditions.holds
        for contact in (timer, running):
            contact.follows(due)
        waited = plant.need("WHOLE-2", timer, "the delay of {} is running", route)
        return TimedRelease(timer, due & waited.holds)

    def _delay_s(self, route: Route) -> float:
        """WHOLE-2: long enough for the train's tail to leave the overlap."""
        overlaps = (way.overlap.length_m for way in self._plant.plan.protections[route] if way.overlap)
        return max(self._plant.settings.whole_release_s, max(overlaps, default=0) / (route.speed_kmh / 3.6))

    def _train_has_run(self, route: Route, start: str) -> Iterator[Need]:
        """WHOLE-3. That the route was entered also makes its locking total (ROUTE-7)."""
        plant, sections, locks = self._plant, self._sections, self._locks
        cleared = self._memory(route, "cleared", locks.whole[route] & self._heads[route.start].proceeding)
        train_inside = plant.board.any(sections.occupied[name] for name in route.sections)
        entered = self._memory(route, "entered", cleared & train_inside)
        approached = self._memory(route, "approached", sections.occupied[start])
        yield plant.need("WHOLE-3", entered & locks.total[route], "no train has entered {} on a clear signal", route)
        yield plant.need("WHOLE-3", ~self._memory(route, "DFP", locks.timing[route]), "DFP was given for {}", route)
        yield plant.need("WHOLE-3", approached, "start section {} was never occupied", start)
        yield plant.need("WHOLE-3", sections.clear[start], "start section {} is still occupied", start)
        rest = locks.whole_rest[route]
        while rest is not None:
            name = rest.passage.section
            if plant.station.sections[name].length_m > plant.settings.short_section_m:
                seen = ~rest.held | self._visited(rest.passage)
                yield plant.need("WHOLE-3", seen, "section {} is long, and was never occupied", name)
            rest = rest.after
        if isinstance(route.end, Line):
            first = plant.station.sections_of(route.end)[0]
            left = self._memory(route, "left", entered & sections.occupied[first])
            yield plant.need("WHOLE-2", left, "the train has not reached {}", first)

    def _was_occupied(self, passage: Passage) -> Wire:
        relay = self._plant.board.relay(f"section {passage} was occupied")
        relay.follows(self._locks.passage[passage] & (relay | self._sections.occupied[passage.section]))
        return relay
