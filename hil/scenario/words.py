"""What every kind of step is built from: the words of its line, and the way it fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput, did_you_mean
from controller.station.names import Names, fold
from controller.station.yamlfile import TRUTH
from hil.bench import Bench

Act = Callable[[Bench], None]


class Unmet(Exception):
    """A step's expectation did not hold."""

    def __init__(self, expected: str, seen: str, why: Iterable[object] = ()) -> None:
        super().__init__(f"expected {expected}, but {seen}")
        self.why = tuple(map(str, why))


class Vocabulary:
    """The names that a scenario may use: the station's, and those of the trains that it has brought in so far."""

    def __init__(self, logic: Interlocking) -> None:
        station = logic.plan.station
        self.logic = logic
        self.plan = logic.plan
        self.points = Names("point", station.movables)
        self.signals = Names("signal", station.signals, station.foreign_signals)
        self.crossings = Names("level crossing", station.level_crossings)
        self.lines = Names("line", station.lines)
        self._sections = Names("section", station.sections)
        self._elements = Names("element", station.elements)
        self._trains: dict[str, str] = {}

    def section(self, word: str) -> str:
        element = self._elements.get(word)
        if element is not None and self._sections.get(word) is None:
            place = "is uncontrolled track" if element.section is None else f"lies in section {element.section}"
            raise BadInput(f'there is no section "{word}": it {place}.')
        return self._sections.find(word).name

    def new_train(self, word: str) -> str:
        return self._trains.setdefault(fold(word), word)

    def train(self, word: str) -> str:
        if fold(word) not in self._trains:
            raise BadInput(f'there is no train "{word}".{did_you_mean(word, self._trains.values())}')
        return self._trains[fold(word)]


def keyword(word: str, choices: Sequence[str]) -> str:
    if set(choices) == {"on", "off"} and fold(word) in TRUTH:
        return "on" if TRUTH[fold(word)] else "off"
    if fold(word) not in choices:
        raise BadInput(f'"{word}" is not one of {", ".join(choices)}.{did_you_mean(word, choices)}')
    return fold(word)
