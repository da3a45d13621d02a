"""What the operator sees: the circuit's indications as events and as a status."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from controller.channel.merging import bits_of
from controller.channel.messages import Event
from controller.rules.interlocking import Interlocking
from controller.station.model import Diamond, StationEnd


def changes(logic: Interlocking, before: int, now: int) -> list[Event]:
    found = []
    for bit in bits_of(before ^ now):
        kind, name, state, alarm = logic.indications[bit]
        found.append(Event(kind, str(name), str(state), bool(now >> bit & 1), alarm))
    return found


def dispute(logic: Interlocking, bit: int, on: bool) -> Event:
    terminal = logic.plan.inputs[bit]
    meaning = f"the channels read {terminal} differently; it is held restrictive until both read it off"
    return Event("input", str(terminal), "disputed", on, meaning)


def status(logic: Interlocking, shown: int, disputed: int) -> dict[str, Any]:
    station = logic.plan.station
    names: dict[str, Iterable[str]] = {
        "section": station.sections,
        "point": station.movables,
        "signal": station.signals,
        "line": station.lines,
    }
    names["crossing"] = station.level_crossings
    names["diamond"] = {name: each for name, each in station.elements.items() if isinstance(each, Diamond)}
    states: dict[str, dict[str, list[str]]] = {kind: {name: [] for name in each} for kind, each in names.items()}
    states["end"] = {end.value: [] for end in StationEnd}
    events = changes(logic, 0, shown)
    for event in events:
        states.setdefault(event.kind, {}).setdefault(event.name, []).append(event.state)
    routes, whole = states.pop("route", {}), states.pop("station", {}).get(station.name, [])
    return {
        "station": station.name,
        "fingerprint": logic.fingerprint,
        "hold": "hold" in whole,
        "resumable": "resumable" in whole,
        "routes": [
            {
                "route": str(logic.plan.by_command[command]),
                "command": command,
                "locking": "total" if "total" in its else "preliminary",
                "releasing": "releasing" in its,
            }
            for command, its in routes.items()
            if "set" in its
        ],
        **{f"{kind}s": objects for kind, objects in states.items()},
        "alarms": [
            each.alarm for each in events + [dispute(logic, bit, True) for bit in bits_of(disputed)] if each.alarm
        ],
    }
