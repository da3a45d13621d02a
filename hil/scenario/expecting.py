"""The steps that look: at the lamps and blades in the field, and at the controller's locks."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from controller.station.errors import BadInput, did_you_mean
from controller.station.model import Block, Diamond, Point
from controller.station.names import Names, fold
from hil.bench import Bench
from hil.rbc.from_field import authority_under_afbl
from hil.scenario.words import Act, Unmet, Vocabulary, keyword

_PROCEED_CODE = re.compile("[0-9]*[GV]c?[0-9]*G?", re.IGNORECASE)
_NAMED_ASPECTS = {"stop": "stop", "shunt": "aa", "aa": "aa", "call-on": "call-on"}


def signal(names: Vocabulary, word: str, aspect: str) -> Act:
    name, wanted = names.signals.find(word).name, fold(aspect)
    if wanted != "proceed" and wanted not in _NAMED_ASPECTS and not _PROCEED_CODE.fullmatch(aspect):
        hint = did_you_mean(aspect, ("stop", "proceed", "shunt", "call-on"))
        raise BadInput(f'"{aspect}" is not stop, proceed, shunt, call-on or a code such as V, 3G or Vc3.{hint}')

    def act(bench: Bench) -> None:
        head = bench.snapshot()["signals"][name]
        shown = head["aspect"]
        if _PROCEED_CODE.fullmatch(shown) if wanted == "proceed" else fold(shown) == _NAMED_ASPECTS.get(wanted, wanted):
            return
        lamps = f"lit: {', '.join(head['lit'])}" if head["lit"] else "dark"
        raise Unmet(f"signal {name} to show {aspect}", f"it shows {shown} ({lamps})", bench.explain("signal", name))

    return act


def point(names: Vocabulary, word: str, state: str) -> Act:
    name = names.points.find(word).name
    wanted = keyword(state, ("plus", "minus", "lost", "locked", "free"))
    if wanted in ("locked", "free"):
        return _lock("point", name, wanted)

    def act(bench: Bench) -> None:
        states = bench.status()["points"][name]
        detected = next((position for position in ("plus", "minus") if position in states), "lost")
        machine = bench.snapshot()["points"][name]
        if detected != wanted or wanted not in ("lost", machine["blades"]):
            seen = "it has no detection" if detected == "lost" else f"it is detected {detected}"
            why = [*_troubles(machine), *bench.explain("point", name)]
            raise Unmet(f"point {name} to be {wanted}", f"{seen}, and its blades lie {machine['blades']}", why)

    return act


def section(names: Vocabulary, word: str, state: str) -> Act:
    return _lock("section", names.section(word), keyword(state, ("locked", "free")))


def crossing(names: Vocabulary, word: str, state: str) -> Act:
    name, wanted = names.crossings.find(word).name, keyword(state, ("open", "moving", "closed"))

    def act(bench: Bench) -> None:
        if (seen := bench.snapshot()["crossings"][name]["barriers"]) != wanted:
            raise Unmet(f"crossing {name} to be {wanted}", f"it is {seen}", bench.explain("crossing", name))

    return act


def fouling(names: Vocabulary, word: str, state: str) -> Act:
    elements = names.plan.station.elements
    element = Names("point or diamond", {n: e for n, e in elements.items() if isinstance(e, Point | Diamond)}).find(
        word
    )
    kind, wanted = "point" if isinstance(element, Point) else "diamond", keyword(state, ("on", "off"))

    def act(bench: Bench) -> None:
        seen = "on" if "fouled" in bench.status()[f"{kind}s"][element.name] else "off"
        if seen != wanted:
            raise Unmet(f"the fouling of {kind} {element.name} to be {wanted}", f"it is {seen}")

    return act


def authority(names: Vocabulary, word: str, way: str) -> Act:
    line, wanted = names.lines.find(word), keyword(way, ("out", "in", "none"))
    if line.block is Block.NONE:
        raise BadInput(f"line {line.name} has no block, so it is never under AFBL.")

    def act(bench: Bench) -> None:
        seen, against = authority_under_afbl(line.name, bench.snapshot())
        if seen != wanted:
            raise Unmet(f"the authority on line {line.name} to be {wanted}", f"it is {seen}", against.get(wanted, ()))

    return act


def train(names: Vocabulary, word: str, place: str, section: str | None = None) -> Act:
    name = names.train(word)
    wanted = keyword(place, ("gone", "waiting") if section is None else ("on",))
    if section is not None:
        wanted = f"on {names.section(section)}"

    def act(bench: Bench) -> None:
        field = bench.snapshot()
        found = field["trains"].get(name)
        if found is None:
            seen = "waiting" if name in field["waiting"] else "gone"
        else:
            seen = f"on {names.plan.station.section_of(found['element']) or found['element']}"
        if seen != wanted:
            speed = "" if found is None else f", at {found['speed_kmh']:g} km/h"
            raise Unmet(f"train {name} to be {wanted}", f"it is {seen}{speed}")

    return act


def released(names: Vocabulary, *words: str) -> Act:
    commands = names.logic.decode(" ".join(words)).commands
    offered = names.logic.drawing.plant.commands
    route = next((each for each in names.plan.routes if any(offered[each.words] is c for c in commands)), None)
    if route is None:
        raise BadInput(f'"{" ".join(words)}" is not the command of a route of this station.')

    def act(bench: Bench) -> None:
        if any(each["command"] == route.command for each in bench.status()["routes"]):
            why = [reason for name in route.sections for reason in bench.explain("section", name)]
            raise Unmet(f"{route} to be released", "it is still set", dict.fromkeys(why))

    return act


def alarm(_: Vocabulary, *words: str) -> Act:
    """A hyphen or a point within a word is part of it, so that `1` is found neither in `POINT-1` nor in `1.5`."""
    patterns = [re.compile(rf"(?<!\w)(?<!\w[-./]){re.escape(fold(word))}(?![-./]?\w)") for word in words]

    def act(bench: Bench) -> None:
        alarms = bench.status()["alarms"]
        if not any(all(pattern.search(fold(text)) for pattern in patterns) for text in alarms):
            seen = "no alarm holds that" if alarms else "there is no alarm"
            raise Unmet(f'an alarm with "{" ".join(words)}"', seen, (f"alarm: {text}" for text in alarms))

    return act


def idle(_: Vocabulary) -> Act:
    def act(bench: Bench) -> None:
        status = bench.status()
        left = [f"{each['route']} is set" for each in status["routes"]]
        left += (
            f"{kind} {name} is {'in an overlap' if state == 'overlap' else state}"
            for kind in ("section", "point")
            for name, states in status[f"{kind}s"].items()
            for state in states
            if state in ("occupied", "locked", "overlap", "moving", "trailed")
        )
        points = status["points"].items()
        left += (f"point {name} has no detection" for name, states in points if not {"plus", "minus"} & set(states))
        left += ["the start-up hold has not ended"] * status["hold"]
        if left:
            raise Unmet("the station to be idle", left[0], left[1:])

    return act


def _lock(kind: str, name: str, wanted: str) -> Act:
    def act(bench: Bench) -> None:
        seen = "locked" if "locked" in bench.status()[f"{kind}s"][name] else "free"
        if seen != wanted:
            raise Unmet(f"{kind} {name} to be {wanted}", f"it is {seen}", bench.explain(kind, name))

    return act


def _troubles(machine: Mapping[str, Any]) -> list[str]:
    troubles = {"moving": "it is still moving", "failed": "its detection has failed", "obstructed": "it is obstructed"}
    return [sentence for key, sentence in troubles.items() if machine[key]]
