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
_NO_THROUGH_TRACK = Reason("RAS-1", "signal {} is not the entry to a through track in its normal direction")
_NO_BLOCK_SIGNAL = Reason("BLOCK-4", "{} is no block signal")
_NOT_BLAI = Reason("AFBL-1", "line {} has no BLAI block")
_POSITION = "plus|minus"


def _no_route(rule: str) -> Reason:
    return Reason(rule, "no route can start at signal {}")


def _no_block(rule: str) -> Reason:
    return Reason(rule, "line {} has no block")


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
    "AVG": Verb(
        ("point or diamond",),
        "override its fouling, once",
        special=True,
        elsewhere=Reason("AVG-1", "{} has no joint without clearance"),
    ),
    "CH1": Verb(
        ("signal",),
        "call-on over a set route",
        special=True,
        elsewhere=Reason("CALL-1", "signal {} cannot show call-on"),
    ),
    "CH2": Verb(("signal",), "call-on under BMAM", special=True, elsewhere=Reason("CALL-2", "signal {} has no CH2")),
    "CH3": Verb(
        ("signal",),
        "call-on with no condition of a route",
        special=True,
        elsewhere=Reason("CALL-2", "signal {} has no CH3"),
    ),
    "RAS": Verb(("signal",), "work a through track automatically", elsewhere=_NO_THROUGH_TRACK),
    "DRAS": Verb(("signal",), "end that", elsewhere=_NO_THROUGH_TRACK),
    "BILC": Verb(("line",), "bar exit routes to a closed line", during_hold=True),
    "DILC": Verb(("line",), "allow them again", special=True),
    "SOBB": Verb(("line",), "ask the neighbour to let the line be oriented out", elsewhere=_no_block("BLOCK-2")),
    "COBB": Verb(("line",), "consent to the neighbour's request", elsewhere=_no_block("BLOCK-2")),
    "BESV": Verb(("line",), "bar exit routes at both ends", during_hold=True, elsewhere=_no_block("BLOCK-4")),
    "DESV": Verb(("line",), "undo that", special=True, elsewhere=_no_block("BLOCK-4")),
    "BSLG": Verb(
        ("line",), "hold its block and exit signals at stop", during_hold=True, elsewhere=_no_block("BLOCK-4")
    ),
    "DSLG": Verb(("line",), "undo that", special=True, elsewhere=_no_block("BLOCK-4")),
    "BSLB": Verb(("signal",), "hold one block signal at stop", during_hold=True, elsewhere=_NO_BLOCK_SIGNAL),
    "DSLB": Verb(("signal",), "undo that", special=True, elsewhere=_NO_BLOCK_SIGNAL),
    "AFBLE": Verb(("line",), "cancel a BLAI block, for departures", special=True, elsewhere=_NOT_BLAI),
    "AFBLI": Verb(("line",), "cancel a BLAI block, for arrivals", special=True, elsewhere=_NOT_BLAI),
    "AFBL": Verb(
        ("line",),
        "cancel a BLA or BLAS block",
        special=True,
        elsewhere=Reason("AFBL-9", "line {} has no BLA or BLAS block"),
    ),
    "DAFBL": Verb(("line",), "end the cancellation", special=True, elsewhere=_no_block("CMD-4")),
    "CLOSE": Verb(("crossing",), "close a level crossing for good", during_hold=True),
    "OPEN": Verb(("crossing",), "undo that", special=True),
    "AFB": Verb(
        ("crossing",),
        "cancel a station crossing's working",
        special=True,
        elsewhere=Reason("CROSSING-2", "{} is a line crossing, which TCAF cancels"),
    ),
    "TCAF": Verb(
        ("crossing",),
        "cancel a line crossing's working",
        special=True,
        elsewhere=Reason("CROSSING-2", "{} is a station crossing, which AFB cancels"),
    ),
    "DAFB": Verb(("crossing",), "restore its working"),
    "REMIND": Verb(
        ("section", "block|caution|catenary"),
        "put a reminder on a section",
        during_hold=True,
        elsewhere=Reason("AFBL-6", "on the line, a block reminder can stand only on 1AD, not on {}"),
    ),
    "FORGET": Verb(("section",), "remove its reminders", special=True),
    "RESUME": Verb((), "end the start-up hold", special=True, during_hold=True),
}
