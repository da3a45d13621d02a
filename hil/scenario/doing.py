"""The steps that do something. Each checks its words at once, and returns what to do when its turn comes."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from controller.channel.messages import Side, Verdict
from controller.station.errors import BadInput, Problem
from controller.station.model import Block
from controller.station.names import Names, fold
from controller.station.plan import stop_lamp
from hil.bench import Bench
from hil.field.field import find_stand
from hil.field.lamps import lamps_meant
from hil.field.neighbour import neighbours_command
from hil.field.train import Stock
from hil.scenario.words import Act, Unmet, Vocabulary, keyword
from hil.virtual import VirtualBench

LONGEST_WAIT_S = 86_400
ENGINE_M = 20

Builder = Callable[..., Act]

_STOCK = {"length": "length_m", "speed": "speed_kmh"}


def do(names: Vocabulary, *words: str) -> Act:
    text = " ".join(words)
    names.logic.decode(text)

    def act(bench: Bench) -> None:
        answer = bench.command(text)
        if answer.verdict is not Verdict.ACCEPTED:
            raise Unmet(f"{text} to be accepted", f"it was {answer.verdict}", answer.reasons)

    return act


def refuse(names: Vocabulary, *words: str) -> Act:
    rule, alone = None, False
    if "because" in map(fold, words):
        if len(words) < 3 or fold(words[-2]) != "because" or not re.fullmatch("[A-Za-z]+-[0-9]+", words[-1]):
            raise BadInput("because comes after the command, and takes one rule ID, such as ROUTE-5.")
        words, rule = words[:-2], words[-1].upper()
        if alone := len(words) > 1 and fold(words[-1]) == "only":
            words = words[:-1]
    text = " ".join(words)
    names.logic.decode(text)

    def act(bench: Bench) -> None:
        answer = bench.command(text)
        if answer.verdict is not Verdict.REFUSED:
            raise Unmet(f"{text} to be refused", f"it was {answer.verdict}", answer.reasons)
        if rule is not None and all(reason.rule != rule for reason in answer.reasons):
            raise Unmet(f"{text} to be refused because of {rule}", "other rules refused it", answer.reasons)
        if alone and any(reason.rule != rule for reason in answer.reasons):
            raise Unmet(f"{text} to be refused only because of {rule}", "other rules refused it too", answer.reasons)

    return act


def wait(_: Vocabulary, word: str) -> Act:
    ms = _milliseconds("wait", word)
    return lambda bench: bench.wait(ms)


def _milliseconds(step: str, word: str) -> int:
    if re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", word):
        raise BadInput(f'"{word}" is ambiguous. Write the seconds with no thousands separator, and fewer decimals.')
    seconds = Decimal(word.replace(",", ".")) if re.fullmatch("[0-9]+([.,][0-9]+)?", word) else None
    if seconds is None or seconds > LONGEST_WAIT_S:
        raise BadInput(f'{step} takes a number of seconds from 0 to {LONGEST_WAIT_S}, not "{word}".')
    return round(seconds * 1000)


def restart(_: Vocabulary) -> Act:
    return lambda bench: bench.restart()


def on_sections(verb: str) -> Builder:
    def build(names: Vocabulary, *words: str) -> Act:
        actions = []
        problems: list[Problem] = []
        for word in words:
            try:
                actions.append({"do": verb, "section": names.section(word)})
            except BadInput as error:
                problems += error.problems
        if problems:
            raise BadInput(*problems)
        return _in_the_field(*actions)

    return build


def for_a_moment(step: str, begin: str, end: str) -> Builder:
    """A track circuit's fault that is over sooner than the time which passes between two steps."""

    def build(names: Vocabulary, word: str, seconds: str) -> Act:
        section, ms = names.section(word), _milliseconds(step, seconds)

        def act(bench: Bench) -> None:
            bench.act({"do": begin, "section": section})
            bench.wait(ms)
            bench.act({"do": end, "section": section})

        return act

    return build


def on_input(*, stale: bool = False, inverted: bool = False) -> Builder:
    def build(names: Vocabulary, channel: str, *words: str) -> Act:
        side = Side(keyword(channel, list(Side)))
        terminal = Names("input", {str(each): each for each in names.plan.inputs}).find(" ".join(words))

        def act(bench: Bench) -> None:
            if not isinstance(bench, VirtualBench):
                raise BadInput("the input of one channel alone can be distorted only in virtual time.")
            bench.distort_input(side, terminal, stale=stale, inverted=inverted)

        return act

    return build


def on_point(verb: str) -> Builder:
    return lambda names, point: _in_the_field({"do": verb, "point": names.points.find(point).name})


def on_crossing(verb: str) -> Builder:
    return lambda names, word: _in_the_field({"do": verb, "crossing": names.crossings.find(word).name})


def neighbour(names: Vocabulary, word: str, verb: str, again: str | None = None) -> Act:
    """The command may name the line again, as it would at this station."""
    line = names.lines.find(word)
    if again is not None and names.lines.get(again) is not line:
        raise BadInput(f'the neighbour gives its command for line {line.name}, not for "{again}".')
    neighbours_command(line, verb)
    return _in_the_field({"do": "neighbour", "line": line.name, "command": verb})


def on_neighbour(verb: str) -> Builder:
    def build(names: Vocabulary, word: str | None = None) -> Act:
        line = None if word is None else names.lines.find(word)
        if line is not None and line.block is Block.NONE:
            raise BadInput(f"line {line.name} has no block, so it has no neighbour.")
        return _in_the_field({"do": verb, "line": line and line.name})

    return build


def on_lamp(verb: str) -> Builder:
    def build(names: Vocabulary, word: str, lamp: str) -> Act:
        signal = names.signals.find(word)
        lamps_meant(lamp, signal.name, (stop_lamp(signal), *names.plan.lamps[signal]))
        return _in_the_field({"do": verb, "signal": signal.name, "lamp": lamp})

    return build


def add_train(names: Vocabulary, name: str, *words: str) -> Act:
    action: dict[str, Any] = {"do": "add_train", "name": names.new_train(name)}
    stock: dict[str, float] = {}
    while len(words) > 3 and fold(words[-2]) in _STOCK and re.fullmatch("[0-9]+", words[-1]):
        stock[_STOCK[fold(words[-2])]] = float(words[-1])
        words = words[:-2]
    Stock(**stock)  # refuses a figure out of range
    match [fold(word) for word in words]:
        case ["from", _]:
            action["line"] = names.lines.find(words[1]).name
        case ["on", _, "toward", _] | ["on", _, "toward", _, "shunting"]:
            track, toward = find_stand(names.plan, words[1], words[3])
            action.update(track=track.name, toward=toward)
            if len(words) == 5:
                action.update(shunting=True, length_m=ENGINE_M)
        case _:
            raise BadInput(
                "write: train NAME from LINE, or: train NAME on TRACK toward NEIGHBOUR [shunting]; "
                "either may end with [length METRES] [speed KMH]"
            )
    return _in_the_field(action | stock)


def on_train(verb: str) -> Builder:
    return lambda names, train: _in_the_field({"do": verb, "name": names.train(train)})


def overrun(names: Vocabulary, train: str, metres: str = "0") -> Act:
    if not re.fullmatch("[0-9]{1,5}", metres):
        raise BadInput(f'overrun takes a whole number of metres from 0 to 99999, not "{metres}".')
    return _in_the_field({"do": "overrun_train", "name": names.train(train), "unbraked_m": int(metres)})


def excuse_overruns(_: Vocabulary) -> Act:
    return _in_the_field({"do": "excuse_overruns"})


def reverse(names: Vocabulary, train: str, kind: str | None = None) -> Act:
    shunting = None if kind is None else keyword(kind, ("train", "shunting")) == "shunting"
    return _in_the_field({"do": "reverse_train", "name": names.train(train), "shunting": shunting})


def _in_the_field(*actions: dict[str, Any]) -> Act:
    def act(bench: Bench) -> None:
        for action in actions:
            bench.act(action)

    return act
