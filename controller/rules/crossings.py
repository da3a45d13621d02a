"""CROSSING: level crossings. One is open to the road only while its output says so."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from controller.circuit.board import Wire
from controller.rules.block import Lines
from controller.rules.conditions import Group, Need
from controller.rules.family import Family
from controller.rules.locks import Locks
from controller.rules.overlap import Overlaps
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.level_crossings import Approach, Side, approaches
from controller.station.model import LevelCrossing, Line, Orientation
from controller.station.plan import Terminal
from controller.station.routes import Route, Step


def _crosses(crossing: LevelCrossing, steps: Iterable[Step]) -> bool:
    return any(step.element.name in crossing.tracks for step in steps)


class Crossings(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, overlaps: Overlaps, lines: Lines) -> None:
        self._plant, self._sections, self._locks, self._overlaps, self._lines = plant, sections, locks, overlaps, lines
        every = plant.station.level_crossings.values()
        self._approaches = {crossing: approaches(plant.station, crossing) for crossing in every}
        self._in_station = [crossing for crossing in every if not self._approaches[crossing]]
        self._cancelled: dict[LevelCrossing, Wire] = {}
        self._shut: dict[LevelCrossing, Group] = {}
        self._for_good: dict[LevelCrossing, Wire] = {}
        self._warned: dict[Line, list[Need]] = {}
        #: The relays that remember AFB or TCAF, and those that remember a train running away from a line crossing.
        self.was_cancelled: dict[str, Wire] = {}
        self.receding: list[tuple[Line, Orientation, Wire]] = []
        for crossing in every:
            self._draw(crossing)

    def _draw(self, crossing: LevelCrossing) -> None:
        plant, board, name = self._plant, self._plant.board, crossing.name
        self._for_good[crossing] = for_good = plant.block("crossing", name, "closed-for-good", ("CLOSE", "OPEN"))
        in_use, wanted = (
            self._line_crossing(crossing) if self._approaches[crossing] else self._station_crossing(crossing)
        )
        cancelled = self._cancellation(crossing, "TCAF" if self._approaches[crossing] else "AFB", in_use)
        may_open = plant.group(
            [
                plant.need("START-1", plant.resumed, "crossing {} stays closed until RESUME", name),
                plant.need("CROSSING-1", ~for_good, "crossing {} is closed for good", name),
                plant.need("CROSSING-1", ~wanted | cancelled, "a route or a train holds crossing {} closed", name),
            ]
        )
        plant.explain("crossing", name, may_open)
        plant.outputs[Terminal("crossing", name, "open")] = may_open.holds
        closing = ~may_open.holds
        closed, sound = (plant.on[Terminal("crossing", name, function)] for function in ("closed", "sound"))
        self._shut[crossing] = plant.group(
            [
                plant.need("CROSSING-1", closed & closing, "crossing {} is not closed", name),
                plant.need("CROSSING-1", sound, "crossing {} reports a fault", name),
            ]
        )
        for approach in self._approaches[crossing]:
            if approach.inner.lacking_s:
                warned = board.lasted(
                    f"crossing {name} warning on {approach.line.name}", closing, approach.inner.lacking_s
                )
                need = plant.need("CROSSING-1", warned | cancelled, "crossing {} has not warned for long enough", name)
                self._warned.setdefault(approach.line, []).append(need)
        overdue = board.lasted(f"crossing {name} closing", closing & ~closed, plant.settings.closing_s)
        faulty = board.lasted(f"crossing {name} fault", ~sound, 1)
        plant.alarm("crossing", name, "not-closing", overdue, "has not closed in time (CROSSING-1)", "closed")
        plant.alarm("crossing", name, "faulty", faulty, "reports a fault, or cannot be read (CROSSING-1)", "sound")
        plant.show("crossing", name, "closing", closing & ~closed)
        plant.show("crossing", name, "closed", closing & closed)

    def _cancellation(self, crossing: LevelCrossing, verb: str, in_use: Wire) -> Wire:
        """CROSSING-2. It is refused under a set route, so every route that meets it was set by FORCE."""
        plant, name = self._plant, crossing.name
        self.was_cancelled[name] = relay = plant.board.relay(f"crossing {name} is cancelled")
        cancel = plant.command(
            (verb, name),
            plant.need("CMD-4", ~relay, "the working of crossing {} is already cancelled", name),
            plant.need("CROSSING-2", ~in_use, "a route is set over or toward crossing {}", name),
        )
        restore = plant.command(("DAFB", name), plant.need("CMD-4", relay, "crossing {} is not cancelled", name))
        self._cancelled[crossing] = cancelled = relay.latches(cancel, off=restore)
        plant.show("crossing", name, "cancelled", cancelled)
        return cancelled

    def _station_crossing(self, crossing: LevelCrossing) -> tuple[Wire, Wire]:
        """Whether a route or overlap holds it, and whether it is to be closed."""
        board, locks = self._plant.board, self._locks
        over = [lock.held for lock in self._overlaps.locks if _crosses(crossing, lock.overlap.steps)]
        in_use = board.any([locks.any_of([each for each in locks.passage if _crosses(crossing, each.steps)]), *over])
        plant, station = self._plant, self._plant.station
        own = list(filter(None, map(station.section_of, crossing.tracks)))
        tracks = ((station.section_of(signal.rear), *rear.track) for signal, rear in plant.plan.rears.items())
        same_track = (name for track in tracks if any(each in track for each in own) for name in track if name)
        clear, name = self._sections.clear, crossing.name
        on_it, near_it = (board.any(~clear[each] for each in names) for names in (own, same_track))
        empty = plant.all_hold(
            plant.need("CROSSING-1", ~on_it, "a train is on crossing {}", name),
            plant.need("CROSSING-3", on_it | ~near_it, "a train stands on the track of crossing {}", name),
        )
        return in_use, in_use | ~empty

    def _line_crossing(self, crossing: LevelCrossing) -> tuple[Wire, Wire]:
        """Where the line is too short to give a leaving train's warning, its exit route starts it."""
        board, in_use, wanted = self._plant.board, [], []
        for approach in self._approaches[crossing]:
            in_use.append(leaving := self._lines.exit_set(approach.line))
            wanted += [
                ~self._sections.clear[approach.section],
                self._approached(crossing, approach, approach.inner, Orientation.IN),
                self._approached(crossing, approach, approach.outer, Orientation.OUT),
                leaving if approach.inner.lacking_s else board.false,
            ]
        return board.any(in_use), board.any(wanted)

    def _approached(self, crossing: LevelCrossing, approach: Approach, side: Side, away: Orientation) -> Wire:
        """A train is on this side, and not one that has run over the crossing in the line's oriented direction."""
        plant, board, clear = self._plant, self._plant.board, self._sections.clear
        occupied = board.any(~clear[name] for name in side.sections)
        if not side.sections:
            return occupied
        crossed = self._sections.occupied[approach.section] & self._sections.newly_occupied[side.sections[0]]
        relay = board.relay(f"a train leaves crossing {crossing.name} {away}ward on {approach.line.name}")
        self.receding.append((approach.line, away, relay))
        oriented = self._lines.oriented(approach.line, away)
        relay.follows(receding := board.all([relay | crossed, occupied, oriented]))
        return occupied & ~plant.need("CROSSING-1", receding, "a train approaches crossing {}", crossing.name).holds

    def _in_route(self, route: Route) -> list[LevelCrossing]:
        return [crossing for crossing in self._in_station if _crosses(crossing, route.steps)]

    def _in_overlap(self, route: Route) -> Iterator[tuple[LevelCrossing, Wire]]:
        for crossing in self._in_station:
            for way in self._plant.plan.protections[route]:
                if way.overlap and _crosses(crossing, way.overlap.steps):
                    yield crossing, self._overlaps.lock_of[way].claimed

    def to_set(self, route: Route) -> Iterator[Need]:
        ahead = [each for each, sides in self._approaches.items() if any(side.line is route.end for side in sides)]
        for crossing in dict.fromkeys([*self._in_route(route), *(each for each, _ in self._in_overlap(route)), *ahead]):
            passable = ~self._cancelled[crossing] | self._plant.forced
            yield self._plant.need(
                "CROSSING-2", passable, "crossing {} is cancelled: only FORCE passes it", crossing.name
            )

    def to_show(self, route: Route) -> Iterator[Need]:
        true = self._plant.board.true
        for crossing, lying in (*((each, true) for each in self._in_route(route)), *self._in_overlap(route)):
            yield self._plant.group([self._shut[crossing]], only_if=lying & ~self._cancelled[crossing])
        if isinstance(route.end, Line):
            yield from self._warned.get(route.end, ())

    def to_call_on(self, route: Route) -> Iterator[Need]:
        for crossing in self._in_route(route):
            shut = self._for_good[crossing] & self._shut[crossing].holds
            yield self._plant.need("CALL-1", shut, "crossing {} is not closed for good and supervised", crossing.name)
