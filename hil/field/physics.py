"""The field left to itself: outputs go in, time passes, inputs come out."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from controller.station.errors import BadInput
from controller.station.model import Block
from controller.station.plan import RBC_CONNECTED, Plan, stop_lamp
from hil.field.accidents import Accident, Mishap
from hil.field.devices import Barriers, Contacts, Device, Inductors, PointMachine, TrackCircuit
from hil.field.ground import Ground
from hil.field.lamps import SignalHead
from hil.field.neighbour import Neighbour, RbcConnection
from hil.field.roads import Roads
from hil.field.traffic import Traffic
from hil.field.train import Train

MOST_RECORDS = 1000

D = TypeVar("D", bound=Device)


class Physics:
    """It begins clear, with every point at plus and no output on.

    Between two events only the clock moves; trains and blades are brought up to it when someone looks.
    """

    def __init__(self, plan: Plan) -> None:
        station = plan.station
        self.plan = plan
        self.now_ms = 0
        self.accidents: list[Accident] = []  # the first ones, since a later one may only follow from them
        self.overruns: deque[Accident] = deque(maxlen=MOST_RECORDS)
        self.excusing = False  # what no interlocking can prevent after a trespass then goes into `excused`
        self.excused: deque[Accident] = deque(maxlen=MOST_RECORDS)
        self._contacts = contacts = Contacts(plan.inputs)
        self._devices: dict[tuple[str, str], Device] = {}
        self._busy: dict[Device, None] = {}
        # A new kind of terminal needs a Device, and a line here.
        circuits = self._install(TrackCircuit(name, contacts) for name in station.sections)
        machines = self._install(PointMachine(name, contacts) for name in station.movables)
        heads = self._install(SignalHead(s.name, contacts, stop_lamp(s), lamps) for s, lamps in plan.lamps.items())
        self._install(Inductors(signal.name, contacts, hz) for signal, hz in plan.inductors.items())
        barriers = self._install(Barriers(name, contacts) for name in station.level_crossings)
        blocks = (line for line in station.lines.values() if line.block is not Block.NONE)
        self.neighbours = self._install(Neighbour(line, contacts, station.settings) for line in blocks)
        self.rbc_connection = RbcConnection(RBC_CONNECTED.name, contacts)
        self._install(iter([self.rbc_connection] if RBC_CONNECTED in plan.inputs else []))
        for terminal in (*plan.inputs, *plan.outputs):
            if (terminal.kind, terminal.name) not in self._devices:
                raise BadInput(f"the rig has no device for the terminal {terminal}.")
        # To look at, never to change.
        self.ground = Ground(station, circuits, machines, heads, Roads(station, barriers))
        self._traffic = Traffic(self.ground, self._record)
        self._outputs = 0
        self._reached_ms: float = 0  # the time that trains and blades have been brought up to
        self._quiet_ms = math.inf  # from then until the next event
        self._inputs_after_advance = contacts.bits
        self._settle()

    def inputs(self) -> int:
        return self._contacts.bits

    def apply(self, outputs: int) -> None:
        """Set every output, as it is after both channels' contacts in series."""
        changed = outputs ^ self._outputs
        if not changed:
            return
        self._outputs = outputs
        with self._changing() as touched:
            while changed:
                number = changed.bit_length() - 1
                changed ^= 1 << number
                kind, name, function = self.plan.outputs[number]
                touched.append(self._devices[kind, name])
                touched[-1].power(function, bool(outputs >> number & 1))

    def advance(self, ms: int) -> None:
        self.now_ms += ms
        while self._reached_ms + self._quiet_ms <= self.now_ms:
            self._run(self._quiet_ms)
            self._settle()
        self._inputs_after_advance = self._contacts.bits

    @property
    def idle_ms(self) -> int | None:
        """How long no input will change by itself: 0 if one has since time last passed, none if none ever will."""
        if self._contacts.bits != self._inputs_after_advance:
            return 0
        return None if math.isinf(self._quiet_ms) else math.floor(self._reached_ms + self._quiet_ms - self.now_ms)

    @property
    def trains(self) -> Mapping[str, Train]:
        """Those on the plan, as they are now. Change them only through the field."""
        self._catch_up()
        return self._traffic.trains

    @property
    def waiting(self) -> list[str]:
        """The trains that wait beyond a line's outer end."""
        return list(self._traffic.waiting)

    def snapshot(self) -> dict[str, Any]:
        """All that can be seen, fit for JSON. Devices stand under `sections`, `points` and `signals`, by name."""
        self._catch_up()
        devices: dict[str, dict[str, Any]] = {"sections": {}, "points": {}, "signals": {}}
        for (kind, name), device in self._devices.items():
            devices.setdefault(f"{kind}s", {})[name] = device.snapshot()
        return {
            "now_ms": self.now_ms,
            **devices,
            "trains": {name: train.snapshot() for name, train in self._traffic.trains.items()},
            "waiting": self.waiting,
            "left": self._traffic.left,
            "accidents": [accident.snapshot() for accident in self.accidents],
            "overruns": [overrun.snapshot() for overrun in self.overruns],
        }

    def _install(self, devices: Iterator[D]) -> dict[str, D]:
        by_name = {device.name: device for device in devices}
        for device in by_name.values():
            self._devices[device.kind, device.name] = device
            device.refresh()
            if device.busy_ms is not None:
                self._busy[device] = None
        return by_name

    @contextmanager
    def _changing(self) -> Iterator[list[Device]]:
        """Around a change from outside, which lists the devices it touches. Afterwards every driver looks again."""
        self._catch_up()
        touched: list[Device] = []
        yield touched
        self._busy.update(dict.fromkeys(touched))
        self._settle(look_again=True)

    def _catch_up(self) -> None:
        if self.now_ms > self._reached_ms:
            self._run(self.now_ms - self._reached_ms)
            self._reached_ms = self.now_ms

    def _run(self, ms: float) -> None:
        self._reached_ms += ms
        self._quiet_ms -= ms
        self._traffic.run(ms / 1000)
        for device in self._busy:
            device.run(ms)

    def _settle(self, look_again: bool = False) -> None:
        quiet_ms = math.inf
        for device in list(self._busy):
            device.refresh()
            if isinstance(device, SignalHead):
                self.ground.signals.show(device.name, device.indication)
            if (busy_ms := device.busy_ms) is None:
                del self._busy[device]
                look_again = True
                continue
            quiet_ms = min(quiet_ms, busy_ms)
            if isinstance(device, PointMachine):
                self._traffic.blades_move(device.name)
        self._quiet_ms = min(quiet_ms, 1000 * self._traffic.settle(look_again))

    def _record(self, kind: Mishap, place: str, trains: Sequence[Train]) -> None:
        accident = Accident(kind, place, tuple(train.name for train in trains), round(self._reached_ms))
        if kind in (Mishap.OVERRUN, Mishap.MISSED, Mishap.MISLED):
            self.overruns.append(accident)
        elif self.excusing and _has_no_defence(kind, trains):
            self.excused.append(accident)
        elif len(self.accidents) < MOST_RECORDS:
            self.accidents.append(accident)


def _has_no_defence(kind: Mishap, trains: Sequence[Train]) -> bool:
    """Nothing stops a trespasser. But no point need start under him, and no signal send a train to where he stands."""
    return kind is not Mishap.MOVED_UNDER_TRAIN and any(
        train.trespass and not any(train in other.warned_of for other in trains if other is not train)
        for train in trains
    )
