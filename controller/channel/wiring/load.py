"""Reads a wiring file, and checks it against the plan."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from controller.channel.messages import Side
from controller.channel.wiring import schema
from controller.channel.wiring.cabinet import Cabinets
from controller.channel.wiring.model import ChannelWiring, Pin, Wiring
from controller.station.errors import BadInput, did_you_mean
from controller.station.names import fold
from controller.station.plan import Plan, Terminal
from controller.station.textfile import read_text
from controller.station.yamlfile import Document, Where

_PIN = re.compile(r"(.+)\.([0-9]{1,9})")


def load_wiring(path: str | Path, plan: Plan) -> Wiring:
    return parse_wiring(read_text(path), plan, str(path))


def parse_wiring(text: str, plan: Plan, file: str = "wiring") -> Wiring:
    """The wiring that this text describes. `file` names it in messages."""
    document = Document(text, file, schema.WiringFile, schema.FORMAT)
    document.validate(schema.Heading)
    cabinets = Cabinets(document)
    pins = _Pins(document, cabinets)
    inputs = {t: pins.read(where, schema.InputEntry) for t, where in _match(document, "input", plan.inputs)}
    outputs = {t: pins.read(where, schema.OutputEntry) for t, where in _match(document, "output", plan.outputs)}
    document.raise_problems()
    channels = {
        side: ChannelWiring(
            cabinets.buses[side],
            cabinets.modules[side],
            inputs=tuple(inputs[terminal][side] for terminal in plan.inputs),
            outputs=tuple(outputs[terminal][side] for terminal in plan.outputs),
            feedback=tuple(outputs[terminal][f"{side}_feedback"] for terminal in plan.outputs),
            board=cabinets.boards[side],
        )
        for side in Side
    }
    return Wiring(plan.inputs, plan.outputs, channels)


def _match(document: Document, what: str, terminals: Sequence[Terminal]) -> Iterator[tuple[Terminal, Where]]:
    """Each terminal with its line in the file. Reports those that are unknown, named twice or left out."""
    key = f"{what}s"
    known = {fold(str(terminal)): terminal for terminal in terminals}
    found: dict[Terminal, Where] = {}
    unknown = []
    for text in document.data.get(key, {}):
        terminal = known.get(fold(" ".join(text.split())))
        if terminal is None:
            unknown.append(text)
        elif terminal in found:
            document.report((key, text), f"{what} {terminal} is wired on line {document.line(found[terminal])} too.")
        else:
            found[terminal] = (key, text)
            yield terminal, (key, text)
    missing = [str(terminal) for terminal in terminals if terminal not in found]
    for text in unknown:
        # A misspelt terminal is one that is also left out, so those are the likely ones.
        hint = did_you_mean(text, _alike(text, missing)) or did_you_mean(text, _alike(text, map(str, terminals)))
        document.report((key, text), f'the station has no {what} "{text}".{hint}')
    for name in missing:
        document.report((key,), f"{what} {name} is left out.")


def _alike(text: str, names: Sequence[str] | Iterator[str]) -> list[str]:
    """The few hundred names that share most words with the text; comparing it with thousands would be slow."""
    words = set(text.casefold().split())
    return sorted(names, key=lambda name: -len(words.intersection(name.casefold().split())))[:300]


class _Pins:
    def __init__(self, document: Document, cabinets: Cabinets) -> None:
        self._document = document
        self._cabinets = cabinets
        self._used: dict[tuple[Side, str, Pin], Where] = {}

    def read(self, where: Where, model: type[schema.Entry]) -> dict[str, Pin]:
        """The pin under each key of a terminal's entry."""
        self._document.validate(model, where)
        pins = {}
        for key, text in self._document.data[str(where[0])][where[1]].items():
            if text is None:
                continue
            try:
                pins[key] = self._claim(text, (*where, key))
            except BadInput as error:
                self._document.report((*where, key), f"{_subject((*where, key))}: {error}")
        return pins

    def _claim(self, text: str, where: Where) -> Pin:
        section, _, key = map(str, where)
        side, what = Side(key[0]), "output" if section == "outputs" and len(key) == 1 else "input"
        if not (found := _PIN.fullmatch(text)):
            raise BadInput(f'it must be a module, a dot and a bit, such as A1.0, not "{text}".')
        pin = Pin(self._cabinets.find("module", found[1], side), int(found[2]))
        if module := self._cabinets.modules[side].get(pin.module):
            count = module.unit.outputs if what == "output" else module.unit.inputs
            if pin.bit >= count:
                has = f"{what}s 0 to {count - 1}" if count else f"no {what}s"
                raise BadInput(f"{pin} is beyond module {pin.module}, which has {has}.")
        if (first := self._used.setdefault((side, what, pin), where)) != where:
            raise BadInput(
                f"{what} bit {pin} is used twice: line {self._document.line(first)} gives it to {_subject(first)}."
            )
        return pin


def _subject(where: Where) -> str:
    """Such as `output point 1 plus (a_feedback)`."""
    return f"{str(where[0]).removesuffix('s')} {where[1]} ({where[2]})"
