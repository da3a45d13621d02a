"""What the operator has ordered, as the guard understands the words of the accepted commands."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass
from itertools import pairwise

from controller.channel.guard.walk import Unsafe
from controller.station.model import Block, Line, Orientation
from controller.station.settings import Settings

#: The command that begins each lasting state, the one that ends it, the kind of its object, and the state.
_STATES = (
    ("BSL", "DSL", "signal", "blocked"),
    ("BSLB", "DSLB", "signal", "blocked"),
    ("BMZ", "DMZ", "point", "blocked"),
    ("BMAM", "DMAM", "end", "barred"),
    ("AFB", "DAFB", "crossing", "cancelled"),
    ("TCAF", "DAFB", "crossing", "cancelled"),
    ("CLOSE", "OPEN", "crossing", "closed-for-good"),
    ("BILC", "DILC", "line", "closed"),
    ("BESV", "DESV", "line", "closed-to-exits"),
    ("BSLG", "DSLG", "line", "held-at-stop"),
)
_BEGINS = {begins: (kind, state) for begins, _, kind, state in _STATES}
_ENDS = {ends: (kind, state) for _, ends, kind, state in _STATES}
_CANCELLATIONS = frozenset({"AFBLE", "AFBLI", "AFBL"})


@dataclass(eq=False)
class Asked:
    """An accepted route, for as long as it is the newest from its signal."""

    shunting: bool
    end: str
    forced: bool = False
    barred: bool = False  # by BILC or BESV, when it was accepted
    stopped: bool = False  # by TSLO
    withdrawn: bool = False  # by DFP
    dropped: bool = False  # its signal has cleared and gone to stop, and neither RSLL nor AVG has followed
    automatic: bool = False  # RAS has been given for it
    approached: bool = False  # a movement has seen its aspect, or entered it


class Orders:
    """A command that it does not know changes nothing here, so it permits nothing."""

    def __init__(self, settings: Settings, stored: Set[tuple[str, str, str]]) -> None:
        self._hold_ms = round(settings.start_hold_s * 1000)
        self.resumed = False
        self.routes: dict[str, Asked] = {}
        self.calls: dict[str, tuple[str, int]] = {}  # for each signal, the call-on command and when it was given
        self.given_ms: dict[tuple[str, ...], int] = {}  # when each command with one object was last given
        self.uncancelled = Counter[tuple[str, bool, str]]()  # accepted routes, by start, `shunting` and end
        self._states = set(stored)

    def check_resumed(self) -> None:
        if not self.resumed:
            raise Unsafe("the start-up hold has not ended (START-1)")

    def check_free(self, signal: str) -> None:
        self.check_resumed()
        if self.has("signal", signal, "blocked"):
            raise Unsafe("it is blocked (SIGNAL-8)")

    def check_oriented(self, line: Line, way: Orientation) -> None:
        if line.block is not Block.NONE and not self.has("line", line.name, way):
            raise Unsafe(f"line {line.name} is not oriented {way} (BLOCK-1, BLOCK-3)")

    def has(self, kind: str, name: str, state: str) -> bool:
        """An orientation, AFBLE or AFBLI can also end with no command, so of these it only says that they may hold."""
        return (kind, name, state) in self._states

    def restricts(self, line: str, verb: str) -> bool:
        """BESV or BSLG is in force, and cannot be suspended (AFBL-5)."""
        suspended = any(self.has("line", line, each) for each in _CANCELLATIONS)
        return self.has("line", line, _BEGINS[verb][1]) and not suspended

    def _work_line(self, line: str, states: Set[str]) -> None:
        self._states -= {("line", line, each) for each in (*Orientation, *_CANCELLATIONS)}
        self._states |= {("line", line, each) for each in states}

    def take(self, words: Sequence[str], via: Sequence[str], now_ms: int) -> None:
        if len(words) == 2:
            self.given_ms[tuple(words)] = now_ms
        match words:
            case ["RESUME"]:
                self.resumed = self.resumed or now_ms >= self._hold_ms
            case ["SHUNT", start, end, *_] | ["FORCE", "SHUNT", start, end, *_]:
                for signal, to in pairwise((start, *via, end)):
                    self._accept(signal, Asked(True, to))
            case ["ROUTE" | "FORCE" as verb, start, end, *_]:
                barred = self.has("line", end, "closed") or self.restricts(end, "BESV")
                self._accept(start, Asked(False, end, verb == "FORCE", barred))
            case ["TSLO", "ALL"]:
                for signal in (*self.routes, *self.calls):
                    self._take_at_signal("TSLO", signal)
            case ["CANCEL" | "DFP" | "TSLO" | "RSLL" | "RAS" as verb, signal]:
                self._take_at_signal(verb, signal)
            case ["CH1" | "CH2" | "CH3" as verb, signal]:
                self.calls[signal] = verb, now_ms
            case ["AVG", _]:
                for asked in self.routes.values():
                    asked.dropped = False
            case [verb, name]:
                self._take_state(verb, name)

    def _accept(self, signal: str, asked: Asked) -> None:
        self.routes[signal] = asked
        self.uncancelled[signal, asked.shunting, asked.end] += 1

    def _take_at_signal(self, verb: str, signal: str) -> None:
        if signal in self.calls and (verb == "TSLO" or (verb in ("CANCEL", "DFP") and self.calls[signal][0] == "CH1")):
            del self.calls[signal]
        if (asked := self.routes.get(signal)) is None:
            return
        match verb:
            case "CANCEL":
                del self.routes[signal]
                self.uncancelled[signal, asked.shunting, asked.end] -= 1
            case "DFP":
                asked.withdrawn = True
            case "TSLO":
                asked.stopped = True
            case "RSLL":
                asked.stopped = asked.dropped = False
            case "RAS":
                for _ in self.routes:  # each route of the through track starts where the one before ends
                    asked.automatic = True
                    asked = self.routes.get(asked.end, asked)

    def _take_state(self, verb: str, name: str) -> None:
        if verb in _BEGINS:
            self._states.add((_BEGINS[verb][0], name, _BEGINS[verb][1]))
        elif verb in _ENDS:
            self._states.discard((_ENDS[verb][0], name, _ENDS[verb][1]))
        elif verb == "SOBB":  # the line stays as it is until the neighbour consents, which the guard does not see
            stays = self.has("line", name, Orientation.IN)
            self._work_line(name, {Orientation.OUT, Orientation.IN} if stays else {Orientation.OUT})
        elif verb == "COBB":
            self._work_line(name, {Orientation.IN})
        elif verb in _CANCELLATIONS or verb == "DAFBL":
            self._work_line(name, _CANCELLATIONS & {verb})
