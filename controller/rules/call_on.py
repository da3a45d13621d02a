"""CALL: the call-on aspect, which lets a train pass a signal at stop, on sight."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from controller.circuit.board import Wire
from controller.rules.automatic import Automatic
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Head, Heads
from controller.rules.locks import Locks
from controller.rules.overrun import Overruns
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.sections import Sections
from controller.station.model import Signal, StationEnd
from controller.station.routes import Kind, Route


class CallOn:
    def __init__(
        self,
        plant: Plant,
        sections: Sections,
        locks: Locks,
        points: Points,
        heads: Heads,
        families: Sequence[Family],
        automatic: Automatic,
        overruns: Overruns,
        flank_lamps: Mapping[str, Wire],
        ending: Mapping[Signal, Wire],
    ) -> None:
        self._plant, self._sections, self._locks, self._points, self._heads = plant, sections, locks, points, heads
        self._families, self._automatic, self._flank_lamps, self._ending = (
            families,
            automatic,
            flank_lamps,
            ending,
        )
        self._overruns = overruns
        self._routeless = [signal for signal in heads if signal.call_on]
        #: The signal shows call-on in this cycle.
        self.shows = {
            signal: plant.board.any([self._draw(signal, head, verb) for verb in head.call_on])
            for signal, head in heads.items()
        }

    def _draw(self, signal: Signal, head: Head, verb: str) -> Wire:
        plant, board, name, relay = self._plant, self._plant.board, signal.name, head.call_on[verb]
        rule = "CALL-1" if verb == "CH1" else "CALL-3"
        needs = [
            plant.need(rule, ~head.blocked, "signal {} is blocked", name),
            head.no_stray,
            *(self._over_a_route(signal) if verb == "CH1" else self._with_no_route(signal, verb)),
        ]
        given = plant.command((verb, name), *needs)
        timer = board.timer(f"call-on {verb} at {name}", plant.settings.call_on_s)
        in_time = plant.need("CALL-4", ~timer, "the call-on at {} has run out", name)
        goes_on = plant.group([*needs, head.no_fall, in_time, *self._not_ended(signal, head)])
        plant.explain("signal", name, goes_on, when=relay)
        relay.follows(shows := given | (relay & goes_on.holds))
        timer.follows(shows & ~(given & relay))  # CALL-4: the same command starts the time anew
        plant.show("signal", name, verb, shows)
        return shows

    def _not_ended(self, signal: Signal, head: Head) -> Iterator[Need]:
        plant, sections = self._plant, self._sections
        yield plant.need("CALL-5", ~head.halted, "TSLO was given")
        if (first := plant.station.section_of(signal.ahead)) is not None:
            yield plant.need("CALL-5", ~sections.newly_occupied[first], "section {} has become occupied", first)
            yield plant.need("CALL-5", ~sections.newly_clear[first], "section {} has become clear", first)
        if (rear := plant.station.section_of(signal.rear)) is not None:
            yield plant.need("CALL-5", ~sections.newly_clear[rear], "approach {} has become clear", rear)

    def _over_a_route(self, signal: Signal) -> Iterator[Need]:
        plant, locks = self._plant, self._locks
        routes = [route for route in plant.plan.routes_from[signal] if route.kind is Kind.TRAIN]
        stands = plant.board.any(locks.whole[route] & ~locks.timing[route] for route in routes)
        stands &= ~self._ending.get(signal, plant.board.false)
        yield plant.need("CALL-1", stands, "no train route is set from signal {}, or it is being released", signal.name)
        yield from (plant.group(self._route_is_fit(route), only_if=locks.whole[route]) for route in routes)

    def _route_is_fit(self, route: Route) -> Iterator[Need]:
        plant = self._plant
        yield plant.need("RAS-1", ~self._automatic.was_on(route), "stop is absolute under RAS")
        yield from (
            plant.need(
                "CALL-1",
                self._points.detected(lie),
                "point {} is not detected {}",
                *lie,
                loss="point {} lost detection",
            )
            for lie in route.lies
        )
        joints = ((step.to, step.element.name) for step in route.steps)
        for opposing in filter(None, map(plant.station.signal_at.get, joints)):
            head = self._heads[opposing]
            shows = head.permits | ~head.no_stray.holds
            yield plant.need("CALL-1", ~shows, "opposing signal {} is not at stop", opposing.name)
        yield from (need for family in self._families for need in family.to_call_on(route))

    def _with_no_route(self, signal: Signal, verb: str) -> Iterator[Need]:
        plant, board, name = self._plant, self._plant.board, signal.name
        ends = plant.plan.ends_of(signal)
        if verb == "CH2":
            yield from (
                plant.need("CALL-2", self._points.end_barred[end], "end {} is not under BMAM", end) for end in ends
            )
        head = self._heads[signal]
        other = board.any([head.was_clear, *(relay for each, relay in head.call_on.items() if each != verb)])
        yield plant.need("CALL-3", ~other, "signal {} shows another aspect", name)
        proving = (self._locks.live[route] for route, proved in plant.plan.stop_lamps.items() if proved is signal)
        protects = board.any([*proving, self._flank_lamps.get(name, board.false)])
        yield plant.need("CALL-3", ~protects, "signal {} protects another route with its stop lamp", name)
        yield plant.need("CALL-3", ~self._automatic.anywhere, "RAS is on")
        yield self._overruns.to_call_on_with_no_route(signal)
        for near in self._routeless:
            if near is not signal and not set(ends).isdisjoint(plant.plan.ends_of(near)):
                shows = board.any(self._heads[near].call_on[each] for each in near.call_on)
                yield plant.need("CALL-3", ~shows, "signal {} shows call-on at the same end", near.name)


def no_ch2(plant: Plant, heads: Heads, end: StationEnd) -> Need:
    """CALL-2: what DMAM needs."""
    signals = (signal for signal in heads if "CH2" in signal.call_on and end in plant.plan.ends_of(signal))
    shows = plant.board.any(heads[signal].call_on["CH2"] for signal in signals)
    return plant.need("CALL-2", ~shows, "a signal of end {} shows CH2", end)
