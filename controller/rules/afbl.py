"""AFBL: the block's working is cancelled, by AFBLE or AFBLI on BLAI and by AFBL on the others."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from controller.circuit.board import Wire
from controller.rules.conditions import Need
from controller.rules.line_end import End
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.line_link import ASKS, BORDER_CLEAR, bits_heard

#: The source's tables 1, 3 and 5: what a cancellation cannot follow. It can follow anything else.
CANNOT_FOLLOW = {
    "AFBLE": ("SOBB", "COBB", "AFBLE", "AFBLI", "exit route", "entry route"),
    "AFBLI": ("SOBB", "COBB", "AFBLE", "AFBLI", "exit route"),
    "AFBL": ("SOBB", "COBB", "AFBL", "exit route"),
}
#: Its table 2: what is refused under a cancellation, and suspended by one if it came before.
REFUSED_UNDER_IT = ("BESV", "BSLG")


class Cancellation:
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, end: End) -> None:
        self._plant, self._sections, self._locks, self._end = plant, sections, locks, end
        board, name = plant.board, end.name
        undo = plant.command(
            ("DAFBL", name), plant.need("CMD-4", end.cancelled, "the block of line {} is not cancelled", name)
        )
        #: Each is in force in this cycle.
        self.under = dict.fromkeys(CANNOT_FOLLOW, board.false)
        for verb, relay in end.cancelled_by.items():
            given = plant.command((verb, name), *map(self._absent, CANNOT_FOLLOW[verb]))
            expected = plant.all_hold(*self._occupations_expected(verb))
            self.under[verb] = relay.latches(given, off=undo | ~expected)
            end.tell(verb, self.under[verb])
            plant.show("line", name, verb, self.under[verb])
            if verb in bits_heard(end.line):
                plant.show("line", name, f"neighbour-{verb}", end.hears(verb))
            if verb != "AFBL":
                ended = board.relay(f"line {name} {verb} was ended by a train").latches(
                    relay & ~expected, off=self._put_right(given)
                )
                meaning = f"had an unexpected occupation, which ended {verb}: tell the neighbour (AFBL-4)"
                plant.alarm("line", name, f"{verb}-ended", ended, meaning)
        self.any = board.any(self.under.values())

    def _put_right(self, given: Wire) -> Wire:
        return self._plant.board.any([given, self._end.cancelled, *self._end.stored.values()])

    def _absent(self, earlier: str) -> Need:
        plant, end, name = self._plant, self._end, self._end.name
        if earlier == "exit route":
            return plant.need("AFBL-8", ~end.exit_set, "an exit route to line {} is set", name)
        if earlier == "entry route":
            routes = (route for route in plant.plan.routes if route.start.rear == end.line.tracks[0])
            return plant.need(
                "AFBL-8",
                ~plant.board.any(map(self._locks.live.__getitem__, routes)),
                "an entry route from line {} is set",
                name,
            )
        standing = {"SOBB": end.asks | end.hears(ASKS), "COBB": end.consents, **end.cancelled_by}[earlier]
        return plant.need("AFBL-5", ~standing, "{} stands on line {}", earlier, name)

    def _occupations_expected(self, verb: str) -> Iterator[Need]:
        """AFBL-4: a section becomes occupied only from the one before it. On BLA only DAFBL ends it (AFBL-9)."""
        plant, sections, names = self._plant, self._sections, self._end.sections
        if verb == "AFBL":
            return
        run = names if verb == "AFBLE" else names[::-1]
        before = {name: ~sections.clear[previous] for previous, name in pairwise(run)}
        # With the link down, nothing is known of the neighbour's area, and a train from there is expected.
        before[run[0]] = self._exit_run_over() if verb == "AFBLE" else ~self._end.hears(BORDER_CLEAR)
        for name in run:
            yield plant.need(
                "AFBL-4", ~sections.newly_occupied[name] | before[name], "{} was occupied unexpectedly", name
            )

    def _exit_run_over(self) -> Wire:
        """A train is on the last track before the line, on an exit route."""
        plant, line = self._plant, self._end.line
        inner = (name for name in plant.station.elements[line.tracks[0]].neighbours if name not in line.tracks)
        sections = filter(None, map(plant.station.section_of, inner))
        return self._end.exit_set & plant.board.any(~self._sections.clear[name] for name in sections)
