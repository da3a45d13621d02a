"""Running a scenario on a bench."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.plan import Plan
from hil.bench import SETTLE_MS, Bench, BenchFailure, resume
from hil.scenario.parser import Scenario, Stations, Step, parse_scenario, parse_steps
from hil.scenario.words import Unmet
from hil.virtual import VirtualBench


class ScenarioFailed(Exception):
    """The first step that went wrong: its place, what was expected and seen, and then one reason a line."""

    def __init__(self, file: str, line: int, what: str, why: Iterable[str] = ()) -> None:
        self.file, self.line = file, line
        self.lines = (f"{file}:{line}: {what}", *(f"    why: {reason}" for reason in why))
        super().__init__("\n".join(self.lines))


def run_scenario(scenario: Scenario, bench: Bench) -> None:
    """Run it on a bench that has just been switched on. Raises ScenarioFailed."""
    with judged(bench, scenario.file, scenario.station_line):
        resume(bench)
    run_steps(scenario.steps, scenario.file, bench)


def run_text(
    text: str, station: Plan | Interlocking | Stations | None = None, *, folder: Path = Path()
) -> VirtualBench:
    """Run a scenario's text in virtual time, and return the bench as it ends. Raises BadInput or ScenarioFailed.

    Given a Plan or an Interlocking, the text has no `station` step.
    """
    compiled = Interlocking.build(station) if isinstance(station, Plan) else station
    scenario = parse_scenario(text, folder=folder, stations=compiled)
    bench = VirtualBench(scenario.logic, scenario.orientations)
    run_scenario(scenario, bench)
    return bench


def play(bench: VirtualBench, text: str) -> None:
    """Run further steps on a bench, from the state that it is in."""
    steps = parse_steps(text, bench.logic, trains=[*bench.field.trains, *bench.field.waiting])
    run_steps(steps, "scenario", bench)


def run_steps(steps: Iterable[Step], file: str, bench: Bench) -> None:
    for step in steps:
        with judged(bench, file, step.line):
            step.act(bench)
            if step.settles:
                bench.wait(SETTLE_MS)


@contextmanager
def judged(bench: Bench, file: str, line: int) -> Iterator[None]:
    """A latched channel or an accident fails any step, and is told first: what else went wrong follows from it."""
    try:
        try:
            yield
        except Unmet as unmet:
            _require_no_harm(bench, file, line)
            raise ScenarioFailed(file, line, str(unmet), (*unmet.why, *_neighbours_refusals(bench))) from None
        _require_no_harm(bench, file, line)
    except BenchFailure as failure:
        raise ScenarioFailed(file, line, f"the bench failed: {failure}") from None
    except BadInput as refusal:
        raise ScenarioFailed(file, line, f"the step cannot be done: {refusal}") from None


def _neighbours_refusals(bench: Bench) -> list[str]:
    """A `neighbour` step passes although the command is refused there, so a later failure tells of it."""
    return [line["refusal"] for line in bench.snapshot().get("lines", {}).values() if line["refusal"]]


def _require_no_harm(bench: Bench, file: str, line: int) -> None:
    if isinstance(bench, VirtualBench) and not bench.is_harmed:
        return  # a snapshot and a status after every step would take a tenth of a simulation's time
    if accidents := bench.snapshot()["accidents"]:
        raise ScenarioFailed(file, line, f"the field reports an accident: {'; '.join(a['text'] for a in accidents)}")
    if fault := bench.status()["fault"]:
        raise ScenarioFailed(file, line, f"a channel has latched safe: {fault}")
