"""The two ways in which railway time passes in the rig: with the real clock, or in lock-step with both channels."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from typing import NoReturn

from controller.channel.link_tcp import monotonic_ms
from controller.channel.messages import Side
from controller.station.errors import BadInput
from hil.field import Field

STALLED_S = 3


class RealClock:
    def __init__(self, field: Field) -> None:
        self._field = field
        self._began_ms = monotonic_ms()

    def catch_up(self) -> None:
        self._field.advance(monotonic_ms() - self._began_ms - self._field.now_ms)

    def inputs(self) -> int:
        self.catch_up()
        return self._field.inputs()

    async def tick(self, side: Side, run: str, cycle_ms: int, idle_ms: int | None) -> NoReturn:
        raise BadInput("it runs in real time; start it with --rig-time.")

    async def advance(self, ms: int) -> NoReturn:
        raise BadInput("the rig runs in real time; start it with --rig-time.")


@dataclass(frozen=True)
class _Waiting:
    """A channel between two cycles."""

    run: str
    cycle_ms: int
    idle_ms: int | None
    elapsed_ms: asyncio.Future[int]


class LockStepClock:
    """Time passes only as far as `advance` grants. Else the cycles go on at the real pace, with none elapsed.

    The inputs stand still with the time. So both channels read the same, and actions that are done
    at one railway time are seen together, however slowly they arrive.
    """

    def __init__(self, field: Field) -> None:
        self._field = field
        self._inputs = field.inputs()
        self._waiting: dict[Side, _Waiting] = {}
        self._run: str | None = None
        self._granted_ms = 0
        self._grant_spent = True  # and the channels have finished its last cycle
        self._disturbed = True  # something may have changed that no channel has seen
        self._last_tick_s = 0.0
        self._empty_tick: asyncio.TimerHandle | None = None
        self._both_came = asyncio.Event()
        self._advancing = asyncio.Lock()

    def catch_up(self) -> None:
        pass

    def inputs(self) -> int:
        return self._inputs

    async def tick(self, side: Side, run: str, cycle_ms: int, idle_ms: int | None) -> int:
        """Returns when the channel may begin its next cycle, with the time that the field has been moved on."""
        waiting = _Waiting(run, cycle_ms, idle_ms, asyncio.get_running_loop().create_future())
        if (earlier := self._waiting.get(side)) is not None:
            earlier.elapsed_ms.cancel()
        self._waiting[side] = waiting
        if self._both_wait():
            self._grant_spent = self._granted_ms == 0
            self._both_came.set()
            self._go_on()
        return await waiting.elapsed_ms

    async def advance(self, ms: int) -> bool:
        """Returns when both channels have finished the last cycle of it; false if they stop coming."""
        async with self._advancing:
            self._granted_ms, self._grant_spent, self._disturbed = ms, ms == 0, True
            if self._both_wait():
                self._go_on()
            try:
                while not self._grant_spent:
                    self._both_came.clear()
                    await asyncio.wait_for(self._both_came.wait(), STALLED_S)
            except TimeoutError:
                self._granted_ms = 0
            return self._grant_spent

    def _both_wait(self) -> bool:
        """A request from an earlier run of the channels is no partner for one from this run."""
        return len(self._waiting) == len(Side) and self._waiting[Side.A].run == self._waiting[Side.B].run

    def _go_on(self) -> None:
        if self._empty_tick is not None:
            self._empty_tick.cancel()
        cycle_ms = self._waiting[Side.A].cycle_ms
        if self._granted_ms > 0:
            self._release(cycle_ms * max(1, self._quiet_cycles(cycle_ms)))
        else:
            self._empty_tick = asyncio.get_running_loop().call_at(self._last_tick_s + cycle_ms / 1000, self._release, 0)

    def _quiet_cycles(self, cycle_ms: int) -> int:
        """A jump ends short of the next timer or event, so that it is seen in a cycle of the usual length."""
        if self._disturbed:
            return 0
        idle_ms = [self._field.idle_ms, *(waiting.idle_ms for waiting in self._waiting.values())]
        return min([-(-self._granted_ms // cycle_ms), *((ms - 1) // cycle_ms for ms in idle_ms if ms is not None)])

    def _release(self, elapsed_ms: int) -> None:
        if not self._both_wait():
            return
        released, self._waiting = self._waiting, {}
        if elapsed_ms > 0:
            self._granted_ms, self._disturbed = max(0, self._granted_ms - elapsed_ms), False
            self._field.advance(elapsed_ms)
        if elapsed_ms > 0 or released[Side.A].run != self._run:
            self._run, self._inputs = released[Side.A].run, self._field.inputs()
        self._last_tick_s = asyncio.get_running_loop().time()
        for waiting in released.values():
            if not waiting.elapsed_ms.done():
                waiting.elapsed_ms.set_result(elapsed_ms)
