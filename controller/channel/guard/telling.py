"""Whether what the neighbours and the RBC are to be told is so (BLOCK-2, BLOCK-4, AFBL, RBC-4)."""

from __future__ import annotations

from collections.abc import Iterable

from controller.channel.guard.holds import Holds
from controller.channel.guard.orders import Orders
from controller.channel.guard.promises import Promises
from controller.channel.guard.sight import SLACK_MS, Sight
from controller.channel.guard.walk import Unsafe, Walker
from controller.station.model import BORDER, SIGNS, Lie, Line, Orientation, Station

#: A crossing's fault is reported once it has lasted so long.
_FAULT_S = 1


def _need(holds: object, otherwise: str) -> None:
    if not holds:
        raise Unsafe(otherwise)


class Telling:
    def __init__(self, station: Station, sight: Sight, orders: Orders, holds: Holds, promises: Promises) -> None:
        self._station, self._sight, self._orders, self._holds, self._promises = station, sight, orders, holds, promises
        self._walker = Walker(station, sight)

    def judge_bit(self, line: Line, bit: str) -> None:
        """One that is sent to the neighbour."""
        orders, name = self._orders, line.name
        orders.check_resumed()
        match bit:
            case "alive":
                pass
            case "receives":
                orders.check_oriented(line, Orientation.IN)
            case "asks":
                lapses_ms = round(self._station.settings.request_s * 1000) + SLACK_MS
                asks = self._lately("SOBB", name, lapses_ms) and orders.has("line", name, Orientation.OUT)
                _need(asks, "no SOBB stands accepted (BLOCK-2)")
            case "consents":
                consents = ("COBB", name) in orders.given_ms and not orders.has("line", name, Orientation.OUT)
                _need(consents and orders.has("line", name, Orientation.IN), "no COBB stands accepted (BLOCK-2)")
            case "idle":
                self._check_clear(self._station.sections_of(line), "BLOCK-2")
                if signal := self._holds.holder(line):
                    raise Unsafe(f"signal {signal.name} has cleared for a train toward it (BLOCK-2)")
            case "exits-allowed":
                _need(not orders.has("line", name, "closed-to-exits"), "BESV stands (BLOCK-4)")
            case "signals-allowed":
                _need(not orders.has("line", name, "held-at-stop"), "BSLG stands (BLOCK-4)")
            case "border-clear":
                self._check_clear(self._station.sections_of(line)[-1:], "AFBL-4")
            case "border-lit" | "border-proceed":
                self._check_border(line, proceed=bit == "border-proceed")
            case "rbc":
                self.judge_report("rbc", "link", "connected")
            case _:
                _need(orders.has("line", name, bit), f"no {bit} stands accepted (AFBL-1, AFBL-9)")

    def _lately(self, verb: str, name: str, for_ms: int) -> bool:
        given_ms = self._orders.given_ms.get((verb, name))
        return given_ms is not None and self._sight.before(given_ms + for_ms)

    def _check_clear(self, sections: Iterable[str], rule: str) -> None:
        for section in sections:
            _need(self._sight.clear(section), f"section {section} is not clear ({rule})")

    def _check_border(self, line: Line, proceed: bool) -> None:
        """With no signal of ours at the border, the neighbour's last one covers our track as far as our first."""
        station, sight, joint = self._station, self._sight, (BORDER, line.tracks[-1])
        if (signal := station.signal_at.get(joint)) is None:
            ends_the_plan = len(station.elements[line.tracks[-1]].neighbours) == 1
            if ends_the_plan and (proceed or joint not in station.foreign_at):
                self._check_clear(self._walker.stretch(*joint).sections, "BLOCK-1")
        elif proceed:
            self.check_proved(signal.name)
            self._promises.check_onward(signal, station.line_speed_kmh, station.line_speed_kmh)
        elif not sight.reads("signal", signal.name):
            proving = sight.changed_within("signal", signal.name, station.settings.lamp_proof_s)
            _need(proving, f"signal {signal.name} is dark (BLOCK-3)")

    def check_proved(self, signal: str) -> None:
        proved = self._sight.permits_a_train(signal) and self._sight.proceeds_lately(signal)
        _need(proved, f"signal {signal} is not proved at proceed (SIGNAL-6)")

    def judge_report(self, kind: str, name: str, state: str) -> None:
        """One permission in the report to the RBC. Proceed and call-on are judged as if their lamps were lit."""
        sight, orders = self._sight, self._orders
        orders.check_resumed()
        match kind, state:
            case ("station", "running") | ("signal", "proceed" | "call_on"):
                pass
            case "rbc", "connected":
                _need(sight.reads(kind, name), "the RBC is not connected (RBC-4)")
            case "signal", "unblocked":
                orders.check_free(name)
            case "route", _:
                self._check_route(*state.split())
            case "crossing", "closed":
                closed = "closed" in sight.reads(kind, name) and not sight.opens(name)
                _need(closed, "it is not commanded and detected closed (CROSSING-1)")
            case "crossing", "working":
                self._check_working(name)
            case "line", "out" | "in":
                orders.check_oriented(self._station.lines[name], Orientation(state))
            case "line", "AFBLE" | "AFBLI" | "AFBL":
                self.judge_bit(self._station.lines[name], state)
            case _:
                _need(
                    sight.hears(name, state.removeprefix("neighbour-")), "the neighbour is not heard to say so (RBC-4)"
                )

    def _check_route(self, verb: str, start: str, end: str, *points: str) -> None:
        """Its lock drops a cycle after CANCEL. While its signal is clear, an authority follows the points it names."""
        stands = self._orders.uncancelled[start, verb == "SHUNT", end] or self._lately("CANCEL", start, SLACK_MS)
        _need(stands, "no command for it stands accepted (SIGNAL-1)")
        if verb == "ROUTE" and self._sight.permits_a_train(start) and self._orders.routes[start].end == end:
            for lie in (Lie(point[1:], SIGNS[point[0]]) for point in points):
                if doubt := self._sight.doubt(lie):
                    raise Unsafe(f"point {lie.point} on its way {doubt} (SIGNAL-1)")

    def _check_working(self, name: str) -> None:
        sight = self._sight
        _need(not self._orders.has("crossing", name, "cancelled"), "its working is cancelled (CROSSING-2)")
        if sight.lacks("crossing", name, "sound"):
            _need(sight.changed_within("crossing", name, _FAULT_S), "it reports a fault (CROSSING-1)")
        if sight.lacks("crossing", name, "closed") and not sight.opens(name):
            closing = sight.changed_within("crossing", name, self._station.settings.closing_s)
            _need(closing, "it has not closed in time (CROSSING-1)")
