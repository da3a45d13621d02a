"""ROUTE-7: the sections from which a movement may be running toward a signal on the strength of its aspect."""

from __future__ import annotations

from controller.station.braking import braking_m, room_m
from controller.station.model import BORDER, Signal, SignalKind, Station, Track
from controller.station.plan import Plan


def approach_of(plan: Plan, signal: Signal) -> tuple[str, ...]:
    """The start section first; none if there is no such section."""
    station = plan.station
    if (start := station.section_of(signal.rear)) is None:
        return ()
    line = station.line_of.get(signal.rear)
    named = station.sections_of(line)[:2] if line is not None and signal.kind is SignalKind.ENTRY else ()
    warned = _told_on_the_line(station, signal) if signal.for_trains else []
    return tuple(dict.fromkeys([start, *plan.rears[signal].track, *named, *warned]))


def _told_on_the_line(station: Station, signal: Signal) -> list[str]:
    """A train on these has passed the place where it would be warned. In the station, its route stands for that."""
    needed_m = braking_m(station, station.line_speed_kmh)
    found: list[str] = []
    ahead: Signal | None = signal
    for _ in station.elements:
        if ahead is None:
            break
        joints, ahead = _back_to_a_signal(station, ahead)
        if not any(name in station.line_of for _, name in joints):
            break
        if ahead is None:
            # A distant signal that the file does not hold stands at the braking distance.
            joints = [joint for at, joint in enumerate(joints) if room_m(station, joints[:at]) < needed_m]
        elif ahead.kind is not SignalKind.BLOCK or room_m(station, joints) >= needed_m:
            ahead = None
        found += filter(None, (station.section_of(name) for _, name in joints))
    return found


def _back_to_a_signal(station: Station, signal: Signal) -> tuple[list[tuple[str, str]], Signal | None]:
    """The plain track in rear, nearest first and each entered as a train would, and the signal at its start."""
    joints: list[tuple[str, str]] = []
    toward, name = signal.ahead, signal.rear
    while isinstance(track := station.elements.get(name), Track) and len(joints) < len(station.elements):
        behind = track.ways(toward)[0].to or BORDER
        joints.append((behind, name))
        before = station.signal_at.get((behind, name)) or station.foreign_at.get((behind, name))
        if before is not None and before.kind is not SignalKind.SHUNT:
            return joints, before
        toward, name = name, behind
    return joints, None
