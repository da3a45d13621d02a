"""The outputs that rest on an aspect or on the state of the field. Each is judged anew as its grounds change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set

from controller.channel.guard.holds import Holds
from controller.channel.guard.orders import Orders
from controller.channel.guard.promises import Promises
from controller.channel.guard.roads import Roads
from controller.channel.guard.sight import REPORTED, STOP_LAMP_OFF, Object, Sight, Wire, digits
from controller.channel.guard.signals import Authority
from controller.channel.guard.telling import Telling
from controller.channel.guard.walk import Unsafe
from controller.station.aspects import GREEN, MAIN_LAMPS, SECOND_YELLOW, WHITE, YELLOW
from controller.station.model import Station

#: The kind under which a command's object, or one that a signal has begun to hold, counts as changed.
NAMED = "named"


class Watch:
    def __init__(
        self,
        station: Station,
        sight: Sight,
        orders: Orders,
        holds: Holds,
        roads: Roads,
        showing: Mapping[str, Authority],
    ) -> None:
        self._station, self._sight, self._holds, self._roads = station, sight, holds, roads
        self._promises = Promises(station, sight, orders, showing)
        self._telling = Telling(station, sight, orders, holds, self._promises)
        self._resting_on: defaultdict[Object, set[Wire]] = defaultdict(set)
        self.good_until_ms: dict[Wire, int] = {}

    def judge(self, changed: Set[Object], switched: Iterable[Wire]) -> None:
        sight = self._sight
        wires = {*switched, *(wire for wire, until_ms in self.good_until_ms.items() if sight.now_ms >= until_ms)}
        for each in changed:
            wires.update(self._resting_on.pop(each, ()))
        for wire in sorted(wires):  # so that both channels give the same cause
            self.good_until_ms.pop(wire, None)
            if sight.is_fed(wire):
                sight.begin_judgement()
                self._judge(*wire)
                for ground in (*sight.looked_at, (NAMED, wire[1])):
                    self._resting_on[ground].add(wire)
                if sight.good_until_ms is not None:
                    self.good_until_ms[wire] = sight.good_until_ms

    def _judge(self, kind: str, name: str, function: str) -> None:
        try:
            if function.startswith(REPORTED):
                state = function.removeprefix(REPORTED)
                what = f"the RBC was to be told {state}" + ("" if kind == "route" else f" of {kind} {name}")
                self._telling.judge_report(kind, name, state)
            elif kind == "line":
                what = f"the neighbour on line {name} was to be told {function}"
                self._telling.judge_bit(self._station.lines[name], function)
            elif kind == "crossing":
                what, crossing = f"crossing {name} was to open", self._station.level_crossings[name]
                self._roads.judge_open(crossing, self._holds.holder(crossing))
            elif kind == "inductor":
                what = f"the {function.removesuffix('-off')} Hz inductor of signal {name} was to be switched off"
                self._check_inductor(name, function)
            elif function in STOP_LAMP_OFF:
                what = f"signal {name} was to put out its stop lamp"
                if self._sight.fed(name).isdisjoint((*MAIN_LAMPS, WHITE)):
                    raise Unsafe("it lights no aspect in its place (SIGNAL-9)")
            elif (function in MAIN_LAMPS and function != YELLOW) or digits({function}, "announce"):
                what = f"signal {name} was to show proceed"
                self._promises.judge(name, function)
        except Unsafe as why:
            raise Unsafe(f"{what}, but {why}") from None

    def _check_inductor(self, signal: str, function: str) -> None:
        self._telling.check_proved(signal)
        fed = self._sight.fed(signal)
        restricts = GREEN not in self._sight.proved(signal) or SECOND_YELLOW in fed or digits(fed, "speed")
        if function == "1000-off" and restricts:
            raise Unsafe(f"signal {signal} is not proved at green for line speed (SIGNAL-7)")
