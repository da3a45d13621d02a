"""The search for a run from the start that breaks a claim which the induction left open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from controller.circuit.board import Wire
from controller.proof.model import Claim, Model
from controller.proof.problem import Problem
from controller.proof.story import tell
from controller.proof.unrolling import Unrolling
from controller.station import line_link
from controller.station.model import Lie, Position
from controller.station.plan import Terminal, stop_lamp, stop_lamp_off

MOST_CYCLES = 16
MOST_CONFLICTS = 20_000


@dataclass(frozen=True)
class Counterexample:
    claim: Claim
    steps: tuple[str, ...]


def find_counterexample(problem: Problem, claims: Sequence[Claim]) -> Counterexample | None:
    """One of the shortest, with as little going on as can be. None says nothing: there may be a longer one."""
    assumed = problem.assumed_for(claims[0])
    with Unrolling(problem.circuit, from_start=True) as run:
        for last in range(MOST_CYCLES):
            for wire in assumed:
                run.require(run.at(last, wire))
            broken = run.any_of([-run.at(last, claim.holds) for claim in claims])
            possible = run.can([broken], MOST_CONFLICTS)
            if possible is None:
                return None
            if possible:
                run.require(broken)
                _calm(run, problem.models, last)
                claim = next(claim for claim in claims if run.value(last, claim.holds) is False)
                return Counterexample(claim, tuple(tell(problem.models, run, last)))
    return None


def _calm(run: Unrolling, models: Sequence[Model], last: int) -> None:
    """Keep the field healthy and the operator idle wherever the failure does not need otherwise."""
    for cycle, model in product(range(last + 1), models):
        for terminal in model.plan.outputs:
            run.at(cycle, model.output(*terminal))
        for timer in model.expiries:
            run.at(cycle, model.of_literal(2 * timer.node))
    wishes = [wish for cycle, model in product(range(last + 1), models) for wish in _wishes(run, model, cycle)]
    given_up = []
    while not run.can(wishes):
        core = set(run.solver.get_core())
        given_up.append(next(wish for wish in reversed(wishes) if wish in core))
        wishes = [wish for wish in wishes if wish != given_up[-1]]
    for wish in given_up:
        if run.can([*wishes, wish]):
            wishes.append(wish)
    run.can(wishes)


def _wishes(run: Unrolling, model: Model, cycle: int) -> Iterator[int]:
    """The later a wish comes, the sooner it is given up."""

    def input_is(terminal: Terminal, literal: int) -> int:
        wish = run.fresh()
        for wire, value in ((model.on(terminal), literal), (model.off(terminal), -literal)):
            run.require(-wish, -value, run.at(cycle, wire))
            run.require(-wish, value, -run.at(cycle, wire))
        return wish

    def earlier(wire: Wire, at_first: bool) -> int:
        return run.at(cycle - 1, wire) if cycle else run.at(0, model.board.true if at_first else model.board.false)

    for terminal in model.plan.inputs:
        yield run.any_of([run.at(cycle, model.on(terminal)), run.at(cycle, model.off(terminal))])
    for signal, lamps in model.plan.lamps.items():
        yield input_is(
            Terminal("signal", signal.name, stop_lamp(signal)), -earlier(model.output(*stop_lamp_off(signal)), False)
        )
        for terminal in (Terminal("signal", signal.name, lamp) for lamp in lamps):
            yield input_is(terminal, earlier(model.output(*terminal), False))
    yield from (-run.at(cycle, wire) for wire in model.stored.values())
    for timer, wire in model.expiries.items():
        yield run.at(cycle, wire if model.is_brief(timer) else ~wire)
    for name in model.station.movables:
        for lie in Lie.both(name):
            terminal = Terminal("point", *lie)
            stays = earlier(model.on(terminal), lie.position is Position.PLUS)
            motors = [earlier(model.output("point", *each), False) for each in (lie, lie.other)]
            yield input_is(terminal, -run.all_of([-motors[0], -run.all_of([stays, -motors[1]])]))
    for terminal in (each for each in model.plan.inputs if each.kind in ("line", "rbc")):
        usually_on = terminal.function not in (line_link.ASKS, line_link.CONSENTS, "AFBL", "AFBLE", "AFBLI")
        yield input_is(terminal, earlier(model.on(terminal), usually_on))
    for name in model.station.level_crossings:
        yield input_is(Terminal("crossing", name, "sound"), run.at(0, model.board.true))
        yield input_is(Terminal("crossing", name, "closed"), -earlier(model.output("crossing", name, "open"), False))
    for name in model.station.sections:
        yield input_is(Terminal("section", name, "clear"), earlier(model.reads_clear(name), True))
    yield from (-run.at(cycle, wire) for wire in model.operator_inputs)
