"""Property 12: the stop lamp that a path ends at is proved, but where LAMP-3 or LAMP-4 spares it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.proof.aspects import AspectProperties
from controller.proof.lamps import LampTerms
from controller.proof.model import Claim, Model
from controller.proof.walks import Moves, Path, ends_on, length_m, overlap_m, overlaps_of, speed_kmh, walk
from controller.station.line_link import BORDER_LIT, CANCELLATIONS
from controller.station.model import Block, Element, Line, Signal, SignalKind, Track, Use
from controller.station.plan import Terminal
from controller.station.settings import SLOW_KMH


class StopLampProperties:
    def __init__(self, model: Model, aspects: AspectProperties, lamps: LampTerms) -> None:
        self._model, self._station, self._aspects, self._lamps = model, model.station, aspects, lamps
        self._from: dict[Signal, list[Path]] = {signal: [] for signal in model.station.signals.values()}
        for path in (path for paths in aspects.paths.values() for path in paths if _is_a_route(path)):
            self._from[path.signal].append(path)
        trains = [p for paths in self._from.values() for p in paths if not p.shunting and p.signal.for_trains]
        ways = [way for path in trains for way in (path.moves, *overlaps_of(self._station, path))]
        moves = {move for way in ways for move in way}
        self._train_sections = {move.element.section for move in moves}
        self._train_joints = {(move.element.name, end) for move in moves for end in (move.came_from, move.to)}
        self._fast_ends = {path.end_signal for path in trains if speed_kmh(self._station, path) > SLOW_KMH}
        self._roads = {name for crossing in self._station.level_crossings.values() for name in crossing.tracks}
        self._covers_a_road, self._never_needed = cache(self._leads_over_a_road), cache(self._is_never_needed)

    def proved_ahead(self) -> Iterator[Claim]:
        for (signal, _), paths in self._aspects.paths.items():
            toward: dict[Signal | Line, list[Wire]] = {}
            for path in paths:
                if (ahead := self._far_signal(path)) is not None and not self._is_spared(path, ahead):
                    toward.setdefault(ahead, []).append(self._aspects.admits(path))
                elif (line := ends_on(self._station, path)) is not None and line.block is not Block.NONE:
                    toward.setdefault(line, []).append(self._aspects.admits(path))
            for end, admitted in toward.items():
                whose = f"signal {end.name}" if isinstance(end, Signal) else f"the neighbour on line {end.name}"
                broken = f"signal {signal.name} is clear, and the stop lamp of {whose} is not proved"
                yield Claim(self._proved(signal, end) | ~self._model.board.any(admitted), broken)

    def _proved(self, signal: Signal, end: Signal | Line) -> Wire:
        model, lamps = self._model, self._lamps
        if isinstance(end, Line):  # BLOCK-3
            return model.on(Terminal("line", end.name, BORDER_LIT)) | self._cancelled(end)
        if SignalKind.BLOCK in (signal.kind, end.kind):
            waived = self._cancelled(self._station.line_of[end.ahead]) if signal.for_trains else model.board.false
            return model.board.any([lamps.lit(end), lamps.changing(end), waived])
        # SIGNAL-9: a signal that is clear does not drop while the one ahead changes its lamps.
        was_clear = model.board.any(model.before(model.shown("signal", signal.name, s)) for s in ("proceed", "shunt"))
        return (lamps.lit(end) | (was_clear & lamps.changing(end))) & ~lamps.stray(end)

    def _cancelled(self, line: Line) -> Wire:
        return self._model.board.any(self._model.shown("line", line.name, verb) for verb in CANCELLATIONS[line.block])

    def _far_signal(self, path: Path) -> Signal | None:
        """LAMP-1; and LAMP-2, across uncontrolled track. Other equipment answers for its own lamps."""
        if path.next_signal is not None or not path.shunting:
            return None if path.next_signal is None or path.next_signal.foreign else path.next_signal
        last = path.moves[-1] if path.moves else None
        came_from, name = (last.element.name, last.to) if last else (path.signal.rear, path.signal.ahead)
        while name is not None and self._station.section_of(name) is None:
            came_from, name = name, self._station.elements[name].ways(came_from)[0].to
            if (signal := self._station.signal_at.get((came_from, name))) is not None:
                return signal
        return None

    def _is_spared(self, path: Path, signal: Signal) -> bool:
        """LAMP-3."""
        station, settings = self._station, self._station.settings
        if SignalKind.BLOCK in (path.signal.kind, signal.kind) or self._covers_a_road(signal):
            return False
        slow = path.shunting or speed_kmh(station, path) < SLOW_KMH
        near_m = settings.conflict_slow_m if slow else settings.conflict_m
        near_conflict = signal.conflict_m is not None and signal.conflict_m < near_m
        return near_conflict or (not path.shunting and not overlap_m(station, path)) or self._never_needed(signal)

    def _leads_over_a_road(self, signal: Signal) -> bool:
        return any(move.element.name in self._roads for path in self._from[signal] for move in path.moves)

    def _is_never_needed(self, signal: Signal) -> bool:
        station, settings = self._station, self._station.settings
        if signal.kind is SignalKind.ENTRY:
            return True  # LAMP-4
        if signal.kind is SignalKind.SHUNT:
            beyond = {station.section_of(signal.ahead), *(name for p in self._from[signal] for name in p.sections)}
            if self._is_inside_an_entry_signal(signal) or beyond.isdisjoint(self._train_sections):
                return True
        needed_m = settings.free_run_m if signal in self._fast_ends else settings.free_run_slow_m
        return settings.free_run and self._free_run_m(signal, needed_m) >= needed_m

    def _is_inside_an_entry_signal(self, signal: Signal) -> bool:
        station, rear = self._station, self._station.section_of(signal.rear)
        entries = (each for each in station.signals.values() if each.kind is SignalKind.ENTRY)
        return bool(rear and station.sections[rear].is_plain) and any(
            station.section_of(e.ahead) == rear for e in entries
        )

    def _free_run_m(self, signal: Signal, needed_m: float) -> float:
        """It counts across up to three trailing points, or diamonds, at which no train joins."""

        def goes_on(moves: Moves, element: Element) -> bool:
            came_from = moves[-1].element.name if moves else signal.rear
            ways = element.ways(came_from)
            joined = any(
                (element.name, leg) in self._train_joints for leg in {*element.neighbours} - {came_from, ways[0].to}
            )
            points = sum(len(each.neighbours) > 2 for each in (*(move.element for move in moves), element))
            return length_m(moves) < needed_m and len(ways) == 1 and not joined and points <= 3

        return length_m(next(walk(self._station, signal, goes_on)))


def _is_a_route(path: Path) -> bool:
    """ROUTE-1: no train is sent to the buffer stop of a siding."""
    last = path.moves[-1].element if path.moves else None
    return bool(path.shunting or path.end_signal or path.on_line) or (
        isinstance(last, Track) and last.use is Use.RUNNING
    )
