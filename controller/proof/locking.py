"""Properties 3 to 6: when a point may move, and a lock may go.

Each `watch` is a relay that only the proof has. It remembers what the inputs and outputs have done.
"""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.proof.aspects import AspectProperties
from controller.proof.model import Claim, Model
from controller.proof.walks import Path
from controller.station.model import Lie, Signal, SignalKind, Track
from controller.station.routes import Kind, Passage


def throw_begins(model: Model, lie: Lie) -> Wire:
    motor = model.output("point", *lie)
    return motor & ~model.before(motor)


class LockingProperties:
    def __init__(self, model: Model, aspects: AspectProperties) -> None:
        self._model, self._board, self._aspects = model, model.board, aspects
        self._lies = [lie for name in model.station.movables for lie in Lie.both(name)]
        #: The section has read occupied, and has not been shown clear since.
        self.watch_train: dict[str, Wire] = {}
        self._has_train: dict[str, Wire] = {}
        for name in model.station.sections:
            self.watch_train[name] = watch = self._board.relay(f"a train was in section {name}")
            self._has_train[name] = watch.latches(model.reads_occupied(name), off=~self._shown_occupied(name))
        self.watch_crossing: dict[Passage, Wire] = {}
        self.train_releases: dict[Passage, Wire] = {}  # the track circuits have shown the order of a train
        self.watch_promise: dict[Lie, Wire] = {}
        self.watch_resume = self._board.relay("RESUME was given")

    def _shown_occupied(self, section: str) -> Wire:
        return self._model.shown("section", section, "occupied")

    def _timer_has_run(self, passages: list[Passage]) -> Wire:
        drawing = self._model.drawing
        routes = (route for passage in passages for route, _ in drawing.locks.routes_over[passage])
        return self._board.any(self._model.of(drawing.release.timers[route]) for route in routes)

    def free_to_throw(self) -> Iterator[Claim]:
        model, drawing = self._model, self._model.drawing
        overlaps: dict[Lie, list[Wire]] = {}
        for lock in drawing.overlaps.locks:
            for lie in lock.overlap.lies:
                overlaps.setdefault(lie, []).extend((lock.claimed, lock.lingering))
        for lie in self._lies:
            name, rests, other = lie.point, ~throw_begins(model, lie), lie.other
            relays = [*(drawing.locks.passage[p] for p in drawing.locks.over.get(other, ())), *overlaps.get(other, ())]
            locked = self._board.any(map(model.of, [*relays, drawing.points.held(other)]))
            # POINT-1: MFMZ lifts the need for a clear section.
            clear = model.reads_clear(model.station.movables[name].section) | model.given("MFMZ", *lie)
            begins = f"a throw of point {name} to {lie.position} begins"
            yield Claim(rests | ~locked, f"{begins} while it is locked")
            yield Claim(rests | ~model.shown("point", name, "blocked"), f"{begins} while it is blocked")
            yield Claim(rests | clear, f"{begins} while its section is not clear")
            yield Claim(rests | ~model.output("point", *other), f"{begins} while its motor runs the other way")

    def held_until_released(self) -> Iterator[Claim]:
        model, board, locks = self._model, self._board, self._model.drawing.locks
        before: dict[Passage, dict[Passage, None]] = {passage: {} for passage in locks.passage}
        for rest in locks.rests.values():
            if rest.after is not None:
                before[rest.after.passage][rest.passage] = None
        stays = {passage: model.of_literal(lock.wired_coil()) for passage, lock in locks.passage.items()}
        for passage in locks.passage:
            in_order = board.all(~stays[each] for each in before[passage])
            self.train_releases[passage] = self._train_releases(passage)
            lawful = (in_order & self.train_releases[passage]) | self._timer_has_run([passage])
            broken = f"section {passage.section} is totally locked, and is released by no train and no timer"
            yield Claim(board.any([~self.totally_locked([passage]), stays[passage], lawful]), broken)

    def totally_locked(self, passages: list[Passage]) -> Wire:
        model, locks = self._model, self._model.drawing.locks
        owners = (pair for passage in passages for pair in locks.routes_over[passage])
        return self._board.any(model.of(locks.total[route]) & model.of(rest.held) for route, rest in owners)

    def _train_releases(self, passage: Passage) -> Wire:
        model, name = self._model, passage.section
        following = model.station.section_of(passage.beyond)
        # ROUTE-10: before uncontrolled track, occupied and clear again is enough.
        next_too = self._board.true if following is None else model.reads_occupied(following)
        self.watch_crossing[passage] = watch = self._board.relay(f"a train crossed {passage}")
        watch.follows(
            model.of(model.drawing.locks.passage[passage]) & (watch | (model.reads_occupied(name) & next_too))
        )
        # ROUTE-10: a destination is released once it is occupied.
        at_limit = passage.kind is Kind.SHUNT and model.station.leaves_by(
            passage.steps[-1].element.name, passage.beyond
        )
        arrives = self._has_train[name] if passage.berth or passage.beyond is None or at_limit else self._board.false
        return arrives | (watch & model.reads_clear(name))

    def promise_kept(self) -> Iterator[Claim]:
        """It uses no lock relay: only lamps, detection, track circuits, motors and the release timers."""
        model, board = self._model, self._board
        promises: dict[Lie, list[Wire]] = {}
        for (signal, _), paths in self._aspects.paths.items():
            approached = self._approached(signal)
            for path in paths:
                calls = self._calls_on(path)
                for lie in path.lies:
                    promises.setdefault(lie, []).append((self._aspects.admits(path) | calls) & approached)
        for lie, wires in promises.items():
            section = model.station.movables[lie.point].section
            occupied = self._shown_occupied(section)
            passed = self.watch_train[section] & ~occupied
            if self._movements_end_in(section):
                passed |= self._has_train[section]  # ROUTE-10: from then on, the occupation holds the point
            self.watch_promise[lie] = watch = board.relay(f"point {lie} is promised")
            ended = passed | self._timer_has_run(model.drawing.locks.over.get(lie, []))
            watch.latches(board.any(wires) & ~occupied, off=ended)
            broken = f"point {lie.point} is thrown in front of a movement that was shown a clear signal over it"
            yield Claim(~(watch & throw_begins(model, lie.other)), broken)

    def _calls_on(self, path: Path) -> Wire:
        """ROUTE-7: call-on over a route counts as a clear signal."""
        if path.shunting or not path.signal.for_trains:
            return self._board.false
        return self._board.all(
            [self._model.shown("signal", path.signal.name, "CH1"), *map(self._model.reads, path.lies)]
        )

    def _approached(self, signal: Signal) -> Wire:
        station = self._model.station
        rear, line = station.section_of(signal.rear), station.line_of.get(signal.rear)
        if rear is None:
            return self._board.true
        names = (rear, *(station.sections_of(line)[:2] if line and signal.kind is SignalKind.ENTRY else ()))
        return self._board.any(~self._model.reads_clear(name) for name in names)

    def _movements_end_in(self, section: str) -> bool:
        station = self._model.station
        tracks = (element for element in station.sections[section].elements if isinstance(element, Track))
        return any(len(t.neighbours) == 1 or any(station.leaves_by(t.name, n) for n in t.neighbours) for t in tracks)

    def held_at_start(self) -> Iterator[Claim]:
        model = self._model
        resumed = self.watch_resume.latches(model.given("RESUME"), off=self._board.false)
        yield Claim(
            resumed | model.shown("station", model.station.name, "hold"), "the RBC is reported to before RESUME"
        )
        for terminal in model.plan.outputs:
            yield Claim(self.watch_resume | ~model.output(*terminal), f"output {terminal} is on before RESUME")
