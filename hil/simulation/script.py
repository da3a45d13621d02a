"""A scenario that is written as it runs. The simulation touches the bench only through this, so it can be rerun."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from controller.channel.messages import Answer, Verdict
from controller.rules.interlocking import Interlocking
from controller.station.model import Orientation
from controller.station.routes import Route
from hil.bench import SETTLE_MS, resume
from hil.scenario.doing import LONGEST_WAIT_S
from hil.scenario.parser import parse_step
from hil.scenario.runner import ScenarioFailed, judged, run_steps
from hil.scenario.words import Vocabulary
from hil.virtual import VirtualBench

_FILE = "simulation"

NewBench = Callable[[Interlocking, Mapping[str, Orientation]], VirtualBench]


@dataclass
class Entry:
    text: str
    topic: str | None = None  # steps of one topic, such as a fault and its repair, can be left out only together
    took_ms: int = 0
    on_an_aspect: bool = False  # a start that needed one

    @property
    def verb(self) -> str:
        return self.text.partition(" ")[0]


class Script:
    """Every method raises ScenarioFailed as the scenario runner would, with the failing step as the last entry."""

    def __init__(
        self, logic: Interlocking, orientations: Mapping[str, Orientation], new_bench: NewBench = VirtualBench
    ) -> None:
        self.bench = new_bench(logic, orientations)
        self.field, self.plan = self.bench.field, logic.plan
        self.orientations = orientations  # at the start
        self.entries: list[Entry] = []
        self.watchers: list[Callable[[], None]] = []  # called after each step, but for their own
        self._watching = False
        self._status: tuple[int, Mapping[str, Any]] = (-1, {})
        self._names = Vocabulary(logic)
        offered = logic.drawing.plant.commands
        self._routes = {id(offered[route.words]): route for route in self.plan.routes}

    def status(self) -> Mapping[str, Any]:
        """What the panel shows. That changes only as time passes."""
        if self._status[0] != self.field.now_ms:
            self._status = self.field.now_ms, self.bench.status()
        return self._status[1]

    def routes_of(self, command: str) -> list[Route]:
        """The routes that a command would set: several for a combined one."""
        if (route := self.plan.by_command.get(command)) is not None:
            return [route]
        if not command.startswith(("ROUTE ", "SHUNT ", "FORCE ")):
            return []
        return [self._routes[id(each)] for each in self.bench.logic.decode(command).commands]

    def begin(self) -> None:
        with judged(self.bench, _FILE, 0):
            resume(self.bench)

    def step(self, text: str, topic: str | None = None, *, on_an_aspect: bool = False) -> None:
        step = parse_step(self._names, 0, text.split())
        entry, began_ms = Entry(text, topic, on_an_aspect=on_an_aspect), self.field.now_ms
        self.entries.append(entry)
        try:
            run_steps([step], _FILE, self.bench)
        finally:
            entry.took_ms = self.field.now_ms - began_ms
        if entry.took_ms:
            self._watch()

    def _watch(self) -> None:
        if not self._watching:
            self._watching = True
            for watcher in self.watchers:
                watcher()
            self._watching = False

    def wait(self, ms: int) -> None:
        self.step(waiting(ms))

    def command(self, text: str) -> Answer:
        """Give a command whose answer is not known beforehand; it is written down as it turned out."""
        entry, began_ms = Entry(f"do {text}", f"command {len(self.entries)}"), self.field.now_ms
        self.entries.append(entry)
        with judged(self.bench, _FILE, 0):
            answer = self.bench.command(text)
            if answer.verdict is not Verdict.ACCEPTED:
                entry.text = f"refuse {text}"
            self.bench.wait(SETTLE_MS)
            entry.took_ms = self.field.now_ms - began_ms
        self._watch()
        return answer

    def require(self, *expectations: str) -> None:
        """Expectations change nothing, so they are written down only if one fails."""
        length = len(self.entries)
        for text in expectations:
            self.step(f"expect {text}")
        del self.entries[length:]


def waiting(ms: int) -> str:
    return f"wait {ms / 1000:.1f}".removesuffix(".0")


def joined(entries: Iterable[Entry]) -> Iterator[Entry]:
    """The same steps, with the waits that follow each other as one."""
    for is_wait, run in groupby(entries, lambda entry: entry.verb == "wait"):
        if is_wait:
            ms = min(sum(entry.took_ms for entry in run), LONGEST_WAIT_S * 1000)
            yield from [Entry(waiting(ms), took_ms=ms)] if ms else []
        else:
            yield from run


def complaint(failed: ScenarioFailed) -> tuple[str, ...]:
    """What went wrong and why, without the place."""
    return (failed.lines[0].removeprefix(f"{failed.file}:{failed.line}: "), *failed.lines[1:])
