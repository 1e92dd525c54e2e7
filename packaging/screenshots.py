"""Makes the pictures in assets/ by following the manual's steps in the real window, on generated data.

Run it with the project's Python. It drives the window with the tests' own user.
"""

import os
import tempfile
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import pypdfium2
from PIL import Image, ImageOps
from PySide6.QtCore import QEventLoop, QLocale, QPointF, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDragMoveEvent
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from fmdesk.demo.sample import sample_project
from fmdesk.document import Document
from fmdesk.model.base import R
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.seating.walking.site import walking
from fmdesk.reports.catalogue import find_report
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printout import Request
from fmdesk.ui.moves.roll_call import RollCall
from fmdesk.ui.seating.chart import ChartView
from fmdesk.ui.shell.application import prepare
from fmdesk.ui.shell.window import loaded_window
from fmdesk.ui.widgets.dragging import drag_data
from fmdesk.ui.workspace import Workspace
from tests.support import plans
from tests.support.user import User, click, fill, pick_file, press_ok

ASSETS = Path(__file__).resolve().parent.parent / "assets"
NOW, LAST_EVENING = datetime(2027, 3, 1, 9, 0), datetime(2027, 3, 27, 18, 0)
# Rows of pages, each a report and which of its pages.
PAGES = (
    (("move-schedule", 1), ("plans", 0), ("timeline", 0)),
    (("labels", 0), ("notices", 0), ("placards", 0), ("it-list", 0)),
)
PACK_WIDTH = 1500
STAFF_LIST = """Staff Number\tFirst Name\tSurname\tDept\tDesk
S101\tAnn\tLee\tFinance\t3.02-12
S102\tBob\tRay\tFinance\t3.02-8
S103\tMia\tHolt\tSales\t
S104\tTom\tVega\tSales\t9.99
"""
_CHART_SECONDS = 30
Answer = Callable[[Any], None]


def save(picture: Image.Image, name: str) -> None:
    """With a palette, which makes the file a third of the size."""
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        ASSETS / f"{name}.png", optimize=True
    )


def wait(milliseconds: int = 500) -> None:
    """Let panes catch up on their timers, and other threads finish their drawing."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def photograph(widget: QWidget, name: str, height: int | None = None) -> None:
    wait()
    for _ in range(_CHART_SECONDS):
        if any(each.isVisible() and each.image.isNull() for each in widget.findChildren(ChartView)):
            wait(1000)
    picture = Image.fromqpixmap(widget.grab())
    save(ImageOps.expand(picture.crop((0, 0, picture.width, height or picture.height)), 1, "#9AA3AE"), name)


def photographed(name: str, then: Answer = press_ok, size: tuple[int, int] | None = None) -> Answer:
    """Return an answer to a dialog that first takes its picture."""

    def answer(dialog: QDialog) -> None:
        if size:
            dialog.resize(*size)
        photograph(dialog, name)
        then(dialog)

    return answer


def over_form(user: User, values: dict[str, str], preview: Answer) -> Answer:
    """Return an answer that fills in a form, and then answers the preview that opens over it."""

    def answer(form: QDialog) -> None:
        with user.answering(preview):
            fill(values)(form)

    return answer


def named(user: User, kind: type[R], name: str) -> R:
    project = user.workspace.project
    found: list[R] = [each for each in project.all(kind) if label(project, each.id) == name]
    return found[0]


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


def drag_picture(user: User, person: str, desk: str) -> None:
    walking(user.workspace.project)  # A real drag works the distances out between frames.
    carried, at = drag_data([named(user, Person, person).id]), QPointF(user.pixel(named(user, Space, desk)))
    held = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for event in (QDragEnterEvent, QDragMoveEvent):
        QApplication.sendEvent(user.plan, event(at, Qt.DropAction.MoveAction, carried, *held))
    photograph(user.window.workbench.project_view.plan, "drag")
    QApplication.sendEvent(user.plan, QDragLeaveEvent())


def tick_a_no_show(roll_call: RollCall) -> None:
    roll_call.list.item(1).setCheckState(Qt.CheckState.Checked)
    photographed("no-show", size=(560, 400))(roll_call)


def tutorial_pictures(user: User, folder: Path) -> None:
    workspace, view = user.workspace, user.window.workbench.project_view
    user.window.resize(1366, 860)
    workspace.show_floor(named(user, Floor, "Floor 3").id)
    workspace.select([named(user, Element, "Move 1").id])
    photograph(user.window, "window")
    pack_picture(workspace, folder)

    user.window.resize(1366, 768)
    wait()
    drag_picture(user, "Chen Müller", "3.10-17")
    user.drop_on([named(user, Person, "Chen Müller")], named(user, Space, "3.10-17"))
    user.drop_on([named(user, Person, "Zoë Abara")], named(user, Space, "3.08-1"), click("Plan it anyway"))
    user.menu("Problems")
    view.problems.catch_up()
    view.problems.view.selectRow(0)
    photograph(view, "problem")
    view.problems.fix.click()

    user.menu("Seat automatically", over_form(user, {"Most people to move": "30"}, photographed("seating")))
    photograph(view.pages, "scenarios", 420)
    user.menu("Adopt the scenario", click("Adopt"))
    user.menu("Sequence moves", fill({"Most people in a wave": "10"}), photographed("waves", size=(900, 400)))
    user.menu("Move pack")
    wait(5000)  # The preview is laid out in the background.
    photograph(view, "reports")
    user.menu("Record a revision")
    user.page("Plan")
    user.menu("Postpone", fill(), photographed("postpone", size=(1080, 400)))


def no_show_pictures(user: User, folder: Path) -> None:
    user.menu("Record a revision")
    user.workspace.clock = lambda: LAST_EVENING
    user.workspace.select([named(user, Element, name).id for name in ("Move 1", "Move 2")])
    user.menu("Mark as done")
    user.workspace.select([])
    user.menu("Everyone moved", tick_a_no_show, photographed("replan", size=(1080, 300)))


def photograph_the_answer(dialog: QDialog) -> None:
    dialog.resize(1200, 720)
    wait(3000)  # The case is worked out once the dialog is open.
    photographed("give-up", QDialog.reject)(dialog)


def how_to_pictures(user: User, folder: Path) -> None:
    view = user.window.workbench.project_view
    user.menu("This week")
    photograph(view.below, "this-week")
    user.menu("Tasks")
    user.workspace.select([named(user, Element, "Move 2").id])
    user.menu("Let the timeline fill")
    user.menu("Fit the timeline")
    photograph(view.below, "timeline", 480)
    user.menu("Let the timeline fill")
    user.workspace.select([])
    photograph(user.page("People/People"), "table", 300)
    photograph(user.page("Furniture/FF&E register"), "register", 300)
    photograph(user.page("Space planning/Stack plan"), "stack", 230)
    photograph(user.page("Space planning/Dashboard"), "dashboard")
    photograph(user.page("Space planning/Attendance"), "attendance")
    user.page("Plan")
    user.menu("Choose team days", photographed("team-days", QDialog.reject))
    user.workspace.select([named(user, Floor, "Floor 3").id])
    user.menu("Can we give up", photograph_the_answer)
    QApplication.clipboard().setText(STAFF_LIST)
    user.menu("Paste a table", photographed("paste", QDialog.reject, (1180, 540)))
    user.menu("Find a colleague", photographed("colleague", QDialog.reject))


def floor_plan_pictures(user: User, folder: Path) -> None:
    plan = plans.generated_plan(first=101, areas=True)
    plan.words = [each for each in plan.words if each.text != "102"]
    pdf = plans.write_pdf(folder / "Generated plan.pdf", plan, notes=["Level 1, 1:100"])
    user.menu("Close project")
    rooms = photographed("rooms", size=(1200, 640))
    user.menu("Import", pick_file(pdf), pick_file(folder / "Own building.fmdesk"), rooms, QDialog.reject)
    user.menu("Fill with desks", over_form(user, {}, photographed("desks")))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        os.environ["FMDESK_HOME"], folder = name, Path(name)
        QLocale.setDefault(QLocale("en_GB"))
        application = QApplication(["fmdesk", "-platform", "offscreen"])
        prepare(application)
        window = loaded_window()
        window.resize(1366, 768)
        window.show()
        for make_pictures in (tutorial_pictures, no_show_pictures, how_to_pictures, floor_plan_pictures):
            path = folder / make_pictures.__name__ / "Sample office.fmdesk"
            path.parent.mkdir()
            Document.create(path, sample_project(NOW.date()))
            window.workbench.workspace.clock = lambda: NOW
            window.workbench.workspace.open(Document(path))
            make_pictures(User(window, None), folder)
        window.close()


if __name__ == "__main__":
    main()
