"""The public contract. A method may be added; none may change or go."""

from __future__ import annotations

from abc import ABC, abstractmethod


class Bench(ABC):
    """A station under test: both channels, and the simulated field. The fixture `zavor_bench` makes one.

    After each command, each change in the field and a restart, 2 s of railway time pass. The rest looks at once.
    Names are read in any letter case.

    AssertionError: an expectation failed, a channel latched safe, or the field saw an accident.
    ValueError: a name that the station lacks, or a malformed command.
    """

    __module__ = "zavor"

    @abstractmethod
    def do(self, command: str) -> None:
        """Give an operator's command, which must be accepted. A special command is confirmed too."""

    @abstractmethod
    def refuse(self, command: str, *, because: str | None = None) -> None:
        """Give a command that must be refused. `because` is a rule that must stand in the way, such as ROUTE-5."""

    @abstractmethod
    def occupy(self, *sections: str) -> None:
        """Shunt these track circuits, all at once."""

    @abstractmethod
    def clear(self, *sections: str) -> None:
        """Undo `occupy`."""

    @abstractmethod
    def fail_point(self, point: str) -> None:
        """The point or derailer loses detection."""

    @abstractmethod
    def repair_point(self, point: str) -> None:
        """Undo `fail_point`."""

    @abstractmethod
    def fail_lamp(self, signal: str, lamp: str) -> None:
        """`lamp` is red, yellow, green, blue, white, digit or second."""

    @abstractmethod
    def repair_lamp(self, signal: str, lamp: str) -> None:
        """Undo `fail_lamp`."""

    @abstractmethod
    def wait(self, seconds: float) -> None:
        """Let railway time pass."""

    @abstractmethod
    def restart(self) -> None:
        """The controller loses power, and starts again in its hold. The field stays as it is."""

    @abstractmethod
    def expect_signal(self, signal: str, aspect: str) -> None:
        """The lamps in the field show stop, proceed, shunt, call-on, or a code such as 3G."""

    @abstractmethod
    def expect_point(self, point: str, state: str) -> None:
        """The point or derailer is plus, minus, lost, locked or free."""

    @abstractmethod
    def expect_section(self, section: str, state: str) -> None:
        """The section is locked or free."""

    @abstractmethod
    def aspect(self, signal: str) -> str:
        """What the lamps in the field show: stop, call-on, Aa for shunting, or a code such as 3G."""

    @abstractmethod
    def alarms(self) -> list[str]:
        """The alarms that stand, as sentences for a person. Their wording may change."""

    @abstractmethod
    def play(self, steps: str) -> None:
        """Run any steps of the scenario format, one a line."""
