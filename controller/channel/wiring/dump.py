"""Writes a wiring as a commented file, for an engineer to edit."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence

from controller.channel.messages import Side
from controller.channel.wiring.buses import bus_keys
from controller.channel.wiring.cabinet import number_key
from controller.channel.wiring.model import ChannelWiring, Pin, Wiring
from controller.channel.wiring.schema import FORMAT
from controller.station.plan import Terminal

_PLAIN = re.compile(r"[\w/]([\w /.-]|:(?=\w))*(?<! )")
_WIDEST_ALIGNED = 40

_HEAD = f"""\
# Which module and bit each wire uses, in each channel. To check it after editing:
#   zavor wiring STATION --check FILE
format: {FORMAT}

# Each channel has its own buses and modules. A bus is one of:
#   {{type: modbus-tcp, address: 192.0.2.10:502}}
#   {{type: modbus-rtu, device: /dev/ttyUSB0, baud: 19200, parity: even}}
#   {{type: socketcan, interface: can0}}
#   {{type: socketcand, address: 192.0.2.20:29536, interface: can0}}
#   {{type: slcan, device: /dev/ttyACM0, bitrate: 250000}}
# A module has a Modbus unit or a CAN node, and says how many inputs and outputs it has.
# On Modbus, input_start and output_start are the addresses of its bit 0.
channels:"""
_INPUTS = """
# A pin is MODULE.BIT; a module's inputs and its outputs are each counted from 0.
# An input is on while the section is clear, the point is detected, or the lamp draws current."""
_OUTPUTS = """
# The contacts of a and b are in series. Each feedback is an input that reads that channel's own contact."""


def dump_wiring(wiring: Wiring) -> str:
    a, b = wiring.channels[Side.A], wiring.channels[Side.B]
    lines = [_HEAD]
    for side in Side:
        lines += [f"  {side}:", *_cabinet(wiring.channels[side])]
    lines += [_INPUTS, "inputs:", *_terminals(wiring.inputs, {"a": a.inputs, "b": b.inputs})]
    columns = {"a": a.outputs, "a_feedback": a.feedback, "b": b.outputs, "b_feedback": b.feedback}
    lines += [_OUTPUTS, "outputs:", *_terminals(wiring.outputs, columns)]
    return "\n".join(lines) + "\n"


def _cabinet(channel: ChannelWiring) -> Iterator[str]:
    if channel.board is not None:
        yield f"    board: {_scalar(channel.board)}"
    yield "    buses:"
    for name, bus in channel.buses.items():
        yield f"      {_scalar(name)}: {_braces(bus_keys(bus))}"
    yield "    modules:"
    for name, module in channel.modules.items():
        unit = module.unit
        keys: dict[str, object] = {"bus": module.bus, number_key(channel.buses[module.bus].endpoint): unit.number}
        keys |= {"inputs": unit.inputs, "outputs": unit.outputs}
        keys |= {key: start for key in ("input_start", "output_start") if (start := getattr(unit, key))}
        yield f"      {_scalar(name)}: {_braces(keys)}"


def _terminals(terminals: Sequence[Terminal], columns: Mapping[str, Sequence[Pin]]) -> Iterator[str]:
    keys = [f"{_scalar(terminal)}:" for terminal in terminals]
    width = min(max(map(len, keys), default=0), _WIDEST_ALIGNED)
    for n, key in enumerate(keys):
        if n and terminals[n].kind != terminals[n - 1].kind:
            yield ""
        yield f"  {key:<{width}} {_braces({name: pins[n] for name, pins in columns.items()})}"


def _braces(keys: Mapping[str, object]) -> str:
    return "{" + ", ".join(f"{key}: {_scalar(value)}" for key, value in keys.items()) + "}"


def _scalar(value: object) -> str:
    text = str(value)
    return text if _PLAIN.fullmatch(text) else json.dumps(text, ensure_ascii=False)
