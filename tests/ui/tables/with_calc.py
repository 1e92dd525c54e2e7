"""Copies between the real window and LibreOffice Calc on one X display, and prints what arrived as JSON.

python -m tests.ui.tables.with_calc FOLDER LANGUAGE
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmdesk.model.furniture.items import Item
from fmdesk.model.views import ShownColumn
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.shell.application import prepare
from fmdesk.ui.shell.window import loaded_window
from tests.support.office import Office

SYSTEM_PYTHON = "/usr/bin/python3"
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/Misc"><prop oor:name="ShowTipOfTheDay"><value>false</value></prop></item>
</oor:items>"""
_ACCEPT_IMPORT = ["xdotool", "search", "--onlyvisible", "--name", "Import Options", "windowfocus", "key", "Return"]
OURS = [
    ("007", "=1+1", "Two\nlines", Decimal("1234.5"), date(2027, 3, 4), 0.725),
    ("1.10", 'Zoë 王 "big" <b>', "+49 30 1", Decimal("0.99"), date(2026, 12, 31), None),
]
THEIRS = [
    ["008", "=A1", "Up\ndown", [1234.567, "#,##0.00"], [46450, "MM/DD/YY"], [1.25, "0.0"]],
    ["2.20", "Jürgen & <i>", "'quoted'", [12, "0 [$USD]"], [46451, "NNNND. MMMM YYYY"], ""],
]


def main(folder, language):
    folder = Path(folder)
    (folder / "profile" / "user").mkdir(parents=True)
    (folder / "profile" / "user" / "registrymodifications.xcu").write_text(_SETTINGS.format(language))
    QLocale.setDefault(QLocale(language))
    prepare(QApplication([]))
    office, window = Office(folder / "office.fmdesk"), loaded_window()
    names = ("tag", "name", "description", "cost", "purchased", "height")
    office.put(*(Item(**dict(zip(names, row, strict=True)), currency="EUR") for row in OURS))
    workspace, pages = window.workbench.workspace, window.workbench.project_view.pages
    workspace.open(office.document)
    window.show()
    pages.show_page(PageId.REGISTER)
    view = pages.page(PageId.REGISTER).view
    titles = [next(each.title for each in view.records.fields if each.name == name) for name in names]
    view.set_layout_columns([ShownColumn(column=each, width=100) for each in titles], 0)
    driver = [SYSTEM_PYTHON, Path(__file__).parents[2] / "support" / "calc.py", (folder / "profile").as_uri(), language]
    with subprocess.Popen(driver, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as calc:

        def ask(request):
            """The window must go on answering, since Calc fetches the clipboard from it."""
            print(json.dumps(request), file=calc.stdin, flush=True)
            answer = ThreadPoolExecutor().submit(calc.stdout.readline)
            while not answer.done():
                QTest.qWait(300)
                if "paste" in request:  # Calc asks which language to read it in, and the user accepts what it offers.
                    subprocess.run(_ACCEPT_IMPORT, check=False, stderr=subprocess.DEVNULL)
            QTest.qWait(300)
            return json.loads(answer.result())

        def press(key, rows):
            view.set_current(rows[0], view.shown_columns()[0])
            view.select_cells(rows, view.shown_columns())
            QTest.keyClick(view, key, Qt.KeyboardModifier.ControlModifier)
            QTest.qWait(200)

        ask({"copy": [["ready"]]})
        press(Qt.Key.Key_C, range(2))
        found = {"in calc": ask({"paste": True})}
        ask({"copy again": (6, 2)})
        press(Qt.Key.Key_V, range(2))
        found["pasting it back"] = window.workbench.toast.label.text()
        ask({"copy": THEIRS})
        press(Qt.Key.Key_V, range(3, 4))
        added = (office[tag] for tag in ("008", "2.20"))
        found["in fmdesk"] = [[str(getattr(each, name)) for name in (*names, "currency")] for each in added]
    print(json.dumps(found), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
