"""Property 13: when a level crossing may be commanded open, and when an exit signal has to wait for one."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.proof.aspects import AspectProperties
from controller.proof.model import Claim, Model
from controller.proof.timers import Clock
from controller.proof.walks import beside
from controller.station.model import Block, LevelCrossing, Line, Orientation


class RoadProperties:
    def __init__(self, model: Model, aspects: AspectProperties, clock: Clock) -> None:
        self._model, self._board, self._aspects, self._clock = model, model.board, aspects, clock
        #: By crossing, line and direction: a train has run over the road that way, and is still beside it.
        self.watch_receding: dict[tuple[str, str, Orientation], Wire] = {}

    def closed_in_time(self) -> Iterator[Claim]:
        model, station = self._model, self._model.station
        for name, crossing in station.level_crossings.items():
            opens, cancelled = model.output("crossing", name, "open"), model.shown("crossing", name, "cancelled")
            ordered = model.before(cancelled) | model.given("AFB", name) | model.given("TCAF", name)
            yield Claim(ordered | ~cancelled, f"the working of crossing {name} is cancelled with no command")
            for_good = model.shown("crossing", name, "closed-for-good")
            yield Claim(~(opens & for_good), f"crossing {name} is commanded open while it is closed for good")
            for track in crossing.tracks:
                on_line = track in station.line_of
                for why, wire in self._on_line(crossing, track) if on_line else self._in_station(track):
                    yield Claim(~(opens & wire) | cancelled, f"crossing {name} is commanded open while {why}")
                yield from self._waits(crossing, track) if on_line else ()

    def _under_a_train(self, track: str) -> Iterator[tuple[str, Wire]]:
        if (section := self._model.station.section_of(track)) is not None:
            yield f"section {section} is not clear", ~self._model.reads_clear(section)

    def _in_station(self, track: str) -> Iterator[tuple[str, Wire]]:
        model, locks = self._model, self._model.drawing.locks
        routes = ((each.steps, lock) for each, lock in locks.passage.items())
        overlaps = ((lock.overlap.steps, lock.held) for lock in model.drawing.overlaps.locks)
        over = (lock for steps, lock in (*routes, *overlaps) if any(step.element.name == track for step in steps))
        yield from self._under_a_train(track)
        yield "a route or an overlap holds it", self._board.any(map(model.of, over))

    def _on_line(self, crossing: LevelCrossing, track: str) -> Iterator[tuple[str, Wire]]:
        model, line = self._model, self._model.station.line_of[track]
        yield from self._under_a_train(track)
        for way, (sections, lacking_s) in beside(model.station, crossing, track).items():
            if sections:
                occupied = self._board.any(~model.reads_clear(name) for name in sections)
                yield "a train approaches", occupied & ~self._receding(crossing, track, way, sections)
            if lacking_s and way is Orientation.IN:
                yield f"an exit route to line {line.name} is set", exit_is_set(model, line)

    def _receding(self, crossing: LevelCrossing, track: str, way: Orientation, sections: list[str]) -> Wire:
        """It came from the road, its side has been occupied ever since, and the line is oriented its way."""
        model, board, line = self._model, self._board, self._model.station.line_of[track]
        if line.block is Block.NONE:
            return board.false
        occupied = [model.shown("section", name, "occupied") for name in sections]
        crossed = [model.reads_occupied(model.station.section_of(track) or ""), occupied[0], model.before(~occupied[0])]
        watch = board.relay(f"a train has run over crossing {crossing.name} {way}ward")
        self.watch_receding[crossing.name, line.name, way] = watch
        recedes = board.all([watch | board.all(crossed), board.any(occupied), model.shown("line", line.name, way)])
        watch.follows(recedes)
        return recedes

    def _waits(self, crossing: LevelCrossing, track: str) -> Iterator[Claim]:
        model, name, line = self._model, crossing.name, self._model.station.line_of[track]
        if beside(model.station, crossing, track)[Orientation.IN][1]:
            closing = ~model.output("crossing", name, "open")
            warned = closing & self._clock.expired(f"crossing {name} warning on {line.name}", closing)
            paths = (path for paths in self._aspects.paths.values() for path in paths if path.on_line)
            sends = self._board.any(self._aspects.admits(p) for p in paths if p.on_line[0].element.name in line.tracks)
            broken = f"an exit signal toward line {line.name} is clear before crossing {name} has warned long enough"
            yield Claim(~sends | warned | model.shown("crossing", name, "cancelled"), broken)


def exit_is_set(model: Model, line: Line) -> Wire:
    return model.board.any(model.of(model.drawing.locks.live[route]) for route in model.plan.routes_to[line])
