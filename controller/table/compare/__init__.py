"""Comparing an engineer's own control table with the derived one, by meaning."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from controller.station.errors import BadInput, Problem
from controller.table.columns import INCOMPATIBLE, OVERLAP_COLUMNS, Column
from controller.table.compare.cells import CellReader, expand
from controller.table.compare.differences import RowComparer, Verdict
from controller.table.compare.entries import Entry, SheetReader, named
from controller.table.compare.header import Header, find_header, header_merit
from controller.table.compare.marks import Marks
from controller.table.compare.matching import Matching
from controller.table.compare.sheets import Sheet, read_sheets
from controller.table.rows import ControlTable

__all__ = ["Comparison", "Difference", "Verdict", "compare", "expand"]

MOST_PROBLEMS = 50


class Difference(NamedTuple):
    problem: Problem
    verdict: Verdict | None  # none where there is nothing of theirs to judge

    def __str__(self) -> str:
        return f"{self.problem}. {self.verdict or ''}".rstrip()


@dataclass(frozen=True)
class Comparison:
    routes: int  # those that both tables have
    differences: list[Difference]
    remarks: list[Problem]  # what was not compared, though the tables may still be equal

    @property
    def summary(self) -> str:
        if not self.differences:
            return f"Routes compared: {self.routes}. The tables are equal."
        laxer = sum(difference.verdict is Verdict.LESS for difference in self.differences)
        return (
            f"Routes compared: {self.routes}. Differences: {len(self.differences)}; theirs less restrictive: {laxer}."
        )


def compare(table: ControlTable, file: str) -> Comparison:
    """Raises BadInput if the file cannot be read, or can be read in more than one way."""
    headers, remarks = _tables_in(file)
    entries = _entries(table, headers, remarks)
    try:
        matching = Matching(table, entries)
    except BadInput as error:
        raise _shortened(list(error.problems)) from None
    marks = Marks(table, matching.row_of)
    differences = [difference for sheet, header in headers for difference in _missing_columns(sheet, header)]
    differences += _by_row(RowComparer(table, matching, marks), matching, entries)
    differences += (
        Difference(Problem(f"missing: theirs has no {row}, our row {row.number}", file), Verdict.MORE)
        for row in table.rows
        if row not in matching.entry_of
    )
    for sheet, header in headers:
        if lacking := [str(column.value) for column in OVERLAP_COLUMNS if column not in header.columns]:
            remarks.append(sheet.problem(None, f"not compared: the overlap, our columns {', '.join(lacking)}."))
    remarks += (Problem(f"not compared: {mark}, for theirs has none.", file) for mark in marks.not_compared)
    return Comparison(len(matching.row_of), differences, remarks)


def _tables_in(file: str) -> tuple[list[tuple[Sheet, Header]], list[Problem]]:
    headers, remarks = [], []
    for sheet in read_sheets(file, header_merit):
        if not sheet.hidden and (header := find_header(sheet)):
            headers.append((sheet, header))
        elif sheet.lines:
            remarks.append(
                sheet.problem(None, f"not read: the sheet {'is hidden' if sheet.hidden else 'has no header'}.")
            )
    if not headers:
        cause = (
            'there is no header of a control table in it. One is needed, with headings such as "Semnalul de începere" '
            'and "Semnalul de terminare", or "Start signal" and "End signal".'
        )
        raise BadInput(Problem(cause, file))
    return headers, remarks


def _entries(table: ControlTable, headers: list[tuple[Sheet, Header]], remarks: list[Problem]) -> list[Entry]:
    texts = (cell.text for sheet, _ in headers for line in sheet.lines for cell in line.cells)
    cells = CellReader(table, has_diacritics=any(c.isalpha() and not c.isascii() for text in texts for c in text))
    entries: list[Entry] = []
    problems: list[Problem] = []
    for sheet, header in headers:
        reader = SheetReader(sheet, header, cells)
        entries += reader.entries()
        problems += reader.problems
        remarks += reader.remarks
    if problems:
        raise _shortened(problems)
    return entries


def _shortened(problems: list[Problem]) -> BadInput:
    rest = len(problems) - MOST_PROBLEMS
    return BadInput(*problems[:MOST_PROBLEMS], *([f"and {rest} more."] if rest > 0 else []))


def _missing_columns(sheet: Sheet, header: Header) -> Iterator[Difference]:
    for column in Column:
        if Column.END < column < Column.OVERLAP_POINTS and column not in header.columns:
            pair = next((columns for columns in INCOMPATIBLE.values() if column in columns), None)
            unchecked = f"columns {pair[0]} and {pair[1]} are" if pair else "it is"
            cause = f"missing: theirs has no {named(column)}, so {unchecked} not compared"
            yield Difference(sheet.problem(header.lines[0].number, cause), None)


def _by_row(comparer: RowComparer, matching: Matching, entries: list[Entry]) -> Iterator[Difference]:
    for entry in entries:
        if row := matching.row_of.get(entry):
            for where, what, verdict in comparer.findings(entry, row):
                yield Difference(entry.problem(f"{row}: {where}: {what}"), verdict)
            continue
        route, taken = f"{entry.start} → {entry.end}", matching.extra[entry]
        if taken is None:
            yield Difference(entry.problem(f"extra: the layout gives no such route as {route}"), Verdict.LESS)
        elif (entry.items, entry.routes) == (taken.items, taken.routes):
            yield Difference(entry.problem(f"extra: {route} repeats row {taken.line}"), Verdict.NEITHER)
        else:
            cause = f"extra: the layout gives no such variant of {route}, but for the one in row {taken.line}"
            yield Difference(entry.problem(cause), Verdict.LESS)
