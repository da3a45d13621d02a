"""The two ways in which railway time passes in the rig: with the real clock, or in lock-step with every channel."""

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

    async def tick(self, side: Side, run: str, cycle_ms: int, idle_ms: int | None, station: str = "") -> NoReturn:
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


class _Pair:
    """The two channels of one station."""

    def __init__(self) -> None:
        self.waiting: dict[Side, _Waiting] = {}
        self.run: str | None = None
        self.last_tick_s = 0.0
        self._empty_tick: asyncio.TimerHandle | None = None

    @property
    def is_ready(self) -> bool:
        """A request from an earlier run of the channels is no partner for one from this run."""
        return len(self.waiting) == len(Side) and self.waiting[Side.A].run == self.waiting[Side.B].run

    def plan_empty_tick(self, tick: asyncio.TimerHandle | None) -> None:
        if self._empty_tick is not None:
            self._empty_tick.cancel()
        self._empty_tick = tick

    def release(self, elapsed_ms: int) -> None:
        self.plan_empty_tick(None)
        released, self.waiting = self.waiting, {}
        self.run, self.last_tick_s = released[Side.A].run, asyncio.get_running_loop().time()
        for waiting in released.values():
            if not waiting.elapsed_ms.done():
                waiting.elapsed_ms.set_result(elapsed_ms)


class LockStepClock:
    """Time passes only as far as `advance` grants. Else the cycles go on at the real pace, with none elapsed.

    The inputs stand still with the time. So both channels read the same, and actions that are done
    at one railway time are seen together, however slowly they arrive.
    """

    def __init__(self, field: Field, stations: int = 1) -> None:
        self._field, self._stations = field, stations
        self._inputs = field.inputs()
        self._pairs: dict[str, _Pair] = {}
        self._granted_ms = 0
        self._grant_spent = True  # and the channels have finished its last cycle
        self._disturbed = True  # something may have changed that not every channel has seen
        self._all_came = asyncio.Event()
        self._advancing = asyncio.Lock()

    def catch_up(self) -> None:
        pass

    def inputs(self) -> int:
        return self._inputs

    async def tick(self, side: Side, run: str, cycle_ms: int, idle_ms: int | None, station: str = "") -> int:
        """Returns when the channel may begin its next cycle, with the time that the field has been moved on."""
        station = station if self._stations > 1 else ""
        if station not in self._pairs and len(self._pairs) == self._stations:
            raise BadInput(f"it already gives time to {' and '.join(self._pairs)}.")
        pair = self._pairs.setdefault(station, _Pair())
        loop = asyncio.get_running_loop()
        waiting = _Waiting(run, cycle_ms, idle_ms, loop.create_future())
        if (earlier := pair.waiting.get(side)) is not None:
            earlier.elapsed_ms.cancel()
        pair.waiting[side] = waiting
        if pair.is_ready:
            # A station goes on by itself with no time elapsed, also while the other is starting or has latched.
            # While time is granted it first waits a cycle for the other, or two slow ones would never meet.
            from_s = pair.last_tick_s if self._grant_spent else loop.time()
            pair.plan_empty_tick(loop.call_at(from_s + cycle_ms / 1000, self._release, [pair], 0))
        if self._all_wait():
            self._grant_spent = self._granted_ms == 0
            self._all_came.set()
            self._spend_grant()
        return await waiting.elapsed_ms

    async def advance(self, ms: int) -> bool:
        """Returns when every channel has finished the last cycle of it; false if they stop coming."""
        async with self._advancing:
            self._granted_ms, self._grant_spent, self._disturbed = ms, ms == 0, True
            if self._all_wait():
                self._spend_grant()
            try:
                while not self._grant_spent:
                    self._all_came.clear()
                    await asyncio.wait_for(self._all_came.wait(), STALLED_S)
            except TimeoutError:
                self._granted_ms = 0
            return self._grant_spent

    def _all_wait(self) -> bool:
        return len(self._pairs) == self._stations and all(pair.is_ready for pair in self._pairs.values())

    def _spend_grant(self) -> None:
        if self._granted_ms > 0:
            pairs = list(self._pairs.values())
            cycle_ms = min(pair.waiting[Side.A].cycle_ms for pair in pairs)
            self._release(pairs, cycle_ms * max(1, self._quiet_cycles(cycle_ms)))

    def _quiet_cycles(self, cycle_ms: int) -> int:
        """A jump ends short of the next timer or event, so that it is seen in a cycle of the usual length."""
        if self._disturbed:
            return 0
        waiting = (each for pair in self._pairs.values() for each in pair.waiting.values())
        idle_ms = [self._field.idle_ms, *(each.idle_ms for each in waiting)]
        return min([-(-self._granted_ms // cycle_ms), *((ms - 1) // cycle_ms for ms in idle_ms if ms is not None)])

    def _release(self, pairs: list[_Pair], elapsed_ms: int) -> None:
        if not all(pair.is_ready for pair in pairs):
            return
        self._disturbed = elapsed_ms == 0
        if elapsed_ms > 0:
            self._granted_ms = max(0, self._granted_ms - elapsed_ms)
            self._field.advance(elapsed_ms)
        if elapsed_ms > 0 or any(pair.waiting[Side.A].run != pair.run for pair in pairs):
            self._inputs = self._field.inputs()
        for pair in pairs:
            pair.release(elapsed_ms)
