"""Every point and derailer: its detection, its blocks, and who demands it which way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from controller.circuit.board import DrawingError, Wire
from controller.rules.conditions import Condition, Group, Holder, Holders, Need, Probe
from controller.rules.detection import Detection
from controller.rules.locks import Locks
from controller.rules.plant import Plant
from controller.rules.sections import Sections
from controller.station.model import Lie, Position, StationEnd


class Demand(NamedTuple):
    """A claim on a point in one position. It throws the point if it can, and locks it there."""

    active: Wire
    holders: Holders
    for_flank: bool = False


class Points:
    def __init__(self, plant: Plant, sections: Sections, locks: Locks, to_unbar: Mapping[StationEnd, Need]) -> None:
        self._plant = plant
        self._sections = sections
        movables = plant.station.movables
        self.detection = {name: Detection(plant, sections, locks, point) for name, point in movables.items()}
        self.blocked = {name: plant.block("point", name, "blocked", ("BMZ", "DMZ")) for name in movables}
        self.end_barred = {
            end: plant.block("end", end, "barred", ("BMAM", "DMAM"), to_lift=[to_unbar[end]]) for end in StationEnd
        }
        # A point that belongs to no end is barred with either.
        self.barred = {
            name: plant.board.any(wire for end, wire in self.end_barred.items() if point.end in (end, None))
            for name, point in movables.items()
        }
        self._held: dict[tuple[Lie, bool], Wire] = {}
        self._demands: dict[Lie, list[Demand]] = {Lie(name, each): [] for name in movables for each in Position}
        #: Wires that are true when a command demands the point anew, which earns it another try.
        self.renewals: dict[Lie, list[Wire]] = {lie: [] for lie in self._demands}
        for lie, passages in locks.over.items():
            self.demand(lie, Demand(locks.lying(lie), locks.owners(passages)))
        #: OVERRUN-2: no overrun can reach the point. The overruns fill this in before any throw is drawn.
        self.out_of_the_way: dict[str, Condition] = {}
        self.throwable = cache(self._throwable)
        self.not_against = cache(self._not_against)

    def detected(self, lie: Lie) -> Wire:
        return self.detection[lie.point].detected[lie.position]

    def placed(self, lie: Lie) -> Wire:
        return self.detection[lie.point].placed[lie.position]

    def demand(self, lie: Lie, demand: Demand) -> None:
        if (lie, True) in self._held or (lie, False) in self._held:
            raise DrawingError(f"a demand for {lie} comes after a rule has asked whether it is held")
        self._demands[lie].append(demand)

    def renew(self, lies: Iterable[Lie], commanded: Wire) -> None:
        for lie in lies:
            self.renewals[lie].append(commanded)

    def held(self, lie: Lie, *, flank: bool = True) -> Wire:
        if (lie, flank) not in self._held:
            demands = (each.active for each in self._demands[lie] if flank or not each.for_flank)
            self._held[lie, flank] = self._plant.board.any(demands)
        return self._held[lie, flank]

    def holders(self, *lies: Lie) -> Holders:
        def holding(probe: Probe) -> Iterator[Holder]:
            for demand in (demand for lie in lies for demand in self._demands[lie]):
                if probe(demand.active.literal):
                    yield from demand.holders(probe)

        return holding

    def _not_against(self, lie: Lie, flank: bool = True) -> Condition:
        """Nothing holds the point the other way; with `flank` false, nothing but flank protection does."""
        free = ~self.held(lie.other, flank=flank)
        return self._plant.need("ROUTE-5", free, "point {} is locked {}", *lie.other, by=self.holders(lie.other))

    def _throwable(self, lie: Lie) -> Group:
        """A route may throw the point to this position, or has no need to."""
        plant, name = self._plant, lie.point
        section, placed = plant.station.movables[name].section, self.placed(lie)
        clear = self._sections.clear[section]
        return plant.group(
            [
                plant.need("POINT-1", placed | ~self.blocked[name], "point {} is blocked", name),
                plant.need(
                    "POINT-1", placed | clear, "point {} would have to move in occupied section {}", name, section
                ),
                plant.need("POINT-4", placed | ~self.detection[name].trailed, "point {} is trailed", name),
                plant.need("POINT-5", placed | ~self.barred[name], "BMAM bars routes from throwing point {}", name),
                plant.group([self.out_of_the_way[name]], only_if=~placed),
            ]
        )
