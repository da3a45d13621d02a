"""What a channel tells the RBC in every cycle. A report lists only what permits, so an empty one permits nothing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from controller.channel import codec
from controller.channel.merging import bits_of
from controller.rules.interlocking import Interlocking
from controller.station.model import Block, SignalKind
from controller.station.plan import RBC_CONNECTED

if TYPE_CHECKING:
    from controller.channel.executor import Executor

FORMAT = 1
#: The RBC's answer to each report that it has understood.
HEARD = codec.encode({"format": FORMAT, "kind": "heard"})

LINE_STATES = frozenset(
    {"out", "in", "AFBLE", "AFBLI", "AFBL"}
    | {"neighbour-AFBLE", "neighbour-AFBLI", "neighbour-AFBL", "neighbour-rbc", "border-proceed"}
)
_CALL_ON = ("CH1", "CH2", "CH3")
_CROSSING_TROUBLES = ("faulty", "not-closing", "cancelled")
_LISTS = ("routes", "proceed", "call_on", "unblocked", "crossings_working", "crossings_closed")

#: The kind, name and state of an indication, or of a permission.
Shown = tuple[str, str, str]


@dataclass(frozen=True)
class Report:
    station: str
    logic: str  # its fingerprint
    running: bool = False  # it is neither latched safe nor in its start-up hold
    connected: bool = False  # both channels have their connection to the RBC
    routes: frozenset[str] = frozenset()  # the command of each route that is set, and is not being released
    proceed: frozenset[str] = frozenset()
    call_on: frozenset[str] = frozenset()
    unblocked: frozenset[str] = frozenset()  # the block signals that BSLB does not hold
    crossings_working: frozenset[str] = frozenset()
    crossings_closed: frozenset[str] = frozenset()
    lines: Mapping[str, frozenset[str]] = field(default_factory=dict)  # of LINE_STATES, for each line with a block

    def line(self, name: str) -> frozenset[str]:
        return self.lines.get(name, frozenset())

    def shared_with(self, other: Report) -> Report:
        """What two channels report alike."""
        if (self.station, self.logic) != (other.station, other.logic) or not (self.running and other.running):
            return Report(self.station, self.logic)
        lists = {name: getattr(self, name) & getattr(other, name) for name in _LISTS}
        lines = {name: states & other.line(name) for name, states in self.lines.items()}
        return Report(self.station, self.logic, True, self.connected and other.connected, **lists, lines=lines)

    def encode(self) -> bytes:
        head = {"format": FORMAT, "kind": "report", "station": self.station, "logic": self.logic}
        lists = {name: sorted(getattr(self, name)) for name in _LISTS}
        lines = {name: sorted(states) for name, states in self.lines.items()}
        return codec.encode({**head, "running": self.running, "connected": self.connected, **lists, "lines": lines})

    @classmethod
    def decode(cls, raw: bytes) -> Report:
        """Raises ValueError for anything but a whole report of this format."""
        data = codec.decode(raw)
        if _typed(data.pop("format", None), int, "format") != FORMAT or data.pop("kind", None) != "report":
            raise ValueError(f"it is not a report of format {FORMAT}")
        if data.keys() != {each.name for each in fields(cls)}:
            raise ValueError("it lacks a key, or has an unknown one")
        lines = {name: _names(states, "lines") for name, states in _typed(data["lines"], dict, "lines").items()}
        for states in lines.values():
            if not states <= LINE_STATES or len(states & {"out", "in", "AFBLE", "AFBLI", "AFBL"}) > 1:
                raise ValueError("a line has an unknown state, or two that exclude each other")
        report = cls(
            _typed(data["station"], str, "station"),
            _typed(data["logic"], str, "logic"),
            _typed(data["running"], bool, "running"),
            _typed(data["connected"], bool, "connected"),
            **{name: _names(data[name], name) for name in _LISTS},
            lines=lines,
        )
        if not report.running and report != cls(report.station, report.logic):
            raise ValueError("it permits something, though the station is not running")
        return report


def _typed(value: Any, kind: type, key: str) -> Any:
    if type(value) is not kind:
        raise ValueError(f"{key} has a value of the wrong type")
    return value


def _names(value: Any, key: str) -> frozenset[str]:
    return frozenset(_typed(name, str, key) for name in _typed(value, list, key))


class _Permission(NamedTuple):
    """It is given while its object shows one of the states `given_by`, if there are any, and none of `barred_by`."""

    what: Shown
    shown_as: str  # the name of that object
    given_by: tuple[str, ...] = ()
    barred_by: tuple[str, ...] = ()


def _permissions(logic: Interlocking) -> Iterator[_Permission]:
    """All that a report can say, `running` first. A route goes by its signal, and has its command for a state."""
    station = logic.plan.station
    yield _Permission(("station", station.name, "running"), station.name, (), ("hold",))
    yield _Permission(RBC_CONNECTED, RBC_CONNECTED.name, (RBC_CONNECTED.function,))
    for route in logic.plan.routes:
        yield _Permission(("route", route.start.name, route.command), route.command, ("set",), ("releasing",))
    for name, signal in station.signals.items():
        yield _Permission(("signal", name, "proceed"), name, ("proceed",))
        yield _Permission(("signal", name, "call_on"), name, _CALL_ON)
        if signal.kind is SignalKind.BLOCK:
            yield _Permission(("signal", name, "unblocked"), name, (), ("blocked",))
    for name in station.level_crossings:
        yield _Permission(("crossing", name, "working"), name, (), _CROSSING_TROUBLES)
        yield _Permission(("crossing", name, "closed"), name, ("closed",))
    for name in (name for name, line in station.lines.items() if line.block is not Block.NONE):
        yield from (_Permission(("line", name, state), name, (state,)) for state in sorted(LINE_STATES))


@lru_cache(maxsize=2)  # a rig starts thousands of channels on one logic
def _index(logic: Interlocking) -> tuple[list[_Permission], dict[Shown, int], int]:
    """The permissions; the one that rests on each indication; and those indications, as a mask."""
    every = list(_permissions(logic))
    resting_on = {
        (each.what[0], each.shown_as, state): at
        for at, each in enumerate(every)
        for state in (*each.given_by, *each.barred_by)
    }
    return every, resting_on, int("".join("01"[each[:3] in resting_on] for each in reversed(logic.indications)), 2)


class Permissions:
    """Turns the indications into what the RBC is to be told, a bit for each permission, for the guard to judge."""

    def __init__(self, logic: Interlocking) -> None:
        self._each, self._resting_on, self._relevant = _index(logic)
        self.names = [each.what for each in self._each]
        self._indications, self._shown, self._states = logic.indications, 0, set[Shown]()
        self._given = sum(1 << at for at, each in enumerate(self._each) if not each.given_by)

    def of(self, shown: int) -> int:
        """It costs only as much as has changed since the last call."""
        differing = (shown ^ self._shown) & self._relevant
        self._shown = shown
        for bit in bits_of(differing):
            self._states ^= {indication := self._indications[bit][:3]}
            at = self._resting_on[indication]
            if self._holds(self._each[at]) != self._given >> at & 1:
                self._given ^= 1 << at
        return self._given if self._given & 1 else 0

    def _holds(self, permission: _Permission) -> bool:
        def shows(states: tuple[str, ...]) -> bool:
            return any((permission.what[0], permission.shown_as, state) in self._states for state in states)

        return (not permission.given_by or shows(permission.given_by)) and not shows(permission.barred_by)


class Reporter:
    """Makes a channel's encoded report, from nothing but the permissions that its guard has passed."""

    def __init__(self, logic: Interlocking) -> None:
        self._station, self._fingerprint = logic.plan.station, logic.fingerprint
        self._names = Permissions(logic).names
        self._latest = 0, self._report(0).encode()

    def report(self, executor: Executor | None) -> bytes:
        passed = 0 if executor is None else executor.passed_for_rbc
        if self._latest[0] != passed:
            self._latest = passed, self._report(passed).encode()
        return self._latest[1]

    def _report(self, passed: int) -> Report:
        given = [self._names[bit] for bit in bits_of(passed)]

        def having(kind: str, state: str) -> frozenset[str]:
            return frozenset(name for its_kind, name, its_state in given if (its_kind, its_state) == (kind, state))

        if not having("station", "running"):
            return Report(self._station.name, self._fingerprint)
        return Report(
            self._station.name,
            self._fingerprint,
            running=True,
            connected=RBC_CONNECTED in given,
            routes=frozenset(command for kind, _, command in given if kind == "route"),
            proceed=having("signal", "proceed"),
            call_on=having("signal", "call_on"),
            unblocked=having("signal", "unblocked"),
            crossings_working=having("crossing", "working"),
            crossings_closed=having("crossing", "closed"),
            lines={
                name: frozenset(state for kind, its_name, state in given if (kind, its_name) == ("line", name))
                for name, line in self._station.lines.items()
                if line.block is not Block.NONE
            },
        )
