"""The neighbours' operators: they answer requests for a line, ask for it themselves, and restrict it for a while."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from controller.station import line_link
from controller.station.model import Orientation
from hil.field.neighbour import Neighbour
from hil.simulation.operator import Operator
from hil.simulation.script import Script
from hil.simulation.tally import FUNCTIONS, Tally

#: Each restriction, its undoing, and what the neighbour withholds meanwhile.
RESTRICTIONS = (("BESV", "DESV", line_link.EXITS_ALLOWED), ("BSLG", "DSLG", line_link.SIGNALS_ALLOWED))


def agreed_way(script: Script, name: str) -> Orientation:
    """The line's orientation, where both its ends have the same one."""
    ours, receives = script.status()["lines"][name], script.field.neighbours[name].says(line_link.RECEIVES)
    way = Orientation.OUT if receives else Orientation.IN
    return way if way in ours else Orientation.NONE


def undoings(neighbour: Neighbour) -> Iterator[str]:
    return (f"neighbour {neighbour.name} {undo}" for _, undo, bit in RESTRICTIONS if not neighbour.says(bit))


class Neighbours:
    """A command that a neighbour refuses fails the run, so each is given only when the link's bits allow it."""

    def __init__(self, script: Script, random: Random, tally: Tally, operator: Operator) -> None:
        self._script, self._random, self._tally, self._operator = script, random, tally, operator

    def work_a_line(self) -> None:
        if not self._script.field.neighbours:
            return
        neighbour, chance = self._random.choice(list(self._script.field.neighbours.values())), self._random.random()
        way = agreed_way(self._script, neighbour.name)
        astray = way is Orientation.NONE or neighbour.line.normal not in (None, way)
        if neighbour.is_told(line_link.ASKS):
            self._consent(neighbour)
        elif chance < (0.15 if astray else 0.02):
            out = way is Orientation.IN or (way is Orientation.NONE and self._random.random() < 0.5)
            (self._ask_for if out else self._be_asked_for)(neighbour)
        elif chance > 0.996:
            verb, _, bit = self._random.choice(RESTRICTIONS)
            if neighbour.says(bit):
                self._step(f"neighbour {neighbour.name} {verb}")
                self._tally.count(FUNCTIONS, "line restricted by the neighbour")
        elif chance > 0.6:
            for step in undoings(neighbour):
                self._step(step)

    def _ask_for(self, neighbour: Neighbour) -> None:
        if self._operator.give(f"SOBB {neighbour.name}"):
            self._consent(neighbour)

    def _consent(self, neighbour: Neighbour) -> None:
        if _may_turn(neighbour) and neighbour.is_told(line_link.ASKS):
            self._step(f"neighbour {neighbour.name} COBB")
            self._count(neighbour, Orientation.OUT)

    def _be_asked_for(self, neighbour: Neighbour) -> None:
        if _may_turn(neighbour):
            self._step(f"neighbour {neighbour.name} SOBB")
            if self._random.random() < 0.9 and self._operator.give(f"COBB {neighbour.name}"):
                self._count(neighbour, Orientation.IN)

    def _count(self, neighbour: Neighbour, way: Orientation) -> None:
        self._tally.count(FUNCTIONS, f"line turned {way}", agreed_way(self._script, neighbour.name) is way)

    def _step(self, text: str) -> None:
        self._script.step(text, f"step {len(self._script.entries)}")


def _may_turn(neighbour: Neighbour) -> bool:
    told = neighbour.is_told
    busy = neighbour.says(line_link.ASKS) or neighbour.says(line_link.CONSENTS) or told(line_link.CONSENTS)
    cancelled = any(map(told, line_link.CANCELLATIONS[neighbour.line.block]))
    return neighbour.linked and told(line_link.ALIVE) and told(line_link.IDLE) and not (busy or cancelled)
