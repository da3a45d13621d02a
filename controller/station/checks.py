"""Whether a station's parts fit together. A check that depends on a part already reported is left out."""

from __future__ import annotations

import math
from collections import Counter
from itertools import pairwise

from controller.station.draft import Draft, title
from controller.station.level_crossings import approaches
from controller.station.model import BORDER, Block, LevelCrossing, Line, Signal, SignalKind, Station, Track
from controller.station.schema import MOST_ELEMENTS_IN_A_SECTION, MOST_TRACKS_IN_A_LINE


def check_layout(draft: Draft) -> None:
    _check_sections(draft)
    sound = _check_joints(draft)
    lines_are_sound = _check_lines(draft, sound)
    line_of = {track: line for line in draft.lines.values() for track in line.tracks}
    standing: dict[tuple[str, str], Signal] = {}
    for signal in draft.signals.values():
        fault = _aspect_fault(signal) or _place_fault(draft, signal, sound)
        if fault is None and (other := standing.setdefault((signal.rear, signal.ahead), signal)) is not signal:
            fault = f"stands at the same joint as signal {other.name}, and governs the same way."
        if fault is None and signal.kind is SignalKind.BLOCK and lines_are_sound:
            fault = _block_fault(draft, signal, line_of.get(signal.ahead))
        if fault is not None:
            draft.report(("signals", signal.name), fault)


def crossing_fault(station: Station, crossing: LevelCrossing) -> str | None:
    """This needs the whole station, so it is asked once all else is in order."""
    tracks = [station.elements[name] for name in crossing.tracks]
    on_lines = [track for track in tracks if track.name in station.line_of]
    if uncontrolled := [track.name for track in tracks if track.section is None]:
        return f"lies on {uncontrolled[0]}, which is uncontrolled track."
    if on_lines and len(on_lines) < len(tracks):
        return "lies on both a line and the station. Give each part a level crossing of its own."
    if crossing.at_m is not None and (not on_lines or any(crossing.at_m > track.length_m for track in tracks)):
        return 'has an "at" that is no place on a track of a line.'
    for approach in approaches(station, crossing):
        if lacking_m := approach.outer.lacking_s * station.line_speed_kmh / 3.6:
            return (
                f"cannot give {station.settings.warning_s:g} s of warning (CROSSING-1): "
                f"line {approach.line.name} needs {math.ceil(lacking_m)} m more track beyond it."
            )
    return None


def _check_sections(draft: Draft) -> None:
    sizes = Counter[str | None]()
    for element in draft.elements.values():
        sizes[element.section] += 1
        if element.section is not None and sizes[element.section] == MOST_ELEMENTS_IN_A_SECTION + 1:
            cause = f"brings section {element.section} to more than the limit of {MOST_ELEMENTS_IN_A_SECTION} elements."
            draft.report(draft.places[element.name], cause)


def _check_joints(draft: Draft) -> set[str]:
    """Neighbours name each other. Returns the elements whose joints are all in order."""
    elements = draft.elements
    one_sided = [
        (element.name, other)
        for element in elements.values()
        for other in element.neighbours
        if other in elements and element.name not in elements[other].neighbours
    ]
    claimed_by = {other: name for name, other in one_sided}
    claimants = {name for name, _ in one_sided}
    # One wrong name leaves two joints one-sided. Blame the element that names a neighbour which is itself in order.
    blamed = [(name, other) for name, other in one_sided if other not in claimants] or one_sided
    for name, other in blamed:
        its = ", ".join(elements[other].neighbours)
        hint = f" Did you mean {claimed_by[name]}?" if name in claimed_by else ""
        cause = f"names {other} as a neighbour, but {title(draft.places[other])} names only {its}.{hint}"
        draft.report(draft.places[name], cause)
    return elements.keys() - claimants - claimed_by.keys()


def _aspect_fault(signal: Signal) -> str | None:
    if signal.foreign and signal.kind is not SignalKind.BLOCK:
        return f"is worked elsewhere, which only a block signal can be. Its kind is {signal.kind}."
    if signal.foreign and signal.inductors:
        return "is worked elsewhere, so it has no terminals, not even for inductors."
    if signal.call_on and not signal.for_trains:
        return f"is a {signal.kind} signal, which cannot show call-on."
    if signal.shunts and signal.kind is SignalKind.BLOCK:
        return "is a block signal, which cannot show the shunting aspect."
    if signal.inductors and signal.kind is SignalKind.SHUNT:
        return "is a shunting signal, which has no inductors."
    if signal.protects and signal.kind is SignalKind.ENTRY:
        return "is an entry signal, which never gives flank protection (LAMP-4)."
    return None


def _block_fault(draft: Draft, signal: Signal, line: Line | None) -> str | None:
    if line is None:
        return f"is a block signal, but {signal.ahead} is not a track of any line."
    if line.block is Block.NONE and not signal.foreign:
        return (
            f"is a block signal, but line {line.name} has no block. "
            "Give the line its kind of block, or the signal worked: elsewhere."
        )
    track = draft.elements.get(signal.ahead)
    if signal.rear == BORDER and track is not None and (signal.ahead != line.tracks[-1] or len(track.neighbours) > 1):
        return f"leads in from the neighbour's area, but {signal.ahead} is not the outer end of line {line.name}."
    return None


def _place_fault(draft: Draft, signal: Signal, sound: set[str]) -> str | None:
    if signal.rear not in sound or signal.ahead not in sound:
        return None
    rear, ahead = draft.elements[signal.rear], draft.elements[signal.ahead]
    if ahead.name not in rear.neighbours:
        its = ", ".join(rear.neighbours)
        return f"stands between {rear.name} and {ahead.name}, which are not neighbours: {rear.name} joins {its}."
    if rear.section is not None and rear.section == ahead.section:
        return f"stands inside section {rear.section}. A signal needs a joint between two sections."
    if signal.protects and rear.section is not None:
        return "can protect a flank only if it leads out of uncontrolled track (LAMP-4)."
    return None


def _check_lines(draft: Draft, sound: set[str]) -> bool:
    """Returns whether every line of the file is in order."""
    owners: dict[str, Line] = {}
    good = 0
    for line in draft.lines.values():
        fault = _membership_fault(draft, line, owners)
        if fault is None and line.block is Block.NONE and (line.relay or line.neighbour):
            fault = "has a neighbour but no block. Give the line its kind of block."
        if fault is None and sound.issuperset(line.tracks):
            fault = _chain_fault(draft, line)
        if fault is None:
            good += 1
        else:
            draft.report(("lines", line.name, "tracks"), fault)
    return good == len(draft.document.data.get("lines", ()))


def _membership_fault(draft: Draft, line: Line, owners: dict[str, Line]) -> str | None:
    if len(line.tracks) > MOST_TRACKS_IN_A_LINE:
        return f"lists more than the limit of {MOST_TRACKS_IN_A_LINE} tracks."
    for name in line.tracks:
        if name in owners:
            owner = owners[name]
            return f"lists {name} twice." if owner is line else f"shares track {name} with line {owner.name}."
        owners[name] = line
        element = draft.elements.get(name)
        if element is not None and not isinstance(element, Track):
            return f"lists {title(draft.places[name])}, but a line holds only tracks."
        if element is not None and element.section is None:
            return f"lists {name}, which is uncontrolled track."
    return None


def _chain_fault(draft: Draft, line: Line) -> str | None:
    for inner, outer in pairwise(line.tracks):
        if outer not in draft.elements[inner].neighbours:
            return f"lists {outer} after {inner}, but they are not neighbours."
    if set(draft.elements[line.tracks[0]].neighbours) <= set(line.tracks):
        return f"begins with {line.tracks[0]}, which does not join the station. List its tracks outward, 1AD first."
    return None
