"""The control table as an XLSX workbook, in which every cell is text."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from controller.table.columns import Column, Wording
from controller.table.rows import ControlTable

WIDTHS = dict(zip(Column, (8, 11, 11, 11, 9, 19, 13, 21, 8, 25, 14, 25, 14, 12, 11, 13, 9), strict=True))
HEADER_HEIGHTS_PT = (18, 54)
LINE_PT, HIGHEST_ROW_PT = 12, 409


def as_xlsx(table: ControlTable, wording: Wording) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = wording.title
    for style in _styles():
        book.add_named_style(style)
    for column, width in WIDTHS.items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    writer = _Writer(sheet)
    writer.across(table.title(wording), "title")
    for note in table.notes(wording):
        writer.across(note, "remark")
    writer.header(wording)
    for title, rows in table.groups(wording):
        writer.across(title, "group")
        for row in rows:
            writer.route([";\n".join(row.lines(column)) for column in Column])
    writer.across("", "remark")
    for sign, meaning in wording.legend:
        writer.across(f"{wording.notation}: {sign} = {meaning}", "remark")
    _set_up_printing(sheet)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _styles() -> list[NamedStyle]:
    thin = Side("thin")
    box, grey = Border(thin, thin, thin, thin), PatternFill("solid", fgColor="E8E8E8")
    plain, bold = Font("Arial", 9), Font("Arial", 9, bold=True)
    top, centred = Alignment(vertical="top", wrap_text=True), Alignment("center", "center", wrap_text=True)
    return [
        NamedStyle("zavor title", Font("Arial", 14, bold=True), number_format="@"),
        NamedStyle("zavor remark", plain, number_format="@"),
        NamedStyle("zavor heading", bold, grey, box, centred, "@"),
        NamedStyle("zavor group", bold, grey, box, number_format="@"),
        NamedStyle("zavor cell", plain, None, box, top, "@"),
    ]


class _Writer:
    def __init__(self, sheet: Worksheet) -> None:
        self._sheet, self._rows = sheet, 0

    def row(self, texts: Sequence[str], style: str) -> None:
        self._rows += 1
        for column, text in enumerate(texts, 1):
            cell = self._sheet.cell(self._rows, column, text or None)
            cell.style = f"zavor {style}"
            if text and isinstance(cell, Cell):
                # Left to itself, openpyxl stores a text that begins with = as a formula.
                cell.data_type = "s"

    def route(self, texts: Sequence[str]) -> None:
        """Not every spreadsheet fits a row to its wrapped text, and a hidden line would hide a condition."""
        self.row(texts, "cell")
        lines = max(
            sum(len(textwrap.wrap(line, width, break_on_hyphens=False)) for line in text.split("\n"))
            for text, width in zip(texts, WIDTHS.values(), strict=True)
        )
        self._sheet.row_dimensions[self._rows].height = min(LINE_PT * lines + 3, HIGHEST_ROW_PT)

    def across(self, text: str, style: str) -> None:
        self.row([text], style)
        self._merge(self._rows, 1, 1, len(Column))

    def header(self, wording: Wording) -> None:
        top, left = self._rows + 1, 1
        for texts in (*zip(*wording.pairs, strict=True), [str(column.value) for column in Column]):
            self.row(texts, "heading")
        for _, lowers in wording.headings:
            self._merge(top, left, 1 if lowers else 2, len(lowers) or 1)
            left += len(lowers) or 1
        for below, height in enumerate(HEADER_HEIGHTS_PT):
            self._sheet.row_dimensions[top + below].height = height
        self._sheet.print_title_rows = f"{top}:{self._rows}"
        self._sheet.freeze_panes = f"{get_column_letter(Column.END + 1)}{self._rows + 1}"

    def _merge(self, row: int, column: int, rows: int, columns: int) -> None:
        self._sheet.merge_cells(None, row, column, row + rows - 1, column + columns - 1)


def _set_up_printing(sheet: Worksheet) -> None:
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins = PageMargins(0.4, 0.4, 0.4, 0.4, 0.2, 0.2)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
