"""Makes the pictures in assets/ by following docs/tutorial.md in the real window. Run it with the project's Python."""

import os
import tempfile
from datetime import date, datetime
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from PySide6.QtCore import QLocale, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDragMoveEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from fmdesk.demo.sample import sample_project
from fmdesk.document import Document
from fmdesk.edits.moves.drops import Drop, OccupantAction, perform_drop
from fmdesk.edits.moves.sequencing import sequence
from fmdesk.exchange.tables.sheets import parse_text
from fmdesk.model.base import R
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.seating.walking.site import walking
from fmdesk.reports.catalogue import find_report
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printout import Request
from fmdesk.ui.importing.tables import TableWizard
from fmdesk.ui.moves.waves import WavePreview
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.shell.application import prepare
from fmdesk.ui.shell.project_view import ProjectView
from fmdesk.ui.shell.window import MainWindow, loaded_window
from fmdesk.ui.widgets.dragging import drag_data
from fmdesk.ui.workspace import Workspace

ASSETS = Path(__file__).resolve().parent.parent / "assets"
NOW, FIRST_MOVE = datetime(2027, 3, 1, 9, 0), date(2027, 3, 13)
# Rows of pages, each a report and which of its pages.
PAGES = (
    (("move-schedule", 1), ("plans", 0), ("timeline", 0)),
    (("labels", 0), ("notices", 0), ("placards", 0), ("it-list", 0)),
)
PACK_WIDTH = 1500
STAFF_LIST = """Staff Number\tFirst Name\tSurname\tDept\tDesk
S101\tAnn\tLee\tFinance\t3.02-2
S102\tBob\tRay\tFinance\t3.02-8
S103\tMia\tHolt\tSales\t
S104\tTom\tVega\tSales\t9.99
"""


def save(picture: Image.Image, name: str) -> None:
    """With a palette, which makes the file a third of the size."""
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        ASSETS / f"{name}.png", optimize=True
    )


def photograph(widget: QWidget, name: str, height: int | None = None) -> None:
    widget.show()
    QTest.qWait(500)  # Panes catch up on timers.
    picture = Image.fromqpixmap(widget.grab())
    save(ImageOps.expand(picture.crop((0, 0, picture.width, height or picture.height)), 1, "#9AA3AE"), name)


def named(workspace: Workspace, kind: type[R], name: str) -> R:
    (found,) = (each for each in workspace.project.all(kind) if label(workspace.project, each.id) == name)
    return found


def plan_move(workspace: Workspace, person: str, desk: str, settlement: OccupantAction | None = None) -> None:
    drop = Drop((named(workspace, Person, person).id,), named(workspace, Space, desk).id, workspace.planning)
    workspace.apply(perform_drop(workspace.project, drop, NOW, settlement))


def drag_picture(view: ProjectView, person: str, desk: str) -> None:
    workspace, plan = view.workspace, view.plan.view
    walking(workspace.project)  # A real drag works the distances out between frames.
    carried = drag_data([named(workspace, Person, person).id])
    at = QPointF(*plan.viewport.pixel(plan.content.layout.regions[named(workspace, Space, desk).id].middle))
    held = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for event in (QDragEnterEvent, QDragMoveEvent):
        QApplication.sendEvent(plan, event(at, Qt.DropAction.MoveAction, carried, *held))
    photograph(view.plan, "drag")
    QApplication.sendEvent(plan, QDragLeaveEvent())


def problem_picture(view: ProjectView) -> None:
    view.workspace.asked.emit("problems")
    view.problems.catch_up()
    view.problems.view.selectRow(0)
    photograph(view, "problem")


def dialog_picture(dialog: QWidget, name: str, height: int) -> None:
    dialog.resize(dialog.width(), height)
    photograph(dialog, name)
    dialog.close()


def pack_picture(workspace: Workspace, folder: Path) -> None:
    request, rows = Request(workspace.project, workspace.shown_schedules, NOW), []
    for wanted in PAGES:
        pages = []
        for name, number in wanted:
            write_pdf(find_report(name).lay_out(request), folder / f"{name}.pdf")
            with pypdfium2.PdfDocument(folder / f"{name}.pdf") as document:
                page = document[number]
                pages.append(ImageOps.expand(page.render(scale=1100 / page.get_height()).to_pil(), 12, "#9AA3AE"))
        row = Image.new("RGB", (sum(each.width for each in pages), pages[0].height))
        for number, page in enumerate(pages):
            row.paste(page, (sum(each.width for each in pages[:number]), 0))
        rows.append(ImageOps.contain(row, (PACK_WIDTH, PACK_WIDTH), Image.Resampling.LANCZOS))
    sheet = Image.new("RGB", (PACK_WIDTH, sum(each.height for each in rows)))
    for number, row in enumerate(rows):
        sheet.paste(row, (0, sum(each.height for each in rows[:number])))
    save(sheet, "pack")


def make_pictures(window: MainWindow, folder: Path) -> None:
    workspace, view = window.workbench.workspace, window.workbench.project_view
    assert view and workspace.schedule
    window.resize(1366, 860)
    window.show()
    workspace.show_floor(named(workspace, Floor, "Floor 3").id)
    workspace.select([named(workspace, Element, "Move 1").id])
    photograph(window, "window")
    pack_picture(workspace, folder)
    dialog_picture(TableWizard(workspace, [parse_text(STAFF_LIST, "the pasted table")], None), "paste", 540)
    view.pages.show_page(PageId.STACK_PLAN)
    photograph(view.pages, "stack", 230)

    view.pages.show_page(PageId.PLAN)
    window.resize(1366, 768)
    QTest.qWait(500)
    drag_picture(view, "Chen Müller", "3.10-17")
    plan_move(workspace, "Chen Müller", "3.10-17")
    plan_move(workspace, "Zoë Abara", "3.08-1", OccupantAction.LEAVE_FOR_NOW)
    problem_picture(view)
    view.problems.fix.click()
    proposal = sequence(workspace.project.snapshot(), workspace.schedule, WaveRules(FIRST_MOVE, 15))
    dialog_picture(WavePreview(workspace, workspace.schedule, proposal), "waves", 400)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        os.environ["FMDESK_HOME"], path = name, Path(name) / "Sample office.fmdesk"
        QLocale.setDefault(QLocale("en_GB"))
        application = QApplication(["fmdesk", "-platform", "offscreen"])
        prepare(application)
        Document.create(path, sample_project(NOW.date()))
        window = loaded_window()
        window.workbench.workspace.clock = lambda: NOW
        window.workbench.workspace.open(Document(path))
        make_pictures(window, Path(name))
        window.close()


if __name__ == "__main__":
    main()
