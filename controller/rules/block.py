"""The open lines: BILC on each, the block on those that have one, and the connection to the RBC."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from controller.circuit.board import Wire
from controller.rules.afbl import Cancellation
from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.lamps import Heads
from controller.rules.line_block import LineBlock
from controller.rules.line_end import End, exit_is_set
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station import line_link
from controller.station.model import BORDER, Block, Line, Orientation, Signal
from controller.station.plan import RBC_CONNECTED
from controller.station.routes import Route
from controller.station.stretches import Stretch, border_stretch, exit_stretch

#: Whether a signal is proved to show proceed, and needs no warning before it.
Proceeds = Callable[[Signal], Wire]


class Lines(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, heads: Heads) -> None:
        self._plant, self._sections, self._locks, self._heads = plant, sections, locks, heads
        lines = plant.station.lines.values()
        self._closed = {line: self._draw_closure(line) for line in lines}
        self.blocks: dict[Line, LineBlock] = {}
        for line in (line for line in lines if line.block is not Block.NONE):
            end = End(plant, sections, locks, line)
            self.blocks[line] = LineBlock(plant, sections, heads, end, Cancellation(plant, sections, locks, end))
        if RBC_CONNECTED in plant.on:
            self._supervise_rbc(plant.on[RBC_CONNECTED])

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

    def _supervise_rbc(self, connected: Wire) -> None:
        """RBC-4: each station's connection is told to the other. No rule of the interlocking depends on it (AFBL-2)."""
        plant, (kind, name, state) = self._plant, RBC_CONNECTED
        was_connected = plant.board.relay("the RBC has been connected").latches(connected, off=plant.board.false)
        plant.show(kind, name, state, connected)
        plant.alarm(kind, name, "lost", was_connected & ~connected, "is lost: no movement authority is given (RBC-1)")
        for line, block in self.blocks.items():
            if line_link.has_rbc(line):
                block.end.tell(line_link.RBC, connected)
                plant.show("line", line.name, "neighbour-rbc", block.end.hears(line_link.RBC))

    def exit_set(self, line: Line) -> Wire:
        return exit_is_set(self._plant, self._locks, line)

    def oriented(self, line: Line, way: Orientation) -> Wire:
        return self.blocks[line].orienting.oriented[way] if line in self.blocks else self._plant.board.false

    def directed(self, line: Line, way: Orientation) -> Wire:
        """By its orientation, or by the command that cancels the block."""
        return self.blocks[line].directed[way] if line in self.blocks else self._plant.board.false

    def to_set(self, route: Route) -> Iterator[Need]:
        if isinstance(line := route.end, Line):
            yield self._plant.need("BILC-1", ~self._closed[line], "line {} is closed", line.name)
            yield from self.blocks[line].to_set_exit() if line in self.blocks else ()

    def to_stay_automatic(self, route: Route) -> Iterator[Need]:
        if isinstance(route.end, Line) and route.end in self.blocks:
            yield from self.blocks[route.end].to_send()

    def to_show(self, route: Route) -> Iterator[Need]:
        yield from self.to_stay_automatic(route)
        if isinstance(line := route.end, Line):
            plant, clear = self._plant, self._sections.clear
            covered = exit_stretch(plant.station, line).sections
            needs = (plant.need("BLOCK-1", clear[name], "section {} is occupied", name) for name in covered)
            yield plant.group(needs, only_if=~self.blocks[line].unchecked() if line in self.blocks else None)

    def block_signal_clear(self, signal: Signal) -> Wire:
        return self.blocks[self._plant.plan.stretches[signal].line].block_signal_clear(signal)

    def is_clear(self, stretch: Stretch) -> Wire:
        return self._plant.board.all(self._sections.clear[name] for name in stretch.sections)

    def no_stop_after(self, stretch: Stretch) -> Wire:
        """BLOCK-1, where the stretch ends at no signal of the file."""
        if stretch.line not in self.blocks:
            return self._plant.board.true
        end = self.blocks[stretch.line].end
        return end.hears(line_link.BORDER_PROCEED) if stretch.to_border else self._plant.board.false

    def tell_border_signals(self, proceeds: Proceeds) -> None:
        """With no signal of ours at the border, the neighbour's covers our track too: it needs that clear (BLOCK-1)."""
        station = self._plant.station
        for line, block in self.blocks.items():
            joint = (BORDER, line.tracks[-1])
            if (signal := station.signal_at.get(joint)) is not None:
                lit, proceed = self._heads[signal].lit | self._heads[signal].changing, proceeds(signal)
            elif joint in station.foreign_at:
                lit, proceed = self._plant.board.true, proceeds(station.foreign_at[joint])
            else:
                lit = self.is_clear(border_stretch(station, line))
                proceed = lit & self.directed(line, Orientation.IN)
            block.end.tell(line_link.BORDER_PROCEED, proceed)
            block.end.tell(line_link.BORDER_LIT, lit)
