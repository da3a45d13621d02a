"""Running cases one after another. Each finds the station at rest, on a new bench if need be."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass

from controller.channel.messages import Verdict
from controller.channel.wiring import Wiring
from hil.bench import Bench, BenchFailure, resume
from hil.commission.case import Case, Trial
from hil.commission.steps import Do, NothingSet
from hil.commission.times import release_ms, settle_ms, throw_ms
from hil.scenario.words import Unmet

OpenBench = Callable[[], AbstractContextManager[Bench]]

MOST_REASONS = 12


@dataclass(frozen=True)
class Failure:
    what: str
    why: tuple[str, ...] = ()
    step: int | None = None  # its index; none if the case went wrong before its first step or after its last


@dataclass(frozen=True)
class Result:
    case: Case
    failure: Failure | None
    took_s: float


def run_cases(
    cases: Iterable[Case], open_bench: OpenBench, wiring: Wiring | None = None
) -> Generator[Result, None, None]:
    """`open_bench` switches a new bench on. If that fails, so does every case that is left."""
    with ExitStack() as held:
        bench: Bench | None = None
        dead: Failure | None = None
        for case in cases:
            began_s = time.monotonic()
            if bench is None and dead is None:
                try:
                    bench = _started(held.enter_context(open_bench()))
                except BenchFailure as error:
                    dead = Failure(f"not run, since the bench does not start: {error}")
            failure = dead
            if bench is not None:
                failure, at_rest = _run(case, Trial(bench, wiring))
                if not at_rest:
                    held.close()
                    bench = None
            yield Result(case, failure, time.monotonic() - began_s)


def _started(bench: Bench) -> Bench:
    resume(bench)
    _require_running(bench)
    return bench


def _run(case: Case, trial: Trial) -> tuple[Failure | None, bool]:
    """What went wrong, if anything, and whether the bench is fit for the next case."""
    failure: Failure | None = None
    at: int | None = None
    try:
        standing = trial.bench.status()["alarms"]
        try:
            for at, step in enumerate(case.steps):  # noqa: B007
                step.run(trial)
        except Unmet as unmet:
            failure = Failure(str(unmet), (*unmet.why, *_new_alarms(trial.bench, standing))[:MOST_REASONS], at)
        # Latched channels show stop and refuse everything, which would pass many a step.
        _require_running(trial.bench)
    except BenchFailure as error:
        return Failure(f"the bench failed: {error}", step=at), False
    try:
        _tidy(trial)
        # A failed case may have left anything. A passed one leaves at most the memory of a failed lamp.
        return failure, failure is None or not _new_alarms(trial.bench, standing)
    except Unmet as unmet:
        return failure or Failure(f"after the last step: {unmet}", unmet.why), False
    except BenchFailure as error:
        return failure or Failure(f"after the last step the bench failed: {error}"), False


def _require_running(bench: Bench) -> None:
    if fault := bench.status()["fault"]:
        raise BenchFailure(f"a channel has latched safe: {fault}")


def _new_alarms(bench: Bench, standing: list[str]) -> list[str]:
    return [f"alarm: {alarm}" for alarm in bench.status()["alarms"] if alarm not in standing]


def _tidy(trial: Trial) -> None:
    """Repair what was failed and release what was set, as an operator would."""
    bench, settings = trial.bench, trial.bench.plan.station.settings
    if trial.undo:
        for undo in reversed(list(trial.undo.values())):
            undo()
        bench.wait(settle_ms(settings))
    left = [bench.plan.by_command[route["command"]] for route in bench.status()["routes"]]
    # A route that ends at the start of another goes last (CHAIN-2, REAR-3).
    starts = {route.start for route in left}
    for route in sorted(left, key=lambda route: route.end in starts):
        if bench.command(f"CANCEL {route.start.name}").verdict is not Verdict.ACCEPTED:
            Do(f"DFP {route.start.name}").run(trial)
    bench.wait(release_ms(settings) + throw_ms(settings))
    NothingSet().run(trial)
    _require_running(bench)
