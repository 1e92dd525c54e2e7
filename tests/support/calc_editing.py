"""Editing a workbook in LibreOffice Calc. It runs in the system's Python, which has the uno module.

It opens the first file, enters the cells that standard input gives as JSON, and saves under each further name. It
prints what Calc then shows.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

from calc import connect, read
from com.sun.star.beans import PropertyValue

_FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".xls": "MS Excel 97", ".ods": "calc8"}


def drop_down(book, cell):
    """Return the entries that a cell's list offers."""
    sheet, cells = cell.Validation.Formula1.replace("$", "").split(".")
    return [row[0] for row in book.Sheets.getByName(sheet).getCellRangeByName(cells).DataArray]


def enter(book, entries):
    seats, offered = book.Sheets.getByIndex(0), {}
    for name, value in entries.items():
        cell = seats.getCellRangeByName(name)
        if cell.CellProtection.IsLocked:
            raise SystemExit(f"{name} is locked")
        if cell.Validation.Type.value == "LIST":
            offered[name] = drop_down(book, cell)
        setattr(cell, "String" if isinstance(value, str) else "Value", value)
    book.calculateAll()
    return offered


def main(source, *targets):
    pipe, profile = f"fmdesk{time.time_ns()}", (Path(source).parent / "profile").as_uri()
    options = ["--headless", "--norestore", "--nodefault", f"--accept=pipe,name={pipe};urp;"]
    with subprocess.Popen(["soffice", f"-env:UserInstallation={profile}", *options], stdout=subprocess.DEVNULL):
        context = connect(pipe)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        try:
            book = desktop.loadComponentFromURL(Path(source).as_uri(), "_blank", 0, ())
            offered = enter(book, json.load(sys.stdin))
            for target in map(Path, targets):
                book.storeToURL(target.as_uri(), (PropertyValue(Name="FilterName", Value=_FILTERS[target.suffix]),))
            shown = {sheet.Name: read(sheet) for sheet in book.Sheets}
            print(json.dumps({"offered": offered, "pictures": book.Sheets.getByName("Plan").DrawPage.Count, **shown}))
            book.close(True)
        finally:
            desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
