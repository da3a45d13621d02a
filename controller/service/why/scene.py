"""The circuit at one recorded cycle, and the way back from any of its changes to what set it off."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from controller.circuit.model import Input, Relay, Timer
from controller.rules.conditions import Condition, Need, failing
from controller.service.journal.past import cycles_up_to
from controller.service.journal.reader import Journal
from controller.service.journal.record import Record
from controller.service.journal.rerun import DAMAGE, Logics, Rerun, damaged, step_of

#: A cause reaches an output through a few relays, and so a few cycles, at most.
_CYCLES_BEFORE = 12


class NotRecorded(Exception):
    """A gap, or retention, has taken what is needed to run this cycle again."""


@dataclass(frozen=True)
class Root:
    """An input that changed, or a timer that ran out."""

    source: Input | Timer
    number: int  # among the circuit's inputs or timers
    cycle: Record


class Scene:
    """It holds until the next is made, since they share an evaluator."""

    def __init__(self, journal: Journal, logics: Logics, cycle: Record) -> None:
        self.cycle = cycle
        self._cycles = cycles_up_to(journal, cycle, _CYCLES_BEFORE)
        if not self._cycles:
            raise NotRecorded
        self.recorded = logics.of(journal, self._cycles[0].name)
        self.logic = self.recorded.logic
        self._moves: dict[int, list[int]] = {}  # by node, the places in `_cycles` at which it was inverted
        try:
            self.rerun = Rerun(self.recorded, step_of(self._cycles[0]), self.recorded.evaluator)
            for place, record in enumerate(self._cycles[1:], 1):
                self.rerun.advance(step := step_of(record))
                for node in () if step.ended else self.rerun.evaluator.moved:
                    self._moves.setdefault(node, []).append(place)
        except DAMAGE:
            raise damaged(journal, cycle) from None
        self.probe = self.rerun.evaluator.value

    def failing(self, kind: str, name: str) -> list[Condition]:
        return self.lost(self.logic.needs_of(kind, name, self.probe))

    def lost(self, needs: Iterable[Need]) -> list[Condition]:
        return failing(needs, self.probe)

    def just_changed(self, literal: int) -> bool:
        return self._moved(literal >> 1, len(self._cycles) - 1)

    def roots(self, literal: int) -> list[Root]:
        """What changed this wire in this cycle, the earliest first."""
        waiting = [(literal >> 1, len(self._cycles) - 1)]
        seen, roots = set(waiting), []
        for node, place in waiting:
            if root := self._root(node, place):
                roots.append(root)
                continue
            behind = [each for each in self._behind(node, place) if each not in seen]
            seen.update(behind)
            waiting += behind
        return sorted(dict.fromkeys(roots), key=lambda root: root.cycle.id)

    def _root(self, node: int, place: int) -> Root | None:
        number, source = self._sources.get(node, (0, None))
        on = self._value(2 * node, place)
        if isinstance(source, Input):
            # A command lasts for one cycle, so its end is no news of its own.
            is_command = number >= 2 * len(self.logic.plan.inputs)
            return Root(source, number, self._cycles[place - (is_command and not on)])
        if not (isinstance(source, Timer) and on):
            return None
        # A timer that only steadies an input is no cause of its own.
        steadied, changes = source.coil >> 1, self._moves.get(source.coil >> 1, [])
        if isinstance(self._sources.get(steadied, (0, None))[1], Input) and changes and changes[0] < place:
            return self._root(steadied, changes[bisect_left(changes, place) - 1])
        return Root(source, number, self._cycles[place])

    def _behind(self, node: int, place: int) -> Iterator[tuple[int, int]]:
        """The changes that made this one."""
        _, source = self._sources.get(node, (0, None))
        if isinstance(source, Relay | Timer):
            if self._moved(source.coil >> 1, place - 1):
                yield source.coil >> 1, place - 1
            return
        on = self._value(2 * node, place)
        for operand in self.logic.circuit.operands[node]:
            if self._moved(operand >> 1, place) and self._value(operand, place) == on:
                yield operand >> 1, place

    def _moved(self, node: int, place: int) -> bool:
        return place in self._moves.get(node, ())

    def _value(self, literal: int, place: int) -> bool:
        moves = self._moves.get(literal >> 1, [])
        return self.probe(literal) ^ bool((len(moves) - bisect_left(moves, place + 1)) % 2)

    @cached_property
    def _sources(self) -> dict[int, tuple[int, Input | Relay | Timer | None]]:
        circuit = self.logic.circuit
        groups: tuple[Sequence[Input | Relay | Timer], ...] = (circuit.inputs, circuit.relays, circuit.timers)
        return {each.node: (number, each) for group in groups for number, each in enumerate(group)}
