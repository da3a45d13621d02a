"""The lawful commands that bring a station back to idle, read from what the operator's panel shows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from controller.station.chains import through_routes
from controller.station.plan import Plan
from controller.station.routes import Route

#: The verb that undoes a state, by the status's group and that state. A new block needs a row here.
UNDO = {
    ("signals", "blocked"): "DSL",
    ("points", "blocked"): "DMZ",
    ("points", "trailed"): "TRAILED",
    ("ends", "barred"): "DMAM",
    ("signals", "automatic"): "DRAS",
    ("lines", "closed"): "DILC",
    ("lines", "closed-to-exits"): "DESV",
    ("lines", "held-at-stop"): "DSLG",
    **{("lines", verb): "DAFBL" for verb in ("AFBLE", "AFBLI", "AFBL")},
    ("crossings", "closed-for-good"): "OPEN",
    ("crossings", "cancelled"): "DAFB",
    **{("sections", f"{kind}-reminder"): "FORGET" for kind in ("block", "caution", "catenary")},
}


def undoings(status: Mapping[str, Any]) -> Iterator[str]:
    for (group, state), verb in UNDO.items():
        yield from (f"{verb} {name}" for name, states in status[group].items() if state in states)


def under_ras(plan: Plan, status: Mapping[str, Any]) -> list[Route]:
    entries = (plan.station.signals[name] for name, states in status["signals"].items() if "automatic" in states)
    return [route for entry in entries for route in through_routes(plan, entry)]


def withdrawals(plan: Plan, status: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each route that is set and not yet timing out, with the command that takes it back."""
    for each in status["routes"]:
        if not each["releasing"]:
            verb = "DFP" if each["locking"] == "total" else "CANCEL"
            yield each["command"], f"{verb} {plan.by_command[each['command']].start.name}"


def rethrows(status: Mapping[str, Any]) -> Iterator[str]:
    """A point with no detection is tried both ways, since it may be locked or obstructed in one."""
    for name, states in status["points"].items():
        if not {"plus", "minus", "moving", "trailed"}.intersection(states):
            yield from (f"THROW {name} plus", f"THROW {name} minus")
