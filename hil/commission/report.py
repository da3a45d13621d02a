"""What a run found, and under which conditions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from hil.commission.runner import Result

NOTICE = "zavor is not certified. This report records a test on a simulated field, and is no approval for service."


@dataclass(frozen=True)
class Report:
    station: str
    facts: Mapping[str, str]  # the logic's fingerprint among them
    results: Sequence[Result]

    @cached_property
    def groups(self) -> Mapping[str, Sequence[Result]]:
        found: dict[str, list[Result]] = {}
        for result in self.results:
            found.setdefault(result.case.group, []).append(result)
        return found


def count_failed(results: Sequence[Result]) -> int:
    return sum(result.failure is not None for result in results)


def tally(results: Sequence[Result]) -> str:
    failed = count_failed(results)
    return f"{len(results) - failed} passed, {failed} failed"


def failure_lines(result: Result) -> list[str]:
    """The step that went wrong, what was seen, and one reason a line."""
    if (failure := result.failure) is None:
        return []
    place = "" if failure.step is None else f"step {failure.step + 1}: "
    return [place + failure.what, *(f"why: {reason}" for reason in failure.why)]
