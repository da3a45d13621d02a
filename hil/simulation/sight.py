"""What anyone can see on the ground and on the panel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from controller.station.model import Point, Position, Signal
from controller.station.routes import Route
from hil.field import Stock, Train
from hil.field.devices import Barriers
from hil.field.train import Span
from hil.simulation.script import Script

_ANY_STOCK = Stock()


class Outlook(NamedTuple):
    """The way from a train's head, along the blades, to the next signal that concerns it."""

    spans: tuple[Span, ...]
    signal: Signal | None


class Sight:
    def __init__(self, script: Script) -> None:
        self._script, self._field, self._ground = script, script.field, script.field.ground
        self._plan, self._station = script.plan, script.plan.station

    def outlook(self, train: Train, start: Span | None = None) -> Outlook:
        spans = [start or train.spans[-1]]
        while (signal := self._ground.signal_for(train, spans[-1])) is None:
            following = self._ground.following(train, spans[-1])
            at_limit = train.shunting and self._station.leaves_by(spans[-1].element.name, spans[-1].to)
            if following is None or at_limit or len(spans) > len(self._station.elements):
                break
            spans.append(following)
        return Outlook(tuple(spans), signal)

    def first_at_stop(self, train: Train) -> tuple[Signal | None, int]:
        """The signal at which the train will have to stop, and how many it may pass before."""
        view, clear = self.outlook(train), 0
        while view.signal and self._ground.permits(view.signal, train) and clear < len(self._station.signals):
            view, clear = self.outlook(train, self._ground.following(train, view.spans[-1])), clear + 1
        return view.signal, clear

    def own_signal(self, train: Train, head: Span) -> Signal | None:
        """The signal that it stands before, with its head here: one with nothing but its own track in between."""
        spans, signal = self.outlook(train, head)
        if signal is not None and not signal.foreign and self.is_laid(spans[1:]):
            track = {self._station.section_of(signal.rear), *self._plan.rears[signal].track}
            if track.issuperset(span.element.section for span in spans):
                return signal
        return None if train.shunting else self.beyond_the_middle(head)

    def is_on_the_line(self, train: Train) -> bool:
        return train.spans[-1].element.name in self._station.line_of

    def beyond_the_middle(self, span: Span) -> Signal | None:
        """The train signal that this span leads to, if it is the far half of a track with a point in the middle."""
        here, ahead = span.element.section, self._station.section_of(span.to)
        for signal, rear in self._plan.rears.items():
            for middle in rear.middles if signal.for_trains else ():
                if middle.far_section == here and self._station.section_of(middle.lies[-1].point) == ahead:
                    return signal
        return None

    def way_beyond(self, signal: Signal, *, shunting: bool = False) -> tuple[Span, ...]:
        """Along the blades, from the signal to the next."""
        first, train = self._station.elements[signal.ahead], Train("", _ANY_STOCK, shunting)
        return self.outlook(train, Span(first, signal.rear, self._ground.way_on(first, signal.rear), 0)).spans

    def is_laid(self, spans: Sequence[Span]) -> bool:
        """Every point on this way is closed and lies for it, and every derailer is off the rail."""
        for span in spans:
            if (machine := self._ground.machines.get(span.element.name)) is None:
                continue
            if not isinstance(span.element, Point):
                if machine.blades is not Position.MINUS:
                    return False
            elif machine.blades is None or span.element.leg(machine.blades) not in (span.came_from, span.to):
                return False
        return True

    def roads_across(self, spans: Sequence[Span]) -> list[Barriers]:
        return [road for span in spans for road, _ in self._ground.roads.across(span)]

    def trains_in(self, *sections: str | None) -> list[Train]:
        return [train for train in self._field.trains.values() if any(name in sections for name in train.sections)]

    def routes_set(self) -> list[Route]:
        return [self._plan.by_command[each["command"]] for each in self._script.status()["routes"]]

    def shows(self, group: str, name: str, *states: str) -> bool:
        return any(state in states for state in self._script.status()[group][name])
