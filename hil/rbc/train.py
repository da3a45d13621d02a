"""An ETCS train on its way from one station to the next. It has no inertia: it runs at its limit, or stands."""

from __future__ import annotations

from dataclasses import dataclass, replace

from hil.rbc.knowledge import End
from hil.rbc.messages import AskTrackAheadFree, Authority, HandOver, Mode, Position, Revoke, Shorten, ToTrain

STAFF_RESPONSIBLE_KMH = 20


@dataclass
class EtcsTrain:
    name: str
    origin: End
    exit_signal: str
    rbc: str  # the one that it reports to
    front_m: float = -50
    mode: Mode = Mode.STAND_BY
    authority: Authority | None = None
    asked_m: float | None = None  # the signal up to which its driver is asked whether the track is free
    free_to_m: float | None = None

    def position(self) -> Position:
        return Position(
            self.name, self.origin, self.exit_signal, self.front_m, self.mode, self.authority, self.free_to_m
        )

    def receive(self, message: ToTrain) -> None:
        match message:
            case Authority() if self.mode is not Mode.TRIP:
                self.authority, self.mode, self.free_to_m = message, message.mode, None
            case Shorten(end_m) if self.authority and self.front_m <= end_m < self.authority.end_m:
                self.authority = replace(self.authority, end_m=end_m)
            case Revoke():
                self.authority, self.mode = None, Mode.TRIP
            case AskTrackAheadFree(signal_m):
                self.asked_m = signal_m
            case HandOver(rbc):
                self.rbc = rbc

    def confirm_track_ahead_free(self) -> None:
        """The driver's answer counts only if the question was put."""
        self.free_to_m, self.asked_m = self.asked_m, None

    def take_running_order(self) -> None:
        self.authority, self.mode = None, Mode.STAFF_RESPONSIBLE

    @property
    def speed_kmh(self) -> int:
        if self.authority is None:
            return STAFF_RESPONSIBLE_KMH if self.mode is Mode.STAFF_RESPONSIBLE else 0
        if self.front_m >= self.authority.end_m:
            return 0
        return [kmh for at_m, kmh in self.authority.speeds if at_m <= max(self.front_m, 0)][-1]

    def run(self, ms: int) -> None:
        front_m = self.front_m + self.speed_kmh * ms / 3600
        self.front_m = front_m if self.authority is None else min(front_m, max(self.authority.end_m, self.front_m))
