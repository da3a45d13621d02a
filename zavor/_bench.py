"""The public bench. Each method is a step of the scenario format, so that the two cannot drift apart."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import hil.bench
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.loader import find_station
from controller.station.model import Orientation
from controller.station.names import Names
from controller.station.textfile import printable
from hil.bench import BenchFailure, normal_orientations, resume
from hil.commission.benches import Wirings, open_bench
from hil.scenario import ScenarioFailed, Stations
from hil.scenario.parser import Step, parse_steps
from hil.scenario.runner import run_steps
from hil.scenario.steps import find_form
from hil.scenario.words import Vocabulary, keyword
from zavor._api import Bench

__tracebackhide__ = True  # pytest then shows the user's own line

_FILE = "steps"


class Workshop:
    """Makes benches, compiling each station once."""

    def __init__(self, *, wire: bool, wiring: Path | None, rig_wiring: Path | None) -> None:
        self._stations, self._wire, self._files = Stations(), wire, (wiring, rig_wiring)

    @contextmanager
    def bench(self, station: str | os.PathLike[str], folder: Path, lines: Mapping[str, str]) -> Iterator[Bench]:
        with ExitStack() as held:
            with _PublicErrors():
                file = find_station(os.fspath(station), folder)
                logic = self._stations.compile(file)
                names, orientations = Names("line", logic.plan.station.lines), normal_orientations(logic.plan.station)
                for line, way in lines.items():
                    orientations[names.find(line).name] = Orientation(keyword(way, list(Orientation)))
                wirings = Wirings.load(logic.plan, *self._files) if self._wire else None
                inner = held.enter_context(open_bench(file, logic, orientations, wirings))
                resume(inner)
            yield _Bench(logic, inner)


class _Bench(Bench):
    def __init__(self, logic: Interlocking, bench: hil.bench.Bench) -> None:
        self._logic, self._bench, self._names = logic, bench, Vocabulary(logic)
        self._trains: dict[str, None] = {}  # a step may still name one that has left

    def __repr__(self) -> str:
        return f"<zavor.Bench of {printable(self._logic.plan.station.name)}>"

    def do(self, command: str) -> None:
        self._step("do", *_words(command))

    def refuse(self, command: str, *, because: str | None = None) -> None:
        self._step("refuse", *_words(command), *(() if because is None else ("because", because)))

    def occupy(self, *sections: str) -> None:
        self._step("occupy", *sections)

    def clear(self, *sections: str) -> None:
        self._step("clear", *sections)

    def fail_point(self, point: str) -> None:
        self._step("fail", "point", point)

    def repair_point(self, point: str) -> None:
        self._step("repair", "point", point)

    def fail_lamp(self, signal: str, lamp: str) -> None:
        self._step("fail", "lamp", signal, lamp)

    def repair_lamp(self, signal: str, lamp: str) -> None:
        self._step("repair", "lamp", signal, lamp)

    def wait(self, seconds: float) -> None:
        # A scenario refuses three decimals, which may be thousands.
        self._step("wait", f"{seconds:.4f}")

    def restart(self) -> None:
        self._step("restart")

    def expect_signal(self, signal: str, aspect: str) -> None:
        self._step("expect", "signal", signal, aspect)

    def expect_point(self, point: str, state: str) -> None:
        self._step("expect", "point", point, state)

    def expect_section(self, section: str, state: str) -> None:
        self._step("expect", "section", section, state)

    def aspect(self, signal: str) -> str:
        with _PublicErrors():
            name = Names("signal", self._logic.plan.station.signals).find(_word(signal)).name
            return str(self._bench.snapshot()["signals"][name]["aspect"])

    def alarms(self) -> list[str]:
        with _PublicErrors():
            return list(self._bench.status()["alarms"])

    def play(self, steps: str) -> None:
        with _PublicErrors(with_lines=True):
            for step in parse_steps(steps, self._logic, self._trains, _FILE):
                run_steps([step], _FILE, self._bench)
                field = self._bench.snapshot()
                self._trains.update(dict.fromkeys([*field["trains"], *field["waiting"]]))

    def _step(self, *words: str) -> None:
        with _PublicErrors():
            form, build, arguments = find_form([_word(word) for word in words])
            run_steps([Step(1, build(self._names, *arguments), form.settles)], _FILE, self._bench)


def _words(command: str) -> list[str]:
    if not isinstance(command, str):
        raise TypeError(f"a command is text, not {command!r}")
    return command.split()


def _word(word: str) -> str:
    if not isinstance(word, str):
        raise TypeError(f'names are text: write "{word}" in quotes')
    return word


@dataclass(frozen=True)
class _PublicErrors:
    """No internal exception gets out. As a generator it would put a frame of contextlib in the user's report."""

    with_lines: bool = False

    def __enter__(self) -> None:
        pass

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, BadInput):
            raise ValueError("\n".join(printable(str(problem)) for problem in error.problems)) from None
        if isinstance(error, ScenarioFailed):
            text = "\n".join(map(printable, error.lines))
            raise AssertionError(text if self.with_lines else text.removeprefix(f"{_FILE}:1: ")) from None
        if isinstance(error, BenchFailure):
            raise AssertionError(printable(f"the bench failed: {error}")) from None
