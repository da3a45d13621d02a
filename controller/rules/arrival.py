"""OVERLAP-4: a train that has released its destination track may still be running on it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.rules.conditions import Condition, Need
from controller.rules.family import Family
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.rules.sequence import Sequence
from controller.station.routes import Kind, Passage, Route


class Arrivals(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, sequence: Sequence) -> None:
        self._plant, self._locks = plant, locks
        #: A train has arrived by this passage, and the timer that says when it has had its time to stop.
        self.arriving: dict[Passage, Wire] = {}
        self.timers: dict[Passage, Wire] = {}
        for passage in locks.passage:
            if passage.kind is Kind.TRAIN and sequence.ends_here(passage) and self._entering_otherwise(passage):
                self._draw(passage, sequence.releases[passage], sections.clear[passage.section])
        self._sections = {passage.section for passage in self.arriving}
        self._free = cache(self._no_train_arriving)

    def _entering_otherwise(self, passage: Passage) -> list[Passage]:
        return [other for other in self._locks.in_section[passage.section] if other.entry != passage.entry]

    def _draw(self, passage: Passage, arrives: Wire, clear: Wire) -> None:
        plant, board = self._plant, self._plant.board
        self.arriving[passage] = relay = board.relay(f"a train is arriving in section {passage}")
        self.timers[passage] = timer = board.timer(f"arrival in {passage}", plant.settings.overlap_release_s)
        waited = plant.need(
            "OVERLAP-4", timer | clear, "the train in section {} has had no time to stop", passage.section
        )
        timer.follows(relay.latches(arrives, off=waited.holds) & ~(arrives & relay))

    def _no_train_arriving(self, passage: Passage) -> Condition:
        board = self._plant.board
        arriving = board.any(self.arriving.get(other, board.false) for other in self._entering_otherwise(passage))
        return self._plant.need("OVERLAP-4", ~arriving, "a train is still arriving in section {}", passage.section)

    def to_set(self, route: Route) -> Iterator[Need]:
        return map(self._free, (passage for passage in route.passages if passage.section in self._sections))
