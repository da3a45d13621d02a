"""Level crossings: which ones a movement needs closed, and when one may be open to the road (CROSSING)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from controller.channel.guard.approach import track_behind
from controller.channel.guard.distances import ROUNDING_M
from controller.channel.guard.orders import Orders
from controller.channel.guard.sight import Sight
from controller.channel.guard.walk import Path, Unsafe
from controller.station.model import LevelCrossing, Line, Orientation, Signal, Station


class _Side:
    """The line on one side of a crossing, as far as a train runs in the time of the warning."""

    def __init__(self, station: Station, away: Orientation, distance_m: float, tracks: Sequence[str]) -> None:
        self.away, self.sections = away, list[str]()
        warning_m = station.line_speed_kmh / 3.6 * station.settings.warning_s - ROUNDING_M
        for track in (station.elements[name] for name in tracks):
            self.sections += [track.section] if track.section and distance_m < warning_m else []
            distance_m += track.length_m
        self.too_short = distance_m < warning_m
        self.empty_ms = -1  # when it was last found empty


class Roads:
    def __init__(self, station: Station, sight: Sight, orders: Orders) -> None:
        self._station, self._sight, self._orders = station, sight, orders
        self._in_station: dict[str, list[LevelCrossing]] = {}  # by track
        self._near_station: dict[Line, list[LevelCrossing]] = {}  # the exit route has to start their warning
        self._below: dict[LevelCrossing, list[str]] = {}
        tracks = [list(track_behind(station, each)) for each in station.signals.values() if station.level_crossings]
        for crossing in station.level_crossings.values():
            self._below[crossing] = own = list(filter(None, map(station.section_of, crossing.tracks)))
            if station.line_of.keys().isdisjoint(crossing.tracks):
                own += [name for track in tracks if not set(track).isdisjoint(own) for name in track]  # CROSSING-3
                for track in crossing.tracks:
                    self._in_station.setdefault(track, []).append(crossing)
        self._approaches = {crossing: list(self._measure(crossing)) for crossing in station.level_crossings.values()}

    def _measure(self, crossing: LevelCrossing) -> Iterator[tuple[Line, str, _Side]]:
        station = self._station
        for track in (station.elements[name] for name in crossing.tracks if name in station.line_of):
            line = station.line_of[track.name]
            at, inner_m = line.tracks.index(track.name), track.length_m / 2 if crossing.at_m is None else crossing.at_m
            inner = _Side(station, Orientation.IN, inner_m, line.tracks[:at][::-1])
            outer = _Side(station, Orientation.OUT, track.length_m - inner_m, line.tracks[at + 1 :])
            if inner.too_short:
                self._near_station.setdefault(line, []).append(crossing)
            yield from ((line, track.section or "", side) for side in (inner, outer))

    def over(self, path: Path) -> Iterator[tuple[str | None, LevelCrossing]]:
        """Those that the aspect needs closed, each with its section of the route; none beyond the route's end."""
        for at, stride in enumerate((*path.strides, *path.overlap)) if self._in_station else ():
            for crossing in self._in_station.get(stride.element.name, ()):
                yield stride.section if at < len(path.strides) else None, crossing
        if isinstance(path.end, Line):
            yield from ((None, crossing) for crossing in self._near_station.get(path.end, ()))

    def check_closed(self, path: Path) -> None:
        """A line crossing need only be closing, since the train is still far from it."""
        sight = self._sight
        for _, crossing in self.over(path):
            name, needs = crossing.name, () if self._approaches[crossing] else ("closed", "sound")
            unfit = sight.opens(name) or any(sight.lacks("crossing", name, each) for each in needs)
            if unfit and not self._orders.has("crossing", name, "cancelled"):
                raise Unsafe(f"level crossing {name} is not held closed and sound (CROSSING-1)")

    def judge_open(self, crossing: LevelCrossing, holder: Signal | None) -> None:
        """`holder` is a signal that has cleared over it for a movement that has yet to pass."""
        self._orders.check_resumed()
        if self._orders.has("crossing", crossing.name, "closed-for-good"):
            raise Unsafe("CLOSE stands (CROSSING-1)")
        if self._orders.has("crossing", crossing.name, "cancelled"):
            return
        for section in self._below[crossing]:
            if not self._sight.clear(section):
                raise Unsafe(f"section {section} is not clear (CROSSING-1, CROSSING-3)")
        if holder is not None:
            raise Unsafe(f"signal {holder.name} has cleared for a movement that has yet to pass it (CROSSING-1)")
        for line, own, side in self._approaches[crossing]:
            self._check_side(line, own, side)

    def _check_side(self, line: Line, own: str, side: _Side) -> None:
        """A train there may be one that has crossed, if the line can be oriented away and has not been empty since."""
        sight = self._sight
        if all(map(sight.clear_for_long, side.sections)):
            side.empty_ms = sight.now_ms
        elif sight.changed_ms("section", own) <= side.empty_ms or not self._orders.has("line", line.name, side.away):
            for section in side.sections:
                if not sight.clear(section):
                    raise Unsafe(f"a train may be approaching from section {section} (CROSSING-1)")
