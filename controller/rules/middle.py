"""MID: a point in the middle of a running track."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache

from controller.circuit.board import Contact, Wire
from controller.rules.automatic import Automatic
from controller.rules.conditions import Need
from controller.rules.family import Family, TimedRelease
from controller.rules.lamps import Heads
from controller.rules.locks import Locks, Rest
from controller.rules.plant import Plant
from controller.rules.points import Demand, Points
from controller.rules.sections import Sections
from controller.rules.sequence import Sequence
from controller.station.meetings import routes_beside_middles, signals_against_tracks
from controller.station.model import Lie, Signal
from controller.station.routes import Kind, Route


class MiddleLocking(Family):
    """MID-1: a route out of the track locks the point for a train that stands beyond it."""

    def __init__(self, plant: Plant, sections: Sections, locks: Locks, points: Points) -> None:
        self._plant, self._sections, self._locks, self._points = plant, sections, locks, points
        self._opposed = signals_against_tracks(plant.station, plant.plan.rears)
        self._beside = routes_beside_middles(plant.station, plant.plan.routes, plant.plan.rears)
        self._needed: dict[Signal, list[tuple[Lie, Wire, Contact, Wire]]] = {}
        for signal, rear in plant.plan.rears.items():
            for middle in rear.middles:
                for lie in middle.lies:
                    # Once locked it stays so while the train draws forward, off the far half.
                    relay = plant.board.relay(f"signal {signal.name} holds {lie} for {middle.far_section}")
                    stands = ~sections.clear[middle.far_section]
                    locked = locks.governed(signal) & (
                        relay | plant.board.all([stands, points.placed(lie), ~locks.lying(lie.other)])
                    )
                    points.demand(lie, Demand(locked, locks.governors(signal)))
                    self._needed.setdefault(signal, []).append((lie, stands, relay, locked))

    def _not_head_on(self, own: Signal) -> Iterator[Need]:
        """MID-6: a movement that draws up along a track would meet what an opposing signal on it lets in."""
        plant, clear = self._plant, self._sections.clear
        for signal, opposing in self._opposed.get(own, ()):
            other = opposing if own is signal else signal
            empty = plant.board.all(clear[name] for name in plant.plan.rears[signal].track)
            yield plant.need(
                "MID-6", empty | ~self._locks.governed(other), "a route is set from opposing signal {}", other.name
            )

    def _not_side_on(self, route: Route) -> Iterator[Need]:
        """MID-7: one movement would draw up over a middle point while another draws up foul of it."""
        plant, board, clear = self._plant, self._plant.board, self._sections.clear
        for signal, other in (pair for pair in self._beside if pair[0] is route.start or pair[1] is route):
            empty = board.all(clear[name] for name in plant.plan.rears[signal].track)
            if other is route:
                rival = self._locks.governed(signal)
            else:
                rival = self._locks.live[other] | ~clear[other.sections[-1]]
            if (toward := _lying_toward(plant, other)) is not None:  # nothing can then draw up by the other leg
                empty |= self._points.detected(toward)
            yield plant.need("MID-7", empty | ~rival, "{} ends foul of the track of signal {}", other, signal.name)

    def to_show(self, route: Route) -> Iterator[Need]:
        yield from self._not_head_on(route.start)
        yield from self._not_side_on(route)
        for lie, stands, _, locked in self._needed.get(route.start, ()):
            secure = (locked & self._points.detected(lie)) | (~locked & ~stands)
            if route.kind is Kind.SHUNT:
                # The movement comes out of the siding, on a route of its own to this signal.
                routes = (each for each in self._plant.plan.routes_to[route.start] if lie.other in each.lies)
                from_siding = self._plant.board.any(self._locks.live[each] for each in routes)
                away = self._plant.need(
                    "MID-5", self._points.detected(lie.other), "point {} does not lie {}", *lie.other
                )
                secure |= self._plant.board.all([~locked, from_siding, away.holds])
            loss = "point {} lost detection or is not locked, and a train stands beyond it"
            yield self._plant.need(
                "MID-1", secure, "a train stands beyond point {}, which is not locked {}", *lie, loss=loss
            )

    def to_call_on(self, route: Route) -> Iterator[Need]:
        """MID-5: a train draws up on call-on too."""
        return self.to_show(route)

    def holding(self, signal: Signal, lie: Lie) -> list[Contact]:
        """The relays by which the signal's route holds a middle point."""
        return [relay for each, _, relay, _ in self._needed.get(signal, ()) if each == lie]

    def wire_locks(self, renewed: Mapping[Signal, Wire]) -> None:
        """The point is thrown only as the route is set. A train that comes later finds it as it lies."""
        board = self._plant.board
        for signal, needed in self._needed.items():
            just_set = board.previous(f"a route was set from {signal.name}", renewed.get(signal, board.false))
            for lie, stands, relay, locked in needed:
                relay.follows(locked | board.all([just_set, stands, ~self._points.held(lie.other)]))


def _lying_toward(plant: Plant, route: Route) -> Lie | None:
    """How the point beyond the route's end lies when it leads there."""
    _, last, beyond, _ = route.steps[-1]
    point = plant.station.elements[beyond or ""]
    position = point.ways(last.name)[0].position
    return None if position is None else Lie(point.name, position)


class MiddleRelease(Family):
    """MID-2 and MID-3: a train that stops before it has run through the track releases the rest by time."""

    def __init__(
        self, plant: Plant, sections: Sections, locks: Locks, heads: Heads, sequence: Sequence, automatic: Automatic
    ) -> None:
        self._plant, self._sections, self._locks, self._sequence = plant, sections, locks, sequence
        self._heads, self._automatic = heads, automatic
        self._releases = cache(self._draw)

    def timed_releases(self, route: Route) -> Iterator[TimedRelease]:
        rest = self._locks.whole_rest[route]
        while rest is not None and not rest.passage.berth:
            rest = rest.after
        if rest is not None and rest.after is not None:
            may_go = self._locks.live[route] & ~self._automatic.was_on(route)
            yield from (each._replace(releases=may_go & each.releases) for each in self._releases(rest))

    def _draw(self, track: Rest) -> list[TimedRelease]:
        plant, board, sequence = self._plant, self._plant.board, self._sequence
        first, *later = track.passages
        before_last = track.passages[-2]
        behind = self._locks.any_of(list(sequence.before[first]))
        wholly_in: Need = plant.need("MID-2", ~behind, "the section before {} is not released", first.section)
        if not sequence.before[first]:
            signal = plant.station.signal_at[first.entry]
            wholly_in = plant.need("MID-4", ~self._heads[signal].permits, "signal {} is not at stop", signal.name)
        on_first = [
            plant.need("MID-2", self._sections.occupied[first.section], "no train stands on {}", first.section),
            plant.need("MID-3", ~board.any(sequence.entered[each] for each in later), "the train has gone on"),
        ]
        if not sequence.before[first]:
            on_first.append(plant.need("MID-2", sequence.entered[first], "no train has entered {}", first.section))
        reached = sequence.crossed[before_last] & self._sections.occupied[track.last.section]
        on_last = plant.need("MID-3", reached, "no train has reached {}", track.last.section)
        return [
            self._after_delay(f"{first} first half", track.held & plant.all_hold(wholly_in, *on_first)),
            self._after_delay(f"{first} last half", plant.all_hold(wholly_in, on_last)),
        ]

    def _after_delay(self, name: str, stands: Wire) -> TimedRelease:
        timer = self._plant.board.timer(f"release of {name}", self._plant.settings.mid_release_s)
        timer.follows(stands)
        return TimedRelease(
            timer, stands & self._plant.need("MID-2", timer, "the release of {} is timing", name).holds, outwaits=True
        )
