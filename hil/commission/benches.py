"""The benches that a station is tested on: in virtual time, or over the real buses with an engineer's wiring."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from controller.channel.wiring import Wiring, default_wiring, dump_wiring, load_wiring
from controller.channel.wiring.model import place_of
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.model import Orientation
from controller.station.plan import Plan
from hil.bench import Bench
from hil.commission.identify import require_rig
from hil.processes import CHANNELS, Processes
from hil.virtual import VirtualBench
from hil.wire import WireBench


@dataclass(frozen=True)
class Wirings:
    """What the controller believes, and how the rig is really wired. A test finds where the two differ."""

    controller: Wiring
    rig: Wiring

    @classmethod
    def load(cls, plan: Plan, controller: Path | None, rig: Path | None) -> Wirings:
        own = default_wiring(plan, free_ports=True) if controller is None else load_wiring(controller, plan)
        return cls(own, own if rig is None else load_wiring(rig, plan))


def open_bench(
    station: Path, logic: Interlocking, lines: Mapping[str, Orientation], wirings: Wirings | None
) -> AbstractContextManager[Bench]:
    """With wirings, entering it raises BadInput if the rig cannot be served or a module is not the rig's."""
    if wirings is None:
        return nullcontext(VirtualBench(logic, lines))
    return WireBench(station, logic.plan, processes=_WiredApart(station, logic.plan, lines, wirings))


class _WiredApart(Processes):
    """The rig and the channels each get their own wiring. No channel starts until every module has been asked."""

    def __init__(self, station: Path, plan: Plan, lines: Mapping[str, Orientation], wirings: Wirings) -> None:
        super().__init__(station, plan, lines)
        self._wirings, self._identified = wirings, False

    def start(self, *names: str) -> None:
        if "rig" in names:
            (self.folder / "any-port.yaml").write_text(dump_wiring(self._wirings.rig), encoding="utf-8")
        if not self._identified and any(name in CHANNELS for name in names):
            file = self.folder / "wiring.yaml"
            wiring = _with_bound_ports(self._wirings.controller, load_wiring(file, self._plan))
            require_rig(wiring)
            file.write_text(dump_wiring(wiring), encoding="utf-8")
            self._identified = True
        super().start(*names)

    def check(self) -> None:
        rig = self.children.get("rig")
        if rig is not None and rig.poll() == 2:
            raise BadInput(*self.log("rig").splitlines()[-1:])
        super().check()


def _with_bound_ports(wiring: Wiring, rig: Wiring) -> Wiring:
    """Port 0 means wherever the rig serves the bus of that name."""
    channels = {}
    for side, channel in wiring.channels.items():
        buses = dict(channel.buses)
        for name, bus in channel.buses.items():
            if place_of(bus.endpoint, None) is None:
                served = rig.channels[side].buses.get(name)
                if served is None or type(served.endpoint) is not type(bus.endpoint):
                    raise BadInput(f"bus {name} has port 0, but the rig's wiring has no such bus in its channel.")
                buses[name] = replace(bus, endpoint=served.endpoint)
        channels[side] = replace(channel, buses=buses)
    return replace(wiring, channels=channels)
