"""The control table as one HTML file that prints on landscape paper, with its header on every page."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape

from controller.table.columns import Column, Wording
from controller.table.rows import ControlTable, Row

#: These have narrow cells, so their headings stand upright.
_NARROW = (*range(Column.NUMBER, Column.POINTS), Column.FOULING, Column.OVERLAP_FOULING)
#: A heavier line stands to the left of each.
_FIRST_OF_GROUP = (Column.POINTS, Column.SECTIONS, Column.TRAINS_FROM, Column.OVERLAP_POINTS)
# A line may break only after a comma or a semicolon: never inside 7-11, -3 or a range.
_BREAK = re.compile("(?<=[,;]) ")

_STYLE = """
html { font: 7.5pt/1.25 "Liberation Sans", Arial, sans-serif; color: #000; background: #fff }
@media screen { html { font-size: 10pt } body { margin: 1.5em } thead { position: sticky; top: 0 } }
@media print { body { margin: 0 } }
h1 { font-size: 1.9em; margin: 0 0 .3em }
h2 { font-size: 1.1em; margin: 1.2em 0 .4em }
p { margin: 0 0 .2em }
table { border-collapse: collapse; width: 100%; margin-top: .8em; border: 1pt solid }
th, td { border: .4pt solid #555; padding: .2em .35em; vertical-align: top }
thead th { background: #eee; vertical-align: middle; print-color-adjust: exact }
thead tr:last-child th { font-weight: normal; border-bottom: 1pt solid #000 }
th div { writing-mode: vertical-rl; transform: rotate(180deg); margin: auto; max-height: 7.5em }
tr, section { break-inside: avoid }
tr.group { break-after: avoid }
tr.group th { text-align: left; font-size: 1.15em; border-block: 1pt solid #000; padding: .35em }
tr.first td { border-top: .8pt solid #000 }
td:first-child { text-align: right }
td:nth-child(2), td:nth-child(3) { font-weight: bold }
td:nth-child(4), td:nth-child(14), td:nth-child(16) { min-width: 5.4em }
td span { white-space: nowrap }
.edge { border-left: 1pt solid #000 }
dl { display: grid; grid-template-columns: repeat(2, max-content 1fr); gap: .2em 1em; margin: 0 }
dt { font-weight: bold }
dd { margin: 0 }
"""


def as_html(table: ControlTable, wording: Wording) -> str:
    title = table.title(wording)
    lines = [
        f'<!DOCTYPE html>\n<html lang="{wording.code}">\n<head>\n<meta charset="utf-8">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        f"<title>{escape(title)}</title>",
        f"<style>\n{_page_style(title, wording.not_certified)}{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{escape(title)}</h1>",
        *(f"<p>{escape(note)}</p>" for note in table.notes(wording)),
        f"<table>\n<thead>\n{_header(wording)}\n</thead>",
        *_body(table, wording),
        f"</table>\n<section>\n<h2>{wording.notation}</h2>\n<dl>",
        *(f"<dt>{escape(sign)}</dt><dd>{escape(meaning)}</dd>" for sign, meaning in wording.legend),
        "</dl>\n</section>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _page_style(title: str, warning: str) -> str:
    return (
        '@page { size: A4 landscape; margin: 10mm 10mm 13mm; font: 7pt "Liberation Sans", Arial, sans-serif;\n'
        f"  @bottom-left {{ content: {_css_string(f'{title}. {warning}')} }}\n"
        '  @bottom-right { content: counter(page) " / " counter(pages) } }'
    )


def _css_string(text: str) -> str:
    return '"' + "".join(c if c.isalnum() or c == " " else f"\\{ord(c):x} " for c in text) + '"'


def _header(wording: Wording) -> str:
    uppers, lowers, column = [], [], 1
    for upper, under in wording.headings:
        if under:
            uppers.append(f'<th colspan="{len(under)}"{_edge(column)}>{upper}</th>')
            lowers += [f"<th{_edge(at)}>{_heading(at, lower)}</th>" for at, lower in enumerate(under, column)]
        else:
            uppers.append(f'<th rowspan="2">{_heading(column, upper)}</th>')
        column += len(under) or 1
    numbers = [f"<th{_edge(each)}>{each.value}</th>" for each in Column]
    return "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in (uppers, lowers, numbers))


def _heading(column: int, text: str) -> str:
    return f"<div>{text}</div>" if column in _NARROW else text


def _edge(column: int) -> str:
    return ' class="edge"' if column in _FIRST_OF_GROUP else ""


def _body(table: ControlTable, wording: Wording) -> Iterator[str]:
    for title, rows in table.groups(wording):
        yield f'<tbody>\n<tr class="group"><th colspan="{len(Column)}">{title}</th></tr>'
        start = None
        for row in rows:
            opening = "<tr>" if row.route.start is start else '<tr class="first">'
            yield f"{opening}{''.join(_cell(row, column) for column in Column)}</tr>"
            start = row.route.start
        yield "</tbody>"


def _cell(row: Row, column: Column) -> str:
    lines = (
        " ".join(f"<span>{escape(piece)}</span>" for piece in _BREAK.split(line) if piece) for line in row.lines(column)
    )
    return f"<td{_edge(column)}>{'<br>'.join(lines)}</td>"
