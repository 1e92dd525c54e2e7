"""The main job from end to end, in the real window."""

import sys
from datetime import date

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo

from fmdesk import api
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.seating.actors import Person
from fmdesk.ui.commands import file
from tests.support.building import write_building
from tests.support.office import march
from tests.support.pdf import page_sizes_mm, page_texts
from tests.support.user import User, click, fill, pick_file, press_ok

STAFF = "Staff Number\tFirst Name\tSurname\tDept\n1\tAnn\tLee\tFinance\n2\tBob\tRay\tFinance\n3\tZoë\tDahl\tSales\n"


def one(user, kind, field, value):
    (found,) = user.workspace.project.where(kind, field, value)
    return found


def seats(path, at=None):
    return {each["name"]: each["space"] for each in api.list_records(path, "people", at=at)}


def test_from_an_ifc_model_to_a_printed_schedule(window, qtbot, tmp_path):
    user, path, model = User(window, qtbot), tmp_path / "house.fmdesk", write_building(tmp_path / "house.ifc")
    with user.answering(pick_file(model), pick_file(path), fill()):
        window.workbench.welcome.cards[file.import_file].click()
    floors = window.workbench.project_view.plan.sidebar.floors
    assert [(item.text(0), item.text(1)) for item in floors.floor_items.values()] == [
        ("Level 1", "0/6"),
        ("Level 2", "0/6"),
    ]

    QGuiApplication.clipboard().setText(STAFF)
    user.menu("Paste a table", press_ok)
    ann, bob, zoe = (one(user, Person, "employee_id", each) for each in "123")
    assert len(window.workbench.project_view.plan.sidebar.unseated.model.ids) == 3

    assert user.workspace.recording
    assert user.drop_on([user.workspace.project.lookup(ann.department_id)], one(user, Space, "code", "101"))
    assert user.drop_on([zoe], one(user, Space, "code", "102-1"))
    today = {"Ann Lee": "101-1", "Bob Ray": "101-2", "Zoë Dahl": "102-1"}
    assert seats(path) == today
    assert user.timeline.model.ids == []

    user.menu("Go to date", fill({"Date": "13/03/2027"}))
    assert user.drop_on([ann], one(user, Space, "code", "102-1"), click("Swap"))
    upstairs = floors.visualItemRect(floors.floor_items[one(user, Floor, "name", "Level 2").id]).center()
    assert user.drop([bob], floors.viewport(), upstairs)
    planned = {"Ann Lee": "102-1", "Bob Ray": "201-1", "Zoë Dahl": "101-1"}
    assert (seats(path), seats(path, march(14, 9))) == (today, planned)
    assert [label(user.workspace.project, each) for each in user.timeline.model.ids] == ["Moves", "Move 1"]
    assert user.timeline.model.text(1, 2) == "Sat 13 Mar 2027 08:00"

    user.menu("Undo")
    assert seats(path, march(14, 9))["Bob Ray"] == "101-2"
    user.menu("Redo")
    before = set(user.workspace.project.records())
    user.menu("Close project")
    user.click(window.workbench.welcome.recent.viewport(), QPoint(20, 12))
    assert set(user.workspace.project.records()) == before
    assert len(user.workspace.project.table(Line)) == 3

    user.menu("Move schedule")
    reports = user.page("Reports")

    with user.answering(pick_file(tmp_path / "moves.pdf")):
        reports.pdf_button.click()
    text = " ".join(page_texts(tmp_path / "moves.pdf"))
    for line in (
        "Ann Lee Finance 101-1, Level 1 102-1, Level 1",
        "Bob Ray Finance 101-2, Level 1 201-1, Level 2",
        "Zoë Dahl",
    ):
        assert line in text
    assert "Sat 13 Mar 2027 08:00 to 17:00" in text


@pytest.fixture
def reports(user, office):
    office.drop("Ann", "2.02", on=date(2027, 3, 13))
    user.menu("Move schedule")
    return user.page("Reports")


@pytest.mark.skipif(sys.platform == "linux", reason="Qt's own print dialog can do without a printer")
def test_with_no_printer_the_user_is_told_so(user, reports):
    if QPrinterInfo.availablePrinterNames():
        pytest.skip("needs a computer with no printer")
    with user.answering(click("OK", saying="No printer is installed")):
        reports.print_button.click()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a printer and a print dialog to drive, which Wine lacks")
def test_the_print_dialog_prints_what_the_pdf_holds(user, reports, tmp_path):
    with user.answering(pick_file(tmp_path / "moves.pdf")):
        reports.pdf_button.click()

    def print_to_file(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.done(1)

    with user.answering(print_to_file):
        reports.print_button.click()
    assert page_texts(tmp_path / "printed.pdf") == page_texts(tmp_path / "moves.pdf")
    assert set(page_sizes_mm(tmp_path / "printed.pdf")) == {(297, 210)}


def test_from_a_pdf_and_a_csv_to_a_seated_floor(window, qtbot, tmp_path):
    writer = QPdfWriter(str(tmp_path / "plan.pdf"))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A5))
    with QPainter(writer) as painter:
        painter.drawRect(500, 500, 4000, 3000)
    del writer
    (tmp_path / "staff.csv").write_bytes("Staff list\n\nName;Room\nZoë Dahl;1.01\nBob Ray;1.02\n".encode("cp1252"))
    user, path = User(window, qtbot), tmp_path / "new.fmdesk"

    user.menu(
        "Import",
        pick_file(tmp_path / "plan.pdf"),
        pick_file(path),
        click("Trace", "No floor plan"),
        fill({"Floor": "Ground"}),
    )
    assert user.workspace.tool == "scale-underlay"
    left, _, right, _ = user.plan.content.layout.bounds
    user.drag(user.plan, user.pixel((left, -5)), user.pixel((right, -5)), fill({"Real distance": "20"}))
    left, _, right, top = user.plan.content.layout.bounds
    assert abs(right - left - 20) < 0.2

    assert user.workspace.tool == "room"
    user.drag(user.plan, user.pixel((left + 1, top - 1)), user.pixel((left + 7, top - 6)), fill({"Number": "1.01"}))
    user.drag(user.plan, user.pixel((left + 7, top - 1)), user.pixel((left + 11, top - 6)), fill())
    user.menu("Import", pick_file(tmp_path / "staff.csv"), press_ok)
    user.menu("Place desks")
    user.drag(user.plan, user.pixel((left + 1.5, top - 3)), user.pixel((left + 6.3, top - 3)))

    rooms = [each for each in api.list_records(path, "spaces") if each["kind"] == "room"]
    assert [(each["code"], each["floor"], each["capacity"]) for each in rooms] == [
        ("1.01", "Ground", 3),
        ("1.02", "Ground", None),
    ]
    assert abs(rooms[0]["area_m2"] - 30) < 1.5
    assert seats(path) == {"Zoë Dahl": "1.01-1", "Bob Ray": "1.02"}
