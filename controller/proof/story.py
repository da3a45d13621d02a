"""A run of the circuit, told in railway words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from controller.circuit.board import Wire
from controller.proof.everyday import BRIEF_MS
from controller.proof.happenings import Act, Happening
from controller.proof.model import Model
from controller.proof.trains import traces
from controller.proof.trains.stage import Trains
from controller.proof.unrolling import Unrolling
from controller.station.model import Lie, Orientation, Position
from controller.station.plan import Terminal, stop_lamp, stop_lamp_off
from controller.station.routes import with_force


class Story:
    """It is made before the run is found for the last time, so that the solver gives a value to all that is told."""

    def __init__(self, run: Unrolling, models: Sequence[Model], trains: Trains | None, last: int) -> None:
        self._run, self._models, self._trains = run, models, trains
        # An accident is a state, so what happens in its own cycle comes too late to matter.
        self._cycles = range(last if trains else last + 1)
        self._movements = list(traces.movements(trains.railway, trains.step)) if trains else []
        self._sightings = list(traces.sightings(trains.railway, trains.step)) if trains else []
        wires = [wire for _, wires in (*self._movements, *self._sightings) for wire in wires]
        for model in models:
            wires.append(model.of(model.plant.resumed))
            wires += (model.output(*terminal) for terminal in model.plan.outputs)
            wires += (model.of_literal(2 * timer.node) for timer in model.expiries)
        for cycle, wire in product(self._cycles, wires):
            run.at(cycle, wire)

    def cycles(self) -> Iterator[list[Happening]]:
        """What happens in each. It starts with all clear and every point at plus."""
        for model in self._models:
            stored = [name for name, wire in model.stored.items() if self._run.value(0, wire)]
            text = f", with this stored: {', '.join(map(' '.join, stored))}" if stored else ""
            ways = (Happening("", Act.ORIENTED, name[1:]) for name in stored if name[2] in tuple(Orientation))
            yield self._in(model, [Happening(f"the interlocking starts{text}"), *ways])
        for cycle, model in product(self._cycles, self._models):
            teller = _Teller(model, self._run, cycle)
            field = teller.failures(self._trains) if self._trains else map(Happening, teller.field())
            told = [*teller.signs(self._movements), *field, *map(Happening, (*teller.devices(), *teller.link()))]
            told += (*teller.timers(), *teller.operator(), *map(Happening, teller.outputs()))
            yield self._in(model, [*told, *teller.signs(self._sightings)])

    def _in(self, model: Model, told: list[Happening]) -> list[Happening]:
        if len(self._models) > 1 and told:
            told[0] = told[0]._replace(text=f"in {model.station.name}, {told[0].text}")
        return told


class _Teller:
    def __init__(self, model: Model, run: Unrolling, cycle: int) -> None:
        self._model, self._run, self._cycle = model, run, cycle

    def _is(self, wire: Wire, ago: int = 0) -> bool:
        return self._cycle >= ago and bool(self._run.value(self._cycle - ago, wire))

    def _section(self, name: str, ago: int) -> str:
        if self._cycle < ago or self._is(self._model.reads_clear(name), ago):
            return "becomes clear"
        return "becomes occupied" if self._is(self._model.reads_occupied(name), ago) else "gives no reading"

    def _point(self, name: str, ago: int) -> str:
        if self._cycle < ago:
            return f"is detected {Position.PLUS}"
        for lie in Lie.both(name):
            own, other = self._model.on(Terminal("point", *lie)), self._model.off(Terminal("point", *lie.other))
            if self._is(own, ago) and self._is(other, ago):
                return f"is detected {lie.position}"
        return "loses detection"

    def field(self) -> Iterator[str]:
        model = self._model
        yield from (
            f"section {n} {now}" for n in model.station.sections if (now := self._section(n, 0)) != self._section(n, 1)
        )
        yield from (
            f"point {n} {now}" for n in model.station.movables if (now := self._point(n, 0)) != self._point(n, 1)
        )

    def signs(self, signs: Sequence[traces.Sign]) -> Iterator[Happening]:
        return (each for each, wires in signs if all(map(self._is, wires)))

    def failures(self, trains: Trains) -> Iterator[Happening]:
        """With trains, the field is told of only where an input does not follow them."""
        model, step = self._model, trains.step
        for name, held in step.in_section.items():
            now, before = (self._is(~held, ago) and self._is(~model.reads_clear(name), ago) for ago in (0, 1))
            if now != before:
                text = f"section {name} {'shows occupied with no train' if now else 'is sound again'}"
                yield Happening(text, Act.FEIGNS if now else Act.RECOVERS, (name,))
        for name in model.station.movables:
            now, before = (
                self._point(name, ago) == "loses detection"
                and any(self._is(step.blades[lie], ago) for lie in Lie.both(name))
                for ago in (0, 1)
            )
            if now != before:
                text = f"the detection of point {name} {'fails' if now else 'is sound again'}"
                yield Happening(text, Act.LOSES if now else Act.REGAINS, (name,))

    def devices(self) -> Iterator[str]:
        model = self._model
        for signal, lamps in model.plan.lamps.items():
            fed = {lamp: self._is(model.output("signal", signal.name, lamp), 1) for lamp in lamps}
            fed[stop_lamp(signal)] = not self._is(model.output(*stop_lamp_off(signal)), 1)
            for lamp, expected in fed.items():
                if self._is(model.on(Terminal("signal", signal.name, lamp))) != expected:
                    fault = "is dark" if expected else "burns with no command"
                    yield f"the {lamp} lamp of signal {signal.name} {fault}"
        for name in model.station.level_crossings:
            closed, sound = (model.on(Terminal("crossing", name, function)) for function in ("closed", "sound"))
            if self._cycle and self._is(closed) != self._is(closed, 1):
                yield f"crossing {name} {'closes' if self._is(closed) else 'opens'}"
            if not self._is(sound):
                yield f"crossing {name} reports a fault"

    def link(self) -> Iterator[str]:
        for terminal in (each for each in self._model.plan.inputs if each.kind == "line" and self._cycle):
            if (heard := self._is(self._model.on(terminal))) != self._is(self._model.on(terminal), 1):
                yield f'"{terminal.function}" is {"now" if heard else "no longer"} heard on line {terminal.name}'

    def timers(self) -> Iterator[Happening]:
        for timer in self._model.expiries:
            expired, seconds = self._model.of_literal(2 * timer.node), f"{timer.delay_ms / 1000:g}"
            if timer.delay_ms > BRIEF_MS and self._is(expired) and not self._is(expired, 1):
                act = Act.TIME if self._is(self._model.of(self._model.plant.resumed)) else Act.OTHER
                yield Happening(f"{seconds} s pass ({timer.name})", act, (seconds,))

    def operator(self) -> Iterator[Happening]:
        model = self._model
        for words, command in model.plant.commands.items():
            if self._is(model.of(command.given)):
                forced = words[0] in ("ROUTE", "SHUNT") and self._is(model.of(model.plant.forced))
                text = with_force(" ".join(words)) if forced else " ".join(words)
                yield Happening(f"the operator gives {text}", Act.COMMAND, (text,))

    def outputs(self) -> Iterator[str]:
        model = self._model
        for name in model.station.movables:
            for lie in Lie.both(name):
                if self._is(motor := model.output("point", *lie)) and not self._is(motor, 1):
                    yield f"point {name} begins to move to {lie.position}"
        for signal, lamps in model.plan.lamps.items():
            now, before = (
                [each for each in lamps if self._is(model.output("signal", signal.name, each), ago)] for ago in (0, 1)
            )
            if now != before:
                yield f"signal {signal.name} {'lights ' + ' and '.join(now) if now else 'goes to stop'}"
