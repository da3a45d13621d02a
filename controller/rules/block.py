"""BLOCK-1, BILC, and the block signals of BLOCK-3: what the open line allows."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Head
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.model import Block, Line, Orientation, Signal
from controller.station.routes import Route


class Lines(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks) -> None:
        self._plant, self._sections, self._locks = plant, sections, locks
        self._closed: dict[Line, Wire] = {}
        self._oriented: dict[tuple[Line, Orientation], Wire] = {}
        for line in plant.station.lines.values():
            out, inward = (plant.stored_relay("line", line.name, way) for way in (Orientation.OUT, Orientation.IN))
            for way, relay, opposite in ((Orientation.OUT, out, inward), (Orientation.IN, inward, out)):
                self._oriented[line, way] = oriented = relay & ~opposite
                relay.follows(oriented)
                plant.show("line", line.name, way, oriented)
            self._closed[line] = self._draw_closure(line)

    def _draw_closure(self, line: Line) -> Wire:
        """BILC-1."""
        plant = self._plant
        closed = plant.stored_relay("line", line.name, "closed")
        close = plant.command(
            ("BILC", line.name),
            plant.need("CMD-4", ~closed, "line {} is already closed", line.name),
            plant.need("BILC-1", ~self.exit_set(line), "an exit route to line {} is set", line.name),
        )
        undo = (plant.need(rule, closed, "line {} is not closed", line.name) for rule in ("BILC-1", "CMD-4"))
        plant.show("line", line.name, "closed", closed.latches(close, off=plant.command(("DILC", line.name), *undo)))
        return closed

    def exit_set(self, line: Line) -> Wire:
        return self._plant.board.any(self._locks.live[route] for route in self._plant.plan.routes_to[line])

    def oriented(self, line: Line, way: Orientation) -> Wire:
        return self._plant.board.false if line.block is Block.NONE else self._oriented[line, way]

    def _outward(self, line: Line) -> Iterator[Need]:
        if line.block is not Block.NONE:
            yield self._plant.need(
                "BLOCK-1", self._oriented[line, Orientation.OUT], "line {} is not oriented out", line.name
            )

    def to_set(self, route: Route) -> Iterator[Need]:
        if isinstance(route.end, Line):
            yield from self._outward(route.end)
            yield self._plant.need("BILC-1", ~self._closed[route.end], "line {} is closed", route.end.name)

    def to_stay_automatic(self, route: Route) -> Iterator[Need]:
        if isinstance(route.end, Line):
            yield from self._outward(route.end)

    def to_show(self, route: Route) -> Iterator[Need]:
        if isinstance(route.end, Line):
            yield from self._outward(route.end)
            first = self._plant.station.sections_of(route.end)[0]
            yield self._plant.need("BLOCK-1", self._sections.clear[first], "section {} is occupied", first)

    def clear_beyond_first(self, line: Line) -> Wire:
        """An exit signal may show more than yellow: 2AD is clear, or the line has no block."""
        if line.block is Block.NONE:
            return self._plant.board.true
        sections = self._plant.station.sections_of(line)
        return self._sections.clear[sections[1]] if len(sections) > 1 else self._plant.board.false

    def block_signal_clear(self, signal: Signal, head: Head) -> Wire:
        plant, stretch = self._plant, self._plant.plan.stretches[signal]
        line, way = stretch.line, stretch.way
        conditions = plant.group(
            [
                plant.need("START-1", plant.resumed, "the interlocking is in its start-up hold until RESUME"),
                plant.need("BLOCK-3", self._oriented[line, way], "line {} is not oriented {}", line.name, way),
                plant.need("SIGNAL-8", ~head.blocked, "signal {} is blocked", signal.name),
                *(
                    plant.need("BLOCK-3", self._sections.clear[s], "section {} is occupied", s)
                    for s in stretch.sections
                ),
                head.no_stray,
            ]
        )
        plant.explain("signal", signal.name, conditions)
        return conditions.holds
