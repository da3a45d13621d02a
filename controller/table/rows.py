"""TABLE-1: the control table's rows, one a route, grouped by station end and by train or shunting."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from controller.station.flanks import StopLamp, demanded
from controller.station.fouling import tight_joints
from controller.station.model import Lie, Line, Station, StationEnd
from controller.station.overlaps import Overlap
from controller.station.plan import Plan
from controller.station.protection import Guardians, Protection, dual_among, locked_by
from controller.station.routes import Kind, Route, Step
from controller.station.stretches import exit_stretch
from controller.table.columns import INCOMPATIBLE, OVERLAP_COLUMNS, SHUNTING_ASPECT, Column, Wording
from controller.table.conflicts import Conflicts
from controller.table.covering import telling_apart
from controller.table.late_warnings import late_warnings, sentences
from controller.table.laxer import laxer_settings
from controller.table.outlooks import Outlooks
from controller.table.route_sets import Named, RouteSets

Items = tuple[str, ...]


def marked(items: Iterable[str]) -> Items:
    """Square brackets set off what is not its column's usual content."""
    return tuple(f"[{item}]" for item in items)


class Flank(NamedTuple):
    locked: Items
    dual: Items
    lamps: Items

    @property
    def items(self) -> Items:
        return (*self.locked, *(f"±{point}" for point in self.dual), *marked(self.lamps))


class OverlapWay(NamedTuple):
    points: Items
    flank: Flank
    sections: Items
    fouling: Items
    level_crossings: Items
    length_m: float

    @property
    def cells(self) -> dict[Column, Items]:
        sections = self.sections + marked(self.level_crossings)
        return dict(zip(OVERLAP_COLUMNS, (self.points, self.flank.items, sections, self.fouling), strict=True))


@dataclass(frozen=True, eq=False)
class Row:
    number: int
    station_end: StationEnd | None
    route: Route
    aspects: Items
    variant: Items
    flank: Flank
    fouling: Items
    rear: Items
    level_crossings: Items
    line_crossings: Items
    line_sections: Items
    overlaps: tuple[OverlapWay, ...]
    refused: int  # bit n is the plan's nth route
    incompatible: Mapping[Kind, Named]

    @cached_property
    def cells(self) -> Mapping[Column, Items]:
        """The items of each column, in the columns' order."""
        route = self.route
        cells = {
            Column.NUMBER: (str(self.number),),
            Column.START: (route.start.name,),
            Column.END: (route.end_label,),
            Column.ASPECTS: self.aspects,
            Column.VARIANT: self.variant,
            Column.POINTS: (*map(str, route.lies), *marked(self.rear)),
            Column.FLANK: self.flank.items,
            Column.SECTIONS: route.sections + marked(self.level_crossings + self.line_crossings),
            Column.FOULING: self.fouling,
        }
        for kind, columns in INCOMPATIBLE.items():
            cells.update(zip(columns, self.incompatible[kind], strict=True))
        ways = [way.cells for way in self.overlaps]
        for column in OVERLAP_COLUMNS:
            lettered = (f"{letter(at)}) {', '.join(way[column])}" for at, way in enumerate(ways) if way[column])
            cells[column] = ways[0][column] if len(ways) == 1 else tuple(lettered)
        return cells

    def text(self, column: Column) -> str:
        return "; ".join(self.cells[column])

    def lines(self, column: Column) -> Sequence[str]:
        """The cell where there is room to give each way of the overlap a line."""
        return self.cells[column] if column in OVERLAP_COLUMNS and len(self.overlaps) > 1 else [self.text(column)]

    def __str__(self) -> str:
        return " ".join([str(self.route), *self.variant])


def letter(index: int) -> str:
    """a to z, then aa, ab and so on."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


class ControlTable:
    def __init__(self, plan: Plan, fingerprint: str | None = None) -> None:
        """`fingerprint` is that of the logic built from the same plan; it is printed if given."""
        self.plan, self.fingerprint = plan, fingerprint
        self.sets = {kind: RouteSets(plan, kind) for kind in Kind}
        self._outlooks = Outlooks(plan)
        self.rows = tuple(self._rows())
        self.shortfalls = [late for late in late_warnings(plan) if late.earlier is None]

    def groups(self, wording: Wording) -> Iterator[tuple[str, list[Row]]]:
        for key, rows in groupby(self.rows, lambda row: (row.station_end, row.route.kind)):
            yield wording.group(*key), list(rows)

    def title(self, wording: Wording) -> str:
        return f"{wording.title} – {self.plan.station.name}"

    def notes(self, wording: Wording) -> list[str]:
        """What every copy of the table says of itself."""
        notes = [wording.not_certified, *([f"{wording.fingerprint}: {self.fingerprint}"] if self.fingerprint else [])]
        covered = {row.route.end.name: row.line_sections for row in self.rows if row.line_sections}
        notes += (wording.covers.format(line, ", ".join(sections)) for line, sections in covered.items())
        laxer = laxer_settings(self.plan, wording.code)
        notes += [f"{wording.laxer}:", *laxer] if laxer else [wording.none_laxer]
        shortfalls = sentences(self.shortfalls, wording.code)
        return [*notes, f"{wording.shortfalls}:", *shortfalls] if shortfalls else notes

    def _rows(self) -> Iterator[Row]:
        plan, station, conflicts = self.plan, self.plan.station, Conflicts(self.plan)
        variants = _variants(plan)
        ends = {route: station.end_of(route.start, route.lies) for route in plan.routes}
        ranks = {end: rank for rank, end in enumerate((*StationEnd, None))}
        ordered = sorted(plan.routes, key=lambda route: (ranks[ends[route]], route.kind is Kind.SHUNT))
        for number, route in enumerate(ordered, 1):
            ways, refused = plan.protections[route], conflicts.refused_after(route)
            yield Row(
                number,
                ends[route],
                route,
                tuple(map(str, self._outlooks.aspects_of(route))) if route.kind is Kind.TRAIN else (SHUNTING_ASPECT,),
                tuple(map(str, variants[route])),
                _flank(station, ways[0].own_flank),
                tuple(dict.fromkeys(joint.section for joint in tight_joints(station, route.steps))),
                tuple(map(str, plan.rears[route.start].lies)) if route.kind is Kind.SHUNT else (),
                _station_crossings(station, route.steps),
                _crossings(station, route.end.tracks) if isinstance(route.end, Line) else (),
                exit_stretch(station, route.end).sections if isinstance(route.end, Line) else (),
                tuple(_overlap_way(station, way, way.overlap, ways[0]) for way in ways if way.overlap),
                refused,
                {kind: sets.name(refused) for kind, sets in self.sets.items()},
            )


def _variants(plan: Plan) -> dict[Route, tuple[Lie, ...]]:
    groups = (list(routes) for _, routes in groupby(plan.routes, lambda route: (route.kind, route.start, route.end)))
    return {route: lies for group in groups for route, lies in zip(group, telling_apart(plan, group), strict=True)}


def _crossings(station: Station, tracks: Iterable[str]) -> Items:
    """In running order."""
    every = station.level_crossings.values()
    return tuple(dict.fromkeys(each.name for track in tracks for each in every if track in each.tracks))


def _station_crossings(station: Station, steps: Sequence[Step]) -> Items:
    return _crossings(station, (step.element.name for step in steps if step.element.name not in station.line_of))


def _flank(station: Station, guardians: Guardians) -> Flank:
    lamps = dict.fromkeys(each.signal for each in demanded(guardians) if isinstance(each, StopLamp))
    return Flank(tuple(map(str, locked_by(station, guardians))), tuple(dual_among(guardians)), tuple(lamps))


def _overlap_way(station: Station, way: Protection, overlap: Overlap, first: Protection) -> OverlapWay:
    # Column 7 is for the first way. What the route's own flanks need besides with another way is shown with that way.
    besides = tuple(guardian for guardian in way.own_flank if guardian not in first.own_flank)
    tight = (joint.section for joint in tight_joints(station, overlap.steps))
    return OverlapWay(
        tuple(map(str, overlap.lies)),
        _flank(station, way.overlap_flank + besides),
        overlap.sections,
        tuple(dict.fromkeys(section for section in tight if section not in way.route.sections)),
        _station_crossings(station, overlap.steps),
        overlap.length_m,
    )
