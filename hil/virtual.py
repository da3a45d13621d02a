"""A bench in one process and in virtual time: both channels' executors, and the field."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

from controller.channel.executor import Executor
from controller.channel.messages import Answer, Event, Order, Outcome, Reading, Reason, Side, Stored, Verdict
from controller.channel.stored import merge, oriented
from controller.channel.trace import Tracer
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.model import Orientation
from controller.station.plan import Plan, Terminal
from hil.bench import BenchFailure, normal_orientations
from hil.evaluators import fresh_evaluator
from hil.field import Field
from hil.field.actions import apply_action

CYCLE_MS = 100
MOST_EVENTS = 100_000
OPERATOR = "scenario"
MOST_CYCLES_TO_ANSWER = 20


class Recorder(Protocol):
    """It is given channel A's outcomes, with their steps."""

    def begin_run(self) -> None: ...

    def record(self, outcome: Outcome, bench_ms: int) -> None: ...


def run_cycle(
    executors: Mapping[Side, Executor], readings: Mapping[Side, Reading], elapsed_ms: int, now_ms: int
) -> dict[Side, Outcome]:
    """One cycle of a station's two channels, with their two exchanges."""
    offers = {side: executors[side].offer(readings[side], elapsed_ms, now_ms) for side in Side}
    results = {side: executors[side].evaluate(offers[side.partner]) for side in Side}
    return {side: executors[side].conclude(results[side.partner]) for side in Side}


def quiet_cycles(field: Field, executors: Iterable[Executor], most: int) -> int:
    """A jump ends short of the next timer or event, so that it is seen in a cycle of the usual length."""
    idle_ms = [field.idle_ms, *(executor.idle_ms for executor in executors)]
    return min([most, *((ms - 1) // CYCLE_MS for ms in idle_ms if ms is not None)])


class VirtualBench:
    """It implements `hil.bench.Bench`. With `jumps` off it runs every cycle, even while nothing changes."""

    def __init__(
        self,
        logic: Interlocking,
        orientations: Mapping[str, Orientation] | None = None,
        *,
        jumps: bool = True,
        recorder: Recorder | None = None,
    ) -> None:
        self.logic = logic
        self.field = Field(logic.plan)
        self.events: deque[tuple[int, Event]] = deque(maxlen=MOST_EVENTS)  # channel A's, with the field's time
        self.executors: dict[Side, Executor] = {}
        self.outputs = 0  # of both channels in series
        self._jumps, self._recorder = jumps, recorder
        self._numbers = itertools.count(1)
        self._all_inputs = (1 << len(logic.plan.inputs)) - 1
        self._stale = dict.fromkeys(Side, 0)
        self._inverted = dict.fromkeys(Side, 0)
        self._disturbed = True  # something changed that no executor has seen yet
        lines = normal_orientations(logic.plan.station) if orientations is None else orientations
        self._stored: dict[Side, Stored] = dict.fromkeys(Side, oriented(lines))
        self.restart()

    @property
    def plan(self) -> Plan:
        return self.logic.plan

    def act(self, action: Mapping[str, Any]) -> None:
        apply_action(self.field, action)

    def command(self, text: str) -> Answer:
        a, b = self.order(text)
        if a.verdict is Verdict.CONFIRM:
            a, b = self.order(text, (a.challenge or "", b.challenge or ""))
        return a

    def order(self, text: str, challenges: tuple[str, str] | None = None) -> tuple[Answer, Answer]:
        """Hand one order to both channels, and run until both have answered it."""
        order = Order(f"order-{next(self._numbers)}", text, OPERATOR, challenges)
        for executor in self.executors.values():
            executor.submit(order, self.field.now_ms)
        answers: dict[Side, Answer] = {}
        for _ in range(MOST_CYCLES_TO_ANSWER):
            answers.update((side, answer) for side, answer in self._cycle(CYCLE_MS) if answer.id == order.id)
            if len(answers) == len(Side):
                if answers[Side.A].verdict is not answers[Side.B].verdict:
                    raise BenchFailure(f'the channels answered "{answers[Side.A]}" and "{answers[Side.B]}"')
                return answers[Side.A], answers[Side.B]
        raise BenchFailure(f"a channel did not answer {text}")

    def wait(self, ms: int) -> None:
        """Rounded up to whole cycles."""
        cycles = -(-ms // CYCLE_MS)
        self._disturbed = True
        while cycles > 0:
            step = max(1, self._quiet_cycles(cycles))
            self._cycle(step * CYCLE_MS)
            cycles -= step

    def restart(self) -> None:
        self.outputs = 0
        self.field.apply(0)
        stored = merge(self._stored[Side.A], self._stored[Side.B])
        self._stored = dict.fromkeys(Side, stored)
        tracers = {Side.A: Tracer()} if self._recorder else {}
        self.executors = {
            side: Executor(self.logic, side, stored, self._challenge, tracers.get(side), build=fresh_evaluator)
            for side in Side
        }
        if self._recorder:
            self._recorder.begin_run()

    def status(self) -> Mapping[str, Any]:
        a, b = self.executors.values()
        return {**a.status(), "fault": a.fault or b.fault}

    @property
    def is_harmed(self) -> bool:
        return bool(self.field.accidents) or any(executor.fault for executor in self.executors.values())

    def explain(self, kind: str, name: str) -> Sequence[Reason]:
        return self.executors[Side.A].explain(kind, name)

    def snapshot(self) -> Mapping[str, Any]:
        return self.field.snapshot()

    def distort(self, side: Side, *, stale: Iterable[Terminal] = (), inverted: Iterable[Terminal] = ()) -> None:
        """From now on this channel gets no fresh value of some inputs, and the wrong one of others.

        Each call replaces the one before, so `distort(side)` mends the channel.
        """
        self._stale[side], self._inverted[side] = self._mask(stale), self._mask(inverted)

    def distort_input(self, side: Side, terminal: Terminal, *, stale: bool = False, inverted: bool = False) -> None:
        """The same for one input, whatever is wrong with the others. With neither flag it is mended."""
        bit = self._mask([terminal])
        self._stale[side] = self._stale[side] & ~bit | (bit if stale else 0)
        self._inverted[side] = self._inverted[side] & ~bit | (bit if inverted else 0)

    def _mask(self, terminals: Iterable[Terminal]) -> int:
        mask = 0
        for terminal in terminals:
            if terminal not in self.plan.inputs:
                raise BadInput(f"the station has no input {' '.join(terminal)}.")
            mask |= 1 << self.plan.inputs.index(terminal)
        return mask

    def _challenge(self) -> str:
        """Nobody hostile is on this bench, and a run must be repeatable."""
        return f"challenge-{next(self._numbers)}"

    def _quiet_cycles(self, most: int) -> int:
        if self._disturbed or not self._jumps:
            return 0
        return quiet_cycles(self.field, self.executors.values(), most)

    def _cycle(self, elapsed_ms: int) -> list[tuple[Side, Answer]]:
        self._disturbed = False
        self.field.advance(elapsed_ms)
        inputs, now_ms = self.field.inputs(), self.field.now_ms
        outcomes = run_cycle(self.executors, {side: self._reading(side, inputs) for side in Side}, elapsed_ms, now_ms)
        self.outputs = outcomes[Side.A].outputs & outcomes[Side.B].outputs
        self.field.apply(self.outputs)
        self._stored.update((side, outcome.store) for side, outcome in outcomes.items() if outcome.store is not None)
        self.events.extend((now_ms, event) for event in outcomes[Side.A].events)
        if self._recorder:
            self._recorder.record(outcomes[Side.A], now_ms)
        return [(side, answer) for side, outcome in outcomes.items() for answer in outcome.answers]

    def _reading(self, side: Side, inputs: int) -> Reading:
        return Reading(inputs ^ self._inverted[side], self._all_inputs & ~self._stale[side])
