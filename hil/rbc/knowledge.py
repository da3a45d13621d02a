"""What an RBC believes of the stations, and from that, how a line may be worked (RBC-1, RBC-4)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from enum import Enum
from typing import NamedTuple

from controller.channel.link import SILENCE_MS
from controller.channel.messages import Side
from controller.channel.rbc_report import Report

CANCELLED = frozenset({"AFBLE", "AFBLI", "AFBL", "neighbour-AFBLE", "neighbour-AFBLI", "neighbour-AFBL"})


class End(NamedTuple):
    """One end of a line, by that station's name for it."""

    station: str
    line: str


class Working(Enum):
    """The value is what the sending end and the receiving end must report."""

    BLOCK = ("out", "in")
    AFBL = ("AFBLE", "AFBLI")


class Knowledge:
    """`own` stations report to this RBC. Of any other it knows what the neighbouring RBC passes on."""

    def __init__(self, own: Collection[str]) -> None:
        self.own = frozenset(own)
        self._heard: dict[tuple[str, Side], tuple[int, Report]] = {}
        self._passed_on: dict[str, tuple[int, Report]] = {}

    def hear(self, side: Side, report: Report, now_ms: int) -> None:
        self._heard[report.station, side] = now_ms, report

    def forget(self, station: str, side: Side) -> None:
        self._heard.pop((station, side), None)

    def hear_from_peer(self, reports: Mapping[str, Report], now_ms: int) -> None:
        self._passed_on.update((name, (now_ms, report)) for name, report in reports.items())

    def believed(self, station: str, now_ms: int) -> Report:
        """What both channels have lately reported alike. Of a station that is not connected, nothing."""
        own = station in self.own
        sources = [self._heard.get((station, side)) for side in Side] if own else [self._passed_on.get(station)]
        fresh = [each[1] for each in sources if each is not None and now_ms - each[0] < SILENCE_MS]
        if len(fresh) == len(sources) and (report := fresh[0].shared_with(fresh[-1])).connected:
            return report
        return Report(station, "")

    def states(self, end: End, now_ms: int) -> frozenset[str]:
        return self.believed(end.station, now_ms).line(end.line)

    def working(self, sender: End, receiver: End, now_ms: int) -> Working | None:
        """How trains may be given authority from the one end to the other, if at all."""
        return next((each for each in Working if not any(self.against(each, sender, receiver, now_ms))), None)

    def against(self, working: Working, sender: End, receiver: End, now_ms: int) -> Iterator[str]:
        """Why the line cannot be worked so."""
        for end, ours, theirs in ((sender, *working.value), (receiver, *working.value[::-1])):
            states = self.states(end, now_ms)
            if not self.believed(end.station, now_ms).connected:
                yield f"{end.station} is not running, or is not connected to its RBC (RBC-1)"
            elif ours not in states:
                yield f"{end.station} does not report {ours} on line {end.line} (RBC-1)"
            elif working is Working.BLOCK and states & CANCELLED:
                yield f"{end.station} reports that the block of line {end.line} is cancelled (RBC-1)"
            elif not {sender.station, receiver.station} <= self.own:
                needed = ["neighbour-rbc", *([f"neighbour-{theirs}"] if working is Working.AFBL else [])]
                yield from (f"{end.station} does not report {each} (RBC-4)" for each in needed if each not in states)
