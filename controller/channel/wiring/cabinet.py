"""Reads the `channels` of a wiring file: each channel's buses and modules."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from controller.channel.messages import Side
from controller.channel.wiring import schema
from controller.channel.wiring.buses import read_bus
from controller.channel.wiring.model import Bus, IoModule, place_of
from controller.station.errors import BadInput, did_you_mean
from controller.station.names import fold
from controller.station.yamlfile import Document, Where
from drivers.endpoints import CAN_MAX_BITS, CAN_MAX_NODE, Endpoint, ModbusRtu, ModbusTcp, Unit

_APART = "Each channel needs its own, or one fault could deceive both."


class Cabinets:
    """What both channels declare. A name stays known when its entry is wrong, so that one fault gives one error."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._declared: dict[str, dict[str, tuple[Side, str]]] = {"bus": {}, "module": {}}
        self._places: dict[object, tuple[Side, str]] = {}
        self._numbers: dict[tuple[str, int], str] = {}
        self.boards = {side: self._data(side).get("board") for side in Side}
        self.buses: dict[Side, dict[str, Bus]] = {side: {} for side in Side}
        self.modules: dict[Side, dict[str, IoModule]] = {side: {} for side in Side}
        self._check_outline()
        for side in Side:
            for name, where in self._declare(side, "bus", "buses"):
                self._read_bus(side, name, where)
        for side in Side:
            for name, where in self._declare(side, "module", "modules"):
                self._read_module(side, name, where)

    def find(self, what: str, word: str, side: Side) -> str:
        """The declared spelling of one channel's bus or module. Raises BadInput with the end of a sentence."""
        declared = self._declared[what]
        owner, name = declared.get(fold(word), (None, word))
        if owner is side:
            return name
        if owner is not None:
            # A name that both channels declare has been reported already.
            if fold(word) in map(fold, self._data(side).get("buses" if what == "bus" else "modules", ())):
                return name
            raise BadInput(f"{what} {name} belongs to channel {owner}. {_APART}")
        own = [name for owner, name in declared.values() if owner is side]
        raise BadInput(f'channel {side} has no {what} "{word}".{did_you_mean(word, own)}')

    def _data(self, side: Side) -> dict[str, Any]:
        return dict(self._document.data.get("channels", {}).get(side.value, {}))

    def _check_outline(self) -> None:
        for side in Side:
            if not (self._data(side).get("buses") and self._data(side).get("modules")):
                # Every pin in the rest of the file would be unknown.
                self._document.report(("channels", side.value), f"channel {side} needs buses and modules.")
                raise self._document.failure()
        if (self.boards[Side.A] is None) != (self.boards[Side.B] is None):
            side = Side.A if self.boards[Side.A] is None else Side.B
            self._document.report(("channels", side.value), f"channel {side} needs a board, as its partner has one.")

    def _declare(self, side: Side, what: str, key: str) -> Iterator[tuple[str, Where]]:
        for name in self._data(side)[key]:
            where = ("channels", side.value, key, name)
            owner, first = self._declared[what].setdefault(fold(name), (side, name))
            if owner is not side:
                line = self._document.line(("channels", owner.value, key, first))
                self._document.report(where, f"{what} {name} is in channel {owner} too, on line {line}. {_APART}")
            elif not schema.NAME.fullmatch(name):
                self._document.report(where, f'{what} "{name}" needs a name of up to 32 letters, digits, - and _.')
            else:
                yield name, where

    def _read_bus(self, side: Side, name: str, where: Where) -> None:
        if (entry := self._document.validate(schema.BusEntry, where)) is None:
            return
        try:
            bus = self.buses[side][name] = read_bus(entry)
        except BadInput as error:
            for problem in error.problems:
                self._document.report(where, f"bus {name}: {problem.cause}")
            return
        board = self.boards[side]
        if (place := place_of(bus.endpoint, board and fold(board))) is None:
            return
        owner, first = self._places.setdefault(place, (side, name))
        if first != name:
            advice = "Put their modules on one bus." if owner is side else _APART
            if owner is not side and board is None and place[0] is None:
                advice += " If the channels run on two computers, give each a board."
            cause = f"bus {name} uses {bus.endpoint}, as bus {first} of channel {owner} does. {advice}"
            self._document.report(where, cause)

    def _read_module(self, side: Side, name: str, where: Where) -> None:
        if (entry := self._document.validate(schema.ModuleEntry, where)) is None:
            return
        try:
            bus = self.find("bus", entry.bus, side)
        except BadInput as error:
            self._document.report((*where, "bus"), f"module {name}: {error}")
            return
        if bus not in self.buses[side]:
            return
        endpoint = self.buses[side][bus].endpoint
        problems = list(_module_problems(entry, endpoint))
        number = entry.unit if entry.unit is not None else entry.node or 0
        if not problems and (first := self._numbers.setdefault((bus, number), name)) != name:
            problems.append(f"{number_key(endpoint)} {number} of bus {bus} is module {first} already.")
        for problem in problems:
            self._document.report(where, f"module {name}: {problem}")
        unit = Unit(number, entry.inputs, entry.outputs, entry.input_start, entry.output_start)
        self.modules[side][name] = IoModule(bus, unit)


def number_key(endpoint: Endpoint) -> str:
    """What a module's number is called on this bus."""
    return "unit" if isinstance(endpoint, ModbusTcp | ModbusRtu) else "node"


def _module_problems(entry: schema.ModuleEntry, endpoint: Endpoint) -> Iterator[str]:
    key = number_key(endpoint)
    foreign = {"node"} if key == "unit" else {"unit", "input_start", "output_start"}
    for wrong in sorted(foreign & entry.model_fields_set):
        yield f"{wrong} means nothing on {'Modbus' if key == 'unit' else 'CAN'}."
    highest = CAN_MAX_NODE if key == "node" else 247
    if (number := getattr(entry, key)) is None:
        yield f"{key} is missing."
    elif not isinstance(endpoint, ModbusTcp) and not 1 <= number <= highest:
        yield f"{key} must be from 1 to {highest}, not {number}."
    if not entry.inputs and not entry.outputs:
        yield "it needs inputs or outputs: say how many it has."
    for what, start, count in (
        ("inputs", entry.input_start, entry.inputs),
        ("outputs", entry.output_start, entry.outputs),
    ):
        if key == "node" and count > CAN_MAX_BITS:
            yield f"a CAN node has at most {CAN_MAX_BITS} {what}, not {count}."
        if start + count > 0x10000:
            yield f"its {what} end beyond address 65535."
