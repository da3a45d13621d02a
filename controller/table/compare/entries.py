"""The rows of an engineer's table that stand for routes, told from its titles, headings and footers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from controller.station.errors import BadInput, Problem
from controller.station.routes import Kind
from controller.table.columns import ENGLISH, INCOMPATIBLE, Column
from controller.table.compare.cells import CellReader, Meaning, is_blank, start_and_end
from controller.table.compare.header import KIND_COLUMN, Header, kind_named
from controller.table.compare.sheets import Cell, Line, Sheet

_OF_ROUTES = tuple(column for columns in INCOMPATIBLE.values() for column in columns)


@dataclass(eq=False)
class Entry:
    sheet: Sheet
    line: int
    start: str  # as the station spells it, if it has the name
    end: str
    stated_kind: Kind | None  # by a column of its own
    heading_kind: Kind | None  # by the heading above it
    items: dict[Column, Meaning[tuple[str, ...]]] = field(default_factory=dict)
    routes: dict[Column, Meaning[int]] = field(default_factory=dict)

    def listed(self, column: Column) -> set[str]:
        return set(self.items[column].value) if column in self.items else set()

    def problem(self, cause: str) -> Problem:
        return self.sheet.problem(self.line, cause)


def named(column: int) -> str:
    return "the kind of route" if column == KIND_COLUMN else f"column {column} ({ENGLISH.heading(Column(column))})"


class SheetReader:
    """Reads one sheet. What it cannot read is in `problems`, and what it passed over in `remarks`."""

    def __init__(self, sheet: Sheet, header: Header, cells: CellReader) -> None:
        self._sheet, self._header, self._cells = sheet, header, cells
        self._kind = kind_named(sheet.name)
        self._above: Entry | None = None
        self.problems = [sheet.problem(header.lines[0].number, f"two headings mean {named(c)}.") for c in header.twice]
        self.remarks: list[Problem] = []

    def entries(self) -> Iterator[Entry]:
        headers = {_words(line) for line in self._header.lines}
        for line in () if self.problems else self._sheet.lines:
            if _words(line) in headers or _numbers_the_columns(line):
                continue
            try:
                if entry := self._entry(line):
                    yield entry
            except BadInput as error:
                self.problems += (self._sheet.problem(line.number, problem.cause) for problem in error.problems)

    def _cell(self, line: Line, column: int) -> Cell:
        return line.at(self._header.columns[column]) if column in self._header.columns else Cell("")

    def _entry(self, line: Line) -> Entry | None:
        start, end = start_and_end(self._cell(line, Column.START), self._cell(line, Column.END))
        if not self._is_route(line, start, end):
            self._pass_over(line)
            return None
        above = self._above
        if above is not None and not start.text and (end.text or self._cell(line, Column.VARIANT).text):
            # Saved as CSV, cells that were merged down the rows are empty in all but the first.
            start, end = Cell(above.start, typed=True), end if end.text else Cell(above.end, typed=True)
        if not start.text or not end.text:
            raise BadInput(f"the row names no {'end' if start.text else 'start'} of its route.")
        self._above = entry = Entry(
            self._sheet,
            line.number,
            self._cells.one(start, self._cells.signals) or start.text,
            self._cells.one(end, self._cells.ends) or end.text,
            kind_named(self._cell(line, KIND_COLUMN).text),
            self._kind,
        )
        self._fill(entry, line)
        return entry

    def _is_route(self, line: Line, start: Cell, end: Cell) -> bool:
        """It names both ends, or it has other cells of a route. A heading stands alone in its row."""
        cells = self._cells
        if start.text and end.text and (cells.signals.knows(start.text) or cells.ends.knows(end.text)):
            return True
        if len(set(_words(line))) < 2 or line.number < self._header.lines[0].number:
            return False
        first_words = (
            re.split(r"[\s;,(]", self._cell(line, column).text.lstrip("+-–−± "))[0]
            for column in self._header.columns
            if column > Column.NUMBER
        )
        lexicons = (cells.signals, cells.points, cells.sections, cells.ends)
        return any(lexicon.knows(word) for word in first_words for lexicon in lexicons)

    def _pass_over(self, line: Line) -> None:
        text = " ".join(dict.fromkeys(_words(line)))
        is_title = line.number < self._header.lines[0].number
        # A title may speak of shunting in passing; only the row just above the header can head the first group.
        if not is_title or line is self._sheet.lines[self._sheet.lines.index(self._header.lines[0]) - 1]:
            self._kind = kind_named(text) or self._kind
        self._above = None
        if not is_title and len(set(_words(line))) > 1:
            self.remarks.append(self._sheet.problem(line.number, f'not read, for it names no route: "{text[:60]}"'))

    def _fill(self, entry: Entry, line: Line) -> None:
        causes = []
        for column in Column:
            if column > Column.END and column in self._header.columns:
                cell = self._cell(line, column)
                try:
                    if column in _OF_ROUTES:
                        entry.routes[column] = self._cells.routes(column, cell)
                    else:
                        entry.items[column] = self._cells.items(column, cell)
                except BadInput as error:
                    causes.append(f"{named(column)}: {error}")
        width = max(len(each.cells) for each in self._header.lines)
        if not self._sheet.name and not all(is_blank(cell) for cell in line.cells[width:]):
            causes = ["the row has more cells than the header. Put each cell that holds a list in quotes."]
        if causes:
            raise BadInput(*causes)


def _words(line: Line) -> tuple[str, ...]:
    return tuple(cell.text for cell in line.cells if cell.text)


def _numbers_the_columns(line: Line) -> bool:
    numbers = [word.strip("().") for word in _words(line)]
    return len(numbers) > 3 and sum(number.isdecimal() for number in numbers) == len(numbers) and _rise(numbers)


def _rise(numbers: list[str]) -> bool:
    return numbers[:4] in (["0", "1", "2", "3"], ["1", "2", "3", "4"]) or numbers == sorted(set(numbers), key=float)
