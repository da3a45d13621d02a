"""Properties 1 and 2: what an aspect promises. They speak of the layout, inputs, outputs and lock relays alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.proof.flanks import FlankTerms
from controller.proof.model import Claim, Model
from controller.proof.walks import Moves, Path, destination_track, overlaps_of, paths_from, sections_of
from controller.station.aspects import MAIN_LAMPS, WHITE
from controller.station.model import Block, Signal, SignalKind


class AspectProperties:
    def __init__(self, model: Model, flanks: FlankTerms) -> None:
        self._model, self._board, self._flanks = model, model.board, flanks
        self.paths = {
            (signal, shunting): list(paths_from(model.station, signal, shunting))
            for signal in model.station.signals.values()
            for shunting in (False, True)
            if (signal.shunts if shunting else signal.kind is not SignalKind.SHUNT)
        }
        self._locked = cache(self._locked_this_way)
        #: The points report that this is where the signal leads.
        self.selected = cache(self._selected)
        self.clear = cache(self._shown_or_reported)

    def lit(self, signal: Signal, shunting: bool) -> Wire:
        lamps = (WHITE,) if shunting else MAIN_LAMPS
        return self._board.any(self._model.output("signal", signal.name, lamp) for lamp in lamps)

    def _shown_or_reported(self, signal: Signal, shunting: bool) -> Wire:
        """The RBC hears of a clear signal before its lamps are lit, so its word has to promise as much as they do."""
        lit = self.lit(signal, shunting)
        return lit if shunting else lit | self._model.shown("signal", signal.name, "proceed")

    def _selected(self, path: Path) -> Wire:
        return self._board.all(map(self._model.reads, path.lies))

    def admits(self, path: Path) -> Wire:
        return self.clear(path.signal, path.shunting) & self.selected(path)

    def safe_path(self) -> Iterator[Claim]:
        for (signal, shunting), paths in self.paths.items():
            dark, board = ~self.clear(signal, shunting), self._board
            shows = f"signal {signal.name} shows {'the shunting aspect' if shunting else 'proceed'}"
            leads = board.any(self.admits(path) for path in paths)
            yield Claim(dark | leads, f"{shows}, but the detected points lead to no signal, line or buffer stop")
            for what, term in (
                ("a section of its path is not clear", self._unoccupied),
                ("its path is not locked", self.path_locked),
                ("its overlap or a flank is not held", self._protected),
            ):
                yield Claim(board.all(~self.admits(path) | term(path) for path in paths), f"{shows}, but {what}")

    def _unoccupied(self, path: Path) -> Wire:
        model, board = self._model, self._board
        # ROUTE-6: a shunting movement may end on an occupied track.
        may_hold = [name for name in destination_track(model.station, path) if model.station.sections[name].is_plain]
        # SIGNAL-3: a movement that is passing its signal occupies the path from the signal on, with no gap.
        passing = model.before(model.shown("signal", path.signal.name, "shunt")) if path.shunting else board.false
        terms = [model.reads_clear(name) | self._line_is_unchecked(path) for name in sections_of(path.on_line)]
        for name in path.sections:
            if name not in may_hold:
                terms.append(model.reads_clear(name) | passing)
            in_rear = model.shown("section", name, "occupied")
            passing = (
                model.before(model.shown("signal", path.signal.name, "shunt")) & in_rear
                if name in may_hold
                else passing & in_rear
            )
        return board.all(terms)

    def _line_is_unchecked(self, path: Path) -> Wire:
        """AFBL-7: under AFBLE an exit signal does not check the block's sections."""
        line = self._model.station.line_of[path.on_line[0].element.name]
        return self._model.shown("line", line.name, "AFBLE") if line.block is Block.BLAI else self._board.false

    def _locked_this_way(self, came_from: str, element: str) -> Wire:
        model, locks = self._model, self._model.drawing.locks
        passages = locks.in_section[model.station.elements[element].section or ""]
        this_way = [p for p in passages if any((s.came_from, s.element.name) == (came_from, element) for s in p.steps)]
        return self._board.any(model.of(locks.passage[passage]) for passage in this_way)

    def path_locked(self, path: Path) -> Wire:
        if path.signal.kind is SignalKind.BLOCK:
            return self._board.true  # the open line has no route locks: its orientation serves, by property 2
        locked = (self._locked(move.came_from, move.element.name) for move in path.moves)
        return self._board.all([*locked, *map(self._flanks.secured, path.lies)])

    def _protected(self, path: Path) -> Wire:
        return self._board.any(self._with_overlap(path, way) for way in overlaps_of(self._model.station, path))

    def _with_overlap(self, path: Path, overlap: Moves) -> Wire:
        model, flanks = self._model, self._flanks
        own = frozenset(move.element.name for move in path.moves + overlap)
        own |= {lie.point for lie in model.plan.rears[path.signal].lies if path.shunting}  # locked in rear instead
        terms = [*flanks.held(path.moves, not path.shunting, own), *flanks.held(overlap, False, own)]
        for move in overlap:
            section = move.element.section or ""
            terms += [model.reads_clear(section), model.shown("section", section, "overlap")]
            terms += [flanks.secured(move.lie)] if move.lie else []
        return self._board.all(terms)

    def one_movement(self) -> Iterator[Claim]:
        model, board = self._model, self._board
        # For each section: by signal, and by the joint at which an opposing shunting movement would be let off.
        onto: dict[str, dict[tuple[Signal, str | None], list[Wire]]] = {}
        for path in (path for paths in self.paths.values() for path in paths):
            track = destination_track(model.station, path)
            on_running_track = track if track and model.station.sections[track[-1]].is_running else []
            for name in sections_of(path.moves + path.on_line):
                entered_from = next((m.came_from for m in path.moves if m.element.section == name), None)
                key = (path.signal, entered_from if name in on_running_track else None)
                onto.setdefault(name, {}).setdefault(key, []).append(self.admits(path))
        for name, ways in onto.items():
            terms = []
            # ROUTE-5: two opposing shunting movements may run onto one running track, so each side is taken alone.
            for side in dict.fromkeys(entered_from for _, entered_from in ways):
                by_signal: dict[Signal, list[Wire]] = {}
                for (signal, entered_from), wires in ways.items():
                    if entered_from in (None, side):
                        by_signal.setdefault(signal, []).extend(wires)
                terms.append(model.at_most_one(map(board.any, by_signal.values())))
            yield Claim(board.all(terms), f"two signals let movements onto section {name}")
