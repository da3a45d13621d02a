"""What a run looks like while nothing unusual happens, as literals that a search can ask for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from controller.circuit.board import Wire
from controller.proof.model import Model
from controller.proof.trains import traces
from controller.proof.trains.stage import Trains
from controller.proof.unrolling import TRUE, Unrolling
from controller.rules.verbs import VERBS
from controller.station import line_link
from controller.station.model import Lie, Orientation, Position
from controller.station.plan import Terminal, stop_lamp, stop_lamp_off

#: A timer no longer than this has run out by a scenario's next step, and is not worth telling.
BRIEF_MS = 2000


class Everyday:
    def __init__(self, run: Unrolling, models: Sequence[Model], trains: Trains | None) -> None:
        self._run, self._models, self._trains = run, models, trains

    def manners(self, cycle: int) -> list[int]:
        """Ways to hold a cycle to the usual, the strictest first. All but the last leave what a scenario can play."""
        run, healthy = self._run, [each for model in self._models for each in self._healthy(model, cycle)]
        if self._trains is None:
            return [run.all_of(healthy), TRUE]
        [model], railway, step = self._models, self._trains.railway, self._trains.step
        healthy += (run.any_of(run.at(cycle, wire) for wire in each) for each in traces.like_real_trains(railway, step))
        healthy += (run.at(0, step.blades[Lie(name, Position.PLUS)]) for name in model.station.movables)
        healthy.append(run.at(cycle, self._trains.one_command))
        special = (words for words in model.plant.commands if VERBS[words[0]].special and words[0] != "RESUME")
        ordinary = [
            -run.at(cycle, wire) for wire in (model.of(model.plant.forced), *(model.given(*w) for w in special))
        ]
        playable = run.all_of(healthy)
        usual = run.all_of([playable, *self._quiet(model, cycle), *ordinary])
        # Shunting stops short on sight, and standing vehicles run into nothing, so a train shows an accident best.
        on_roads = (step.placed[name] for each in model.station.level_crossings.values() for name in each.tracks)
        shunts = (model.given(*words) for words in model.plant.commands if words[0] == "SHUNT")
        return [run.all_of([usual, *(-run.at(cycle, wire) for wire in (*shunts, *on_roads))]), usual, playable, TRUE]

    def wishes(self, last: int) -> list[list[int]]:
        """Each wish, for every cycle. The dearest first: sound devices, a quiet field, idle trains and operator."""
        kinds = (self._healthy, self._quiet, self._idle)
        cycles = ([list(kind(model, cycle)) for cycle in range(last + 1)] for kind in kinds for model in self._models)
        return [list(wish) for each in cycles for wish in zip(*each, strict=True)]

    def _input_is(self, model: Model, cycle: int, terminal: Terminal, literal: int) -> int:
        run, wish = self._run, self._run.fresh()
        for wire, value in ((model.on(terminal), literal), (model.off(terminal), -literal)):
            run.require(-wish, -value, run.at(cycle, wire))
            run.require(-wish, value, -run.at(cycle, wire))
        return wish

    def _earlier(self, cycle: int, wire: Wire, at_first: bool) -> int:
        return (
            self._run.at(cycle - 1, wire)
            if cycle
            else self._run.at(0, wire.board.true if at_first else wire.board.false)
        )

    def _healthy(self, model: Model, cycle: int) -> Iterator[int]:
        run, earlier = self._run, self._earlier
        for terminal in model.plan.inputs:
            yield run.any_of([run.at(cycle, model.on(terminal)), run.at(cycle, model.off(terminal))])
        for signal, lamps in model.plan.lamps.items():
            burns = -earlier(cycle, model.output(*stop_lamp_off(signal)), False)
            yield self._input_is(model, cycle, Terminal("signal", signal.name, stop_lamp(signal)), burns)
            for terminal in (Terminal("signal", signal.name, lamp) for lamp in lamps):
                yield self._input_is(model, cycle, terminal, earlier(cycle, model.output(*terminal), False))
        yield from (-run.at(cycle, wire) for name, wire in model.stored.items() if name[2] not in tuple(Orientation))
        yield from (run.at(cycle, wire) for timer, wire in model.expiries.items() if model.is_brief(timer))
        for name in model.station.level_crossings:
            yield self._input_is(model, cycle, Terminal("crossing", name, "sound"), run.at(0, model.board.true))
            closed = -earlier(cycle, model.output("crossing", name, "open"), False)
            yield self._input_is(model, cycle, Terminal("crossing", name, "closed"), closed)
        for terminal in (each for each in model.plan.inputs if each.kind in ("line", "rbc")):
            usually_on = terminal.function not in (line_link.ASKS, line_link.CONSENTS, "AFBL", "AFBLE", "AFBLI")
            yield self._input_is(model, cycle, terminal, earlier(cycle, model.on(terminal), usually_on))

    def _quiet(self, model: Model, cycle: int) -> Iterator[int]:
        """Track circuits and detection tell the truth. With no railway to tell of, they stay as they were."""
        run, earlier, step = self._run, self._earlier, self._trains.step if self._trains else None
        for lie in (lie for name in model.station.movables for lie in Lie.both(name)):
            terminal = Terminal("point", *lie)
            stays = earlier(cycle, model.on(terminal), lie.position is Position.PLUS)
            motors = [earlier(cycle, model.output("point", *each), False) for each in (lie, lie.other)]
            closed = -run.all_of([-motors[0], -run.all_of([stays, -motors[1]])])
            yield self._input_is(model, cycle, terminal, run.at(cycle, step.blades[lie]) if step else closed)
        yield from (run.at(cycle, wire) for timer, wire in model.expiries.items() if timer.delay_ms <= BRIEF_MS)
        if self._trains is not None:
            yield from (
                run.any_of(run.at(cycle, wire) for wire in each)
                for each in traces.prompt_blades(self._trains.railway, self._trains.step)
            )
        for name in model.station.sections:
            clear = -run.at(cycle, step.in_section[name]) if step else earlier(cycle, model.reads_clear(name), True)
            yield self._input_is(model, cycle, Terminal("section", name, "clear"), clear)

    def _idle(self, model: Model, cycle: int) -> Iterator[int]:
        run = self._run
        yield from (-run.at(cycle, wire) for wire in model.stored.values())
        yield from (-run.at(cycle, wire) for timer, wire in model.expiries.items() if timer.delay_ms > BRIEF_MS)
        if (trains := self._trains) is not None:
            signs = (*traces.movements(trains.railway, trains.step), *traces.sightings(trains.railway, trains.step))
            yield from (-run.all_of(run.at(cycle, wire) for wire in wires) for each, wires in signs if each.text)
        yield from (-run.at(cycle, wire) for wire in model.operator_inputs)
