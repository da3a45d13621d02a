"""What an aspect needs beside its way and behind its signal: clearance, and points in rear."""

from __future__ import annotations

from collections.abc import Iterator

from controller.channel.guard.approach import is_half
from controller.channel.guard.orders import Orders
from controller.channel.guard.sight import Sight
from controller.channel.guard.walk import Path, Unsafe, title
from controller.station.model import Diamond, Element, Lie, Point, Position, Signal, Station


class Surroundings:
    def __init__(self, station: Station, sight: Sight, orders: Orders) -> None:
        self._station, self._sight, self._orders = station, sight, orders

    def check_fouling(self, path: Path) -> None:
        strides = (*path.strides, *path.overlap)
        for came_from, element, to, _ in strides:
            for leg in element.foul if isinstance(element, Point | Diamond) else ():
                beside = self._station.elements[leg]
                section = beside.section
                if leg in (came_from, to) or section is None or any(each.section == section for each in strides):
                    continue
                if self._sight.clear(section) or self._may_lead_away(beside, element.name):
                    continue
                if self._orders.given_ms.get(("AVG", element.name), -1) < self._sight.occupied_since_ms(section):
                    raise Unsafe(f"{title(element)} is fouled from section {section}, and no AVG stands (FOUL-4)")
        if path.fouls and not path.shunting and not self._sight.clear(path.fouls.section):
            raise Unsafe(f"section {path.fouls.section} is not clear, and fouls the end of its way (FOUL-5)")

    def _may_lead_away(self, beside: Element, name: str) -> bool:
        """FOUL-1. On a diamond that depends on the routes that are set (FOUL-2), which the guard does not know."""
        if isinstance(beside, Point) and name != beside.tip:
            return self._sight.detected(beside.name) is (Position.MINUS if name == beside.plus else Position.PLUS)
        return isinstance(beside, Diamond)

    def in_rear(self, signal: Signal) -> Iterator[Lie]:
        """REAR-1, for shunting. Past a point that is met at the tip, the guard looks no further."""
        section = self._station.section_of(signal.rear)
        elements = self._station.sections[section].elements if section else ()
        came_from, name = signal.ahead, signal.rear
        for _ in elements:
            element = self._station.elements.get(name)
            if element is None or element.section != section or len(ways := element.ways(came_from)) > 1:
                break
            if isinstance(element, Point) and element.rear_lock and ways[0].position:
                yield Lie(name, ways[0].position)
            came_from, name = name, ways[0].to or ""
        yield from (lie for point, lie, far in self._middle(signal) if point.rear_lock and far == point.tip)

    def check_middle(self, signal: Signal) -> list[Lie]:
        """The point that a train on the far half has to run over to draw up to the signal."""
        needed = []
        for _, lie, far in self._middle(signal):
            if (section := self._station.section_of(far)) and not self._sight.clear(section):
                if doubt := self._sight.doubt(lie):
                    raise Unsafe(
                        f"a train stands in section {section}, and point {lie.point} before it {doubt} (MID-1)"
                    )
                needed.append(lie)
        return needed

    def _middle(self, signal: Signal) -> Iterator[tuple[Point, Lie, str]]:
        """A point that joins the signal's running track directly to a far half, how it then lies, and that half."""
        elements, came_from, name = self._station.elements, signal.ahead, signal.rear
        while is_half(self._station, name):
            came_from, name = name, elements[name].ways(came_from)[0].to or ""
            if name == signal.rear or (name, came_from) in self._station.signal_at:
                return
        if name != signal.rear and isinstance(point := elements.get(name), Point):
            for far, position in point.ways(came_from):
                if far and position and is_half(self._station, far) and (far, name) not in self._station.signal_at:
                    yield point, Lie(name, position), far
