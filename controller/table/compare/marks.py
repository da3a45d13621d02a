"""The marks that we add to the railway's notation. A table with none of one kind is not compared in that."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum

from controller.table.columns import Column
from controller.table.compare.entries import Entry
from controller.table.rows import ControlTable, Row, letter, marked


class Mark(StrEnum):
    DUAL = "the marks of dual points (±)"
    REAR = "the points locked in rear"
    CROSSING = "the level crossings"


def is_dual(item: str) -> bool:
    return item.rpartition(" ")[2].startswith("±")


def items_of(row: Row, column: Column) -> Sequence[str]:
    """Ours, spelt as theirs are read: an item of a lettered way begins with its letter."""
    if column < Column.OVERLAP_POINTS or len(row.overlaps) == 1:
        return row.cells[column]
    return [f"{letter(at)}) {item}" for at, way in enumerate(row.overlaps) for item in way.cells[column]]


def with_rear_marked(row: Row, column: Column, theirs: Sequence[str]) -> list[str]:
    """They may list a point in rear among the route's own, with no brackets."""
    bare = set(row.rear).difference(row.cells[column]) if column is Column.POINTS else ()
    return [f"[{item}]" if item in bare else item for item in theirs]


class Marks:
    def __init__(self, table: ControlTable, row_of: Mapping[Entry, Row]) -> None:
        self._crossings = set(marked(table.plan.station.level_crossings))
        ours, theirs = set[Mark](), set[Mark]()
        for entry, row in row_of.items():
            for column, (items, _) in entry.items.items():
                ours.update(self._among(column, items_of(row, column)))
                theirs.update(self._among(column, with_rear_marked(row, column, items)))
        self.not_compared = [mark for mark in Mark if mark in ours - theirs]

    def compared(self, row: Row, column: Column) -> list[str]:
        """Our items in a cell, less those of a kind that their table never shows."""
        return [
            item for item in items_of(row, column) if set(self._among(column, [item])).isdisjoint(self.not_compared)
        ]

    def _among(self, column: Column, items: Sequence[str]) -> Iterator[Mark]:
        for item in items:
            if column in (Column.SECTIONS, Column.OVERLAP_SECTIONS):
                if item.rpartition(" ")[2] in self._crossings:
                    yield Mark.CROSSING
            elif column is Column.POINTS and item.startswith("["):
                yield Mark.REAR
            elif is_dual(item):
                yield Mark.DUAL
