"""The lamps of a signal, and the aspects that they make (SIGNAL-4, SIGNAL-5)."""

from __future__ import annotations

from dataclasses import dataclass

RED = "red"
BLUE = "blue"
WHITE = "white"
YELLOW = "yellow"
GREEN = "green"
YELLOW_FLASHING = "yellow-flashing"
GREEN_FLASHING = "green-flashing"
WHITE_FLASHING = "white-flashing"
SECOND_YELLOW = "second-yellow"

#: Each main lamp of a proceed aspect, with its code.
MAIN_LAMPS = {YELLOW: "G", YELLOW_FLASHING: "Gc", GREEN_FLASHING: "Vc", GREEN: "V"}


def speed_lamp(digit: int) -> str:
    return f"speed-{digit}"


def announcing_lamp(digit: int) -> str:
    return f"announce-{digit}"


def has_fall_back(lamp: str) -> bool:
    """Without this lamp the signal can still show yellow; without any other it goes to stop (SIGNAL-6)."""
    return lamp in (GREEN, GREEN_FLASHING, YELLOW_FLASHING) or lamp.startswith("announce-")


@dataclass(frozen=True)
class Aspect:
    """A proceed aspect: its main lamp, and the lamps that qualify it."""

    main: str
    speed: int | None = None  # tens of km/h from this signal on
    announced: int | None = None  # tens of km/h from the next signal on
    second_yellow: bool = False

    @property
    def qualifiers(self) -> tuple[str, ...]:
        lamps = [] if self.speed is None else [speed_lamp(self.speed)]
        lamps += [] if self.announced is None else [announcing_lamp(self.announced)]
        return (*lamps, SECOND_YELLOW) if self.second_yellow else tuple(lamps)

    def __str__(self) -> str:
        return f"{self.speed or ''}{MAIN_LAMPS[self.main]}{self.announced or ''}{'G' if self.second_yellow else ''}"
