"""Makes the pictures in assets/ from the real window and the real reports. Run it with the project's Python."""

import os
import tempfile
from datetime import datetime
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from fmdesk.demo.sample import sample_project
from fmdesk.document import Document
from fmdesk.model.moves import Element
from fmdesk.planning.summary import is_move
from fmdesk.reports.catalogue import find_report
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printout import Request
from fmdesk.ui.application import prepare
from fmdesk.ui.window import MainWindow
from fmdesk.ui.workspace import Workspace

ASSETS = Path(__file__).resolve().parent.parent / "assets"
NOW = datetime(2027, 3, 1, 9, 0)
# Rows of pages, each a report and which of its pages.
PAGES = (
    (("move-schedule", 1), ("plans", 0), ("timeline", 0)),
    (("labels", 0), ("notices", 0), ("placards", 0), ("it-list", 0)),
)
WIDTH = 1800


def window_picture(application: QApplication, window: MainWindow) -> None:
    workspace, project = window.workspace, window.workspace.project
    window.resize(1500, 900)
    window.show()
    waves = sorted((each for each in project.all(Element) if is_move(project, each)), key=lambda each: each.position)
    workspace.select([waves[0].id])
    application.processEvents()
    window.grab().save(str(ASSETS / "window.png"))


def pack_picture(workspace: Workspace, folder: Path) -> None:
    rows = []
    for wanted in PAGES:
        pages = []
        for name, number in wanted:
            write_pdf(
                find_report(name).lay_out(Request(workspace.project, workspace.shown_schedules, NOW)),
                folder / f"{name}.pdf",
            )
            with pypdfium2.PdfDocument(folder / f"{name}.pdf") as document:
                page = document[number]
                pages.append(ImageOps.expand(page.render(scale=1100 / page.get_height()).to_pil(), 12, "#9AA3AE"))
        row = Image.new("RGB", (sum(each.width for each in pages), pages[0].height))
        for number, page in enumerate(pages):
            row.paste(page, (sum(each.width for each in pages[:number]), 0))
        rows.append(ImageOps.contain(row, (WIDTH, WIDTH), Image.Resampling.LANCZOS))
    sheet = Image.new("RGB", (WIDTH, sum(each.height for each in rows)))
    for number, row in enumerate(rows):
        sheet.paste(row, (0, sum(each.height for each in rows[:number])))
    sheet.quantize(128).save(ASSETS / "pack.png", optimize=True)


def main() -> None:
    ASSETS.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        os.environ["FMDESK_HOME"], path = name, Path(name) / "Sample office.fmdesk"
        QLocale.setDefault(QLocale("en_GB"))
        application = QApplication(["fmdesk", "-platform", "offscreen"])
        prepare(application)
        Document.create(path, sample_project(NOW.date()))
        window = MainWindow()
        window.workspace.clock = lambda: NOW
        window.workspace.open(Document(path))
        window_picture(application, window)
        pack_picture(window.workspace, Path(name))
        window.close()


if __name__ == "__main__":
    main()
