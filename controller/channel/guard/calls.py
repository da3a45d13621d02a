"""Whether a signal may show call-on (CALL)."""

from __future__ import annotations

from controller.channel.guard.orders import Orders
from controller.channel.guard.overruns import Overruns
from controller.channel.guard.roads import Roads
from controller.channel.guard.sight import SLACK_MS, Sight
from controller.channel.guard.walk import Unsafe, Walker
from controller.station.model import Signal, Station, StationEnd


class Calls:
    def __init__(self, station: Station, sight: Sight, orders: Orders, roads: Roads, overruns: Overruns) -> None:
        self._sight, self._orders, self._roads, self._overruns = sight, orders, roads, overruns
        self._walker = Walker(station, sight)
        self._lasts_ms = round(station.settings.call_on_s * 1000) + SLACK_MS

    def judge(self, signal: Signal) -> int:
        """The time by which it must have ended."""
        orders = self._orders
        orders.check_free(signal.name)
        verb, given_ms = orders.calls.get(signal.name, ("", 0))
        if verb not in ("CH1", *signal.call_on):
            raise Unsafe("no command for it stands accepted (CALL-1, CALL-2, CALL-5)")
        if self._sight.now_ms >= given_ms + self._lasts_ms:
            raise Unsafe("its time has run out (CALL-4)")
        if verb == "CH1":
            self._check_route(signal)
        else:
            self._overruns.check(signal, self._overruns.way(signal).sections)
        ends = [signal.end] if signal.end else list(StationEnd)
        if verb == "CH2" and not any(orders.has("end", end, "barred") for end in ends):
            raise Unsafe("its station end is not under BMAM (CALL-2)")
        return given_ms + self._lasts_ms

    def _check_route(self, signal: Signal) -> None:
        """DFP is no bar: an occupation may have stopped its timer, and the route then stands (ROUTE-9)."""
        asked = self._orders.routes.get(signal.name)
        if asked is None or asked.shunting:
            raise Unsafe("no train route from it stands accepted (CALL-1)")
        path = self._walker.path(signal, shunting=False, with_overlap=False)
        path.check_end(asked.end)
        self._roads.check_closed(path)
        self._overruns.check(signal, path.covered)
