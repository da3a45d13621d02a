"""Writes a placed station as the shapes that static/diagram.js draws.

An element has an `at` and its `arms`, each a polyline from there to one of its ends. Whatever stands beside the track
has an `at` on the track, the `side` that it is on (-1 above, 1 below), and the room between `left` and `right`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from controller.service.panel.layout.furniture import BAND, Item, label_of
from controller.service.panel.layout.placing import Placing
from controller.service.panel.layout.strands import Network, Role, Stop, Strand
from controller.station.fouling import joints_of
from controller.station.model import Derailer, Diamond, Element, Point, Position, Track

Json = dict[str, Any]
Spot = tuple[int, int]

_BORDER = 16
_KINDS = {Track: "track", Point: "point", Diamond: "diamond", Derailer: "derailer"}


def shapes(network: Network, placing: Placing) -> Json:
    return _Shapes(network, placing).whole()


class _Shapes:
    def __init__(self, network: Network, placing: Placing) -> None:
        self._network, self._station, self._items = network, network.station, placing.items
        edges = [placing.x[stop] + edge for stop, items in placing.items.items() for edge in _edges(items)]
        left, top = min(edges) - _BORDER, (min(placing.lane.values()) - 1) * BAND - _BORDER
        self._x = {stop: x - left for stop, x in placing.x.items()}
        self._y = {strand: lane * BAND - top for strand, lane in placing.lane.items()}
        self._size = {"width": max(edges) - left + _BORDER, "height": max(self._y.values()) + BAND + _BORDER}
        self._courses = {strand: self._course(strand) for strand in network.strands}
        for strand in network.strands:
            if strand.thin:
                self._spread(strand)

    def whole(self) -> Json:
        arms: dict[str, list[Json]] = defaultdict(list)
        for strand in self._network.strands:
            for name, arm in self._arms(strand):
                arms[name].append(arm)
        beside: dict[str, dict[Any, Json]] = defaultdict(dict)
        for stop, items in self._items.items():
            for item in items:
                key = item.name if item.kind in ("track", "point", "diamond") else (stop, item.name)
                beside["label" if key == item.name else item.kind][key] = self._item(stop, item)
        return {
            "station": self._station.name,
            **self._size,
            "band": BAND,
            "elements": [
                self._element(each, arms[name], beside["label"].get(name))
                for name, each in self._station.elements.items()
            ],
            "joints": list(self._joints()),
            "bridges": list(self._bridges()),
            **{f"{kind}s": list(beside[kind].values()) for kind in ("signal", "line", "crossing", "buffer", "cut")},
        }

    def _course(self, strand: Strand) -> list[Spot]:
        """The strand's polyline: a diagonal, the straight, a diagonal."""
        y, ends = self._y[strand], []
        for stop, sense in ((strand.path[0], 1), (strand.path[-1], -1)):
            x, own_y = self._x[stop], self._y[self._network.strand_of[stop]]
            ends.append([(x, own_y), (x + sense * abs(y - own_y), y)][::sense])
        return list(dict.fromkeys(ends[0] + ends[1]))

    def _spread(self, strand: Strand) -> None:
        """A crossover's joints are shared out along its diagonals; a point's leg gets most, for its blade."""
        fixed = [n for n, stop in enumerate(strand.path) if stop.role is Role.CENTRE and not self._is_track(stop.right)]
        for first, last in pairwise(fixed):
            stops = strand.path[first : last + 1]
            shares = list(accumulate(1 if self._is_track(stop.right) else 6 for stop in stops[:-1]))
            x, length = self._x[stops[0]], self._x[stops[-1]] - self._x[stops[0]]
            for stop, share in zip(stops[1:], shares, strict=True):
                self._x[stop] = x + length * share // shares[-1]

    def _is_track(self, name: str | None) -> bool:
        return isinstance(self._station.elements.get(name or ""), Track)

    def _spot(self, stop: Stop) -> Spot:
        x = self._x[stop]
        course = self._courses[self._network.strand_of[stop]]
        (x0, y0), (_, y1) = next(piece for piece in pairwise(course) if x <= piece[1][0])
        return x, y0 + (x - x0) * _sign(y1 - y0)

    def _arms(self, strand: Strand) -> Iterator[tuple[str, Json]]:
        for before, after in pairwise(s for s in strand.path if s.role not in (Role.ROAD, Role.PLATE)):
            bends = (spot for spot in self._courses[strand] if self._x[before] < spot[0] < self._x[after])
            path = [list(spot) for spot in (self._spot(before), *bends, self._spot(after))]
            if before.role is Role.CENTRE:
                yield before.element, {"to": after.right or after.name, "path": path}
            else:
                yield after.element, {"to": before.left or before.name, "path": path[::-1]}

    def _element(self, element: Element, arms: list[Json], label: Json | None) -> Json:
        fouling = {joint.neighbour: joint.section for joint in joints_of(self._station, element)}
        for arm in arms:
            if arm["to"] in fouling:
                arm["fouledBy"] = fouling[arm["to"]]
            if isinstance(element, Diamond):
                arm["way"] = "a" if arm["to"] in element.a else "b"
            if isinstance(element, Point):
                arm["leg"] = next((each.value for each in Position if element.leg(each) == arm["to"]), "tip")
        return {
            "kind": _KINDS[type(element)],
            "name": element.name,
            "section": element.section,
            "at": list(self._spot(self._network.centres[element.name])),
            "arms": arms,
            "label": label,
            "button": element.name in self._network.buttons,
        }

    def _item(self, stop: Stop, item: Item) -> Json:
        x, y = self._spot(stop)
        shape = {"name": item.name, "at": [x, y], "side": item.sides[0], "left": x + item.left, "right": x + item.right}
        if item.kind == "signal":
            signal = self._station.signals.get(item.name) or self._station.foreign_signals[item.name]
            kind = "foreign" if signal.foreign else signal.kind.value
            shape |= {"kind": kind, "shunts": signal.shunts, "facing": item.sides[0]}
        elif item.kind == "line":
            line = self._station.lines[item.name]
            outward = 1 if self._network.leads_right(line) else -1
            shape |= {"block": line.block.value, "neighbour": line.neighbour, "outward": outward}
        elif item.kind == "track":
            shape["name"] = label_of(self._network, item.name)
        return shape

    def _joints(self) -> Iterator[Json]:
        """Those between two sections, each with the slope of the track there."""
        for strand in self._network.strands:
            for stop in strand.stops:
                sections = {self._station.section_of(name) for name in (stop.left, stop.right)}
                if stop.role is Role.JOINT and len(sections) == 2:
                    x, y = self._spot(stop)
                    (_, y0), (_, y1) = next(piece for piece in pairwise(self._courses[strand]) if x <= piece[1][0])
                    yield {"at": [x, y], "slope": _sign(y1 - y0)}

    def _bridges(self) -> Iterator[Json]:
        """Where a diagonal passes over a track that it does not meet."""
        straights: dict[int, list[tuple[int, int]]] = defaultdict(list)
        pieces = [piece for course in self._courses.values() for piece in pairwise(course)]
        for (x0, y0), (x1, y1) in pieces:
            if y0 == y1:
                straights[y0].append((x0, x1))
        for (x0, y0), (x1, y1) in pieces:
            slope = _sign(y1 - y0)
            for run in range(BAND, x1 - x0 if slope else 0, BAND):
                x, y = x0 + run, y0 + slope * run
                if any(left <= x <= right for left, right in straights.get(y, ())):
                    yield {"at": [x, y], "slope": slope}


def _edges(items: Sequence[Item]) -> list[int]:
    return [0, *(edge for item in items for edge in (item.left, item.right))]


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)
