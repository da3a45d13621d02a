"""What a train and an RBC say to each other, and one RBC to the next. Distances count from the exit signal."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from controller.channel.rbc_report import Report
from hil.rbc.knowledge import End


class Mode(StrEnum):
    STAND_BY = "SB"
    STAFF_RESPONSIBLE = "SR"
    FULL_SUPERVISION = "FS"
    ON_SIGHT = "OS"
    TRIP = "TR"


@dataclass(frozen=True)
class Authority:
    """A movement authority. One that is shortened to the exit signal starts and ends at 0."""

    start_m: float
    end_m: float
    speeds: tuple[tuple[float, int], ...]  # from each distance on, the most km/h
    mode: Mode
    under_afbl: bool


@dataclass(frozen=True)
class Shorten:
    """A conditional emergency stop (CES). A train that is already past the place ignores it."""

    end_m: float


@dataclass(frozen=True)
class Revoke:
    """An unconditional emergency stop (UES)."""


@dataclass(frozen=True)
class AskTrackAheadFree:
    signal_m: float


@dataclass(frozen=True)
class HandOver:
    rbc: str


ToTrain = Authority | Shorten | Revoke | AskTrackAheadFree | HandOver


@dataclass(frozen=True)
class Position:
    """A train's report. It says what the train holds, so that a message that was lost is sent again."""

    train: str
    origin: End
    exit_signal: str
    front_m: float
    mode: Mode
    authority: Authority | None
    free_to_m: float | None  # its driver has confirmed "track ahead free" as far as the signal here

    @property
    def past_exit(self) -> bool:
        return self.front_m > 0


@dataclass(frozen=True)
class Trip:
    """What an RBC knows of a train."""

    route: str  # the command of its exit route
    mode: Mode
    authority: Authority | None
    needs_running_order: bool


@dataclass(frozen=True)
class Briefing:
    """One RBC's message to the other, in every cycle."""

    rbc: str
    reports: Mapping[str, Report]  # what it believes of its stations
    trips: Mapping[str, Trip]  # the trains that it supervises
    expected: frozenset[str]  # the other's trains that it is ready to take over
