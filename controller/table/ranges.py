"""Ranges of signals, such as `YIII – YV`: the same letters, and the numbers from one to the other."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from controller.station.model import Signal, SignalKind
from controller.station.names import fold

SHORTEST_PRINTED = 3
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {"x" * (number // 10) + _UNITS[number % 10]: number for number in range(1, 40)}


def numbered(name: str) -> tuple[str, int] | None:
    """A name's letters, and the Arabic or Roman number that ends it. `XII` is X and 2."""
    name = fold(name)
    if match := re.fullmatch(r"(.*[^0-9])([0-9]+)", name):
        return match[1], int(match[2])
    return next(((name[:at], _ROMAN[name[at:]]) for at in range(1, len(name)) if name[at:] in _ROMAN), None)


class Ranges:
    def __init__(self, signals: Iterable[Signal]) -> None:
        self._place = {signal: place for signal in signals if (place := numbered(signal.name))}
        self._families: dict[str, list[Signal]] = {}
        for signal in sorted(self._place, key=self._place.__getitem__):
            self._families.setdefault(self._place[signal][0], []).append(signal)
        self._after = {
            signal: following for family in self._families.values() for signal, following in pairwise(family)
        }

    def members(self, first: Signal, last: Signal) -> list[Signal] | None:
        """None if the two make no range."""
        if first not in self._place or last not in self._place or self._place[first][0] != self._place[last][0]:
            return None
        low, high = sorted((self._place[first][1], self._place[last][1]))
        family = self._families[self._place[first][0]]
        found = [signal for signal in family if low <= self._place[signal][1] <= high]
        if first.kind is last.kind is SignalKind.SHUNT and low % 2 == high % 2:
            # Shunting signals are odd at one end of the station and even at the other.
            return [signal for signal in found if self._place[signal][1] % 2 == low % 2]
        return found

    def runs(self, signals: Sequence[Signal]) -> Iterator[tuple[Signal, Signal]]:
        """These signals as ranges, each a first and a last; one that stands alone is both."""
        left = dict.fromkeys(sorted(signals, key=lambda signal: self._place.get(signal) or (fold(signal.name), 0)))
        while left:
            run = [next(iter(left))]
            # A range of shunting signals could be read with or without the other end's, so none is printed.
            while run[-1].for_trains and (following := self._after.get(run[-1])) in left and following.for_trains:
                run.append(following)
            if len(run) < SHORTEST_PRINTED or self.members(run[0], run[-1]) != run:
                run = run[:1]
            for signal in run:
                del left[signal]
            yield run[0], run[-1]
