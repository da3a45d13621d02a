"""One end of a line with a block, as the cycle begins: its relays, and what it hears from the other end."""

from __future__ import annotations

from controller.circuit.board import Wire
from controller.rules.conditions import Condition
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.line_link import ALIVE, CANCELLATIONS, bits_heard, bits_sent
from controller.station.model import Line, Orientation
from controller.station.plan import Terminal


class End:
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, line: Line) -> None:
        board, name = plant.board, line.name
        self._plant, self.line, self.name = plant, line, name
        self.sections = plant.station.sections_of(line)
        self.stored = {way: plant.stored_relay("line", name, way) for way in (Orientation.OUT, Orientation.IN)}
        self.asks = board.relay(f"line {name} has asked for the orientation")
        self.consents = board.relay(f"line {name} has consented")
        self.cancelled_by = {verb: board.relay(f"line {name} is under {verb}") for verb in CANCELLATIONS[line.block]}
        self.cancelled = board.any(self.cancelled_by.values())
        self.alive = plant.on[Terminal("line", name, ALIVE)]
        self.exit_set = exit_is_set(plant, locks, line)
        self.clear = board.all(sections.clear[section] for section in self.sections)
        self.neighbour_cancelled = board.any(map(self.hears, CANCELLATIONS[line.block]))

    def hears(self, bit: str) -> Wire:
        if bit not in bits_heard(self.line):
            return self._plant.board.false
        return self._plant.on[Terminal("line", self.name, bit)] & self.alive

    def last_heard_without(self, bit: str) -> Wire:
        """The neighbour has withheld this. A lost link does not lift that."""
        withheld = self.alive & self._plant.off[Terminal("line", self.name, bit)]
        return self._plant.board.relay(f"line {self.name} neighbour withholds {bit}").latches(
            withheld, off=self.hears(bit)
        )

    def tell(self, bit: str, wire: Wire) -> None:
        if bit in bits_sent(self.line):
            self._plant.outputs[Terminal("line", self.name, bit)] = wire & self._plant.resumed

    def not_cancelled(self, rule: str) -> Condition:
        return self._plant.need(rule, ~self.cancelled, "the block of line {} is cancelled until DAFBL", self.name)


def exit_is_set(plant: Plant, locks: Locks, line: Line) -> Wire:
    return plant.board.any(locks.live[route] for route in plant.plan.routes_to[line])
