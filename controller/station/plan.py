"""Everything that follows from the layout: the routes, and the terminals that join the logic to the field."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from controller.station import aspects, meetings
from controller.station.aspects import Aspect
from controller.station.line_link import bits_heard, bits_sent, has_rbc
from controller.station.model import Block, Line, Position, Signal, SignalKind, Station, StationEnd
from controller.station.protection import Protection, derive_protections
from controller.station.rear import Rear, rear_of
from controller.station.routes import Destination, Kind, Passage, Route, derive_routes
from controller.station.settings import Signalling
from controller.station.stop_lamps import derive_stop_lamps
from controller.station.stretches import Stretch, stretch_of


class Terminal(NamedTuple):
    """One wire's meaning, such as `point 1 plus`. Inputs and outputs are named apart."""

    kind: str  # section, point, signal, inductor, crossing, line or rbc
    name: str
    function: str

    def __str__(self) -> str:
        return " ".join(self)


RBC_CONNECTED = Terminal("rbc", "link", "connected")


def stop_lamp(signal: Signal) -> str:
    return aspects.BLUE if signal.kind is SignalKind.SHUNT else aspects.RED


def stop_lamp_off(signal: Signal) -> Terminal:
    """The output that puts the stop lamp out. Without it the lamp burns (SIGNAL-9)."""
    return Terminal("signal", signal.name, f"{stop_lamp(signal)}-off")


def inductor_off(signal: Signal, hz: int) -> Terminal:
    """The output that makes one of a signal's track inductors passive. Without it the inductor is active."""
    return Terminal("inductor", signal.name, f"{hz}-off")


@dataclass(frozen=True, eq=False)
class Plan:
    station: Station
    routes: tuple[Route, ...]

    @classmethod
    def derive(cls, station: Station) -> Plan:
        return cls(station, derive_routes(station))

    @cached_property
    def routes_from(self) -> Mapping[Signal, Sequence[Route]]:
        found: dict[Signal, list[Route]] = {signal: [] for signal in self.station.signals.values()}
        for route in self.routes:
            found[route.start].append(route)
        return found

    @cached_property
    def routes_to(self) -> Mapping[Destination, Sequence[Route]]:
        found: dict[Destination, list[Route]] = {signal: [] for signal in self.station.signals.values()}
        found.update({line: [] for line in self.station.lines.values()})
        for route in self.routes:
            found.setdefault(route.end, []).append(route)
        return found

    @cached_property
    def rears(self) -> Mapping[Signal, Rear]:
        return {signal: rear_of(self.station, signal) for signal in self.station.signals.values()}

    def ends_of(self, signal: Signal) -> tuple[StationEnd, ...]:
        """Its station end, or else that of the first point that it leads over. With neither, it counts for both."""
        end = self.station.end_of(signal, (lie for route in self.routes_from[signal] for lie in route.lies))
        return tuple(StationEnd) if end is None else (end,)

    @cached_property
    def protections(self) -> Mapping[Route, tuple[Protection, ...]]:
        """For each way in which a route's overlap can lie, the preferred one first."""
        return derive_protections(self.station, self.routes, self.rears)

    @cached_property
    def stop_lamps(self) -> Mapping[Route, Signal]:
        """The signal whose stop lamp a route proves, for the routes that prove one."""
        return derive_stop_lamps(self.station, self.routes)

    @cached_property
    def opposing_unseen(self) -> Mapping[Route, Sequence[Route]]:
        return meetings.opposing_unseen(self.station, self.routes)

    @cached_property
    def fouling_each_other(self) -> Mapping[Passage, Sequence[Passage]]:
        return meetings.fouling_each_other(self.station, self.routes)

    @cached_property
    def by_command(self) -> Mapping[str, Route]:
        return {route.command: route for route in self.routes}

    @cached_property
    def stretches(self) -> Mapping[Signal, Stretch]:
        signals = self.station.signals.values()
        return {signal: stretch_of(self.station, signal) for signal in signals if signal.kind is SignalKind.BLOCK}

    def speed_step(self, route: Route) -> int | None:
        """The speed that its signal shows, in tens of km/h; none at line speed."""
        return None if route.speed_kmh >= self.station.line_speed_kmh else route.speed_kmh // 10

    @cached_property
    def speed_steps(self) -> Mapping[Signal, Sequence[int | None]]:
        """The speeds of the train routes from each signal."""
        return {
            signal: list(dict.fromkeys(self.speed_step(route) for route in routes if route.kind is Kind.TRAIN))
            for signal, routes in self.routes_from.items()
        }

    def aspect_before_stop(self, own: int | None) -> Aspect:
        if self.station.settings.signalling is Signalling.TWO_STEP:
            return Aspect(aspects.YELLOW, second_yellow=own is not None)
        return Aspect(aspects.YELLOW, own)

    def aspect_before(self, own: int | None, ahead: int | None) -> Aspect:
        """The aspect for a route of speed `own`, when the next signal shows proceed at speed `ahead`."""
        if self.station.settings.signalling is Signalling.TWO_STEP:
            slows_ahead = own is None and ahead is not None
            return Aspect(aspects.YELLOW_FLASHING if slows_ahead else aspects.GREEN, second_yellow=own is not None)
        if ahead is not None and (own is None or ahead < own):
            return Aspect(aspects.GREEN_FLASHING, own, announced=ahead)
        return Aspect(aspects.GREEN, own)

    def aspects_of(self, route: Route) -> list[Aspect]:
        """Each aspect that a train route can show in a healthy installation, the most restrictive first."""
        own, end = self.speed_step(route), route.end
        if isinstance(end, Line) and end.block is Block.NONE:
            return [self.aspect_before(own, None)]
        ahead: Sequence[int | None] = ()
        if isinstance(end, Signal):
            ahead = sorted(self.speed_steps[end], key=lambda step: step or 1000)
        elif isinstance(end, Line):
            ahead = (None,)
        return list(dict.fromkeys([self.aspect_before_stop(own), *(self.aspect_before(own, step) for step in ahead)]))

    @cached_property
    def lamps(self) -> Mapping[Signal, tuple[str, ...]]:
        """The lamps that each signal needs beside its stop lamp."""
        return {signal: tuple(dict.fromkeys(self._lamps(signal))) for signal in self.station.signals.values()}

    def _lamps(self, signal: Signal) -> Iterator[str]:
        if signal.kind is not SignalKind.SHUNT:
            yield from (aspects.YELLOW, aspects.GREEN)
        if signal.shunts:
            yield aspects.WHITE
        if signal.for_trains:
            yield aspects.WHITE_FLASHING
        for route in self.routes_from[signal]:
            for aspect in self.aspects_of(route) if route.kind is Kind.TRAIN else ():
                yield from (aspect.main, *aspect.qualifiers)

    @cached_property
    def inductors(self) -> Mapping[Signal, tuple[int, ...]]:
        """The frequencies of the track inductors at each signal that has any (SIGNAL-7)."""
        return {signal: signal.inductors for signal in self.station.signals.values() if signal.inductors}

    @cached_property
    def inputs(self) -> tuple[Terminal, ...]:
        """Track circuits, point detection, lamp currents, level crossings, and the neighbours."""
        found = [Terminal("section", name, "clear") for name in self.station.sections]
        found += (Terminal("point", name, position.value) for name in self.station.movables for position in Position)
        for signal, lamps in self.lamps.items():
            found += (Terminal("signal", signal.name, lamp) for lamp in (stop_lamp(signal), *lamps))
        found += (
            Terminal("crossing", name, each) for name in self.station.level_crossings for each in ("closed", "sound")
        )
        lines = self.station.lines.values()
        found += (Terminal("line", line.name, bit) for line in lines for bit in bits_heard(line))
        found += [RBC_CONNECTED] if any(map(has_rbc, lines)) else []
        return tuple(found)

    @cached_property
    def outputs(self) -> tuple[Terminal, ...]:
        """Point motors, lamps, inductors, level crossings and the neighbours. Off is the safe state of each."""
        found = [Terminal("point", name, position.value) for name in self.station.movables for position in Position]
        for signal, lamps in self.lamps.items():
            found += (stop_lamp_off(signal), *(Terminal("signal", signal.name, lamp) for lamp in lamps))
        found += (inductor_off(signal, hz) for signal, frequencies in self.inductors.items() for hz in frequencies)
        found += (Terminal("crossing", name, "open") for name in self.station.level_crossings)
        found += (Terminal("line", line.name, bit) for line in self.station.lines.values() for bit in bits_sent(line))
        return tuple(found)
