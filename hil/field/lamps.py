"""A signal's lamps, and what a driver reads from those that are lit.

The reading is the rig's own, so that a mistake in the controller's table of aspects shows here.
"""

from __future__ import annotations

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from controller.station.errors import BadInput
from hil.field.devices import Contacts, Device

CALL_ON_KMH = 20
SECOND_YELLOW_KMH = 30

_MAIN_CODES = {"yellow": "G", "yellow-flashing": "Gc", "green-flashing": "Vc", "green": "V"}
_GROUPS = {"speed": "digit", "announce": "digit"}


@dataclass(frozen=True)
class Indication:
    code: str
    for_trains: bool = False
    for_shunting: bool = False
    speed_kmh: int | None = None
    on_sight: bool = False
    next_kmh: float = 0  # the speed at which it promises that the next signal can be passed
    false: bool = False  # a stray feed makes it more than was commanded

    def permits(self, shunting: bool) -> bool:
        return self.for_shunting if shunting else self.for_trains


STOP = Indication("stop")
SHUNT = Indication("Aa", for_shunting=True)
CALL_ON = Indication("call-on", for_trains=True, speed_kmh=CALL_ON_KMH, on_sight=True)
CLEAR = Indication("V", for_trains=True, next_kmh=math.inf)


@cache
def expected(told_kmh: float) -> Indication:
    """A signal out of sight, of which the driver was told this speed."""
    return STOP if not told_kmh else CLEAR if math.isinf(told_kmh) else replace(CLEAR, speed_kmh=int(told_kmh))


def read_lamps(lit: Set[str]) -> Indication:
    """A dark or doubtful signal means stop."""
    if lit == {"white"}:
        return SHUNT
    if lit == {"red", "white-flashing"}:
        return CALL_ON
    mains = [code for lamp, code in _MAIN_CODES.items() if lamp in lit]
    speeds = [lamp.removeprefix("speed-") for lamp in lit if lamp.startswith("speed-")]
    announced = [lamp.removeprefix("announce-") for lamp in lit if lamp.startswith("announce-")]
    second = ["G"] if "second-yellow" in lit else []
    parts = [*speeds, *mains, *announced, *second]
    if len(mains) != 1 or len(speeds) > 1 or len(announced) > 1 or len(parts) != len(lit):
        return STOP
    limits = [10 * int(digit) for digit in speeds] + [SECOND_YELLOW_KMH] * len(second)
    # A flashing green whose digit is dark warns of he knows not what.
    usual_kmh = {"G": 0, "Gc": SECOND_YELLOW_KMH, "Vc": math.inf if announced else 0, "V": math.inf}[mains[0]]
    next_kmh = min([usual_kmh, *(10 * int(digit) for digit in announced)])
    return Indication("".join(parts), for_trains=True, speed_kmh=min(limits, default=None), next_kmh=next_kmh)


def lamps_meant(word: str, signal: str, lamps: Sequence[str]) -> list[str]:
    """A colour means its steady and its flashing lamp, `digit` every digit, `second` the second yellow."""
    meant = [lamp for lamp in lamps if word.casefold() in (lamp, _group(lamp))]
    if not meant:
        groups = ", ".join(dict.fromkeys(map(_group, lamps)))
        raise BadInput(f'signal {signal} has no lamp "{word}". It has {groups}.')
    return meant


def _group(lamp: str) -> str:
    first = lamp.partition("-")[0]
    return _GROUPS.get(first, first)


class SignalHead(Device):
    kind = "signal"

    def __init__(self, name: str, contacts: Contacts, stop_lamp: str, others: Sequence[str]) -> None:
        super().__init__(name, contacts)
        self.lamps = (stop_lamp, *others)
        self.indication = STOP
        self._lit: set[str] = set()
        self._failed: set[str] = set()
        self._forced: set[str] = set()

    def fail(self, word: str) -> None:
        self._failed.update(lamps_meant(word, self.name, self.lamps))

    def force_lit(self, word: str) -> None:
        """A stray feed lights one lamp, so of a group it takes the first."""
        meant = lamps_meant(word, self.name, self.lamps)
        self._forced.add(word.casefold() if word.casefold() in meant else meant[0])

    def repair(self, word: str) -> None:
        meant = lamps_meant(word, self.name, self.lamps)
        self._failed.difference_update(meant)
        self._forced.difference_update(meant)

    def refresh(self) -> None:
        stop_lamp = self.lamps[0]
        fed = self._powered.intersection(self.lamps) | self._forced
        if f"{stop_lamp}-off" not in self._powered:
            fed.add(stop_lamp)
        lit = fed - self._failed
        for lamp in lit ^ self._lit:
            self._set(lamp, lamp in lit)
        self._lit = lit
        self.indication = self._read(lit, dark=fed - lit - {stop_lamp}, stray=lit - self._powered - {stop_lamp})

    def _read(self, lit: Set[str], dark: Set[str], stray: Set[str]) -> Indication:
        read, before = read_lamps(lit), self.indication
        if read is not STOP and any(dark or _group(lamp) not in ("digit", "second") for lamp in stray):
            return replace(read, false=True)
        if dark and read.for_trains and before.for_trains and read.speed_kmh is None:
            return replace(read, speed_kmh=before.speed_kmh)  # a driver who sees a digit go out still keeps to it
        return read

    def snapshot(self) -> dict[str, Any]:
        lamps = {"lit": sorted(self._lit), "failed": sorted(self._failed), "forced": sorted(self._forced)}
        return {"aspect": self.indication.code, **lamps}
