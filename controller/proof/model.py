"""The running circuit as the prover sees it, on a board of its own where the properties are drawn beside it.

Two things become free inputs: whether a running timer has expired, and what was stored before the start. The result
has only inputs, gates and relays that start false, which is all that an AIGER file can hold.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from controller.circuit.board import Board, Wire
from controller.circuit.model import Timer
from controller.rules.interlocking import Interlocking
from controller.station.model import Lie
from controller.station.plan import Terminal
from controller.station.routes import Kind


@dataclass(frozen=True, eq=False)
class Claim:
    """Something that is to hold in every cycle. `broken` says, in railway words, what it means if it does not."""

    holds: Wire
    broken: str


class Model:
    def __init__(self, logic: Interlocking, board: Board) -> None:
        self.logic, self.plan, self.station = logic, logic.plan, logic.plan.station
        self.drawing, self.plant = logic.drawing, logic.drawing.plant
        self.board = board
        self._shown = {each[:3]: wire for each, wire in self.plant.indications.items()}  # alarms too
        circuit = logic.circuit
        self._copy = [0] * len(circuit.operands)
        #: For each timer, and each stored relay, the free input that stands for it.
        self.expiries = {timer: board.input(f"{timer.name} expires") for timer in circuit.timers}
        self.stored = {name: board.input(f"{' '.join(name)} was stored") for name in logic.stored_relays}
        stored_at = {logic.stored_relays[name]: wire for name, wire in self.stored.items()}
        first_cycle = ~board.previous("started", board.true)

        for each in circuit.inputs:
            self._copy[each.node] = board.input(each.name).literal
        relays = [board.relay(relay.name) for relay in circuit.relays]
        for index, relay in enumerate(circuit.relays):
            self._copy[relay.node] = (relays[index] | (first_cycle & stored_at.get(index, board.false))).literal
        running = [board.relay(f"{timer.name} runs") for timer in circuit.timers]
        for timer, contact in zip(circuit.timers, running, strict=True):
            self._copy[timer.node] = (contact & self.expiries[timer]).literal
        for node, operands in enumerate(circuit.operands):
            if operands:
                self._copy[node] = board.gate({self._copy[each >> 1] ^ (each & 1) for each in operands})

        self._delayed: dict[int, Wire] = {board.false.literal: board.false}
        self._twins: list[tuple[Wire, Wire]] = []
        self._borrowed: set[int] = set()
        coils = [relay.coil for relay in circuit.relays] + [timer.coil for timer in circuit.timers]
        for literal, contact in zip(coils, relays + running, strict=True):
            contact.follows(coil := self.of_literal(literal))
            if (twin := self._delayed.setdefault(coil.literal, contact)) is not contact:
                self._twins.append((twin, contact))
        self.operator_inputs = [self.of_literal(2 * each.node) for each in circuit.inputs[2 * len(self.plan.inputs) :]]
        self.assumed = tuple(self._assumptions())

    def _assumptions(self) -> Iterable[Wire]:
        """What the executor guarantees: no input is both on and off, and there is one command a cycle.

        A combined route is one command, though it gives several shunting routes. These share no section.
        """
        yield from (~(self.on(terminal) & self.off(terminal)) for terminal in self.plan.inputs)
        over: dict[str, list[Wire]] = {}
        for route in self.plan.routes:
            for name in route.sections if route.kind is Kind.SHUNT else ():
                over.setdefault(name, []).append(self.given(*route.words))
        yield from map(self.at_most_one, over.values())
        shunting = self.board.any(self.given(*words) for words in self.plant.commands if words[0] == "SHUNT")
        yield self.at_most_one(
            [shunting, *(self.given(*words) for words in self.plant.commands if words[0] != "SHUNT")]
        )

    def is_brief(self, timer: Timer) -> bool:
        """It only steadies a track circuit, so its running out is not worth telling."""
        return timer.name.startswith("section ")

    def of(self, wire: Wire) -> Wire:
        """A wire of the running circuit."""
        return self.of_literal(wire.literal)

    def of_literal(self, literal: int) -> Wire:
        return Wire(self.board, self._copy[literal >> 1] ^ (literal & 1))

    def on(self, terminal: Terminal) -> Wire:
        return self.of(self.plant.on[terminal])

    def off(self, terminal: Terminal) -> Wire:
        return self.of(self.plant.off[terminal])

    def output(self, kind: str, name: str, function: str) -> Wire:
        wire = self.plant.outputs.get(Terminal(kind, name, function))
        return self.board.false if wire is None else self.of(wire)

    def shown(self, kind: str, name: str, state: str) -> Wire:
        return self.of(self._shown[kind, name, state])

    def given(self, *words: str) -> Wire:
        command = self.plant.commands.get(words)
        return self.board.false if command is None else self.of(command.given)

    def reads_clear(self, section: str) -> Wire:
        return self.on(Terminal("section", section, "clear"))

    def reads_occupied(self, section: str) -> Wire:
        return self.off(Terminal("section", section, "clear"))

    def reads(self, lie: Lie) -> Wire:
        """The point reports this position, and not the other."""
        return self.on(Terminal("point", *lie)) & self.off(Terminal("point", *lie.other))

    def before(self, wire: Wire) -> Wire:
        """The wire in the cycle before. A relay that already follows it serves, since both start false."""
        if wire.literal not in self._delayed:
            self._delayed[wire.literal] = self.board.previous("the cycle before", wire)
        self._borrowed.add(self._delayed[wire.literal].literal)
        return self._delayed[wire.literal]

    def twins(self) -> list[tuple[Wire, Wire]]:
        """Pairs of relays with one coil, of which `before` has used the first."""
        return [(one, other) for one, other in self._twins if one.literal in self._borrowed]

    def at_most_one(self, wires: Iterable[Wire]) -> Wire:
        """Drawn as a tree, so that it adds few levels to the circuit."""
        level, clashes = list(wires), list[Wire]()
        while len(level) > 1:
            pairs = list(zip(level[::2], level[1::2], strict=False))
            clashes += (one & other for one, other in pairs)
            level = [one | other for one, other in pairs] + level[2 * len(pairs) :]
        return ~self.board.any(clashes)
