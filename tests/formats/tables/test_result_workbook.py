"""A result's workbook, after the edits that people make in a spreadsheet."""

import logging
from itertools import combinations

import openpyxl
import pytest

import fairopt
from fairopt import InputError
from fairopt.formats.tables.clustering import read_clustering

NAMES = "Ada Bea Cal Dan Eve Fay Gus Hal Ivy Jon Kim Lou".split()
WRITTEN = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]
MOVED = [1, *WRITTEN[1:]]


class Book:
    """The workbook of three groups of four, whose roster has everyone in its column Friend too."""

    def __init__(self, folder, names=NAMES, own_column="Room"):
        rows = (f"{name},{'FM'[v % 2]},{names[v ^ 1]},Group {'ABC'[v % 3]}\n" for v, name in enumerate(names))
        (folder / "year.csv").write_text(f"Name,Gender,Friend,{own_column}\n" + "".join(rows), encoding="utf-8")
        self.instance = fairopt.read(folder / "year.csv", similar="Friend", id_column="Name", color_column="Gender")
        self.path = folder / "groups.xlsx"
        fairopt.score(self.instance, WRITTEN, output=self.path)
        self.sheets = {sheet.title: list(map(list, sheet.values)) for sheet in openpyxl.load_workbook(self.path)}

    def move(self, sheet):
        rows = self.sheets[sheet]
        if sheet == "by group":
            rows[1].append(rows[0].pop(1))
        else:
            rows[1][1 if sheet == "people" else 2] = "Group B" if sheet == "people" else 1

    def read(self):
        book = openpyxl.Workbook()
        for title, rows in self.sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(self.path)
        return read_clustering(self.path, self.instance)


def pairs(labels):
    return [one == other for one, other in combinations(labels, 2)]


def renamed(rows, names):
    return [[names.get(cell, cell) for cell in row] for row in rows]


def rename_sheet(sheets, sheet):
    sheets["Year 7"] = sheets.pop(sheet)


def rename_all_sheets(sheets, _):
    for number, title in enumerate(list(sheets)):
        sheets[f"Sheet {number}"] = sheets.pop(title)


def reverse_columns(sheets, sheet):
    sheets[sheet] = [row[::-1] for row in sheets[sheet]]


def swap_columns(sheets, sheet):
    sheets[sheet] = [[row[0], row[2], row[1], *row[3:]] for row in sheets[sheet]]


def insert_a_blank_column(sheets, sheet):
    sheets[sheet] = [[row[0], None, *row[1:]] for row in sheets[sheet]]


def number_the_rows(sheets, sheet):
    if sheet != "by group":
        sheets[sheet] = [[number or "No.", *row] for number, row in enumerate(sheets[sheet])]


def delete_the_colors(sheets, sheet):
    if sheet != "by group":
        for row in sheets[sheet]:
            del row[2 if sheet == "people" else 1]


def add_titles(sheets, sheet):
    sheets[sheet][:0] = [["Year 7", "draft"], []]
    sheets["run"].insert(0, ["Do not touch"])


def sort_the_header_too(sheets, sheet):
    sheets[sheet].sort(key=str, reverse=True)


def rename_headers(sheets, sheet):
    sheets[sheet] = renamed(sheets[sheet], {"Name": "Pupil", "id": "Pupil", "Group": "Form", "cluster": "Form"})


def rename_groups(sheets, sheet):
    sheets[sheet] = renamed(sheets[sheet], {"Group A": "Oak", "Group B": "Elm", "Group C": "Ash"})


def delete_other_sheets(sheets, sheet):
    for title in sheets.keys() - {sheet, "run"}:
        del sheets[title]


def add_own_sheets(sheets, _):
    sheets["to do"] = [["Call the parents of", "Ada"], ["Group", "photo"]]
    sheets["buses"] = [["Name", "Bus"], *([name, v % 2] for v, name in enumerate(NAMES))]


EDITS = [rename_sheet, rename_all_sheets, reverse_columns, swap_columns, insert_a_blank_column, number_the_rows]
EDITS += [delete_the_colors, add_titles, sort_the_header_too, rename_headers, rename_groups, delete_other_sheets]
EDITS += [add_own_sheets]
SHEETS = ["people", "clusters", "by group"]


@pytest.mark.parametrize("sheet", SHEETS)
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_neither_makes_a_move_nor_hides_one(tmp_path, sheet, edit):
    for labels in (WRITTEN, MOVED):
        book = Book(tmp_path)
        if labels is MOVED:
            book.move(sheet)
        edit(book.sheets, sheet)
        assert pairs(book.read().labels) == pairs(labels)


@pytest.mark.parametrize("sheet", SHEETS)
@pytest.mark.parametrize("options", [{}, {"names": list(map(str, range(12)))}, {"own_column": "Group"}])
def test_a_move_survives_many_edits_at_once(tmp_path, sheet, options):
    book = Book(tmp_path, **options)
    book.move(sheet)
    book.sheets[sheet] = renamed(book.sheets[sheet], {"New group": "Form"} if options else {"Group": "Form"})
    for edit in (swap_columns, rename_groups, add_titles, rename_all_sheets):
        edit(book.sheets, sheet)
    assert pairs(book.read().labels) == pairs(MOVED)


@pytest.mark.parametrize("sheet", SHEETS)
@pytest.mark.parametrize("is_on_the_copy", [False, True])
def test_a_move_counts_on_a_copied_sheet_or_beside_it(tmp_path, sheet, is_on_the_copy):
    book = Book(tmp_path)
    book.sheets["copy"] = list(map(list, book.sheets[sheet]))
    book.move(sheet)
    if is_on_the_copy:
        book.sheets["copy"], book.sheets[sheet] = book.sheets[sheet], book.sheets["copy"]
    found = book.read()
    assert pairs(found.labels) == pairs(MOVED)
    assert f"{'copy' if is_on_the_copy else sheet}' was changed by hand" in found.notes[0]


def test_a_renamed_group_keeps_its_name(tmp_path):
    book = Book(tmp_path)
    book.sheets["people"] = renamed(book.sheets["people"], {"Group B": "Elm"})
    assert book.read().titles == ["Group A", "Elm", "Group C"]


@pytest.mark.parametrize("sheet", SHEETS)
def test_without_the_hidden_sheet_the_others_must_agree(tmp_path, sheet):
    book = Book(tmp_path)
    del book.sheets["run"]
    assert pairs(book.read().labels) == pairs(WRITTEN)
    book.move(sheet)
    with pytest.raises(InputError, match="nothing shows which were changed"):
        book.read()


def test_other_groups_on_a_sheet_of_the_users_own_are_never_taken_or_left_silently(tmp_path, caplog):
    book = Book(tmp_path)
    book.sheets["last year"] = [["Name", "Group"], *([name, f"Group {'ABC'[v % 3]}"] for v, name in enumerate(NAMES))]
    assert pairs(book.read().labels) == pairs(WRITTEN)
    with caplog.at_level(logging.INFO, "fairopt"):
        fairopt.score(book.instance, book.path)
    assert "'last year' was not read" in caplog.text
    del book.sheets["people"]  # Now that sheet may be this one, renamed.
    with pytest.raises(InputError, match="'last year': cannot tell"):
        book.read()


def test_a_move_in_a_second_column_gets_a_note(tmp_path):
    book = Book(tmp_path)
    book.sheets["people"][0].append("Move to")
    book.sheets["people"][1].append("Group B")
    assert "a second column has other groups" in book.read().notes[0]


@pytest.mark.parametrize("column", [0, 1])
def test_no_other_column_stands_in_for_the_names_or_the_groups(tmp_path, column):
    book = Book(tmp_path)
    for row in book.sheets["people"]:
        del row[column]
    with pytest.raises(InputError, match="'people': cannot tell"):
        book.read()


def test_a_formula_without_a_value_is_no_group(tmp_path):
    book = Book(tmp_path)
    book.sheets["people"][1][1] = "=B6"
    with pytest.raises(InputError, match="row 2: a formula gives"):
        book.read()


def test_a_renamed_hidden_sheet_still_gives_the_options(tmp_path):
    book = Book(tmp_path)
    rename_all_sheets(book.sheets, None)
    book.read()
    assert fairopt.read(tmp_path / "year.csv", config=book.path).fingerprint == book.instance.fingerprint
