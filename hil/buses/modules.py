"""A simulated I/O module, whatever its bus: contacts, inputs, a watchdog in real time, and faults to switch on."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from drivers.endpoints import Unit


class SimModule:
    """`sense` gives what is wired to its inputs; `on_contacts` is called when its contacts may have changed."""

    def __init__(self, unit: Unit, sense: Callable[[], int], on_contacts: Callable[[], None]) -> None:
        self.unit = unit
        self._sense = sense
        self._on_contacts = on_contacts
        self._timer: asyncio.TimerHandle | None = None
        self._stuck_inputs: dict[int, bool] = {}
        self._stuck_outputs: dict[int, bool] = {}
        #: What the outputs were last set to.
        self.outputs = 0
        #: While set, the module hears nothing and says nothing. Its watchdog runs on.
        self.silent = False
        self.reset()

    @property
    def contacts(self) -> int:
        return _forced(self.outputs, self._stuck_outputs)

    def inputs(self) -> int:
        return _forced(self._sense(), self._stuck_inputs)

    def stick_output(self, bit: int, on: bool | None = True) -> None:
        """Hold a contact closed or open, whatever it is told. None frees it."""
        _stick(self._stuck_outputs, bit, on, self.unit.outputs)
        self._on_contacts()

    def stick_input(self, bit: int, on: bool | None = True) -> None:
        """Hold an input on or off. None frees it."""
        _stick(self._stuck_inputs, bit, on, self.unit.inputs)

    def reboot(self) -> None:
        """Lose power for a moment: the outputs drop, and the watchdog's settings are forgotten."""
        self.stop_watchdog()
        self.reset()
        self.set_outputs(0)

    def reset(self) -> None:
        """Take on the state that the bus's protocol has at power-up."""

    def set_outputs(self, bits: int) -> None:
        if bits != self.outputs:
            self.outputs = bits
            self._on_contacts()

    def feed_watchdog(self, time_s: float) -> None:
        self.stop_watchdog()
        self._timer = asyncio.get_running_loop().call_later(time_s, self.run_out)

    def stop_watchdog(self) -> None:
        if self._timer:
            self._timer.cancel()

    def run_out(self) -> None:
        self.set_outputs(0)


def _stick(stuck: dict[int, bool], bit: int, on: bool | None, count: int) -> None:
    if not 0 <= bit < count:
        raise IndexError(f"the module has no bit {bit}")
    if on is None:
        stuck.pop(bit, None)
    else:
        stuck[bit] = on


def _forced(bits: int, stuck: dict[int, bool]) -> int:
    for bit, on in stuck.items():
        bits = bits | 1 << bit if on else bits & ~(1 << bit)
    return bits
