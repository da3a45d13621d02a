"""TURN-2: vehicles that are left inside the entry signal keep the route back into the station locked."""

from __future__ import annotations

from collections.abc import Iterator

from controller.rules.conditions import Need
from controller.rules.family import Family
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.routes import Kind, Passage


class Turning(Family):
    def __init__(self, plant: Plant, sections: Sections, locks: Locks) -> None:
        self._plant, self._sections, self._locks = plant, sections, locks

    def to_release(self, passage: Passage) -> Iterator[Need]:
        plant, sections = self._plant, self._sections
        signal, start = plant.station.signal_at.get(passage.entry), plant.station.section_of(passage.entry[0])
        if passage.kind is Kind.SHUNT and signal and start and plant.plan.rears[signal].inside_entry:
            relay = plant.board.relay(f"vehicles were left behind {passage}")
            gone_on = sections.newly_clear[passage.section] & ~sections.clear[start]
            relay.follows(left := self._locks.passage[passage] & (relay | gone_on))
            yield plant.need("TURN-2", ~left, "vehicles were left on {}: only DFP releases the route", start)
