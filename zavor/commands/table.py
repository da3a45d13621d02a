"""Print the control table that follows from a station's layout, or compare an engineer's own table with it."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from controller.station.errors import BadInput, Problem
from zavor.commands import FAILED, GOOD, add_station

if TYPE_CHECKING:
    from controller.station.plan import Plan
    from controller.table.rows import ControlTable

FORMATS = ("text", "csv", "xlsx", "html", "json")
_BY_EXTENSION = {f".{name}": name for name in FORMATS} | {".txt": "text", ".htm": "html", "": "text"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_station(parser)
    parser.add_argument("--format", choices=FORMATS, help="default: by the extension of --output, else text")
    parser.add_argument("--output", metavar="FILE", help="write the table to this file")
    parser.add_argument("--language", choices=("ro", "en"), help="of the headings (default: ro)")
    parser.add_argument("--against", metavar="FILE", help="compare this CSV or XLSX table with the derived one")


def run(args: argparse.Namespace) -> int:
    from controller.station.loader import find_station

    station = find_station(args.station)
    if args.against is not None:
        if args.format or args.output or args.language:
            raise BadInput("--against prints a comparison, so it takes no --format, --output or --language.")
        return _compare(_derive(station), args.against)
    form = args.format or _format_of(args.output or "")
    if args.output is None and form == "xlsx" and sys.stdout.isatty():
        raise BadInput("a workbook cannot be shown on a terminal. Give --output FILE.xlsx.")
    if args.output is not None and os.path.exists(args.output) and os.path.samefile(args.output, station):
        raise BadInput(Problem("this is the station file. Give --output another name.", args.output))
    content = _render(_derive(station, with_fingerprint=form != "json"), form, args.language or "ro")
    if args.output is None and form == "text":
        print(content.decode(), end="")
    elif args.output is None:
        sys.stdout.buffer.write(content)
    else:
        with open(args.output, "wb") as stream:
            stream.write(content)
    return GOOD


def _format_of(output: str) -> str:
    extension = Path(output).suffix.lower()
    if extension not in _BY_EXTENSION:
        cause = f'"{extension}" is no format of the table. Use .txt, .csv, .xlsx, .html or .json, or give --format.'
        raise BadInput(Problem(cause, output))
    return _BY_EXTENSION[extension]


def _derive(station: Path, with_fingerprint: bool = False) -> ControlTable:
    from controller.station.loader import load_plan
    from controller.table.rows import ControlTable

    try:
        plan = load_plan(station)
        return ControlTable(plan, _fingerprint(plan) if with_fingerprint else None)
    except BadInput as error:
        raise error.at(str(station)) from None


def _fingerprint(plan: Plan) -> str:
    from controller.rules.interlocking import Interlocking

    return Interlocking.build(plan).fingerprint


def _render(table: ControlTable, form: str, language: str) -> bytes:
    from controller.table.columns import LANGUAGES
    from controller.table.formats import page, separated, text
    from controller.table.records import as_json

    wording = LANGUAGES[language]
    match form:
        case "json":
            return as_json(table).encode()
        case "csv":
            return separated.as_csv(table, wording)
        case "html":
            return page.as_html(table, wording).encode()
        case "xlsx":
            from controller.table.formats.workbook import as_xlsx

            return as_xlsx(table, wording)
    return text.as_text(table, wording).encode()


def _compare(table: ControlTable, file: str) -> int:
    from controller.station.textfile import printable
    from controller.table.compare import compare

    comparison = compare(table, file)
    for line in (*comparison.differences, *comparison.remarks, comparison.summary):
        print(printable(str(line)))
    return FAILED if comparison.differences else GOOD
