"""One channel's cycle, as a pure function of its state, the two channels' inputs and the time.

A cycle is `offer`, `evaluate`, `conclude`; between them the caller exchanges the messages with the partner.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from controller.channel import picture
from controller.channel.desk import Desk, Waiting
from controller.channel.flicker import FlickerAlarms
from controller.channel.guard import REPORTED, Guard
from controller.channel.merging import InputMerger, SharedClock, bits_of
from controller.channel.messages import Event, Offer, Order, Outcome, Reading, Reason, Result, Side, Stored
from controller.channel.rbc_report import Permissions
from controller.channel.trace import Evaluated, Tracer
from controller.circuit.bulk import in_bulk
from controller.circuit.model import Circuit, Evaluator
from controller.rules.conditions import Indication
from controller.rules.interlocking import Interlocking
from controller.station.model import Orientation

_NO_RESULT = Result(b"", b"")


@dataclass(frozen=True)
class _Cycle:
    """What was computed, and may take effect once the partner has computed the same."""

    result: Result
    done: Evaluated
    waiting: Waiting | None
    refusals: Sequence[Reason]
    veto: str | None
    for_rbc: int
    sensed: tuple[int, int, int]  # the field's inputs that are on, off, and stale or disputed


@in_bulk()
def build_evaluator(side: Side, circuit: Circuit) -> Evaluator:
    # Each channel imports only its own.
    if side is Side.A:
        from controller.circuit.scan import ScanEvaluator

        return ScanEvaluator(circuit)
    from controller.circuit.ripple import RippleEvaluator

    return RippleEvaluator(circuit)


class Executor:
    """With a tracer, its outcomes carry steps for the journal. `place` says in an alarm where an input is wired."""

    def __init__(
        self,
        logic: Interlocking,
        side: Side,
        stored: Stored,
        challenge: Callable[[], str],
        tracer: Tracer | None = None,
        place: picture.Place = picture.nowhere,
        build: Callable[[Side, Circuit], Evaluator] = build_evaluator,
    ) -> None:
        self.logic, self.side = logic, side
        self._tracer, self._place = tracer, place
        self.evaluator = build(side, logic.circuit)
        self.fault: str | None = None
        self.stored = stored
        self._desk = Desk(logic, side, challenge)
        self._permissions = Permissions(logic)
        reported = [(kind, name, REPORTED + state) for kind, name, state in self._permissions.names]
        judged = [*logic.plan.outputs, *reported]
        self._guard = Guard(logic.plan.station, logic.plan.inputs, judged, stored.relays, self._is_locked)
        #: The permissions for the RBC that the guard has passed in the last cycle. None if that gave no outputs.
        self.passed_for_rbc = 0
        self._field_outputs = (1 << len(logic.plan.outputs)) - 1
        self._inputs = InputMerger()
        self._flickers = FlickerAlarms(logic.plan, place)
        self._clock = SharedClock()
        self._offer = Offer(Reading(0, 0), 0, (), None)
        self._cycle: _Cycle | None = None
        self._commanded = True
        self._shown = 0
        self._disputed = 0
        self._agreed = Evaluated(b"", 0, False, 0, 0)
        self._events: list[Event] = []
        for name in sorted(stored.relays):
            if name in logic.stored_relays:
                self.evaluator.flip(logic.stored_relays[name])
            elif name[0] != "line" or name[2] not in tuple(Orientation):  # a line with no block keeps none
                meaning = f"{name[0]} {name[1]} is stored as {name[2]}, but the station no longer has it; it is kept"
                self._events.append(Event(name[0], name[1], "orphaned", True, meaning))

    def submit(self, order: Order, now_ms: int) -> None:
        self._desk.submit(order, now_ms)

    def trip(self, reason: str) -> None:
        """Latch safe until a restart. The first cause is the one that is kept."""
        if self.fault is None:
            self.fault, self.passed_for_rbc = reason, 0
            self._events.append(Event("channel", self.side.name, "latched", True, f"latched safe: {reason}"))

    def audit(self) -> None:
        """Between two cycles. It finds damage that the comparison would show only when a route comes to need it."""
        if not self.evaluator.audit():
            self.trip("its circuit is damaged in memory")

    def offer(self, reading: Reading, elapsed_ms: int, now_ms: int) -> Offer:
        self._offer = Offer(reading, self._clock.offer_ms(elapsed_ms), self._desk.offer(now_ms), self.fault)
        return self._offer

    def evaluate(self, theirs: Offer) -> Result:
        self._cycle = None
        if theirs.fault is not None:
            self.trip(f"channel {self.side.partner.name} reports: {theirs.fault}")
        elapsed_ms = self._clock.agree_ms(self._offer.elapsed_ms, theirs.elapsed_ms)
        if self._clock.adrift:
            self.trip("the clocks of the two channels have drifted apart")
        if self.fault is not None:
            return _NO_RESULT
        a, b = (self._offer, theirs) if self.side is Side.A else (theirs, self._offer)
        on, off = self._inputs.merge(a.reading, b.reading, elapsed_ms)
        waiting = self._desk.next(a.orders, b.orders, elapsed_ms)
        inputs = on | off << len(self.logic.plan.inputs) | self._command_bits(waiting)
        self._commanded = waiting is not None

        # The state is compared on both sides of the step, since the step may overwrite a damaged relay.
        before = self.evaluator.state()
        idle_ms = self.evaluator.idle_ms if self._tracer else None
        outputs = self.evaluator.step(inputs, elapsed_ms)
        done = Evaluated(before, elapsed_ms, idle_ms is not None and idle_ms <= elapsed_ms, inputs, outputs)
        state = hashlib.sha256(before)
        state.update(self.evaluator.state() + _as_bytes(inputs))
        result = Result(state.digest(), hashlib.sha256(_as_bytes(outputs)).digest())

        refusals = self.logic.refusals(waiting.request, self.evaluator.value) if waiting else []
        words = waiting.request.text.split() if waiting and waiting.takes_effect and not refusals else []
        via = self._signals_passed(waiting) if waiting and words else []
        for_rbc = self._permissions.of(outputs >> len(self.logic.plan.outputs))
        judged = outputs & self._field_outputs | for_rbc << len(self.logic.plan.outputs)
        veto = self._guard.veto(on, off, words, elapsed_ms, judged, via)
        unread = ~(a.reading.fresh & b.reading.fresh) | self._inputs.held
        self._cycle = _Cycle(result, done, waiting, refusals, veto, for_rbc, (on, off, unread))
        return result

    def _is_locked(self, section: str) -> bool:
        return self.evaluator.value(
            self.logic.drawing.plant.indications[Indication("section", section, "locked")].literal
        )

    def _signals_passed(self, waiting: Waiting) -> list[str]:
        """Where each later part of a combined shunting route starts (CHAIN-1)."""
        offered = self.logic.drawing.plant.commands.items()
        return [words[1] for part in waiting.request.commands[1:] for words, each in offered if each is part]

    def _command_bits(self, waiting: Waiting | None) -> int:
        if waiting is None:
            return 0
        given = [command.given for command in waiting.request.commands] if waiting.takes_effect else []
        return self.logic.input_bits([*given, *waiting.request.modifiers])

    def conclude(self, theirs: Result) -> Outcome:
        cycle, self._cycle = self._cycle, None
        if cycle is None:
            self.trip("a cycle was concluded that was not evaluated")
        elif theirs == _NO_RESULT:
            self.trip(f"channel {self.side.partner.name} has latched safe")
        elif theirs.state != cycle.result.state:
            self.trip("the states of the two channels differ")
        elif theirs.outputs != cycle.result.outputs:
            self.trip("the outputs of the two channels differ")
        elif cycle.veto is not None:
            self.trip(f"the guard vetoed the logic: {cycle.veto}")
        if cycle is None or self.fault is not None:
            return self._outcome_without_outputs(f"the interlocking has latched safe: {self.fault}")

        self._agreed = done = cycle.done
        self.passed_for_rbc = cycle.for_rbc
        changes = self._show(done.outputs >> len(self.logic.plan.outputs))
        self._events += self._flickers.step(*cycle.sensed, done.elapsed_ms)
        store = self._store(changes, self._answer(cycle.waiting, cycle.refusals))
        events = self._take_events()
        step = self._tracer.step(done, eventful=bool(events)) if self._tracer else None
        return Outcome(done.outputs & self._field_outputs, self._desk.take_answers(), events, store, step)

    def without_partner(self, now_ms: int) -> Outcome:
        self._desk.offer(now_ms)
        latched = f"the interlocking has latched safe: {self.fault}"
        return self._outcome_without_outputs(latched if self.fault else "the other channel is not there")

    def _outcome_without_outputs(self, why: str) -> Outcome:
        self._desk.refuse_all(Reason("START-3", why))
        self.passed_for_rbc = 0
        step = None
        if self._tracer is not None and self.fault is not None:
            step, self._tracer = self._tracer.end(self.fault), None
        return Outcome(0, self._desk.take_answers(), self._take_events(), step=step)

    def _take_events(self) -> tuple[Event, ...]:
        events, self._events = tuple(self._events), []
        return events

    def _show(self, shown: int) -> list[Event]:
        changes, held = picture.changes(self.logic, self._shown, shown, self._place), self._inputs.held
        self._events += changes
        self._events += (
            picture.dispute(self.logic, bit, bool(held >> bit & 1), self._place)
            for bit in bits_of(held ^ self._disputed)
        )
        self._shown, self._disputed = shown, held
        return changes

    def _answer(self, waiting: Waiting | None, refusals: Sequence[Reason]) -> str | None:
        """Answer this cycle's order, and return its verb if it is to be counted (CMD-2)."""
        if waiting is None:
            return None
        if refusals:
            self._desk.refuse(waiting, refusals)
            return None
        self._desk.accept(waiting)
        return waiting.request.verb if waiting.confirmed else None

    def _store(self, changes: list[Event], counted: str | None) -> Stored | None:
        kept = {
            name: each.on
            for each in changes
            if (name := (each.kind, each.name, each.state)) in self.logic.stored_relays
        }
        if not kept and counted is None:
            return None
        relays = (self.stored.relays - kept.keys()) | {name for name, on in kept.items() if on}
        counters = Counter(dict(self.stored.counters)) + Counter([counted] if counted else [])
        before, self.stored = self.stored, Stored(frozenset(relays), tuple(sorted(counters.items())))
        return None if self.stored == before else self.stored

    @property
    def idle_ms(self) -> int | None:
        if self.fault is not None:
            return 0 if self._desk.busy else None
        if self._commanded or self._desk.busy or self._inputs.is_timing:
            return 0
        idle_ms = (self.evaluator.idle_ms, self._guard.idle_ms, self._flickers.idle_ms)
        return min((ms for ms in idle_ms if ms is not None), default=None)

    @property
    def in_hold(self) -> bool:
        return not self.evaluator.value(self.logic.drawing.plant.resumed.literal)

    def status(self) -> dict[str, Any]:
        """While it is latched safe, this is the last state on which both channels agreed."""
        shown = picture.status(self.logic, self._shown, self._disputed, self._place)
        return {
            **shown,
            "hold": shown["hold"] or not self._shown,
            "alarms": [*shown["alarms"], *self._flickers.alarms()],
            "fault": self.fault,
            "counters": dict(self.stored.counters),
        }

    def details(self) -> dict[str, Any]:
        """What a panel shows beside the status."""
        lamps = picture.lamps(self.logic, self._agreed.inputs)
        return {"lamps": lamps, "timers": picture.timers(self.logic, self.evaluator.state())}

    def bits(self) -> dict[str, int]:
        """This channel's own reading, the merged one, and the outputs, over the plan's terminals."""
        count, inputs, reading = len(self.logic.plan.inputs), self._agreed.inputs, self._offer.reading
        on, off = inputs & (1 << count) - 1, inputs >> count & (1 << count) - 1
        outputs = self._agreed.outputs & self._field_outputs
        return {"values": reading.values, "fresh": reading.fresh, "on": on, "off": off, "outputs": outputs}

    def explain(self, kind: str, name: str) -> list[Reason]:
        if self.fault is not None:
            return [Reason("START-3", f"the interlocking has latched safe: {self.fault}")]
        return self.logic.explain(kind, name, self.evaluator.value)


def _as_bytes(bits: int) -> bytes:
    return bits.to_bytes((bits.bit_length() + 7) // 8, "little")
