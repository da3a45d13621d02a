"""The order in which the families draw a station's circuit."""

from __future__ import annotations

from controller.rules.approach import Approaches
from controller.rules.arrival import Arrivals
from controller.rules.aspects import Aspects
from controller.rules.automatic import Automatic
from controller.rules.block import Lines
from controller.rules.call_on import CallOn, no_ch2
from controller.rules.chain import Chains
from controller.rules.crossings import Crossings
from controller.rules.flank import Flanks
from controller.rules.flank_requests import FlankRequests
from controller.rules.fouling import Fouling
from controller.rules.inductors import draw_inductors
from controller.rules.lamps import draw_heads
from controller.rules.locks import Locks
from controller.rules.machines import draw_machines
from controller.rules.middle import MiddleLocking, MiddleRelease
from controller.rules.overlap import Overlaps
from controller.rules.overrun import Overruns
from controller.rules.passing import Passing
from controller.rules.plant import Plant
from controller.rules.points import Points
from controller.rules.rear import RearLocking
from controller.rules.release import Release
from controller.rules.reminders import Reminders
from controller.rules.sections import Sections
from controller.rules.sequence import Sequence
from controller.rules.setting import Setting, draw_route_commands
from controller.rules.signals import Signals
from controller.rules.startup import draw_startup
from controller.rules.stop_lamp import StopLamps
from controller.rules.turn import Turning
from controller.rules.whole import WholeRelease
from controller.station.model import StationEnd
from controller.station.plan import Plan


class Drawing:
    """It keeps the parts that the decoder and the proof refer to."""

    def __init__(self, plan: Plan) -> None:
        self.plant = plant = Plant(plan)
        draw_startup(plant)

        # What the inputs and the relays say as the cycle begins.
        sections = Sections(plant)
        self.locks = locks = Locks(plant)
        self.heads = heads = draw_heads(plant)
        self.points = points = Points(plant, sections, locks, {end: no_ch2(plant, heads, end) for end in StationEnd})
        self.lines = lines = Lines(plant, sections, locks, heads)

        self.overruns = overruns = Overruns(plant, sections, locks, points, heads, lines)

        # Who demands which point. No rule may ask whether a point is held before these are all drawn.
        rear = RearLocking(plant, locks, points)
        self.middle = middle = MiddleLocking(plant, sections, locks, points)
        self.overlaps = overlaps = Overlaps(plant, sections, locks, points)
        self.flanks = flanks = Flanks(plant, points, heads, overlaps, FlankRequests(plant, locks, overlaps))

        # The other families that have a say about a route.
        self.passing = passing = Passing(plant, sections, heads)
        automatic = Automatic(plant, sections, locks, heads)
        self.approaches = approaches = Approaches(plant, sections, locks)
        holding = (Turning(plant, sections, locks), automatic)
        self.sequence = sequence = Sequence(plant, sections, locks, passing, approaches, holding)
        chains = Chains(plant, locks, heads)
        self.crossings = crossings = Crossings(plant, sections, locks, overlaps, lines)
        self.fouling = fouling = Fouling(plant, sections, locks, points, overlaps)
        self.setting = Setting(plant, sections, locks, points, passing)
        self.arrivals = Arrivals(plant, sections, locks, sequence)
        families = (
            self.setting,
            passing,
            sequence,
            lines,
            overlaps,
            self.arrivals,
            overruns,
            flanks,
            StopLamps(plant, heads),
            rear,
            chains,
            middle,
            crossings,
            Reminders(plant),
            automatic,
            WholeRelease(plant, sections, locks, heads, approaches, automatic),
            MiddleRelease(plant, sections, locks, heads, sequence, automatic),
        )

        # What this cycle decides.
        accepted = chains.all_or_none(draw_route_commands(plant, families))
        self.release = release = Release(plant, sections, locks, points, heads, approaches, accepted, families)
        automatic.draw(families, fouling, accepted, release.withdrawn)
        call_on = CallOn(
            plant, sections, locks, points, heads, families, automatic, overruns, flanks.lamps, release.ending
        )
        signals = Signals(plant, locks, heads, release, families, fouling, call_on.shows, automatic.works)

        # The locks follow.
        permissive = {signal: clear | call_on.shows[signal] for signal, clear in signals.clear.items()}
        release.wire_locks(sequence.releases, passing.ended, permissive)
        overlaps.wire_locks(accepted, release.undone, sequence.releases)
        approaches.wire_locks(call_on.shows)
        middle.wire_locks(release.renewed)
        for route, wire in accepted.items():
            points.renew((*route.lies, *rear.lies(route), *flanks.lies(route)), wire)

        # What it drives.
        draw_inductors(plant, heads, Aspects(plant, locks, heads, lines, overruns, signals.clear, call_on.shows))
        draw_machines(plant, sections, points)
