"""Carries bits between two lists of terminals, such as a plan's and those of it that are wired."""

from __future__ import annotations

from collections.abc import Sequence

from controller.station.plan import Terminal


class BitMap:
    """Bit n of the part is the terminal `part[n]`. One that the whole does not have is always off."""

    def __init__(self, part: Sequence[Terminal], whole: Sequence[Terminal]) -> None:
        numbers = {terminal: n for n, terminal in enumerate(whole)}
        # Terminals mostly keep their order, so a few shifts move them all.
        self._masks: dict[int, int] = {}
        self._room = len(part)  # keeps every shift positive
        for n, terminal in enumerate(part):
            if terminal in numbers:
                shift = self._room + numbers[terminal] - n
                self._masks[shift] = self._masks.get(shift, 0) | 1 << n

    def to_whole(self, bits: int) -> int:
        return sum((bits & mask) << shift for shift, mask in self._masks.items()) >> self._room

    def to_part(self, bits: int) -> int:
        return sum(bits << self._room >> shift & mask for shift, mask in self._masks.items())
