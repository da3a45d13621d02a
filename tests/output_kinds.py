"""Every kind of permissive output, each with an example. The proof and the guard must both answer for all of them."""

import re
from dataclasses import fields

from controller.channel.rbc_report import LINE_STATES, Report
from tests.rules.helpers import edited, plan_of

# So that the entry signal has a lower speed to announce.
_SLOW_EXIT = ("[2, Y1AD], length: 250}", "[2, Y1AD], length: 250, speed: 40}")
#: Between them they have every kind of terminal.
STATIONS = (edited("deal", _SLOW_EXIT), edited("vadu", _SLOW_EXIT, settings="signalling: two-step"))
_DEAL, _VADU = STATIONS


def kind_of(terminal):
    """Such as `point plus`, `signal speed-N`, `inductor 1000-off`, `line idle` or `crossing open`."""
    kind, _, function = terminal
    return f"{kind} {re.sub(r'-[0-9]+$', '-N', function)}"


#: By kind: a station, and its first output of that kind.
TERMINALS = {kind_of(each): (station, each) for station in STATIONS[::-1] for each in plan_of(station).outputs[::-1]}

#: By kind: a station, an indication, and the value with which that makes the report to the RBC permit something.
REPORTED = {
    "report running": (_DEAL, ("station", "Deal", "hold"), False),
    "report connected": (_DEAL, ("rbc", "link", "connected"), True),
    "report routes": (_DEAL, ("route", plan_of(_DEAL).routes[0].command, "set"), True),
    "report proceed": (_DEAL, ("signal", "X", "proceed"), True),
    "report call_on": (_DEAL, ("signal", "X", "CH1"), True),
    "report unblocked": (_DEAL, ("signal", "BL1", "blocked"), False),
    "report crossings_working": (_VADU, ("crossing", "TN1", "faulty"), False),
    "report crossings_closed": (_VADU, ("crossing", "TN1", "closed"), True),
    **{
        f"report {state}": (_VADU if state.endswith("AFBL") else _DEAL, ("line", "BLAY", state), True)
        for state in sorted(LINE_STATES)
    },
}

#: Taken from the plans and from the report's own fields, so that a new kind is listed before anything covers it.
KINDS = sorted(
    {
        *TERMINALS,
        *(f"report {each.name}" for each in fields(Report) if each.name not in ("station", "logic", "lines")),
        *(f"report {state}" for state in LINE_STATES),
    }
)
