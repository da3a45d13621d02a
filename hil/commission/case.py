"""A test case is data: what it is about, and its steps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from controller.channel.wiring import Wiring
from controller.station.plan import Terminal
from hil.bench import Bench


class Subject(NamedTuple):
    """An object in the field. `kind` and `name` are those that `Bench.explain` takes."""

    kind: str  # section, point, signal, crossing, line or rbc
    name: str
    lamp: str | None = None

    @classmethod
    def of(cls, terminal: Terminal) -> Subject:
        return cls(terminal.kind, terminal.name, terminal.function if terminal.kind == "signal" else None)

    def __str__(self) -> str:
        return f"the {self.lamp} lamp of signal {self.name}" if self.lamp else f"{self.kind} {self.name}"


@dataclass
class Trial:
    """One case as it runs."""

    bench: Bench
    wiring: Wiring | None = None  # the controller's, so that a failure can name the pins
    undo: dict[object, Callable[[], object]] = field(default_factory=dict)  # for what the steps have left behind
    lit: dict[Subject, None] = field(default_factory=dict)  # the lamps that came on while a step watched


class Step(Protocol):
    """Its `str` is a line of the procedure in the report."""

    def run(self, trial: Trial) -> None:
        """Raises `hil.scenario.words.Unmet`."""


@dataclass(frozen=True)
class Case:
    """It starts on a station at rest, with the points lying any way. The runner tidies up after it."""

    group: str
    title: str
    rule: str
    steps: tuple[Step, ...]
    failed: Subject | None = None  # the object that it makes fail
    drops: str | None = None  # the signal that the failure puts to stop, at the first step `Drops`
