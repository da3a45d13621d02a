"""What a driver knows of the layout: where each joint leads, which signals count, and what lies behind one."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from controller.proof.walks import Move
from controller.station.braking import braking_m, room_m
from controller.station.model import BORDER, Diamond, Line, Point, Signal, SignalKind, Station, Track

#: An element, after the neighbour that it is entered from.
Joint = tuple[str, str]


class Gait(StrEnum):
    """How a movement runs, which follows from the aspect that it was given."""

    SIGNALLED = "a train"
    CALLED = "a train on call-on"
    SHUNTING = "a shunting movement"


class Corridor(NamedTuple):
    """A line, with any plain track between it and its entry signal."""

    inward: list[Joint]  # from the outer end
    outward: list[Joint]
    takes_trains: bool  # it has an outer end, and a signal before the station


def joint_of(move: Move) -> Joint:
    return move.came_from, move.element.name


def moves_at(station: Station, joint: Joint) -> list[Move]:
    element = station.elements[joint[1]]
    return [Move(joint[0], element, *way) for way in element.ways(joint[0])]


def signal_after(station: Station, move: Move, gait: Gait) -> Signal | None:
    """Trains pass shunting signals without looking."""
    joint = (move.element.name, move.to)
    signal = station.signal_at.get(joint) or station.foreign_at.get(joint)
    return None if signal and signal.kind is SignalKind.SHUNT and gait is not Gait.SHUNTING else signal


def leads_on(station: Station, move: Move, gait: Gait) -> bool:
    """Nothing tells a movement to stop at the end of this move."""
    at_limit = gait is Gait.SHUNTING and station.leaves_by(move.element.name, move.to)
    return move.to is not None and not at_limit and signal_after(station, move, gait) is None


def gaits_of(signal: Signal) -> list[Gait]:
    shows = {Gait.SIGNALLED: signal.kind is not SignalKind.SHUNT, Gait.CALLED: signal.for_trains}
    return [gait for gait in Gait if shows.get(gait, signal.shunts)]


def beyond(station: Station, starts: list[Joint], gait: Gait) -> dict[Joint, list[Move]]:
    """All that a movement can run over from these joints, however the points lie, as far as track circuits go."""
    found: dict[Joint, list[Move]] = {}
    waiting = list(starts)
    for joint in waiting:
        if joint not in found and station.section_of(joint[1]) is not None:
            found[joint] = moves_at(station, joint)
            waiting += ((joint[1], move.to or "") for move in found[joint] if leads_on(station, move, gait))
    return found


def running_track(station: Station, signal: Signal) -> list[Move]:
    """The moves by which vehicles draw up to a signal along its running track, each before those further back."""

    def is_half(name: str) -> bool:
        section = station.sections.get(station.section_of(name) or "")
        return section is not None and section.is_plain and section.is_running

    def back(toward: str, name: str, passed: frozenset[str]) -> list[Move]:
        element, found = station.elements[name], list[Move]()
        for behind, position in element.ways(toward):
            further = []
            if behind and behind not in passed and (behind, name) not in station.signal_at:
                section = station.section_of(behind)
                in_the_middle = section and not station.sections[section].is_plain
                if is_half(behind) or (in_the_middle and (is_half(name) or section == element.section)):
                    further = back(name, behind, passed | {name})
            if further or is_half(name):
                found += [Move(behind or BORDER, element, toward, position), *further]
        return found

    return back(signal.ahead, signal.rear, frozenset()) if signal.rear and is_half(signal.rear) else []


def told_on_the_line(station: Station, signal: Signal) -> tuple[list[Joint], Signal | None] | None:
    """Where a train on the line has been told of the signal's aspect, and the signal before if that is too near.

    None if trains come up to the signal through the station.
    """
    needed_m, joints = braking_m(station, station.line_speed_kmh), list[Joint]()
    toward, name = signal.ahead, signal.rear
    while isinstance(track := station.elements.get(name), Track) and len(joints) < len(station.elements):
        behind = track.ways(toward)[0].to or BORDER
        joints.append((behind, name))
        before = station.signal_at.get(joints[-1]) or station.foreign_at.get(joints[-1])
        if before is not None and before.kind is SignalKind.BLOCK:
            return joints, before if behind and room_m(station, joints) < needed_m else None
        if before is not None and before.for_trains:
            break
        if not behind and name in station.line_of:
            return [joint for at, joint in enumerate(joints) if room_m(station, joints[:at]) < needed_m], None
        toward, name = name, behind
    return None


def corridor_of(station: Station, line: Line) -> Corridor:
    inner = next(name for name in station.elements[line.tracks[0]].neighbours if name not in line.tracks)
    outward = list(zip((inner, *line.tracks), line.tracks, strict=False))
    outer = station.elements[line.tracks[-1]].ways(outward[-1][0])[0].to
    inward, joint = list[Joint](), (outer or BORDER, line.tracks[-1])
    while isinstance(track := station.elements.get(joint[1]), Track) and track.section and joint not in inward:
        inward.append(joint)
        joint = (track.name, track.ways(joint[0])[0].to or BORDER)
        if (signal := station.signal_at.get(joint)) is not None and signal.for_trains:
            return Corridor(inward, outward, takes_trains=outer is None)
    return Corridor(inward[: len(outward)], outward, takes_trains=False)


def tight_joints(station: Station) -> Iterator[tuple[str, str]]:
    """Each point or diamond, with a neighbour on which a vehicle can stand foul of its other legs."""
    for element in (each for each in station.elements.values() if isinstance(each, Point | Diamond)):
        for other in (station.elements[name] for name in element.neighbours):
            tight = other.name in element.foul or (isinstance(other, Diamond) and element.name in other.foul)
            if tight and other.section is not None:
                yield element.name, other.name
