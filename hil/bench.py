"""A station under test, as a scenario sees it: a controller and a simulated field, in one process or in many."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from controller.channel.messages import Answer, Reason, Verdict
from controller.station.model import Orientation, Station
from controller.station.plan import Plan

#: Time for the inputs to settle and a command to show in the field.
SETTLE_MS = 2000


class BenchFailure(Exception):
    """The bench itself cannot go on: a process has died, say, or an order got no answer."""


class Bench(Protocol):
    """Railway time passes only in `wait`, and in the few cycles that `command` needs.

    A new bench has just been switched on: the field is clear, every point lies at plus, the lines are
    oriented as the bench was told, and the controller is in its start-up hold.
    """

    @property
    def plan(self) -> Plan: ...

    def act(self, action: Mapping[str, Any]) -> None:
        """Do something in the field. `hil.field.actions.apply_action` says what, and raises BadInput."""

    def command(self, text: str) -> Answer:
        """Give an operator's command, and confirm it if it is special. The verdict is never CONFIRM."""

    def wait(self, ms: int) -> None:
        """Let this much railway time pass."""

    def restart(self) -> None:
        """Both channels lose power and start again from what they stored. The field stays as it is."""

    def status(self) -> Mapping[str, Any]:
        """As `Executor.status`. Its fault is that of either channel."""

    def explain(self, kind: str, name: str) -> Sequence[Reason]:
        """As `Executor.explain`."""

    def snapshot(self) -> Mapping[str, Any]:
        """As `Field.snapshot`."""


def normal_orientations(station: Station) -> dict[str, Orientation]:
    return {name: line.normal or Orientation.OUT for name, line in station.lines.items()}


def resume(bench: Bench) -> None:
    """Wait out the start-up hold, and end it."""
    bench.wait(math.ceil(bench.plan.station.settings.start_hold_s * 1000) + SETTLE_MS)
    answer = bench.command("RESUME")
    if answer.verdict is not Verdict.ACCEPTED:
        raise BenchFailure(f"the station does not start: {answer}")
    bench.wait(SETTLE_MS)
