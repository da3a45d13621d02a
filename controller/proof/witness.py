"""Property 19: every route can be set and cleared. The witness is a run of the circuit itself, in a faultless field."""

from __future__ import annotations

from collections.abc import Iterator

from controller.channel.merging import bits_of
from controller.circuit.ripple import RippleEvaluator
from controller.rules.conditions import Reason
from controller.rules.interlocking import Interlocking
from controller.station import line_link
from controller.station.aspects import MAIN_LAMPS, WHITE
from controller.station.model import Block, Position
from controller.station.plan import Terminal
from controller.station.routes import Kind, Route

CYCLE_MS = 50
#: A circuit that is still changing after so many steps counts as settled, and is judged as it stands.
MOST_STEPS = 200
#: An obliging neighbour has none of these on, but that it consents when it is asked.
_UNSAID = (line_link.ASKS, line_link.CONSENTS, "AFBL", "AFBLE", "AFBLI")


def unusable_routes(logic: Interlocking) -> Iterator[str]:
    """Each is set alone, on the station as the release of the one before has left it."""
    run = _Run(logic)
    run.give("RESUME")
    for line in (line for line in logic.plan.station.lines.values() if line.block is not Block.NONE):
        run.give(f"SOBB {line.name}")
    for route in logic.plan.routes:
        if refusals := run.give(route.command):
            yield f"{route.command} is refused: {refusals[0]}"
            continue
        if not run.clears(route):
            reasons = logic.explain("signal", route.start.name, run.evaluator.value)
            yield f"{route.command} does not clear its signal{f': {reasons[0]}' if reasons else ''}"
        run.give(f"DFP {route.start.name}")
        if run.is_set(route):
            yield f"{route.command} is not released by DFP"


class _Run:
    def __init__(self, logic: Interlocking) -> None:
        self._logic, self._plan, self.evaluator = logic, logic.plan, RippleEvaluator(logic.circuit)
        self._input_at = {terminal: index for index, terminal in enumerate(self._plan.inputs)}
        self._output_at = {terminal: index for index, terminal in enumerate(self._plan.outputs)}
        self._field = (1 << len(self._plan.outputs)) - 1
        self._on = self._outputs = 0
        for terminal in self._plan.inputs:
            rests_on = terminal.function not in (*_UNSAID, Position.MINUS)
            self._put(terminal, terminal.function in ("red", "blue") if terminal.kind == "signal" else rests_on)
        self._settle()

    def _put(self, terminal: Terminal, on: bool) -> None:
        bit = 1 << self._input_at[terminal]
        self._on = self._on | bit if on else self._on & ~bit

    def _answer(self, output: Terminal, on: bool) -> None:
        """Each device does at once what its output asks."""
        kind, name, function = output
        if kind == "signal":
            self._put(Terminal(kind, name, function.removesuffix("-off")), on != function.endswith("-off"))
        elif kind == "crossing":
            self._put(Terminal(kind, name, "closed"), not on)
        elif kind == "point" and on:
            for position in Position:
                self._put(Terminal(kind, name, position), position == function)
        elif kind == "line" and function == line_link.ASKS:
            self._put(Terminal(kind, name, line_link.CONSENTS), on)

    def _step(self, commands: int, elapsed_ms: int) -> bool:
        """Whether the field has had anything to answer."""
        count, before = len(self._plan.inputs), self._on
        off = self._on ^ ((1 << count) - 1)
        outputs = self.evaluator.step(self._on | off << count | commands, elapsed_ms) & self._field
        for index in bits_of(outputs ^ self._outputs):
            self._answer(self._plan.outputs[index], bool(outputs >> index & 1))
        self._outputs = outputs
        return self._on != before

    def _settle(self) -> None:
        """Until the field has answered and every timer has run out."""
        wait_ms: int | None = CYCLE_MS
        for _ in range(MOST_STEPS):
            if wait_ms is not None:
                wait_ms = 0 if self._step(0, max(wait_ms, CYCLE_MS)) else self.evaluator.idle_ms

    def give(self, text: str) -> list[Reason]:
        """Why it was refused, if it was."""
        logic, request = self._logic, self._logic.decode(text)
        self._step(logic.input_bits([*(command.given for command in request.commands), *request.modifiers]), CYCLE_MS)
        accepted = request.commands and all(self.evaluator.value(each.accepted.literal) for each in request.commands)
        refusals = [] if accepted else logic.refusals(request, self.evaluator.value)
        self._settle()
        return refusals

    def is_set(self, route: Route) -> bool:
        return self.evaluator.value(self._logic.drawing.locks.live[route].literal)

    def clears(self, route: Route) -> bool:
        lamps = (WHITE,) if route.kind is Kind.SHUNT else MAIN_LAMPS
        lit = (self._output_at.get(Terminal("signal", route.start.name, lamp)) for lamp in lamps)
        return self.is_set(route) and any(index is not None and self._outputs >> index & 1 for index in lit)
