"""Stations and tables that the control table's tests share."""

import csv
import io
import runpy
from functools import cache
from pathlib import Path

from openpyxl import Workbook

from controller.station.loader import bundled_stations, parse_station
from controller.station.plan import Plan
from controller.table.columns import LANGUAGES
from controller.table.formats.separated import as_csv
from controller.table.rows import ControlTable

ROOT = Path(__file__).parents[2]
FILES = {**bundled_stations(), **{file.stem: file for file in sorted((ROOT / "tests/stations").glob("*.yaml"))}}

#: Names that a spreadsheet, a browser or the table's own notation could take for something else.
AWKWARD = """
format: 1
name: "</style><script>alert(1)</script> =1+1"
tracks:
  1AD: {ends: ["011"], length: 1300}
  "011": {ends: [1AD, "01"], length: 250}
  "=SUM(A1)": {ends: ["01", "11"], length: 700, use: running}
  "<b>&": {ends: ["01", "1E5"], length: 700, use: running}
  "11": {ends: ["=SUM(A1)"], length: 300}
  "1E5": {ends: ["<b>&", "Ș1"], length: 300}
  "Ș1": {ends: ["1E5", S1], length: 300}
  S1: {ends: ["Ș1"], length: 300}
points:
  "01": {tip: "011", plus: "=SUM(A1)", minus: "<b>&", section: 3-5}
signals:
  "@X": {kind: entry, from: 1AD, to: "011"}
  "+1": {kind: exit, from: "=SUM(A1)", to: "11", shunt: true}
  "007": {kind: exit, from: "<b>&", to: "1E5", shunt: true}
  "=Y": {kind: exit, from: "=SUM(A1)", to: "01", shunt: true}
  "M;1": {kind: shunt, from: "1E5", to: "Ș1"}
lines:
  BLAX: {tracks: [1AD]}
"""

#: Changes to Câmpia that leave its uncontrolled track open to a running track.
WITHOUT_DERAILER = [
    ("derailers:\n  S3: {ends: [15, 7T], section: 15}", ""),
    ("  7T: ", "  S3: {ends: [15, 7T], length: 20, section: 15}\n  7T: "),
]


def text_of(name):
    if name == "big":
        return runpy.run_path(str(ROOT / "tools/big_station.py"))["station"](8, 1)
    return AWKWARD if name == "awkward" else FILES[name].read_text(encoding="utf-8")


def plan_of(name, *changes, settings=""):
    """A station, with each pair of `changes` an old text and a new one."""
    text = text_of(name)
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return Plan.derive(parse_station(text + (f"\nsettings: {{{settings}}}\n" if settings else "")))


@cache
def table_of(name):
    return ControlTable(plan_of(name))


def row_of(table, command):
    return next(row for row in table.rows if row.route.command.startswith(command))


def grid_of(name="campia", language="ro"):
    """Our CSV's header and rows, with bare cells."""
    text = as_csv(table_of(name), LANGUAGES[language]).decode("utf-8-sig")
    return [[cell.strip(" ;") for cell in row] for row in csv.reader(io.StringIO(text))]


def save_csv(path, grid, delimiter=",", encoding="utf-8"):
    with open(path, "w", encoding=encoding, errors="replace", newline="") as stream:
        csv.writer(stream, delimiter=delimiter).writerows(grid)
    return str(path)


def save_xlsx(path, grid):
    book = Workbook()
    for row in grid:
        book.active.append([cell if cell != "" else None for cell in row])
    book.save(path)
    return str(path)
