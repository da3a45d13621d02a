"""A plan with four terminals, its wiring on any kind of bus, and a bench that runs it against the rig."""

import asyncio
import time
from contextlib import asynccontextmanager
from types import SimpleNamespace

from controller.channel.field_io import FieldIO
from controller.channel.messages import Side
from controller.channel.wiring import parse_wiring
from controller.station.plan import Terminal
from hil.buses import RigBuses

PLAN = SimpleNamespace(
    inputs=(Terminal("section", "011", "clear"), Terminal("section", "IIC", "clear")),
    outputs=(Terminal("signal", "X", "green"), Terminal("signal", "Y", "green")),
)
FIRST, SECOND, BOTH = 0b01, 0b10, 0b11  # the first terminal is on module 1, the second on module 2

BUSES = {
    "tcp": "type: modbus-tcp, address: 127.0.0.1:0",
    "rtu": "type: modbus-rtu, device: {device}, baud: 115200, rig: pty",
    "socketcand": "type: socketcand, address: 127.0.0.1:0",
    "slcan": "type: slcan, device: {device}, rig: pty",
}

TEXT = """\
format: 1
channels:
  a:
    buses:
      left: {{{a}}}
    modules:
      A1: {{bus: left, {number}: 1, inputs: 12, outputs: 4{starts}}}
      A2: {{bus: left, {number}: 2, inputs: 8, outputs: 8}}
  b:
    buses:
      right: {{{b}}}
    modules:
      B1: {{bus: right, {number}: 1, inputs: 8, outputs: 8}}
      B2: {{bus: right, {number}: 2, inputs: 8, outputs: 8}}
inputs:
  section 011 clear: {{a: A1.9, b: B1.0}}
  section IIC clear: {{a: A2.0, b: B2.5}}
outputs:
  signal X green: {{a: A1.2, a_feedback: A1.3, b: B1.0, b_feedback: B1.1}}
  signal Y green: {{a: A2.7, a_feedback: A2.1, b: B2.1, b_feedback: B2.0}}
"""


def wiring_text(a, b):
    is_modbus = "modbus" in a
    starts = ", input_start: 100, output_start: 0x200" if is_modbus else ""
    return TEXT.format(a=a, b=b, number="unit" if is_modbus else "node", starts=starts)


def small_wiring(bus, folder):
    a, b = (BUSES[bus].format(device=folder / f"line-{side}") for side in Side)
    return parse_wiring(wiring_text(a, b), PLAN)


async def until(condition, step=None, limit_s=10):
    """Wait for a condition, with `step` between the looks. Returns how long it took."""
    began = time.monotonic()
    while not condition():
        assert time.monotonic() - began < limit_s, "the condition never came true"
        if step:
            await step()
        await asyncio.sleep(0.01)
    return time.monotonic() - began


class Bench:
    def __init__(self, wiring):
        self.wiring = wiring
        self.field = BOTH
        self.command = dict.fromkeys(Side, 0)
        self.changes = []  # each value that the field's outputs took
        self.readings = {}
        self.io = {}

    async def start_rig(self):
        self.rig = RigBuses(self.wiring, lambda: self.field, self.changes.append)
        await self.rig.start()
        self.wiring = self.rig.wiring

    async def start_channels(self):
        self.io = {side: FieldIO(self.wiring, side, cycle_ms=100) for side in Side}
        self.a, self.b = self.io.values()
        await asyncio.gather(*(io.start() for io in self.io.values()))

    async def read(self, patient=False):
        for side, io in self.io.items():
            self.readings[side] = await io.read(patient)

    async def cycle(self, patient=False):
        await self.read(patient)
        for side, io in self.io.items():
            await io.write(self.command[side], patient)

    async def until(self, condition):
        await self.cycle()
        return await until(condition, self.cycle)

    async def switch_on(self):
        self.command = dict.fromkeys(Side, BOTH)
        await self.until(lambda: self.rig.outputs == BOTH)


@asynccontextmanager
async def running(wiring):
    bench = Bench(wiring)
    await bench.start_rig()
    try:
        await bench.start_channels()
        await bench.until(lambda: all(reading.fresh == BOTH for reading in bench.readings.values()))
        yield bench
    finally:
        await asyncio.gather(*(io.close() for io in bench.io.values()))
        await bench.rig.close()
