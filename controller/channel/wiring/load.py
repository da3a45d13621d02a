"""Reads a wiring file, and checks it against the plan."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from controller.channel.messages import Side
from controller.channel.wiring import schema
from controller.channel.wiring.cabinet import Cabinets
from controller.channel.wiring.model import ChannelWiring, Pin, Wiring
from controller.station.errors import BadInput, did_you_mean
from controller.station.names import fold
from controller.station.plan import RBC_CONNECTED, Plan, Terminal
from controller.station.textfile import read_text
from controller.station.yamlfile import Document, Where

_PIN = re.compile(r"(.+)\.([0-9]{1,9})")


def load_wiring(path: str | Path, plan: Plan, linked: Collection[Terminal] | None = None) -> Wiring:
    return parse_wiring(read_text(path), plan, str(path), linked)


def parse_wiring(text: str, plan: Plan, file: str = "wiring", linked: Collection[Terminal] | None = None) -> Wiring:
    """The wiring that this text describes. `file` names it in messages.

    `linked` are the terminals that the installation's links carry. Without them, any line may be left out whole.
    """
    document = Document(text, file, schema.WiringFile, schema.FORMAT)
    document.validate(schema.Heading)
    cabinets = Cabinets(document)
    pins = _Pins(document, cabinets)
    spare = {RBC_CONNECTED, *(_of_unwired_lines(document, plan) if linked is None else linked)}
    found = {
        what: dict(_match(document, what, terminals, spare))
        for what, terminals in (("input", plan.inputs), ("output", plan.outputs))
    }
    for what, wired in found.items():
        for terminal in (terminal for terminal in wired if terminal in (linked or ())):
            document.report(wired[terminal], f"{what} {terminal} travels over the installation's link: leave it out.")
    inputs = {t: pins.read(where, schema.InputEntry) for t, where in found["input"].items()}
    outputs = {t: pins.read(where, schema.OutputEntry) for t, where in found["output"].items()}
    document.raise_problems()
    wired_inputs = tuple(terminal for terminal in plan.inputs if terminal in inputs)
    wired_outputs = tuple(terminal for terminal in plan.outputs if terminal in outputs)
    channels = {
        side: ChannelWiring(
            cabinets.buses[side],
            cabinets.modules[side],
            inputs=tuple(inputs[terminal][side] for terminal in wired_inputs),
            outputs=tuple(outputs[terminal][side] for terminal in wired_outputs),
            feedback=tuple(outputs[terminal][f"{side}_feedback"] for terminal in wired_outputs),
            board=cabinets.boards[side],
        )
        for side in Side
    }
    return Wiring(wired_inputs, wired_outputs, channels)


def _of_unwired_lines(document: Document, plan: Plan) -> list[Terminal]:
    """The terminals of each line that could be linked, and of which the file names none."""
    named = {fold(" ".join(text.split())) for key in ("inputs", "outputs") for text in document.data.get(key, {})}
    of_lines = [t for t in (*plan.inputs, *plan.outputs) if t.kind == "line" and not plan.station.lines[t.name].relay]
    wired = {terminal.name for terminal in of_lines if fold(str(terminal)) in named}
    return [terminal for terminal in of_lines if terminal.name not in wired]


def _match(
    document: Document, what: str, terminals: Sequence[Terminal], spare: Collection[Terminal]
) -> Iterator[tuple[Terminal, Where]]:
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
    missing = [str(terminal) for terminal in terminals if terminal not in found and terminal not in spare]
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
