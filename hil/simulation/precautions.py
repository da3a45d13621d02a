"""All that the staff look at on the ground before they act. Each check keeps one assumption, and there is no other.

No ordinary command passes through here: those are given blindly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from controller.rules.assumptions import Assumption
from controller.station.fouling import joints_of
from controller.station.line_link import RECEIVES
from controller.station.model import BORDER, Block, Line, Signal, Track
from controller.station.routes import Route
from controller.station.stretches import border_stretch
from hil.assumed import keeps, kept_by
from hil.field import Train
from hil.field.train import Span
from hil.simulation.script import Script
from hil.simulation.sight import Sight

#: A train at 20 km/h may pass a call-on so long after it has gone out.
_CALL_ON_LINGERS_MS = 30_000


class Precautions(Sight):
    def __init__(self, script: Script) -> None:
        super().__init__(script)
        self._called: dict[Signal, tuple[Sequence[Span], int]] = {}  # a way under CH2 or CH3, and when that last showed

    def objection(self, command: str) -> Assumption | None:
        """The assumption that the command would break."""
        verb, *arguments = command.split()
        check = BEFORE.get(verb)
        return None if check is None or check(self, *arguments) else kept_by(check)

    def watch(self) -> None:
        now_ms = self._field.now_ms
        for signal in self._station.signals.values():
            if signal.call_on and self.shows("signals", signal.name, "CH2", "CH3"):
                self._called[signal] = self.way_beyond(signal), now_ms
        for signal, (way, shown_ms) in list(self._called.items()):
            *before, _ = dict.fromkeys(span.element.section for span in way)
            if now_ms > shown_ms + _CALL_ON_LINGERS_MS and not self.trains_in(*before):
                del self._called[signal]

    @keeps(Assumption.LAMPS)
    def may_start(self, train: Train) -> bool:
        """It is first before a signal that lets it go. How a middle point lies for a train is for MID-1 to see to."""
        signal, view = self.own_signal(train, train.spans[-1]), self.outlook(train)
        if signal is None or not self._ground.permits(signal, train) or self._ground.signals.reading(signal).false:
            return False
        return not any(next(self._ground.encounters(train, span), None) for span in view.spans)

    @keeps(Assumption.SPECIAL)
    def section_is_empty(self, point: str, _position: str) -> bool:
        return not self.trains_in(self._station.movables[point].section)

    @keeps(Assumption.SPECIAL)
    def vehicles_stand_clear(self, name: str) -> bool:
        return not self.trains_in(*(joint.section for joint in joints_of(self._station, self._station.elements[name])))

    @keeps(Assumption.SPECIAL)
    def road_is_guarded(self, crossing: str) -> bool:
        return self._ground.roads.barriers[crossing].guarded

    @keeps(Assumption.SPECIAL)
    def guard_may_leave(self, crossing: str) -> bool:
        road = self._ground.roads.barriers[crossing]
        needed = self.shows("crossings", crossing, "cancelled") or road in self.roads_across(self._called_over())
        return not needed and (road.closed or road.opening)

    @keeps(Assumption.SPECIAL)
    def way_is_secured(self, name: str) -> bool:
        """For CH2 and CH3: it is free and laid, its roads are guarded, and blocks keep it so against any command."""
        signal = self._station.signals[name]
        if not signal.call_on:
            return True
        way = self.way_beyond(signal)
        guarded = all(road.guarded for road in self.roads_across(way))
        return self.is_free(way) and self.is_laid(way) and guarded and not list(self.blocks_missing(signal))

    def blocks_missing(self, signal: Signal) -> Iterator[str]:
        points, signals = self._securing(signal, self.way_beyond(signal))
        yield from (f"BMZ {name}" for name in points if not self.shows("points", name, "blocked"))
        yield from (f"BSL {name}" for name in signals if not self.shows("signals", name, "blocked"))

    @keeps(Assumption.SPECIAL)
    def point_secures_nothing(self, name: str) -> bool:
        return not any(name in self._securing(signal, way)[0] for signal, (way, _) in self._called.items())

    @keeps(Assumption.SPECIAL)
    def signal_secures_nothing(self, name: str) -> bool:
        return not any(name in self._securing(signal, way)[1] for signal, (way, _) in self._called.items())

    def _securing(self, signal: Signal, way: Sequence[Span]) -> tuple[list[str], list[str]]:
        """The points of a way, and the other signals that lead onto it."""
        sections = self._with_what_fouls(way)
        onto = (route.start for route in self._plan.routes if not sections.isdisjoint(route.sections))
        points = [span.element.name for span in way if span.element.name in self._station.movables]
        return points, [each.name for each in dict.fromkeys(onto) if each is not signal]

    def _called_over(self) -> list[Span]:
        return [span for way, _ in self._called.values() for span in way]

    def _with_what_fouls(self, way: Sequence[Span]) -> set[str | None]:
        sections = {span.element.section for span in way}
        tight = (joint for span in way for joint in self._ground.tight.get(span.element.name, ()))
        return sections.union(self._station.section_of(name) for joint in tight for name in joint)

    @keeps(Assumption.SPECIAL)
    def is_free(self, way: Sequence[Span]) -> bool:
        """It lies within the station, no route holds it, and nothing is on it or heading there."""
        sections, states = self._with_what_fouls(way), self._script.status()["sections"]
        if any(span.element.name in self._station.line_of for span in way):
            return False
        taken = any({"locked", "overlap"}.intersection(states.get(each, ())) for each in sections)
        in_use = (span for train in self._field.trains.values() for span in (*train.spans, *self.outlook(train).spans))
        return not taken and not any(span.element.section in sections for span in in_use)

    @keeps(Assumption.SPECIAL)
    def may_put_a_vehicle_on(self, track: Track) -> bool:
        """It comes by written order. No road is closed for it, and in the hold no route shows what is still coming."""
        way = [Span(track, None, None, 0)]
        called = track.section in self._with_what_fouls(self._called_over())
        awaited = any(route.end is track for route in self.routes_set())
        return self.is_free(way) and not (called or awaited or self._script.status()["hold"] or self.roads_across(way))

    @keeps(Assumption.TELEPHONE)
    def neighbour_may_send(self, line: Line) -> bool:
        circuits, neighbour = self._ground.circuits, self._field.neighbours.get(line.name)
        if self._is_worked_by_telephone(line):
            leaving = (span for train in self._field.trains.values() for span in self.outlook(train).spans)
            return not (
                self.shows("lines", line.name, "AFBLE")
                or any(circuits[name].occupied for name in self._station.sections_of(line))
                or any(route.end is line for route in self.routes_set())
                or any(span.element.name in line.tracks for span in leaving)
            )
        if neighbour is None or neighbour.says(RECEIVES) or not self.shows("lines", line.name, "in"):
            return False
        border = self._ground.signals.at.get((BORDER, line.tracks[-1]))
        covered = border_stretch(self._station, line).sections
        return self._ground.signals.warning_of(border) > 0 and not any(circuits[name].occupied for name in covered)

    @keeps(Assumption.TELEPHONE)
    def line_is_given_for_the_route(self, *words: str) -> bool:
        return all(map(self._line_is_given, self._script.routes_of(" ".join(["FORCE", *words]))))

    @keeps(Assumption.TELEPHONE)
    def line_is_given_for_call_on(self, signal: str) -> bool:
        return all(self._line_is_given(route) for route in self.routes_set() if route.start.name == signal)

    def _line_is_given(self, route: Route) -> bool:
        line = route.end
        by_telephone = isinstance(line, Line) and self._is_worked_by_telephone(line)
        return not (isinstance(line, Line) and by_telephone and self.trains_in(*self._station.sections_of(line)))

    def _is_worked_by_telephone(self, line: Line) -> bool:
        cancelled = self.shows("lines", line.name, "AFBLE", "AFBLI", "AFBL")
        return line.block is Block.NONE or cancelled or not self.shows("lines", line.name, "in", "out")


#: What is looked at before a special command. Any other is given blindly too.
BEFORE: Mapping[str, Callable[..., bool]] = {
    "MFMZ": Precautions.section_is_empty,
    "AVG": Precautions.vehicles_stand_clear,
    **dict.fromkeys(("AFB", "TCAF"), Precautions.road_is_guarded),
    **dict.fromkeys(("CH2", "CH3"), Precautions.way_is_secured),
    "DMZ": Precautions.point_secures_nothing,
    **dict.fromkeys(("DSL", "DSLB"), Precautions.signal_secures_nothing),
    "FORCE": Precautions.line_is_given_for_the_route,
    "CH1": Precautions.line_is_given_for_call_on,
}
