"""What the operator has ordered, as the guard understands the words of the accepted commands."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass

from controller.station.model import Orientation
from controller.station.settings import Settings

_BLOCKS = {"BSL": "signal", "BMZ": "point"}
_UNBLOCKS = {"DSL": "signal", "DMZ": "point"}


@dataclass(eq=False)
class Asked:
    """An accepted route, for as long as it is the newest from its signal."""

    shunting: bool
    end: str
    stopped: bool = False  # by TSLO
    withdrawn: bool = False  # by CANCEL or DFP
    approached: bool = False  # a movement has seen its aspect, or entered it


class Orders:
    """A command that it does not know changes nothing here, so it permits nothing."""

    def __init__(self, settings: Settings, stored: Set[tuple[str, str, str]]) -> None:
        self._hold_ms = round(settings.start_hold_s * 1000)
        self.resumed = False
        self.routes: dict[str, Asked] = {}
        self.blocked = {(kind, name) for kind, name, state in stored if state == "blocked"}
        self._stored = stored

    def is_oriented(self, line: str, way: Orientation) -> bool:
        return ("line", line, way) in self._stored

    def take(self, words: Sequence[str], now_ms: int) -> None:
        match words:
            case ["RESUME"]:
                self.resumed = self.resumed or now_ms >= self._hold_ms
            case ["SHUNT", start, end, *_] | ["FORCE", "SHUNT", start, end, *_]:
                self.routes[start] = Asked(True, end)
            case ["ROUTE" | "FORCE", start, end, *_]:
                self.routes[start] = Asked(False, end)
            case ["CANCEL" | "DFP", start] if start in self.routes:
                self.routes[start].withdrawn = True
            case ["TSLO", "ALL"]:
                for asked in self.routes.values():
                    asked.stopped = True
            case ["TSLO" | "RSLL" as verb, start] if start in self.routes:
                self.routes[start].stopped = verb == "TSLO"
            case [verb, name] if verb in _BLOCKS:
                self.blocked.add((_BLOCKS[verb], name))
            case [verb, name] if verb in _UNBLOCKS:
                self.blocked.discard((_UNBLOCKS[verb], name))
