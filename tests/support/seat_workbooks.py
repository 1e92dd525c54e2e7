"""Filling in a department's workbook, with no spreadsheet program."""

import xlsxwriter
from python_calamine import CalamineWorkbook


def sheets_of(path):
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def offered(path):
    return [row[0].partition(",")[0] for row in sheets_of(path)["Desks"][1:]]


def people_in(path):
    return [row[0] for row in sheets_of(path)["Seats"][9:]]


def filled_in(path, choices, signed_by="Pat Head", edit=None):
    """Return a copy with a desk chosen for each name. `edit` can change the sheets in any other way."""
    sheets = sheets_of(path)
    sheets["Seats"][4][1] = signed_by
    for name, desk in choices.items():
        next(row for row in sheets["Seats"][9:] if row[0] == name)[5] = desk
    if edit:
        edit(sheets)
    copy = path.parent.with_name(f"answer {len(list(path.parents[1].glob('answer*')))}.xlsx")
    with xlsxwriter.Workbook(copy, {"strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return copy
