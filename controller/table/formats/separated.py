"""The control table as CSV: one header row and one row a route, for a program or a spreadsheet."""

from __future__ import annotations

import csv
import io
import re

from controller.table.columns import Column, Wording
from controller.table.rows import ControlTable

_MONTH = "jan|ian|feb|mar|apr|may|mai|jun|iun|jul|iul|aug|sep|oct|no[iv]|dec"
#: What a spreadsheet may take for a number, a date, a time or a truth value.
_CONVERTIBLE = re.compile(
    rf"(?i)(?:[\W\d_]|(?:{_MONTH})[a-z]*|(?<=\d)(?:e|t|lei|ron|[ap]m?))+|true|false|adev.rat|fals"
)
#: Signed names, with nothing in them that could call a function or another program.
_SIGNED_NAMES = re.compile(r"[+-][\w\s;+±\[\]./-]*")


def as_csv(table: ControlTable, wording: Wording) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow([*map(wording.heading, Column), wording.station_end, wording.kind, wording.notes])
    notes = " ".join(note if note[-1] in ".:" else f"{note}." for note in [table.title(wording), *table.notes(wording)])
    for row in table.rows:
        cells = [kept_as_text(row.text(column)) for column in Column if column is not Column.NUMBER]
        writer.writerow([row.number, *cells, row.station_end or "", wording.kinds[row.route.kind], notes])
        notes = ""
    # Without the byte-order mark Excel reads the file in the system's code page.
    return stream.getvalue().encode("utf-8-sig")


def kept_as_text(cell: str) -> str:
    """Quotes do not stop a spreadsheet from converting a cell. A closing semicolon does, and is in the notation."""
    if _SIGNED_NAMES.fullmatch(cell):
        return f" {cell};"
    if cell.startswith(("=", "+", "-", "@", "'", "#")):
        return f"'{cell}"
    return f"{cell};" if ";" not in cell and _CONVERTIBLE.fullmatch(cell) else cell
