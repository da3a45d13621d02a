"""What an aspect above the steady yellow promises of the signals ahead (SIGNAL-4, SIGNAL-5, BLOCK-1, BRAKE-2)."""

from __future__ import annotations

from collections.abc import Mapping

from controller.channel.guard.distances import too_short
from controller.channel.guard.orders import Orders
from controller.channel.guard.sight import Sight, digits
from controller.channel.guard.signals import Authority
from controller.channel.guard.walk import Path, Stride, Unsafe, Walker
from controller.station.aspects import GREEN, GREEN_FLASHING, SECOND_YELLOW
from controller.station.model import Block, Line, Signal, Station, Track


class Promises:
    def __init__(self, station: Station, sight: Sight, orders: Orders, showing: Mapping[str, Authority]) -> None:
        self._station, self._sight, self._orders, self._showing = station, sight, orders, showing
        self._walker = Walker(station, sight)

    def judge(self, signal: str, lamp: str) -> None:
        """One lamp that is lit: a green, a flashing yellow, or a digit that announces."""
        path = self._showing[signal].path
        if stop := self._stop_after(path):
            raise Unsafe(f"it gives no warning of {stop} (SIGNAL-4, BLOCK-1)")
        line_kmh = self._station.line_speed_kmh
        arriving_kmh = line_kmh if path.stretch else path.speed_kmh
        if announced := digits({lamp}, "announce"):
            promised_kmh = min(10 * announced[0], arriving_kmh // 10 * 10)
        elif lamp == GREEN and (path.stretch or SECOND_YELLOW not in self._sight.fed(signal)):
            promised_kmh = arriving_kmh if arriving_kmh >= line_kmh else arriving_kmh // 10 * 10
        elif lamp == GREEN_FLASHING and not digits(self._sight.proved(signal), "announce"):
            raise Unsafe("no digit is proved that says which speed it announces (SIGNAL-6)")
        else:
            promised_kmh = 0
        self.check_onward(path.next_signal, arriving_kmh, promised_kmh)

    def check_onward(self, first: Signal | None, speed_kmh: int, promised_kmh: int) -> None:
        """A train comes to this signal with no warning of less than `promised_kmh`, and can brake only from there."""
        signal, room = first, list[Stride]()
        for _ in self._station.elements:
            if first is None or signal is None or (path := self._path_from(signal)) is None:
                return
            allowed_kmh = path.speed_kmh if signal.for_trains else self._station.line_speed_kmh
            if allowed_kmh < promised_kmh and (
                signal is first or too_short(self._station, room, speed_kmh, allowed_kmh)
            ):
                slow = f"signal {signal.name} allows only {allowed_kmh} km/h"
                raise Unsafe(f"it gives no warning that {slow} (SIGNAL-4, BRAKE-2)")
            speed_kmh = min(speed_kmh, allowed_kmh)
            room += (*path.strides, *(path.stretch.strides if path.stretch and signal.for_trains else ()))
            if not too_short(self._station, room, speed_kmh):
                return
            if stop := self._stop_after(path):
                raise Unsafe(f"signal {first.name} warns too late of {stop} (BRAKE-2)")
            signal = path.next_signal

    def _path_from(self, signal: Signal) -> Path | None:
        if signal.foreign:
            return self._walker.path(signal, shunting=False, with_overlap=False)
        return self._showing[signal.name].path if self._sight.permits_a_train(signal.name) else None

    def _stop_after(self, path: Path) -> str | None:
        sight, stretch, signal = self._sight, path.stretch, path.next_signal
        if isinstance(path.end, Track):
            return f"the buffer stop of track {path.end.name}"
        if isinstance(path.end, Line) and self._orders.has("line", path.end.name, "AFBLE"):
            return None
        if signal is not None:
            if signal.foreign:
                proceeds = all(map(sight.clear, self._walker.stretch(signal.rear, signal.ahead).sections))
            else:
                proceeds = sight.proceeds_lately(signal.name)
            return None if proceeds else f"signal {signal.name}, which is at stop"
        if stretch and stretch.outward and stretch.line.block is not Block.NONE:
            return (
                None if sight.hears(stretch.line.name, "border-proceed") else f"a stop beyond line {stretch.line.name}"
            )
        return None
