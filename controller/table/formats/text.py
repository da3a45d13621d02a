"""The control table as a grid of plain text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from controller.table.columns import Column, Wording
from controller.table.rows import ControlTable

WIDEST = {Column.POINTS: 15, Column.SECTIONS: 15, Column.TRAINS_FROM: 18, Column.SHUNTING_FROM: 18}
USUALLY_WIDEST = 10
# A line may break at any space but those inside a range, or after the letter of an overlap's way.
_BREAK = re.compile(r"(?<![–)]) (?!–)")


def as_text(table: ControlTable, wording: Wording) -> str:
    cells = {row: [list(_wrapped(row.lines(column), column)) for column in Column] for row in table.rows}
    numbers = [[str(column.value)] for column in Column]
    widths = [
        max(len(line) for cell in column for line in cell) for column in zip(numbers, *cells.values(), strict=True)
    ]
    rule = "+".join("-" * width for width in widths)
    lines = [table.title(wording), *table.notes(wording), ""]
    lines += (f"{column.value:>2} {wording.heading(column)}" for column in Column)
    for title, rows in table.groups(wording):
        lines += ("", title, *_side_by_side(numbers, widths), rule.replace("-", "="))
        for row in rows:
            lines += (*_side_by_side(cells[row], widths), rule)
    lines += ("", wording.notation, *(f"  {sign:<10}{meaning}" for sign, meaning in wording.legend))
    return "\n".join(lines) + "\n"


def _wrapped(paragraphs: Sequence[str], column: Column) -> Iterator[str]:
    for paragraph in paragraphs or [""]:
        line, *words = _BREAK.split(paragraph)
        for word in words:
            if len(line) + 1 + len(word) > WIDEST.get(column, USUALLY_WIDEST):
                yield line
                line = word
            else:
                line += f" {word}"
        yield line


def _side_by_side(cells: list[list[str]], widths: list[int]) -> Iterator[str]:
    for parts in zip_longest(*cells, fillvalue=""):
        yield "|".join(part.ljust(width) for part, width in zip(parts, widths, strict=True)).rstrip()
