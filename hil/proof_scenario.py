"""A run that the proof has found, played on the rig as far as its accident, and written down as a scenario.

The proof knows no time and no single train. Here each gets a name, runs slowly, and is held between its moves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from controller.proof.happenings import Act, Happening
from controller.proof.trains import geography
from controller.proof.trains.geography import Gait
from controller.rules.interlocking import Interlocking
from controller.station.errors import BadInput
from controller.station.model import Orientation, Signal
from hil.bench import normal_orientations
from hil.field import Mishap, Train
from hil.scenario import ScenarioFailed
from hil.simulation.script import Script, joined

_STOCK = "length 30 speed 20"
_GLANCE_MS = 500
_MOST_GLANCES = 3000
#: A driver who cannot stop for a signal has no reason to brake beyond it.
_UNBRAKED_M = 10_000
_COLLISIONS = {Mishap.HEAD_ON, Mishap.REAR, Mishap.SIDE_ON, Mishap.CONTACT}
_AT_POINTS = {Mishap.MOVED_UNDER_TRAIN, Mishap.RUN_THROUGH, Mishap.DERAILMENT}
#: What the rig may report, for each of the proof's properties with trains, in their order.
MISHAPS = (_COLLISIONS, _AT_POINTS, {Mishap.RUN_THROUGH}, {Mishap.DERAILMENT, Mishap.BUFFER_STOP}, {Mishap.ROAD_OPEN})


class Played(NamedTuple):
    steps: list[str]
    ending: str  # what the rig reports at the last step
    same_accident: bool


def play(logic: Interlocking, cycles: Sequence[Sequence[Happening]], mishaps: set[Mishap]) -> Played | None:
    """None unless the rig comes to such an accident, or the guard steps in before it."""
    told = [each for cycle in cycles for each in cycle]
    stored = {each.names[0]: Orientation(each.names[1]) for each in told if each.act is Act.ORIENTED}
    script = Script(logic, {**normal_orientations(logic.plan.station), **stored})
    try:
        script.begin()
        _Director(script, told).run()
    except (ScenarioFailed, BadInput):
        steps = [f"orient {line} {way}" for line, way in stored.items()]
        steps += (entry.text for entry in joined(script.entries))
        for accident in (each for each in script.field.accidents if each.kind in mishaps):
            return Played(steps, str(accident), same_accident=True)
        if (fault := script.bench.status()["fault"]) and not script.field.accidents:
            return Played(steps, fault, same_accident=False)
    return None


class _Director:
    def __init__(self, script: Script, told: list[Happening]) -> None:
        self._script, self._field, self._station = script, script.field, script.plan.station
        self._to_come = told
        self._names: list[str] = []
        #: The trains that have been given an aspect, each with the signal that it has yet to pass, if any.
        self._committed: dict[str, Signal | None] = {}

    def run(self) -> None:
        steps = {Act.FEIGNS: "occupy", Act.RECOVERS: "clear", Act.LOSES: "fail point", Act.REGAINS: "repair point"}
        steps |= {Act.TIME: "wait", Act.COMMAND: "do"}
        moves: dict[Act, Callable[..., None]] = {Act.PUT: self._put, Act.COMES: self._come, Act.SHOWN: self._show}
        moves |= {Act.PASSES: self._pass, Act.ENTERS: self._enter, Act.CLEARS: self._clear, Act.LIES: self._lie}
        while self._to_come:
            _, act, names = self._to_come.pop(0)
            if act in moves:
                moves[act](*names)
            elif act in steps and names != ("RESUME",):
                self._script.step(f"{steps[act]} {names[0]}")
        for name, signal in self._committed.items():
            self._release(name, signal)
        self._until(lambda: not any(train.is_moving for train in self._field.trains.values()))

    def _until(self, done: Callable[[], bool]) -> None:
        for _ in range(_MOST_GLANCES):
            if done():
                return
            self._script.wait(_GLANCE_MS)

    def _new_train(self, where: str) -> str:
        self._names.append(name := f"T{len(self._names) + 1}")
        self._script.step(f"train {name} {where} {_STOCK}")
        self._script.step(f"hold {name}")
        return name

    def _put(self, element: str) -> None:
        """They face the first signal that they will be shown."""
        for _, act, names in self._to_come:
            if act is Act.SHOWN and (signal := self._station.signals.get(names[0])):
                toward = {move.element.name: move.to for move in geography.running_track(self._station, signal)}
                if ahead := {**toward, signal.rear: signal.ahead}.get(element):
                    self._new_train(f"on {element} toward {ahead}{' shunting' if names[1] == Gait.SHUNTING else ''}")
                    return
        self._new_train(f"on {element} toward {self._station.elements[element].neighbours[0]}")

    def _come(self, line: str) -> None:
        self._committed[self._new_train(f"from {line}")] = None

    def _on(self, elements: Iterable[str]) -> Train | None:
        return next((train for name in elements for train in self._field.ground.trains_on(name)), None)

    def _before(self, signal: Signal) -> Train | None:
        start = self._station.sections.get(self._station.section_of(signal.rear) or "")
        track = (move.element.name for move in geography.running_track(self._station, signal))
        return self._on([signal.rear, *(each.name for each in (start.elements if start else ())), *track])

    def _signal(self, name: str) -> Signal:
        return self._station.signals.get(name) or self._station.foreign_signals[name]

    def _show(self, name: str, gait: str) -> None:
        signal = self._signal(name)
        self._until(lambda: signal.foreign or self._field.aspect(name) != "stop")
        if self._before(signal) is None and self._station.section_of(signal.rear) is None:
            shunting = " shunting" if gait == Gait.SHUNTING else ""
            line = self._station.line_of.get(signal.ahead)
            self._new_train(f"from {line.name}" if line else f"on {signal.rear} toward {signal.ahead}{shunting}")
        if (train := self._before(signal)) is not None:
            self._committed[train.name] = signal
            if train.shunting != (gait == Gait.SHUNTING) or not self._faces(train, signal):
                for _ in range(2 if self._faces(train, signal) else 1):
                    self._script.step(f"reverse {train.name} {'shunting' if gait == Gait.SHUNTING else 'train'}")

    def _faces(self, train: Train, signal: Signal) -> bool:
        head, track = train.spans[-1], geography.running_track(self._station, signal)
        toward = {move.element.name: move.to for move in track} | {signal.rear: signal.ahead}
        return head.came_from != toward.get(head.element.name)

    def _pass(self, name: str, _: str) -> None:
        if (train := self._before(self._signal(name))) is not None:
            self._committed[train.name] = self._signal(name)

    def _release(self, name: str, signal: Signal | None) -> None:
        """Let it run. If its signal has dropped since it saw it, it is too late to stop."""
        dropped = signal is not None and not signal.foreign and self._field.aspect(signal.name) == "stop"
        self._script.step(f"overrun {name} {_UNBRAKED_M}" if dropped else f"start {name}")

    def _move(self, train: Train, done: Callable[[], bool]) -> None:
        if not done():
            self._release(train.name, self._committed.get(train.name))
            self._until(done)
            self._script.step(f"hold {train.name}")

    def _enter(self, came_from: str, element: str) -> None:
        signal = self._station.signal_at.get((came_from, element))
        if (train := self._before(signal) if signal else self._on([came_from])) is not None:
            self._move(train, lambda: train in self._field.ground.trains_on(element))
            if signal is not None:
                self._committed[train.name] = None

    def _clear(self, element: str) -> None:
        """A train draws its tail off it. Vehicles that go nowhere are taken away."""
        train = self._on([element])
        if train is not None and train.spans[-1].element.name == element:
            self._committed.pop(train.name, None)
            self._script.step(f"remove {train.name}")
        elif train is not None:
            self._move(train, lambda: train not in self._field.ground.trains_on(element))

    def _lie(self, point: str, position: str) -> None:
        self._until(lambda: self._field.ground.machines[point].blades == position)
