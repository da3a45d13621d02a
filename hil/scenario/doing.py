"""The steps that do something. Each checks its words at once, and returns what to do when its turn comes."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from controller.channel.messages import Verdict
from controller.station.errors import BadInput, Problem
from controller.station.names import fold
from controller.station.plan import stop_lamp
from hil.bench import Bench
from hil.field.field import find_stand
from hil.field.lamps import lamps_meant
from hil.scenario.words import Act, Unmet, Vocabulary, keyword

LONGEST_WAIT_S = 86_400
ENGINE_M = 20

Builder = Callable[..., Act]


def do(names: Vocabulary, *words: str) -> Act:
    text = " ".join(words)
    names.logic.decode(text)

    def act(bench: Bench) -> None:
        answer = bench.command(text)
        if answer.verdict is not Verdict.ACCEPTED:
            raise Unmet(f"{text} to be accepted", f"it was {answer.verdict}", answer.reasons)

    return act


def refuse(names: Vocabulary, *words: str) -> Act:
    rule = None
    if "because" in map(fold, words):
        if len(words) < 3 or fold(words[-2]) != "because" or not re.fullmatch("[A-Za-z]+-[0-9]+", words[-1]):
            raise BadInput("because comes after the command, and takes one rule ID, such as ROUTE-5.")
        words, rule = words[:-2], words[-1].upper()
    text = " ".join(words)
    names.logic.decode(text)

    def act(bench: Bench) -> None:
        answer = bench.command(text)
        if answer.verdict is not Verdict.REFUSED:
            raise Unmet(f"{text} to be refused", f"it was {answer.verdict}", answer.reasons)
        if rule is not None and all(reason.rule != rule for reason in answer.reasons):
            raise Unmet(f"{text} to be refused because of {rule}", "other rules refused it", answer.reasons)

    return act


def wait(_: Vocabulary, word: str) -> Act:
    if re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", word):
        raise BadInput(f'"{word}" is ambiguous. Write the seconds with no thousands separator, and fewer decimals.')
    seconds = Decimal(word.replace(",", ".")) if re.fullmatch("[0-9]+([.,][0-9]+)?", word) else None
    if seconds is None or seconds > LONGEST_WAIT_S:
        raise BadInput(f'wait takes a number of seconds from 0 to {LONGEST_WAIT_S}, not "{word}".')
    ms = round(seconds * 1000)
    return lambda bench: bench.wait(ms)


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


def on_point(verb: str) -> Builder:
    return lambda names, point: _in_the_field({"do": verb, "point": names.points.find(point).name})


def on_lamp(verb: str) -> Builder:
    def build(names: Vocabulary, word: str, lamp: str) -> Act:
        signal = names.signals.find(word)
        lamps_meant(lamp, signal.name, (stop_lamp(signal), *names.plan.lamps[signal]))
        return _in_the_field({"do": verb, "signal": signal.name, "lamp": lamp})

    return build


def add_train(names: Vocabulary, name: str, *words: str) -> Act:
    action: dict[str, Any] = {"do": "add_train", "name": names.new_train(name)}
    match [fold(word) for word in words]:
        case ["from", _]:
            action["line"] = names.lines.find(words[1]).name
        case ["on", _, "toward", _] | ["on", _, "toward", _, "shunting"]:
            track, toward = find_stand(names.plan, words[1], words[3])
            action.update(track=track.name, toward=toward)
            if len(words) == 5:
                action.update(shunting=True, length_m=ENGINE_M)
        case _:
            raise BadInput("write: train NAME from LINE, or: train NAME on TRACK toward NEIGHBOUR [shunting]")
    return _in_the_field(action)


def reverse(names: Vocabulary, train: str, kind: str | None = None) -> Act:
    shunting = None if kind is None else keyword(kind, ("train", "shunting")) == "shunting"
    return _in_the_field({"do": "reverse_train", "name": names.train(train), "shunting": shunting})


def _in_the_field(*actions: dict[str, Any]) -> Act:
    def act(bench: Bench) -> None:
        for action in actions:
            bench.act(action)

    return act
