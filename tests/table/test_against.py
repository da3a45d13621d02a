"""`zavor table --against`: tables as people save them, and the differences in them."""

import datetime
import re
import unicodedata
import zipfile
from itertools import pairwise

import pytest
from openpyxl import Workbook, load_workbook

from controller.station.errors import BadInput
from controller.table.columns import ROMANIAN
from controller.table.compare import Verdict, compare, workbook
from tests.table.helpers import grid_of, save_csv, save_xlsx, table_of, text_of
from zavor.cli import main

# The headings as the railway words them, under a title, with the columns' numbers.
TWO_ROW_HEADER = [
    ["Stația Câmpia: tabel de parcursuri incompatibile, de circulație și de manevră"],
    [],
    [
        *("Nr. crt.", "Parcursul comandat", "", "Indicația\nsemnalului", "Varianta", "Macaze controlate și zăvorâte"),
        *("", "Secțiuni izolate controlate", "", "Parcursuri incompatibile", "", "", ""),
    ],
    [
        *("", "De la", "La", "", "", "- în parcurs", "- de acoperire", "- în parcurs", "- fără gabarit"),
        *("De circulație", "Până la semnal", "De manevră", "Până la semnal"),
    ],
    [str(number) for number in range(1, 14)],
]


def each_cell(change):
    return lambda grid: [[change(cell) for cell in row] for row in grid]


def each_row(change):
    return lambda grid: [grid[0], *map(change, grid[1:])]


def without_diacritics(text):
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def as_a_document(grid):
    lines, group = list(TWO_ROW_HEADER), None
    for row in grid[1:]:
        if group != row[17:19]:
            lines += [[], [f"Capătul {row[17]} – {row[18]}"], *TWO_ROW_HEADER[2:]]
        lines.append(row[:13])
        group = row[17:19]
    return [*lines, [], ["", "Întocmit,", "", "", "", "", "", "Verificat,"]]


def converted(cell):
    """What a spreadsheet makes of a cell that is typed into it."""
    if re.fullmatch(r"[+-]?\d+", cell):
        return int(cell)
    if date := re.fullmatch(r"(\d+)-(\d+)", cell):
        return datetime.date(2024, int(date[2]), int(date[1]))
    return f"={cell}" if re.fullmatch(r"[+-]\w+", cell) else cell


def blank_repeats(grid):
    return [[row[0], "" if row[1] == above[1] else row[1], *row[2:]] for above, row in pairwise([[0, 0], *grid])]


FORMS = {
    "as printed": lambda grid: grid,
    "in English": lambda _: grid_of(language="en"),
    "13 columns": lambda grid: [row[:13] for row in grid],
    "title, two-row header, groups and empty rows": as_a_document,
    "columns and rows in another order": lambda grid: [row[::-1] for row in [grid[0], *grid[:0:-1]]],
    "upper case": each_cell(str.upper),
    "lower case": each_cell(str.lower),
    "IIc": each_cell(lambda cell: cell.replace("IIC", "IIc")),
    "cedillas": each_cell(lambda cell: cell.translate(str.maketrans("șț", "şţ"))),
    "no diacritics": each_cell(without_diacritics),
    "hyphens": each_cell(lambda cell: cell.replace(" – ", "-")),
    "long dashes": each_cell(lambda cell: cell.replace("-", "–")),
    "minus signs": each_cell(lambda cell: re.sub("[-–]", "−", cell)),
    "spaces": each_cell(lambda cell: re.sub("([-+;(])", r" \1 ", cell)),
    "items reversed": each_row(lambda row: ["; ".join(cell.split("; ")[::-1]) for cell in row]),
    "commas": each_cell(lambda cell: cell.replace("; ", ",")),
    "a line an item": each_cell(lambda cell: cell.replace("; ", "\n")),
    "nu este cazul": each_row(lambda row: [cell or "nu este cazul" for cell in row]),
    "De la, la": each_row(lambda row: [row[0], f"De la {row[1]}", f"la {row[2]};", *row[3:]]),
    "both ends in one cell": each_row(lambda row: [row[0], f"De la {row[1]} la {row[2]}", "", *row[3:]]),
    "no TM": each_cell(lambda cell: re.sub(r"TM\b", "", cell)),
    "no zeros": each_cell(lambda cell: re.sub(r"^0(\d+)TM$", r"\1", cell).replace("011", "11")),
    "no plus": each_cell(lambda cell: re.sub(r"^\+(\d+)$", r"\1", cell)),
    "the reason for a flank point": each_row(lambda row: [*row[:6], row[6].replace("+", "la +1 se cere +"), *row[7:]]),
    "start signals merged": blank_repeats,
}


def differences(file, name="campia"):
    return [str(difference) for difference in compare(table_of(name), file).differences]


def changed(row, column, text, grid=None):
    grid = grid or grid_of()
    grid[row][column - 1] = text
    return grid


@pytest.mark.parametrize("name", ["campia", "vadu", "big", "awkward"])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_own_files_compare_equal(tmp_path, capsys, name, form):
    station, file = tmp_path / "station.yaml", str(tmp_path / f"table.{form}")
    station.write_text(text_of(name), encoding="utf-8")
    assert main(["table", str(station), "--output", file]) == 0
    assert main(["table", str(station), "--against", file]) == 0
    assert capsys.readouterr().out == f"Routes compared: {len(table_of(name).rows)}. The tables are equal.\n"


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("save", [save_csv, save_xlsx])
def test_each_form_compares_equal_and_still_shows_one_changed_sign(tmp_path, form, save):
    assert differences(save(tmp_path / "same", FORMS[form](grid_of()))) == []
    if form != "in English":
        [found] = differences(save(tmp_path / "other", FORMS[form](changed(1, 7, "+3; -5"))))
        assert "route X → XIII +1: column 7" in found and "lacks +5, and adds -5. Theirs is LESS" in found


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
def test_each_delimiter_and_encoding_compares_equal(tmp_path, delimiter, encoding):
    assert differences(save_csv(tmp_path / "t.csv", as_a_document(grid_of()), delimiter, encoding)) == []


def test_numbers_dates_and_formulas_that_a_spreadsheet_made_compare_equal(tmp_path):
    grid = each_cell(converted)(FORMS["no TM"](grid_of()))
    values = {cell for row in grid for cell in row}
    assert {1, -1, 11, "=+S3"} <= values
    assert differences(save_xlsx(tmp_path / "t.xlsx", grid)) == []


@pytest.mark.parametrize("date", [datetime.date(2024, 7, 11), "07.11.2024", "11/7/2024", "7-Nov", "07.nov.", "Jul-11"])
def test_a_date_is_read_as_the_section_that_it_was_made_from(tmp_path, date):
    save = save_csv if isinstance(date, str) else save_xlsx
    [found] = differences(save(tmp_path / "t", changed(7, 9, date)))
    assert "theirs adds 7-11. Theirs is more" in found


def test_merged_cells_several_sheets_and_a_hidden_one(tmp_path):
    book, grid = Workbook(), grid_of()
    book.active.append(["An old draft"])
    for kind in ROMANIAN.kinds.values():
        sheet = book.create_sheet(kind)
        for row in [grid[0], *(row for row in grid if row[18] == kind)]:
            sheet.append(row[:13])
    for merged in ("B2:B9", "C2:C3", "D3:D9"):
        book["circulație"].merge_cells(merged)
    book.copy_worksheet(book["manevră"]).sheet_state = "hidden"
    book.save(tmp_path / "t.xlsx")
    comparison = compare(table_of("campia"), str(tmp_path / "t.xlsx"))
    assert comparison.differences == []
    assert [remark.cause for remark in comparison.remarks[:2]] == [
        "not read: the sheet has no header.",
        "not read: the sheet is hidden.",
    ]


@pytest.mark.parametrize(
    ("row", "column", "text", "words", "verdict"),
    [
        (1, 6, "+1; -7; +11", "lacks +7, and adds -7", Verdict.LESS),
        (1, 6, "-1; +7; +11", "lacks +1, and adds -1", Verdict.LESS),
        (1, 5, "-1", "-1 does not select this variant", Verdict.NEITHER),
        (2, 5, "", "an empty cell does not select", Verdict.NEITHER),
        (1, 7, "+3; +5; +9", "adds +9", Verdict.MORE),
        (1, 7, "+3; +5; +99", "names point 99", Verdict.NEITHER),
        (7, 7, "", "lacks ±7", Verdict.NEITHER),
        (1, 8, "011; 1; 7-11", "lacks IIIC", Verdict.LESS),
        (2, 4, "8G; 8V", "adds 8G; 8V", Verdict.LESS),
        (1, 4, "G; V", "lacks Vc3", Verdict.MORE),
        (1, 4, "V", "lacks G; Vc3", Verdict.LESS),
        (1, 4, "3G; 3V", "adds 3G; 3V", Verdict.MORE),
        (1, 10, "X; X4; YIII – Y5; XF(7)", "lacks route X5 → ", Verdict.LESS),
        (1, 10, "X; X4; X5; YIII – Y5; XF", "adds route XF → XII; route XF → X1", Verdict.MORE),
        (8, 14, "a) +14; b) -14, +12", "lacks b) -12, and adds b) +12", Verdict.LESS),
    ],
)
def test_a_differing_cell_is_named_and_judged(tmp_path, row, column, text, words, verdict):
    file = save_csv(tmp_path / "t.csv", changed(row, column, text))
    [found] = compare(table_of("campia"), file).differences
    assert (found.problem.line, found.verdict) == (row + 1, verdict)
    assert words in found.problem.cause and re.search(rf"columns? {column} ", found.problem.cause)


def test_another_way_to_say_the_same_is_no_difference(tmp_path):
    grid = changed(1, 10, "X(+11, 13, 9); X4; X5; YIII; Y4; Y5; XF(-7)", changed(2, 5, "-5", changed(1, 5, "")))
    assert differences(save_csv(tmp_path / "t.csv", grid)) == []


def test_missing_extra_and_repeated_routes_are_named_once(tmp_path, capsys):
    grid = grid_of()
    grid += [["", "X", "Y4", "G"], grid[3], changed(4, 6, "-1; -3; +7", grid_of())[4]]
    del grid[9]
    assert main(["table", "campia", "--against", save_csv(tmp_path / "t.csv", grid)]) == 1
    assert [line.split(": ", 1)[1] for line in capsys.readouterr().out.splitlines()] == [
        "extra: the layout gives no such route as X → Y4. Theirs is LESS restrictive.",
        "extra: X → X4 repeats row 4. Neither is the more restrictive.",
        "extra: the layout gives no such variant of X → X4, but for the one in row 5. Theirs is LESS restrictive.",
        "missing: theirs has no route XF → XII, our row 9. Theirs is more restrictive.",
        "109. Differences: 4; theirs less restrictive: 2.",
    ]


def test_a_missing_column_is_never_passed_in_silence(tmp_path):
    comparison = compare(table_of("campia"), save_csv(tmp_path / "t.csv", [r[:6] + r[7:13] for r in grid_of()]))
    [found] = comparison.differences
    assert "no column 7" in found.problem.cause
    assert "not compared: the overlap" in comparison.remarks[0].cause


@pytest.mark.parametrize(
    ("row", "column", "text", "cause"),
    [
        (1, 9, "13", "may be section 013 or 13"),
        (1, 6, "1; 7; 11", "a point with its sign"),
        (1, 7, "#NAME?", "a formula with no result"),
        (1, 10, "X – Y4", "is no range"),
        (1, 10, "X(3", "missing at the end"),
        (1, 3, "", "names no end"),
        (0, 9, "Varianta", "two headings mean column 5"),
    ],
)
def test_what_is_unreadable_or_ambiguous_gives_its_place_and_cause(tmp_path, capsys, row, column, text, cause):
    file = save_csv(tmp_path / "t.csv", changed(row, column, text))
    assert main(["table", "campia", "--against", file]) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.startswith(f"{file}:{row + 1}: ") and cause in err


def test_no_guess_is_made_at_a_kind_a_variant_or_a_diacritic(tmp_path):
    with pytest.raises(BadInput, match="has variants"):
        differences(save_csv(tmp_path / "t.csv", [row[:4] for row in grid_of()]))
    with pytest.raises(BadInput, match="may be section S1 or Ș1"):
        differences(save_csv(tmp_path / "t.csv", FORMS["no diacritics"](grid_of("awkward"))), "awkward")
    with pytest.raises(BadInput, match="both a train route and a shunting route"):
        differences(save_csv(tmp_path / "t.csv", [row[:3] + row[4:13] for row in grid_of("halt")]), "halt")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no header"),
        (b"a,b\n1,2\n", "no header"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old XLS"),
        (b'Start,End\nX,"XII\nX,X1\n', "quote left open"),
        (b"Start;End;Points\nX;XII;-1; -3\n", "more cells than the header"),
    ],
)
def test_a_file_that_is_no_table_is_bad_input(tmp_path, content, cause):
    (tmp_path / "t").write_bytes(content)
    with pytest.raises(BadInput, match=cause):
        differences(str(tmp_path / "t"))


def test_a_workbook_is_read_only_within_limits(tmp_path):
    for part, cause in [
        (b" " * (workbook.MOST_UNPACKED_BYTES + 1), "unpacks to more than"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
    ]:
        file = save_xlsx(tmp_path / "t.xlsx", grid_of("lunca"))
        with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/more.xml", part)
        with pytest.raises(BadInput, match=cause):
            differences(file, "lunca")
    book = load_workbook(save_xlsx(tmp_path / "t.xlsx", grid_of("lunca")))
    book.active.cell(workbook.MOST_ROWS + 1, 1, "far")
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(BadInput, match="rows"):
        differences(str(tmp_path / "t.xlsx"), "lunca")
