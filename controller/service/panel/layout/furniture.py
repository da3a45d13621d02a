"""What stands beside the track at each stop, and how much room it takes. static/diagram*.js draws within that."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from controller.service.panel.layout.strands import Network, Role, Stop
from controller.station.model import BORDER, Derailer, Diamond, Point

#: The height of the strip on each side of a track. Two lanes are two bands apart, and a diagonal runs at 45°.
BAND = 34
ABOVE, BELOW = -1, 1

_CHARACTER = 7.3
_SIGNAL_SYMBOL = 32
_LOCK_SYMBOL = 14
_NOTES = 62  # a signal's second row
_PLATE = 96


@dataclass(frozen=True)
class Item:
    kind: str
    name: str
    sides: tuple[int, ...]
    left: int  # from its stop
    right: int


def width_of(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return math.ceil((len(text) + wide) * _CHARACTER)


def label_of(network: Network, track: str) -> str:
    return track if track in network.buttons else network.station.elements[track].section or track


def furnish(network: Network, stop: Stop, free_side: int) -> list[Item]:
    """`free_side` is the side on which no diagonal leaves this stop."""
    match stop.role:
        case Role.CENTRE:
            return list(_at_centre(network, stop.element, free_side))
        case Role.JOINT:
            return [*_signal(network, stop.left, stop.right, True), *_signal(network, stop.right, stop.left, False)]
        case Role.ROAD:
            return [_centred("crossing", stop.name or "", (ABOVE, BELOW), max(width_of(stop.name or ""), 44))]
        case Role.PLATE:
            return [_centred("line", stop.name or "", (ABOVE, BELOW), _plate_width(stop.name or ""))]
        case Role.END:
            return list(_at_end(network, stop))


def _centred(kind: str, name: str, sides: tuple[int, ...], width: int) -> Item:
    half = -(-width // 2)
    return Item(kind, name, sides, -half, half)


def _reaching(kind: str, name: str, sides: tuple[int, ...], near: int, far: int, rightward: bool) -> Item:
    return Item(kind, name, sides, near, far) if rightward else Item(kind, name, sides, -far, -near)


def _plate_width(name: str) -> int:
    return max(_PLATE, width_of(name) + 40)


def _at_centre(network: Network, name: str, side: int) -> Iterator[Item]:
    element = network.station.elements[name]
    if isinstance(element, Point | Derailer):
        yield _centred("point", name, (side,), max(width_of(name) + _LOCK_SYMBOL, 36))
    elif isinstance(element, Diamond):
        if not network.strand_of[network.centres[name]].thin:
            # To the left, since a diagonal may leave on this side to the right.
            yield _reaching("diamond", name, (side,), 0, max(width_of(name), 24), False)
    elif name in network.named:
        yield _centred("track", name, (ABOVE,), width_of(label_of(network, name)))


def _signal(network: Network, rear: str | None, ahead: str | None, rightward: bool) -> Iterator[Item]:
    """It stands before its joint, on the driver's right."""
    station = network.station
    if signal := station.signal_at.get((rear, ahead)) or station.foreign_at.get((rear, ahead)):
        width = max(width_of(signal.name) + _SIGNAL_SYMBOL, _NOTES)
        yield _reaching("signal", signal.name, (BELOW if rightward else ABOVE,), 0, width, not rightward)


def _at_end(network: Network, stop: Stop) -> Iterator[Item]:
    name, rightward, both = stop.element, stop.right is None, (ABOVE, BELOW)
    if stop.name is not None:
        yield from _signal(network, name, stop.name, rightward)
        yield _reaching("cut", stop.name, both, 0, width_of(stop.name) + 18, rightward)
    elif line := network.line_ends.get(name):
        border = list(_signal(network, BORDER, name, not rightward))
        near = max((item.right - item.left for item in border), default=0) + 10
        yield from border
        yield _reaching("line", line.name, both, near, near + _plate_width(line.name), rightward)
    else:
        yield _reaching("buffer", name, both, 0, 6, rightward)
