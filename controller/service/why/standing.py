"""Why something stays as it is: the conditions that fail, who holds it, and what holds them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from controller.channel import picture
from controller.channel.messages import Event
from controller.rules.conditions import Condition
from controller.service.journal import sentences
from controller.service.journal.record import Kind, Record
from controller.service.why.inquiry import Inquiry
from controller.service.why.scene import Scene
from controller.station.plan import Terminal
from controller.station.routes import Route

_MOST_ROUTES = 4
_MOST_INPUTS = 3


class Standing:
    def __init__(self, inquiry: Inquiry, scene: Scene) -> None:
        self._inquiry, self._scene = inquiry, scene
        logic = scene.logic
        self._shown = picture.changes(logic, 0, scene.rerun.outputs >> len(logic.plan.outputs))

    def states(self, kind: str, name: str) -> list[Event]:
        return [each for each in self._shown if (each.kind, each.name) == (kind, name)]

    def since(self, event: Event) -> Record | None:
        kind = Kind.ALARM if event.alarm else Kind.STATE
        found = self._inquiry.last(kind, event.name, "object = ? AND state = ?", event.kind, event.state)
        return found if found is not None and found.on else None

    def tell_state(self, event: Event) -> str:
        record = self.since(event)
        since = f" since {self._inquiry.when(record)}" if record else ""
        if event.alarm is not None:
            return f"alarm{since}: {record.text if record else event.alarm}"
        return f"{sentences.of_state(event.kind, event.name, event.state, True)}{since}"

    def unread(self, kind: str, name: str) -> list[str]:
        """The inputs that are neither on nor off. They restrict as a train or a failed device does."""
        terminals, inputs = self._scene.logic.plan.inputs, self._scene.rerun.inputs
        known = inputs | inputs >> len(terminals)
        unknown = [each for bit, each in enumerate(terminals) if each[:2] == (kind, name) and not known >> bit & 1]
        return [self._tell_unread(terminal) for terminal in unknown[:_MOST_INPUTS]]

    def _tell_unread(self, terminal: Terminal) -> str:
        kind, name, function = terminal
        change = self._inquiry.last(Kind.INPUT, name, "object = ? AND state = ?", kind, function)
        when = f"at {self._inquiry.when(change)}, " if change is not None and change.on is None else ""
        return when + sentences.of_input(terminal, None)

    def reasons(self, conditions: Iterable[Condition]) -> str:
        return "; ".join(dict.fromkeys(str(each.reason(self._scene.probe)) for each in conditions))

    def behind(self, conditions: Iterable[Condition], but: tuple[str, str]) -> Iterator[str]:
        """What is wrong with the other objects that these conditions name, and what keeps their holders."""
        conditions = list(conditions)
        named = {(word, str(about)) for each in conditions for word in each.name.split() for about in each.about}
        for event in self._shown:
            telling = event.alarm or event.state in ("occupied", "moving", "blocked")
            if telling and (event.kind, event.name) in named - {but}:
                yield self.tell_state(event)
                yield from self.unread(event.kind, event.name)
        holders = [holder for each in conditions for holder in each.holding(self._scene.probe)]
        for route in list(dict.fromkeys(holder.route for holder in holders if holder.route))[:_MOST_ROUTES]:
            yield from self._held(route)
        others = {holder.what for holder in holders if holder.route is None}
        for event in self._shown:
            if event.state == "overrun" and (what := f"the overrun of signal {event.name}") in others:
                others.remove(what)
                yield from (self.tell_state(event), *self.timers(f"overrun of {event.name}"))
        if others:
            yield from self.timers("overlap")

    def _held(self, route: Route) -> Iterator[str]:
        """A route is released from the front, so its first locked section is what keeps it."""
        given = self.since(Event("route", route.command, "set", True))
        yield f"{route} is set" + (f" since {self._inquiry.when(given)}" if given else "")
        locks, probe = self._scene.logic.drawing.locks, self._scene.probe
        rest = locks.whole_rest[route]
        while rest is not None and not probe(rest.held.literal):
            rest = rest.after
        if rest is not None:
            section = rest.passage.section
            waits = [each for each in self._scene.failing("section", section) if each.name != "section {} is locked"]
            yield f"its section {section} is not released: {self.reasons(waits)}" if waits else ""
        yield from self.timers(route.command)

    def timers(self, words: str) -> Iterator[str]:
        """Those that were running, with these words in their name."""
        scene, inquiry = self._scene, self._inquiry
        for timer in picture.timers(scene.logic, scene.rerun.evaluator.state()):
            if f" {words} " in f" {timer['name']} ":
                yield f'the timer "{timer["name"]}" had {timer["left_s"]:.0f} s left at {inquiry.when(scene.cycle)}'

    def hold(self) -> Iterator[str]:
        if any(each.state == "hold" for each in self._shown):
            yield "the interlocking is in its start-up hold until RESUME (START-1)"
