"""OVERLAP-4: a train that has released its destination track may still be running on it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from controller.circuit.board import Wire
from controller.rules.conditions import Need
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
            if passage.kind is Kind.TRAIN and sequence.ends_here(passage) and self.rivals(passage):
                self._draw(passage, sequence.releases[passage], sections.clear[passage.section])
        self._free = cache(self._no_train_arriving)

    def rivals(self, passage: Passage) -> list[Passage]:
        """Those that enter its section by another joint, and those of FOUL-5."""
        otherwise = (other for other in self._locks.in_section[passage.section] if other.entry != passage.entry)
        return [*otherwise, *self._plant.plan.fouling_each_other.get(passage, ())]

    def _draw(self, passage: Passage, arrives: Wire, clear: Wire) -> None:
        plant, board = self._plant, self._plant.board
        self.arriving[passage] = relay = board.relay(f"a train is arriving in section {passage}")
        self.timers[passage] = timer = board.timer(f"arrival in {passage}", plant.settings.overlap_release_s)
        waited = plant.need(
            "OVERLAP-4", timer | clear, "the train in section {} has had no time to stop", passage.section
        )
        timer.follows(relay.latches(arrives, off=waited.holds) & ~(arrives & relay))

    def _no_train_arriving(self, passage: Passage) -> list[Need]:
        by_section: dict[str, list[Wire]] = {}
        for other in (each for each in self.rivals(passage) if each in self.arriving):
            by_section.setdefault(other.section, []).append(self.arriving[other])
        return [
            self._plant.need(
                "OVERLAP-4", ~self._plant.board.any(wires), "a train is still arriving in section {}", name
            )
            for name, wires in by_section.items()
        ]

    def to_set(self, route: Route) -> Iterator[Need]:
        return (need for passage in route.passages for need in self._free(passage))
