"""The order in which the families draw a station's circuit."""

from __future__ import annotations

from dataclasses import dataclass

from controller.rules.aspects import Aspects
from controller.rules.block import Lines
from controller.rules.flank import Flanks
from controller.rules.flank_requests import FlankRequests
from controller.rules.inductors import draw_inductors
from controller.rules.lamps import Head
from controller.rules.locks import Locks
from controller.rules.machines import draw_machines
from controller.rules.overlap import Overlaps
from controller.rules.passing import Passing
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.release import Release
from controller.rules.sections import Sections
from controller.rules.sequence import Sequence
from controller.rules.setting import Setting, draw_route_commands
from controller.rules.signals import Signals
from controller.rules.startup import draw_startup
from controller.rules.stop_lamp import StopLamps
from controller.station.plan import Plan


@dataclass(frozen=True)
class Drawing:
    plant: Plant
    sections: Sections
    locks: Locks
    points: Points
    setting: Setting
    overlaps: Overlaps
    flanks: Flanks
    sequence: Sequence
    release: Release
    signals: Signals


def draw(plan: Plan) -> Drawing:
    plant = Plant(plan)
    draw_startup(plant)

    # What the inputs and the relays say as the cycle begins.
    sections = Sections(plant)
    locks = Locks(plant)
    points = Points(plant, sections, locks)
    heads = {signal: Head(plant, signal) for signal in plan.station.signals.values()}
    passing = Passing(plant, sections, heads)
    setting = Setting(plant, sections, locks, points, passing)
    lines = Lines(plant, sections)
    overlaps = Overlaps(plant, sections, locks, points)
    flanks = Flanks(plant, points, heads, overlaps, FlankRequests(plant, locks, overlaps))
    sequence = Sequence(plant, sections, locks, passing)
    families = (setting, passing, sequence, lines, overlaps, flanks, StopLamps(plant, heads))

    # What this cycle decides.
    accepted = draw_route_commands(plant, points, families)
    release = Release(plant, sections, locks, points, heads, accepted)
    signals = Signals(plant, locks, heads, release, families)
    by_train = sequence.releases
    release.wire_locks(by_train, passing.ended, signals.clear)
    overlaps.wire_locks(accepted, release.undone, by_train)
    flanks.renew_demands(accepted)

    # What it drives.
    draw_inductors(plant, heads, Aspects(plant, locks, heads, lines, signals))
    draw_machines(plant, sections, points)
    return Drawing(plant, sections, locks, points, setting, overlaps, flanks, sequence, release, signals)
