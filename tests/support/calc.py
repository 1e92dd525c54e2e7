"""Driving LibreOffice Calc through its own interface. It runs in the system's Python, which has the uno module.

It reads a request as a line of JSON, and answers with one. "copy" puts cells on the clipboard and "paste" takes them
from it. A cell is its text, or its number and the code of its format.
"""

import json
import subprocess
import sys
import time

import uno
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale

_ENGLISH = Locale("en", "US", "")


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(300):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    raise SystemExit("LibreOffice did not start")


def fill(book, sheet, rows, language):
    formats, own = book.NumberFormats, Locale(*language.split("-"), "")
    for y, row in enumerate(rows):
        for x, given in enumerate(row):
            cell = sheet.getCellByPosition(x, y)
            if isinstance(given, str):
                cell.String = given
            else:
                cell.Value, cell.NumberFormat = given[0], formats.addNewConverted(given[1], _ENGLISH, own)


def read(sheet):
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress

    def found(cell):
        return cell.String if cell.Type.value in ("TEXT", "EMPTY") else [cell.Value, cell.String]

    return [[found(sheet.getCellByPosition(x, y)) for x in range(end.EndColumn + 1)] for y in range(end.EndRow + 1)]


def serve(context, book, language):
    dispatcher = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.DispatchHelper", context)
    controller, sheet = book.CurrentController, book.Sheets.getByIndex(0)
    for line in sys.stdin:
        request = json.loads(line)
        if rows := request.get("copy"):
            sheet.getCellRangeByName("A1:Z99").clearContents(1023)
            fill(book, sheet, rows, language)
        elif "paste" in request:
            sheet.getCellRangeByName("A1:Z99").clearContents(1023)
        size = (len(rows[0]), len(rows)) if rows else request.get("copy again", (1, 1))
        controller.select(sheet.getCellRangeByPosition(0, 0, size[0] - 1, size[1] - 1))
        dispatcher.executeDispatch(controller.Frame, ".uno:Paste" if "paste" in request else ".uno:Copy", "", 0, ())
        print(json.dumps(read(sheet)), flush=True)


def main(profile, language):
    pipe = f"fmdesk{time.time_ns()}"
    options = ["--norestore", "--nologo", "--nodefault", f"--accept=pipe,name={pipe};urp;"]
    with subprocess.Popen(["soffice", f"-env:UserInstallation={profile}", *options], stdout=subprocess.DEVNULL):
        context = connect(pipe)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        book = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
        try:
            serve(context, book, language)
        finally:
            book.close(True)
            desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
