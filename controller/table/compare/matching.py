"""Which of our routes each row of an engineer's table stands for."""

from __future__ import annotations

from collections.abc import Sequence

from controller.station.errors import BadInput, Problem
from controller.station.routes import Kind
from controller.table.columns import SHUNTING_ASPECT, Column
from controller.table.compare.entries import Entry
from controller.table.rows import ControlTable, Row


def selected(variants: Sequence[Row], lies: set[str]) -> Row | None:
    """The variant that a command with these points would set: the first that has them all (ROUTE-3)."""
    return next((row for row in variants if lies.issubset(row.cells[Column.POINTS])), None)


class Matching:
    def __init__(self, table: ControlTable, entries: Sequence[Entry]) -> None:
        index = {route: at for at, route in enumerate(table.plan.routes)}
        self._between: dict[tuple[str, str], dict[Kind, list[Row]]] = {}
        for row in sorted(table.rows, key=lambda row: index[row.route]):
            route = row.route
            self._between.setdefault((route.start.name, route.end.name), {}).setdefault(route.kind, []).append(row)
        self.row_of: dict[Entry, Row] = {}
        self.entry_of: dict[Row, Entry] = {}
        #: Rows for which we have no route left, with the row before that took the nearest, if any.
        self.extra: dict[Entry, Entry | None] = {}
        self._match(entries)

    def variants(self, row: Row) -> list[Row]:
        return self._between[row.route.start.name, row.route.end.name][row.route.kind]

    def _match(self, entries: Sequence[Entry]) -> None:
        nearest: dict[Entry, Row] = {}
        problems: list[Problem] = []
        for entry in entries:
            try:
                if variants := self._of_its_kind(entry):
                    nearest[entry] = _variant(entry, variants)
                else:
                    self.extra[entry] = None
            except BadInput as error:
                problems.append(entry.problem(str(error)))
        if problems:
            raise BadInput(*problems)
        for entry in sorted(nearest, key=lambda entry: _distance(entry, nearest[entry])):
            if (taken := self.entry_of.setdefault(nearest[entry], entry)) is entry:
                self.row_of[entry] = nearest[entry]
            else:
                self.extra[entry] = taken

    def _of_its_kind(self, entry: Entry) -> list[Row]:
        by_kind = self._between.get((entry.start, entry.end), {})
        shown = {Kind.SHUNT if code == SHUNTING_ASPECT else Kind.TRAIN for code in entry.listed(Column.ASPECTS)}
        said = {entry.stated_kind} if entry.stated_kind else shown | set(filter(None, [entry.heading_kind]))
        # A heading alone may be left over from an earlier group, so it only chooses between routes that we have.
        if len(said) == 1 and (entry.stated_kind or shown or len(by_kind) > 1):
            return by_kind.get(said.pop(), [])
        if len(by_kind) > 1:
            why = "its aspect and its group's heading do not agree on which" if said else "the row does not say which"
            raise BadInput(
                f"both a train route and a shunting route lead from {entry.start} to {entry.end}, and {why}. "
                f"Give the aspect ({SHUNTING_ASPECT} for shunting), under a heading that agrees with it."
            )
        return next(iter(by_kind.values()), [])


def _variant(entry: Entry, variants: list[Row]) -> Row:
    """The one with exactly its points, else the one that column 5 names, else the nearest."""
    points, lies = entry.listed(Column.POINTS), entry.listed(Column.VARIANT)
    for row in variants:
        if len(variants) == 1 or points in (set(row.cells[Column.POINTS]), set(map(str, row.route.lies))):
            return row
    fitting = [row for row in variants if lies.issubset(row.cells[Column.POINTS])] or variants
    least = min(_distance(entry, row) for row in fitting)
    nearest = [row for row in fitting if _distance(entry, row) == least]
    if len(nearest) > 1 and (points or Column.VARIANT not in entry.items or selected(nearest, lies) is None):
        names = " or ".join(" ".join(row.variant) for row in nearest)
        raise BadInput(f"{nearest[0].route} has variants, and the row may be {names}. Name one in column 5.")
    return nearest[0]


def _distance(entry: Entry, row: Row) -> int:
    given = (column for column in (Column.POINTS, Column.SECTIONS) if entry.listed(column))
    return sum(len(entry.listed(column).symmetric_difference(row.cells[column])) for column in given)
