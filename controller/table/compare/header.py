"""Finding a table's header, in Romanian or English, of one row or several, under any title rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from controller.station.routes import Kind
from controller.table.columns import INCOMPATIBLE, Column
from controller.table.compare.sheets import Line, Sheet
from controller.table.compare.spelling import plain

MOST_TITLE_ROWS = 200
MOST_HEADER_ROWS = 3
#: Our CSV has a column that says whether a route is for trains or for shunting.
KIND_COLUMN = 0

# The first that a heading matches counts. A dot stands for ș or ț, which Windows-1250 saves as a question mark.
_OVERLAP, _FLANK, _FOULING = "(alunecare|overlap)", "(acoperire|flan[ck])", "(gabarit|clearance|foul)"
_HEADINGS: tuple[tuple[str, int | None], ...] = (
    (r"\b(obs|observa.ii|note|notes|remarks?|comments?|capat|capatul|station end)$", None),
    (f"{_OVERLAP}.*{_FLANK}", Column.OVERLAP_FLANK),
    (f"{_OVERLAP}.*{_FOULING}", Column.OVERLAP_FOULING),
    (f"{_OVERLAP}.*(sec.iun|section)", Column.OVERLAP_SECTIONS),
    (f"{_OVERLAP}.*(macaz|point)", Column.OVERLAP_POINTS),
    (_OVERLAP, None),
    (_FOULING, Column.FOULING),
    (_FLANK, Column.FLANK),
    ("sec.iun|section", Column.SECTIONS),
    ("variant", Column.VARIANT),
    (r"macaz|\bpoints?\b", Column.POINTS),
    ("indica.i|aspect", Column.ASPECTS),
    (r"\b(gen|genul|kind)\b", KIND_COLUMN),
    (r"\b(nr|no|numar|numarul|number|crt)\b", Column.NUMBER),
    (r"incep|\bde la\b|\bstart|\bfrom\b", Column.START),
    (r"termin|sf[ai]r.it|destina|\b(end|la|to)\b", Column.END),
    (r"^(parcurs(ul)?( comandat)?|route)$", Column.START),
)
_START_WORDS = re.compile(r"incep|de\W+la|start|from|parcurs|route")


@dataclass(frozen=True)
class Header:
    lines: tuple[Line, ...]
    columns: dict[int, int]  # each column that it has, and its place in a row
    twice: tuple[int, ...]

    @property
    def merit(self) -> int:
        return len(self.columns) if Column.START in self.columns and len(self.columns) > 1 else 0


def find_header(sheet: Sheet) -> Header | None:
    """The rows that name the most columns, and no more rows than that takes."""
    lines = sheet.lines[: MOST_TITLE_ROWS + MOST_HEADER_ROWS]
    may_name_start = [any(_START_WORDS.search(plain(cell.text)) for cell in line.cells) for line in lines]
    candidates = (
        _header(lines[top : top + height])
        for height in range(1, MOST_HEADER_ROWS + 1)
        for top in range(len(lines))
        if any(may_name_start[top : top + height])
    )
    best = max(candidates, key=lambda header: (header.merit, -len(header.twice)), default=None)
    return best if best and best.merit else None


def header_merit(sheet: Sheet) -> int:
    header = find_header(sheet)
    return header.merit if header else 0


def kind_named(text: str) -> Kind | None:
    """The kind of route that a heading speaks of, if of one alone."""
    patterns = {Kind.TRAIN: r"circula|\btrain|intrar|\bie.ir", Kind.SHUNT: "manevr|shunt"}
    kinds = [kind for kind, pattern in patterns.items() if re.search(pattern, plain(text))]
    return kinds[0] if len(kinds) == 1 else None


def _header(lines: Sequence[Line]) -> Header:
    columns: dict[int, int] = {}
    twice, column = [], None
    for index, heading in enumerate(_headings(lines)):
        column = _column(heading, column)
        if column is not None and columns.setdefault(column, index) != index:
            twice.append(column)
    return Header(tuple(lines), columns, tuple(twice))


def _headings(lines: Sequence[Line]) -> list[str]:
    """Each column's words, from the top down. A heading over several columns is stored in the first alone."""
    headings, before = [], [""] * len(lines)
    for index in range(max(len(line.cells) for line in lines)):
        own = [" ".join(re.findall(r"[\w?]+", plain(line.at(index).text))) for line in lines]
        first = next((level for level, words in enumerate(own) if words and not words.isdigit()), 0)
        before = before[:first] + own[first:]
        headings.append(" ".join(dict.fromkeys(words for words in before if words and not words.isdigit())))
    return headings


def _column(heading: str, before: int | None) -> int | None:
    ends = re.search(r"p[ai]na la|up to|\bending|\bto signal", heading)
    # "Până la semnal" alone goes with the column before it.
    follows = next((kind for kind, columns in INCOMPATIBLE.items() if columns[0] == before), None)
    if re.search("incompatib|conflict", heading) or (ends and follows):
        kind = kind_named(heading) or (follows if ends else None)
        return INCOMPATIBLE[kind][bool(ends)] if kind else None
    return next((column for pattern, column in _HEADINGS if re.search(pattern, heading)), None)
