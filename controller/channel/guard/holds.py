"""What must stay as it is once a signal has cleared over it, even after the signal has dropped."""

from __future__ import annotations

import math
from collections.abc import Set
from dataclasses import dataclass, field
from functools import cache, partial

from controller.channel.guard.approach import approach
from controller.channel.guard.orders import Asked
from controller.channel.guard.roads import Roads
from controller.channel.guard.sight import Object, Sight
from controller.channel.guard.signals import Authority
from controller.channel.guard.walk import Path
from controller.station.model import LevelCrossing, Lie, Line, Signal, Station

_WHOLE_KMH = 160

#: A point stays as it lies, a level crossing closed, and a line spoken for.
Held = Lie | LevelCrossing | Line


@dataclass(eq=False)
class _Hold:
    path: Path
    asked: Asked
    approach: tuple[str, ...]
    ahead: dict[str, list[Held]]  # each section that the movement has yet to leave, with what goes with it
    until_arrival: list[Held]  # what goes with the destination track, the overlap or the line
    grounds: Set[Object]
    reached: set[str] = field(default_factory=set)
    lapses_ms: float = math.inf

    def lapse_by(self, at_ms: float) -> None:
        self.lapses_ms = min(self.lapses_ms, at_ms)


class Holds:
    """Each ends no later than the rules may release it, and often sooner."""

    def __init__(self, station: Station, sight: Sight, roads: Roads) -> None:
        self._station, self._sight, self._roads = station, sight, roads
        self._approach = cache(partial(approach, station))
        self._holds: dict[tuple[object, ...], _Hold] = {}  # one at most for each way from a signal

    def begin(self, authority: Authority, asked: Asked) -> None:
        path = authority.path
        ahead: dict[str, list[Held]] = {name: [] for name in path.sections if name not in path.destination}
        until_arrival: list[Held] = [path.end] if isinstance(path.end, Line) else []
        held: list[tuple[str | None, Held]] = [*authority.flanks, *self._roads.over(path)]
        held += ((stride.section, stride.lie) for stride in path.strides if stride.lie)
        held += ((None, stride.lie) for stride in path.overlap if stride.lie)
        held += ((first, lie) for first in path.sections[:1] for lie in authority.in_rear)  # REAR-1, MID-1
        for section, thing in held:
            ahead.get(section or "", until_arrival).append(thing)
        before = self._approach(path.signal)
        grounds = {("section", name) for name in (*before, *path.sections)}
        hold = _Hold(path, asked, before, ahead, until_arrival, grounds)
        self._holds[path.signal, path.strides] = hold
        self._follow(hold)

    def cancel(self, signal: str, asked: Asked | None) -> None:
        """ROUTE-8: it frees nothing in front of a movement that has seen the aspect, or is on its way to it."""
        ends = (each.path.end for each in self._holds.values() if each.asked.approached)
        if asked and not asked.approached and self._station.signals[signal] not in ends:
            self._holds = {key: each for key, each in self._holds.items() if each.asked is not asked}

    def force_release(self, signal: str, given_ms: int) -> None:
        """ROUTE-9. Only the rules know which of the signal's routes is meant, so the time runs for all."""
        settings = self._station.settings
        for hold in self._holds.values():
            if hold.path.signal.name == signal:
                hold.lapse_by(given_ms + int(1000 * (settings.dfp_shunt_s if hold.path.shunting else settings.dfp_s)))

    def follow(self, changed: Set[Object], since_ms: int) -> None:
        for key, hold in list(self._holds.items()):
            if not hold.grounds.isdisjoint(changed):
                self._follow(hold)
                if self._may_be_released_whole(hold):
                    hold.lapse_by(since_ms + int(1000 * self._station.settings.whole_release_s))
            if self._has_lapsed(hold) or not (hold.ahead or hold.until_arrival):
                del self._holds[key]

    def _has_lapsed(self, hold: _Hold) -> bool:
        return self._sight.now_ms >= hold.lapses_ms

    def _may_be_released_whole(self, hold: _Hold) -> bool:
        """WHOLE-1 and 2: a train has run through a fast route in which a short section may have missed it."""
        path, station = hold.path, self._station
        return (
            not path.shunting
            and path.speed_kmh >= _WHOLE_KMH
            and any(station.sections[name].length_m < station.settings.short_section_m for name in path.sections)
            and bool(hold.reached)
            and all(map(self._sight.clear, (*hold.approach[:1], *path.sections)))
        )

    def _follow(self, hold: _Hold) -> None:
        """ROUTE-10, in its barest form: section after section has been occupied, and is clear again."""
        sight, destination = self._sight, hold.path.destination
        hold.reached.update(filter(sight.occupied, hold.path.sections))
        if not hold.approach or any(map(sight.occupied, hold.approach)) or not hold.reached.isdisjoint(hold.ahead):
            hold.asked.approached = True
        for section in list(hold.ahead):
            if section not in hold.reached or not sight.clear(section):
                return
            del hold.ahead[section]
        if not destination or not hold.reached.isdisjoint(destination):
            hold.until_arrival = []

    def holder(self, thing: Held) -> Signal | None:
        """The signal whose movement still needs it."""
        for hold in self._holds.values():
            held = thing in hold.until_arrival or any(thing in things for things in hold.ahead.values())
            if held and not self._has_lapsed(hold):
                return hold.path.signal
        return None
