"""The wiring that a plan gets without a file: both buses, on loopback, so that it runs on the rig at once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from controller.channel.messages import Side
from controller.channel.wiring.model import Bus, ChannelWiring, IoModule, Pin, Wiring
from controller.station.plan import Plan, Terminal
from drivers.endpoints import CAN_MAX_BITS, MODBUS_MAX_INPUTS, MODBUS_MAX_OUTPUTS, Address, ModbusTcp, Socketcand, Unit

HOST = "127.0.0.1"
MODBUS_PORTS = {Side.A: 15021, Side.B: 15022}
CAN_PORTS = {Side.A: 15031, Side.B: 15032}

# A node costs five frames a cycle for 48 bits, a Modbus module three requests for 2,000.
_CAN_NODES = 4


@dataclass
class _Group:
    """The terminals of an object or of a module. Each output takes an input too, for its feedback."""

    inputs: list[Terminal] = field(default_factory=list)
    outputs: list[Terminal] = field(default_factory=list)

    @property
    def input_bits(self) -> int:
        return len(self.inputs) + len(self.outputs)


def default_wiring(plan: Plan, *, free_ports: bool = False) -> Wiring:
    """With `free_ports` each port is 0: the rig picks them, and `RigBuses.wiring` says which."""
    objects: dict[tuple[str, str], _Group] = {}
    for terminal in plan.inputs:
        objects.setdefault(terminal[:2], _Group()).inputs.append(terminal)
    for terminal in plan.outputs:
        objects.setdefault(terminal[:2], _Group()).outputs.append(terminal)
    # CAN takes the first kind of object that has outputs, the points as a rule, as far as its nodes reach.
    can_kind = plan.outputs[0].kind if plan.outputs else None
    small = (g for (kind, _), g in objects.items() if kind == can_kind and g.input_bits <= CAN_MAX_BITS)
    nodes = list(_fill(small, CAN_MAX_BITS, CAN_MAX_BITS))[:_CAN_NODES]
    on_can = {terminal[:2] for node in nodes for terminal in (*node.inputs, *node.outputs)}
    units = list(_fill((g for key, g in objects.items() if key not in on_can), MODBUS_MAX_INPUTS, MODBUS_MAX_OUTPUTS))
    return Wiring(plan.inputs, plan.outputs, {side: _channel(plan, side, units, nodes, free_ports) for side in Side})


def _fill(objects: Iterable[_Group], most_inputs: int, most_outputs: int) -> Iterator[_Group]:
    """Modules, filled in turn. An object stays on one, so that a dead module costs as few objects as may be."""
    module = _Group()
    for group in objects:
        if module.input_bits + group.input_bits > most_inputs or len(module.outputs + group.outputs) > most_outputs:
            yield module
            module = _Group()
        module.inputs += group.inputs
        module.outputs += group.outputs
    if module.input_bits:
        yield module


def _channel(plan: Plan, side: Side, units: list[_Group], nodes: list[_Group], free_ports: bool) -> ChannelWiring:
    choices = (
        (f"{side}-modbus", ModbusTcp(Address(HOST, 0 if free_ports else MODBUS_PORTS[side])), units),
        (f"{side}-can", Socketcand(Address(HOST, 0 if free_ports else CAN_PORTS[side])), nodes),
    )
    buses: dict[str, Bus] = {}
    modules: dict[str, IoModule] = {}
    inputs: dict[Terminal, Pin] = {}
    outputs: dict[Terminal, Pin] = {}
    feedback: dict[Terminal, Pin] = {}
    for bus, endpoint, groups in choices:
        for number, group in enumerate(groups, 1):
            name = f"{side.upper()}{len(modules) + 1}"
            buses[bus] = Bus(endpoint)
            modules[name] = IoModule(bus, Unit(number, group.input_bits, len(group.outputs)))
            inputs |= {terminal: Pin(name, bit) for bit, terminal in enumerate(group.inputs)}
            outputs |= {terminal: Pin(name, bit) for bit, terminal in enumerate(group.outputs)}
            feedback |= {terminal: Pin(name, bit) for bit, terminal in enumerate(group.outputs, len(group.inputs))}
    return ChannelWiring(
        buses,
        modules,
        tuple(inputs[terminal] for terminal in plan.inputs),
        tuple(outputs[terminal] for terminal in plan.outputs),
        tuple(feedback[terminal] for terminal in plan.outputs),
    )
