"""Seeded shifts on a line of two stations. Each starts afresh, and ends with proof that the line works both ways."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from controller.rules.interlocking import Interlocking
from hil.bench import SETTLE_MS, BenchFailure
from hil.line.bench import BOTH, resume_both
from hil.line.dispatch import Dispatch
from hil.line.duty import Duty, LineFailed
from hil.line.troubles import Troubles
from hil.line.virtual import VirtualLine
from hil.simulation.shift import SPELL_MS, Shift, shifts
from hil.simulation.tally import CHECKS, Tally
from hil.virtual import CYCLE_MS

CLOSING_STEP_MS = 5000
CLOSING_LIMIT_MS = 3_600_000


@dataclass(frozen=True)
class LineFailure:
    shift: Shift
    cause: str
    last_steps: tuple[str, ...]


def simulate_line(one: Interlocking, other: Interlocking, seed: int, hours: float, tally: Tally) -> LineFailure | None:
    """It stops at the first failure."""
    for shift in shifts(seed, hours):
        random = Random(f"{shift.seed} {shift.number}")
        duty = Duty(VirtualLine(one, other, random), tally)
        dispatch = Dispatch(duty, random)
        troubles = Troubles(duty, random)
        try:
            resume_both(duty.bench)
            _work(duty, dispatch, troubles, random, shift.length_ms)
            _close(duty, dispatch, troubles)
        except (LineFailed, BenchFailure) as failed:
            duty.note("it fails")
            return LineFailure(shift, str(failed), tuple(duty.steps))
    return None


def _work(duty: Duty, dispatch: Dispatch, troubles: Troubles, random: Random, length_ms: int) -> None:
    began_ms = duty.field.now_ms
    try:
        for spell_ms in range(0, length_ms, SPELL_MS):
            # Calm spells let trains cross undisturbed; in rough ones troubles meet.
            chances: tuple[tuple[Callable[[], object], float], ...] = (
                (lambda: dispatch.bring_a_train(random.choice(BOTH), random.randrange(len(duty.plan.ends))), 0.03),
                (dispatch.attend, 1),
                (dispatch.halt_a_train, random.choice([0, 0.02])),
                (dispatch.tidy, 0.3),
                (troubles.give_any_command, random.choice([0.02, 0.1, 0.5])),
                (troubles.cancel_the_block, random.choice([0, 0.01, 0.05])),
                (lambda: troubles.undo(0.3), 0.3),
                (troubles.disturb_a_link, random.choice([0, 0.02, 0.1])),
                (troubles.mend_links, 1),
                (troubles.restart, random.choice([0, 0, 0.005])),
            )
            while duty.field.now_ms - began_ms < min(spell_ms + SPELL_MS, length_ms):
                duty.wait(random.choice([random.randint(1, 10), random.randint(1, 60)]) * CYCLE_MS)
                for act, chance in chances:
                    if random.random() < chance:
                        act()
    finally:
        duty.tally.simulated_ms += min(duty.field.now_ms - began_ms, length_ms)


def _close(duty: Duty, dispatch: Dispatch, troubles: Troubles) -> None:
    """With nothing but an operator's commands, the line comes back into use."""
    duty.note("the links are mended, and the shift closes")
    troubles.mend_links(everything=True)
    duty.wait(SETTLE_MS)

    def work_until(done: Callable[[], bool], what: str) -> None:
        limit_ms = duty.field.now_ms + CLOSING_LIMIT_MS
        while not done():
            if duty.field.now_ms > limit_ms:
                alarms = [f"{duty.name(n)}: {alarm}" for n in BOTH for alarm in duty.status(n)["alarms"]]
                raise LineFailed("; ".join([f"{what} at the end of the shift", duty.last_refusal, *alarms]))
            troubles.undo(1)
            dispatch.tidy()
            dispatch.attend(eagerness=1)
            duty.wait(CLOSING_STEP_MS)

    def run_a_train(sender: int, line: int) -> None:
        arrivals, way = dispatch.arrivals, f"from {duty.name(sender)} to {duty.name(1 - sender)}"
        work_until(lambda: dispatch.bring_a_train(sender, line), f"no train can stand ready {way}")
        work_until(lambda: dispatch.arrivals > arrivals, f"no train can cross {way}")
        duty.tally.count(CHECKS, f"a last train {way}")

    work_until(lambda: not duty.field.trains, "trains are stuck")
    work_until(lambda: not any(duty.status(n)["hold"] or duty.routes_set(n) for n in BOTH), "routes are stuck")
    troubles.undo(1)
    for line, sender in itertools.product(range(len(duty.plan.ends)), BOTH):
        run_a_train(sender, line)
