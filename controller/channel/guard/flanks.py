"""The flank protection that a path is sure to be owed, whatever other routes are set (FLANK-1 to 5).

A point that could be dual is left to the rules: the guard does not know which routes are still locked.
"""

from __future__ import annotations

from collections.abc import Iterator, Set

from controller.channel.guard.walk import Path
from controller.station.model import Derailer, Diamond, Lie, Movable, Point, Position, Station, Track, Use


class Flanks:
    def __init__(self, station: Station) -> None:
        self._station = station
        points = [point for point in station.movables.values() if isinstance(point, Point)]
        self._covering = {lie.point for point in points for _, lie in point.covered_by}

    def owed(self, path: Path) -> list[tuple[str | None, Lie]]:
        """Each protecting point or derailer, with the section that it protects; none for the overlap."""
        own = {stride.element.name for stride in (*path.strides, *path.overlap)}
        found: list[tuple[str | None, Lie]] = []
        met_at_tip: set[str] = set()
        for at, stride in enumerate((*path.strides, *path.overlap)):
            element, in_route = stride.element, at < len(path.strides)
            if not isinstance(element, Point | Diamond):
                continue
            for_train = in_route and not path.shunting
            for leg in element.neighbours:
                if leg not in (stride.came_from, stride.to) and (for_train or leg not in element.no_flank):
                    depth = self._station.settings.flank_depth if for_train else 1
                    lies = self._search(element.name, leg, depth, own, met_at_tip)
                    found += ((stride.section if in_route else None, lie) for lie in lies)
        # FLANK-5: a point that another branch meets at the tip may be on a way back to the route.
        return [(section, lie) for section, lie in found if lie.point not in met_at_tip]

    def _search(self, came_from: str, toward: str | None, depth: int, own: Set[str], tips: set[str]) -> list[Lie]:
        came_from, element = self._next_movable(came_from, toward, own)
        if element is None or depth == 0:
            return []
        beyond = [] if isinstance(element, Derailer) else [way.to for way in element.ways(came_from)]
        further = [lie for leg in beyond for lie in self._search(element.name, leg, depth - 1, own, tips)]
        if isinstance(element, Point) and came_from == element.tip:
            tips.add(element.name)
        elif isinstance(element, Derailer) or element.protects:
            further = list(self._sure_protection(came_from, element))
        return further

    def _sure_protection(self, came_from: str, element: Movable) -> Iterator[Lie]:
        away = Position.MINUS if isinstance(element, Point) and came_from == element.plus else Position.PLUS
        contested = isinstance(element, Point) and self._can_be_searched_from(element.name, element.leg(away))
        if not contested and element.name not in self._covering:
            yield Lie(element.name, away)

    def _next_movable(self, came_from: str, name: str | None, own: Set[str]) -> tuple[str, Movable | None]:
        while name is not None and name not in own and not self._ends_a_search(name):
            element = self._station.elements[name]
            if isinstance(element, Point | Derailer):
                return came_from, element
            came_from, name = name, element.ways(came_from)[0].to
        return came_from, None

    def _can_be_searched_from(self, came_from: str, name: str | None) -> bool:
        """A point or a diamond lies that way, from which or past which another search can come."""
        while name is not None and isinstance(track := self._station.elements[name], Track):
            if self._ends_a_search(name):
                return False
            came_from, name = name, track.ways(came_from)[0].to
        return name is not None and not isinstance(self._station.elements[name], Derailer)

    def _ends_a_search(self, name: str) -> bool:
        """FLANK-2. A stop lamp that protects (LAMP-4) stands at uncontrolled track, which ends it too."""
        track = self._station.elements[name]
        return isinstance(track, Track) and (
            track.section is None or track.use is Use.RUNNING or self._station.sections[track.section].is_plain
        )
