"""What the operator has ordered, as the guard understands the words of the accepted commands."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass
from itertools import pairwise

from controller.station.model import Orientation
from controller.station.settings import Settings

#: The command that begins each lasting state, the one that ends it, the kind of its object, and the state.
_STATES = (
    ("BSL", "DSL", "signal", "blocked"),
    ("BSLB", "DSLB", "signal", "blocked"),
    ("BMZ", "DMZ", "point", "blocked"),
    ("BILC", "DILC", "line", "closed"),
    ("BESV", "DESV", "line", "BESV"),
    ("BSLG", "DSLG", "line", "BSLG"),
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
    withdrawn: bool = False  # by CANCEL or DFP
    approached: bool = False  # a movement has seen its aspect, or entered it


class Orders:
    """A command that it does not know changes nothing here, so it permits nothing."""

    def __init__(self, settings: Settings, stored: Set[tuple[str, str, str]]) -> None:
        self._hold_ms = round(settings.start_hold_s * 1000)
        self.resumed = False
        self.routes: dict[str, Asked] = {}
        self._states = set(stored)

    def has(self, kind: str, name: str, state: str) -> bool:
        """An orientation, AFBLE or AFBLI can also end with no command, so of these it only says that they may hold."""
        return (kind, name, state) in self._states

    def restricts(self, line: str, verb: str) -> bool:
        """BESV or BSLG is in force, and cannot be suspended (AFBL-5)."""
        return self.has("line", line, verb) and not any(self.has("line", line, each) for each in _CANCELLATIONS)

    def _work_line(self, line: str, states: Set[str]) -> None:
        self._states -= {("line", line, each) for each in (*Orientation, *_CANCELLATIONS)}
        self._states |= {("line", line, each) for each in states}

    def take(self, words: Sequence[str], via: Sequence[str], now_ms: int) -> None:
        match words:
            case ["RESUME"]:
                self.resumed = self.resumed or now_ms >= self._hold_ms
            case ["SHUNT", start, end, *_] | ["FORCE", "SHUNT", start, end, *_]:
                self.routes |= {signal: Asked(True, to) for signal, to in pairwise((start, *via, end))}
            case ["ROUTE" | "FORCE" as verb, start, end, *_]:
                barred = self.has("line", end, "closed") or self.restricts(end, "BESV")
                self.routes[start] = Asked(False, end, verb == "FORCE", barred)
            case ["CANCEL" | "DFP", start] if start in self.routes:
                self.routes[start].withdrawn = True
            case ["TSLO", "ALL"]:
                for asked in self.routes.values():
                    asked.stopped = True
            case ["TSLO" | "RSLL" as verb, start] if start in self.routes:
                self.routes[start].stopped = verb == "TSLO"
            case [verb, name]:
                self._take_state(verb, name)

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
