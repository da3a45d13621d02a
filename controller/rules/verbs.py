"""The operator's commands, as a table."""

from __future__ import annotations

from dataclasses import dataclass

from controller.rules.conditions import Reason


@dataclass(frozen=True)
class Verb:
    arguments: tuple[str, ...]
    does: str
    special: bool = False  # it needs a confirmation, and is counted (CMD-2)
    during_hold: bool = False  # it is accepted before RESUME (START-1)
    elsewhere: Reason | None = None  # the refusal at an object that has no such command


_ROUTE = ("from", "to", "[±point…]")
_POSITION = "plus|minus"


def _no_route(rule: str) -> Reason:
    return Reason(rule, "no route can start at signal {}")


VERBS = {
    "ROUTE": Verb(_ROUTE, "set a train route; the points pick a variant"),
    "SHUNT": Verb(_ROUTE, "set a shunting route"),
    "FORCE": Verb(("[SHUNT]", *_ROUTE), "set a route past a condition that a rule lets it pass", special=True),
    "CANCEL": Verb(("signal",), "cancel the newest route from the signal", elsewhere=_no_route("ROUTE-8")),
    "DFP": Verb(("signal",), "release that route after a delay", special=True, elsewhere=_no_route("ROUTE-9")),
    "TSLO": Verb(
        ("signal|ALL",),
        "put a signal, or all, to stop",
        during_hold=True,
        elsewhere=Reason("SIGNAL-2", "block signal {} clears by itself; block it instead"),
    ),
    "RSLL": Verb(("signal",), "clear it again", elsewhere=_no_route("RSLL-2")),
    "BSL": Verb(("signal",), "block a signal at stop", during_hold=True),
    "DSL": Verb(("signal",), "unblock it", special=True),
    "THROW": Verb(("point", _POSITION), "throw a point or derailer"),
    "MFMZ": Verb(("point", _POSITION), "throw it although its section shows occupied", special=True),
    "BMZ": Verb(("point",), "block a point", during_hold=True),
    "DMZ": Verb(("point",), "unblock it", special=True),
    "TRAILED": Verb(("point",), "clear its trailed alarm", special=True),
    "BMAM": Verb(("X|Y",), "bar routes from throwing the points of a station end", during_hold=True),
    "DMAM": Verb(("X|Y",), "lift that bar", special=True),
    "RESUME": Verb((), "end the start-up hold", special=True, during_hold=True),
}
