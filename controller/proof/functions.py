"""Properties 7 to 9: call-on, fouling and level crossings."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from controller.circuit.board import Wire
from controller.proof.aspects import AspectProperties
from controller.proof.model import Claim, Model
from controller.proof.walks import Moves, Path, overlaps_of
from controller.station.aspects import WHITE_FLASHING
from controller.station.model import Diamond, Element, Lie, Point, Position, Signal
from controller.station.plan import Terminal, stop_lamp_off


class FunctionProperties:
    def __init__(self, model: Model, aspects: AspectProperties) -> None:
        self._model, self._board, self._aspects = model, model.board, aspects
        #: By point and neighbour: a vehicle may be at their joint (FOUL-1 to 3).
        self.watch_fouling: dict[tuple[str, str], Wire] = {}
        self._fouled: dict[tuple[str, str], Wire] = {}
        #: By point: AVG was given for it, and it has been fouled ever since.
        self.watch_avg: dict[str, Wire] = {}
        self._overridden: dict[str, Wire] = {}
        for element in model.station.elements.values():
            if isinstance(element, Point | Diamond):
                self._watch(element)

    def _watch(self, element: Point | Diamond) -> None:
        model, board, name, occupied = self._model, self._board, element.name, []
        for other in (model.station.elements[each] for each in element.neighbours):
            tight = other.name in element.foul or (isinstance(other, Diamond) and name in other.foul)
            if tight and other.section not in (None, element.section):
                occupied.append(model.shown("section", other.section or "", "occupied"))
                self.watch_fouling[name, other.name] = watch = board.relay(f"{name} may be fouled from {other.name}")
                self._fouled[name, other.name] = watch.latches(
                    occupied[-1] & ~self._away(other, name), off=~occupied[-1]
                )
        if occupied:
            self.watch_avg[name] = watch = board.relay(f"AVG was given for {name}")
            self._overridden[name] = watch.latches(model.given("AVG", name), off=~board.any(occupied))

    def _away(self, element: Element, joint: str) -> Wire:
        """FOUL-1: a point that is detected lying away. FOUL-2: a diamond with a route locked the other way."""
        model, locks = self._model, self._model.drawing.locks
        if isinstance(element, Point) and joint != element.tip:
            return model.reads(Lie(element.name, Position.MINUS if joint == element.plus else Position.PLUS))
        return self._board.any(
            model.of(locks.passage[passage])
            for passage in (locks.in_section[element.section] if isinstance(element, Diamond) else ())
            if any(step.element is element and joint not in (step.came_from, step.to) for step in passage.steps)
        )

    def _wherever_it_leads(self, broken: str, term: Callable[[Moves], Wire]) -> Iterator[Claim]:
        """The term holds of the path and overlap over which the detected points lead from each clear signal."""
        model, board = self._model, self._board
        for (signal, _), paths in self._aspects.paths.items():
            terms = (
                board.any(
                    [~self._aspects.admits(path), *(~model.reads(m.lie) for m in way if m.lie), term(path.moves + way)]
                )
                for path in paths
                for way in overlaps_of(model.station, path)
            )
            yield Claim(board.all(terms), f"signal {signal.name} is clear {broken}")

    def not_fouled(self) -> Iterator[Claim]:
        def term(moves: Moves) -> Wire:
            own = {move.element.section for move in moves}  # FOUL-4
            return self._board.all(
                ~self._fouled[move.element.name, other] | self._overridden[move.element.name]
                for move in moves
                for other in move.element.neighbours
                if (move.element.name, other) in self._fouled and other not in (move.came_from, move.to)
                if self._model.station.section_of(other) not in own
            )

        return self._wherever_it_leads("over a fouled point, with no AVG", term)

    def _roads(self, moves: Moves) -> list[str]:
        station = self._model.station
        names = {move.element.name for move in moves if move.element.name not in station.line_of}
        return [name for name, crossing in station.level_crossings.items() if names.intersection(crossing.tracks)]

    def _shut(self, name: str) -> Wire:
        model = self._model
        inputs = (model.on(Terminal("crossing", name, function)) for function in ("closed", "sound"))
        return self._board.all([*inputs, ~model.output("crossing", name, "open")])

    def crossings_closed(self) -> Iterator[Claim]:
        def term(moves: Moves) -> Wire:
            return self._board.all(
                self._shut(n) | self._model.shown("crossing", n, "cancelled") for n in self._roads(moves)
            )

        return self._wherever_it_leads("over a level crossing that is open or faulty", term)

    def call_on(self) -> Iterator[Claim]:
        model, board = self._model, self._board
        for signal in (signal for signal in model.station.signals.values() if signal.for_trains):
            name, verbs = signal.name, ("CH1", *signal.call_on)
            reported = (model.shown("signal", name, verb) for verb in verbs)
            dark = ~board.any([model.output("signal", name, WHITE_FLASHING), *reported])
            other = board.any(
                [
                    self._aspects.lit(signal, False),
                    self._aspects.lit(signal, True),
                    model.output(*stop_lamp_off(signal)),
                ]
            )
            yield Claim(dark | ~other, f"signal {name} shows call-on with another aspect, or without red")
            yield Claim(
                dark | ~model.shown("signal", name, "blocked"), f"signal {name} shows call-on while it is blocked"
            )
            lawful = (self._commanded(signal, verb) & self._conditions(signal, verb) for verb in verbs)
            yield Claim(
                board.any([dark, *lawful]), f"signal {name} shows call-on without its command or its conditions"
            )

    def _showed(self, signal: Signal, *states: str) -> Wire:
        return self._board.any(self._model.before(self._model.shown("signal", signal.name, state)) for state in states)

    def _commanded(self, signal: Signal, verb: str) -> Wire:
        given = self._model.given(verb, signal.name) | self._showed(signal, verb)
        return self._model.shown("signal", signal.name, verb) & given

    def _conditions(self, signal: Signal, verb: str) -> Wire:
        model, board, plan = self._model, self._board, self._model.plan
        if verb == "CH1":
            return board.any(map(self._fit_for_ch1, self._aspects.paths[signal, False]))
        ends = plan.ends_of(signal)
        others = [
            each
            for each in model.station.signals.values()
            if each is not signal and set(ends) & set(plan.ends_of(each))
        ]
        automatic = [shown for shown in model.plant.indications if shown.state == "automatic"]
        return board.all(
            [
                *(model.shown("end", end, "barred") for end in ends if verb == "CH2"),
                *(~self._showed(each, *each.call_on) for each in others),
                *(~model.before(model.shown(*each[:3])) for each in automatic),
            ]
        )

    def _fit_for_ch1(self, path: Path) -> Wire:
        model = self._model
        opposing = filter(None, (model.station.signal_at.get((move.to, move.element.name)) for move in path.moves))
        return self._board.all(
            [
                self._aspects.path_locked(path),
                *(~self._showed(signal, "proceed", "shunt", *signal.call_on) for signal in opposing),
                *(
                    self._shut(name) & model.shown("crossing", name, "closed-for-good")
                    for name in self._roads(path.moves)
                ),
            ]
        )
