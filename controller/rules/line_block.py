"""BLOCK and AFBL on one line with a block: what they allow its exit routes and its block signals."""

from __future__ import annotations

from collections.abc import Iterator

from controller.circuit.board import Wire
from controller.rules.afbl import REFUSED_UNDER_IT, Cancellation
from controller.rules.conditions import Need
from controller.rules.lamps import Heads
from controller.rules.line_end import End
from controller.rules.orientation import Orienting
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station import line_link
from controller.station.model import Orientation, Signal
from controller.station.stretches import Stretch, exit_stretch

# AFBL-1: the block signals are seen to drop before they clear in the new direction.
DROP_S = 1
_RESTRICTIONS = {
    "BESV": ("DESV", "closed-to-exits", line_link.EXITS_ALLOWED),
    "BSLG": ("DSLG", "held-at-stop", line_link.SIGNALS_ALLOWED),
}


class LineBlock:
    def __init__(self, plant: Plant, sections: Sections, heads: Heads, end: End, cancellation: Cancellation) -> None:
        self._plant, self._sections, self._heads, self.end = plant, sections, heads, end
        board, name = plant.board, end.name
        self._under, self.cancelled = cancellation.under, cancellation.any
        self.orienting = Orienting(plant, end, cancellation.any)
        self.exit_stretch = exit_stretch(plant.station, end.line)
        self._restricted = {verb: self._restriction(verb) for verb in REFUSED_UNDER_IT}
        self.directed = {
            way: wire | board.lasted(f"line {name} {verb} dropping", self._under[verb], DROP_S)
            for (way, wire), verb in zip(self.orienting.oriented.items(), ("AFBLE", "AFBLI"), strict=True)
        }
        end.tell(line_link.ALIVE, board.true)
        end.tell(line_link.BORDER_CLEAR, sections.clear[end.sections[-1]])
        lost = board.lasted(f"line {name} link", plant.resumed & ~end.alive, 1)
        plant.alarm("line", name, "link-lost", lost, "has no link to its neighbour, or that is in its hold (BLOCK-2)")
        plant.show("line", name, "border-proceed", end.hears(line_link.BORDER_PROCEED))

    def _restriction(self, verb: str) -> Wire:
        """BLOCK-4: it acts at both ends. A cancellation suspends it, and it comes back afterwards (AFBL-5)."""
        plant, end = self._plant, self.end
        undo, state, bit = _RESTRICTIONS[verb]
        ours = plant.block("line", end.name, state, (verb, undo), to_block=[end.not_cancelled("AFBL-6")])
        end.tell(bit, ~ours)
        plant.show("line", end.name, f"neighbour-{state}", theirs := end.last_heard_without(bit))
        in_force = plant.need("AFBL-5", ~self.cancelled, "{} is suspended on line {}", verb, end.name)
        return (ours | theirs) & in_force.holds

    def to_set_exit(self) -> Iterator[Need]:
        plant, name, forced = self._plant, self.end.name, self._plant.forced
        out = self.orienting.oriented[Orientation.OUT]
        yield plant.need("BLOCK-1", out | (self.cancelled & forced), "line {} is not oriented out", name)
        yield plant.need("BLOCK-4", ~self._restricted["BESV"], "BESV bars exit routes to line {}", name)
        # The rest only say why the line has no orientation.
        for verb, rule in (("AFBLE", "AFBL-7"), ("AFBLI", "AFBL-7"), ("AFBL", "AFBL-9")):
            yield plant.need(rule, ~self._under[verb] | forced, "under {}, only FORCE sets an exit route", verb)
        rule = "AFBL-9" if "AFBL" in self.end.cancelled_by else "AFBL-1"
        heard = self.end.neighbour_cancelled & ~self.cancelled
        yield plant.need(rule, ~heard, "the neighbour has cancelled the block of line {}", name)

    def to_send(self) -> Iterator[Need]:
        """What an exit signal needs, beside a clear line."""
        plant, end, name = self._plant, self.end, self.end.name
        ours = [
            plant.need("BLOCK-1", self.orienting.oriented[Orientation.OUT], "line {} is not oriented out", name),
            plant.need("BLOCK-2", self.orienting.settled, "the orientation of line {} is not yet settled", name),
            plant.need("BLOCK-2", end.alive, "the link to the neighbour on line {} is lost", name),
            plant.need(
                "BLOCK-2",
                end.hears(line_link.RECEIVES) | ~end.alive,
                "the neighbour's end of line {} is not oriented in",
                name,
            ),
            *self._next_is_lit(self.exit_stretch),
        ]
        yield plant.group(ours, only_if=~(self._under["AFBLE"] | self._under["AFBL"]))
        yield plant.need("BLOCK-4", ~self._restricted["BSLG"], "BSLG holds the signals of line {} at stop", name)

    def unchecked(self) -> Wire:
        """AFBL-7: under AFBLE the block's conditions are not checked, and that includes its sections."""
        return self._under["AFBLE"]

    def _next_is_lit(self, stretch: Stretch) -> Iterator[Need]:
        """BLOCK-3: a failed red moves the stop one signal back."""
        plant, end = self._plant, self.end
        if (signal := stretch.next_signal) is not None and not signal.foreign:
            head = self._heads[signal]
            yield plant.need("BLOCK-3", head.lit | head.changing, "signal {} is dark", signal.name)
        elif stretch.to_border:
            lit = end.hears(line_link.BORDER_LIT) | (self.cancelled & ~end.alive)  # AFBL-2
            yield plant.need(
                "BLOCK-3", lit, "the neighbour's first signal on line {} is dark, or not heard of", end.name
            )

    def block_signal_clear(self, signal: Signal) -> Wire:
        plant, stretch, head, name = self._plant, self._plant.plan.stretches[signal], self._heads[signal], self.end.name
        conditions = plant.group(
            [
                plant.need("START-1", plant.resumed, "the interlocking is in its start-up hold until RESUME"),
                plant.need("BLOCK-3", self.directed[stretch.way], "line {} is not oriented {}", name, stretch.way),
                plant.need("BLOCK-4", ~head.blocked, "signal {} is blocked", signal.name),
                plant.need("BLOCK-4", ~self._restricted["BSLG"], "BSLG holds the signals of line {} at stop", name),
                *(
                    plant.need("BLOCK-3", self._sections.clear[s], "section {} is occupied", s)
                    for s in stretch.sections
                ),
                *self._next_is_lit(stretch),
                head.no_stray,
            ]
        )
        plant.explain("signal", signal.name, conditions)
        return conditions.holds
