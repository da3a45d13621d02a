"""The rig process: the simulated field behind real buses, with a control socket."""

from __future__ import annotations

import asyncio
import contextlib
import gc
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal

import pydantic
from pydantic import BaseModel, ConfigDict, RootModel

from controller.channel.bit_map import BitMap
from controller.channel.codec import Json
from controller.channel.messages import Side
from controller.channel.stopping import run_until_stopped
from controller.channel.wiring import Wiring, dump_wiring
from controller.service.local_server import serve_locally
from controller.station.plan import Plan
from controller.station.textfile import printable
from hil.buses import RigBuses
from hil.field import Field
from hil.field.actions import apply_action
from hil.rig_clock import LockStepClock, RealClock

LOOK_S = 0.1
MOST_GRANT_MS = 86_400_000


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class _Act(_Strict):
    do: Literal["act"]
    action: dict[str, Any]


class _Snapshot(_Strict):
    do: Literal["snapshot"]


class _Advance(_Strict):
    do: Literal["advance"]
    ms: int = pydantic.Field(ge=0, le=MOST_GRANT_MS)


class _Tick(_Strict):
    do: Literal["tick"]
    station: str = ""
    side: Side
    run: str
    cycle_ms: int = pydantic.Field(gt=0, le=1000)
    idle_ms: int | None


class _Request(RootModel[_Act | _Snapshot | _Advance | _Tick]):
    root: _Act | _Snapshot | _Advance | _Tick = pydantic.Field(discriminator="do")


@dataclass(frozen=True)
class Served:
    """One station's wiring, and where its terminals are among the field's."""

    wiring: Wiring
    inputs: BitMap
    outputs: BitMap
    write_to: Path | None  # for the wiring with the ports that were really bound


class Rig:
    def __init__(self, plan: Plan, stations: Sequence[Served], *, owns_time: bool) -> None:
        self._field, self._stations = Field(plan), stations
        self._clock = LockStepClock(self._field, len(stations)) if owns_time else RealClock(self._field)
        self._outputs = [0] * len(stations)
        self._accidents_told = 0

    async def serve(self, socket: Path) -> None:
        async with contextlib.AsyncExitStack() as stack:
            for number, served in enumerate(self._stations):
                buses = RigBuses(served.wiring, partial(self._inputs, served), partial(self._apply, number))
                stack.push_async_callback(buses.close)
                await buses.start()
                if served.write_to is not None:
                    await asyncio.to_thread(served.write_to.write_text, dump_wiring(buses.wiring), encoding="utf-8")
            # The socket comes last: whoever can open it finds everything ready.
            await stack.enter_async_context(serve_locally(socket, self._handle))
            stack.callback(self._tell_accidents)
            gc.freeze()
            print(
                printable(f"the rig of {self._field.plan.station.name} is running; its socket is {socket}"), flush=True
            )
            while True:
                await asyncio.sleep(LOOK_S)
                self._tell_accidents()

    def _inputs(self, served: Served) -> int:
        return served.inputs.to_part(self._clock.inputs())

    def _apply(self, station: int, outputs: int) -> None:
        self._clock.catch_up()
        self._outputs[station] = self._stations[station].outputs.to_whole(outputs)
        self._field.apply(sum(self._outputs))

    async def _handle(self, raw: Json, _user: str) -> Json:
        request = _Request.model_validate(raw).root
        self._clock.catch_up()
        if isinstance(request, _Tick):
            tick = self._clock.tick(request.side, request.run, request.cycle_ms, request.idle_ms, request.station)
            return {"elapsed_ms": await tick}
        if isinstance(request, _Advance):
            return {"passed": await self._clock.advance(request.ms)}
        if isinstance(request, _Act):
            apply_action(self._field, request.action)
            return {}
        return {**self._field.snapshot(), "outputs_on": sum(self._outputs).bit_count()}

    def _tell_accidents(self) -> None:
        self._clock.catch_up()
        for accident in self._field.accidents[self._accidents_told :]:
            print(printable(f"ACCIDENT at {accident.at_ms / 1000:.1f} s: {accident}"), flush=True)
        self._accidents_told = len(self._field.accidents)


def run_rig(plan: Plan, stations: Sequence[Served], socket: Path, *, owns_time: bool) -> None:
    run_until_stopped(Rig(plan, stations, owns_time=owns_time).serve(socket))
