"""One channel's simulated modules, wired to the field as the wiring says."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from controller.channel.pin_map import PinMap
from controller.channel.wiring import ChannelWiring
from drivers.endpoints import ModbusRtu, ModbusTcp
from hil.buses.can_node import Node
from hil.buses.coupler import Coupler
from hil.buses.modules import SimModule


class Cabinet:
    def __init__(self, channel: ChannelWiring, field: Callable[[], int], on_contacts: Callable[[], None]) -> None:
        self._field = field
        self._on_contacts = on_contacts
        self._field_bits = len(channel.inputs)
        units = {name: module.unit for name, module in channel.modules.items()}
        self._inputs = PinMap(channel.inputs + channel.feedback, {name: unit.inputs for name, unit in units.items()})
        self._outputs = PinMap(channel.outputs, {name: unit.outputs for name, unit in units.items()})
        self._sensed = (0, self._inputs.scatter(0))
        #: The plan's outputs whose contact in this channel is closed.
        self.contacts = 0
        self.modules: dict[str, SimModule] = {}
        for name, module in channel.modules.items():
            kind = Coupler if isinstance(channel.buses[module.bus].endpoint, ModbusTcp | ModbusRtu) else Node
            self.modules[name] = kind(module.unit, partial(self._sense, name), self._contacts_changed)

    def _sense(self, module: str) -> int:
        wires = self._field() | self.contacts << self._field_bits
        if wires != self._sensed[0]:
            self._sensed = (wires, self._inputs.scatter(wires))
        return self._sensed[1][module]

    def _contacts_changed(self) -> None:
        self.contacts = self._outputs.gather({name: module.contacts for name, module in self.modules.items()})
        self._on_contacts()
