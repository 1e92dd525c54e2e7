"""What the import wizard starts with: the sheet, the kind of table and the columns."""

import pytest
import xlsxwriter
from PySide6.QtCore import QPoint

from fmdesk.exchange.tables.sheets import read_sheets
from fmdesk.ui import settings
from fmdesk.ui.importing.tables import TableWizard
from fmdesk.ui.widgets import prompts
from tests.support.user import pick_file, press_ok

NOTES, ROOMS = [["Run on the first of the month"]], [["Floor", "Room", "Area"], ["Floor 2", "2.09", 12]]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells)
    return pick_file(path)


@pytest.mark.parametrize("beside", [NOTES, ROOMS], ids=["notes", "rooms"])
def test_the_columns_of_a_list_are_shown_and_remembered_whatever_else_the_workbook_holds(
    user, office, tmp_path, beside
):
    headers = ["Ref", "Name", "Job", "In-office pattern"]

    def first(wizard):
        assert wizard.sheet.currentText() == "Staff"
        assert wizard.columns.isVisible()
        wizard.map_column("Ref", "Employee ID")
        press_ok(wizard)

    staff = [headers, ["E5", "Eve", "Buyer", "Mon/Tue"]]
    user.menu("Import", workbook(tmp_path / "march.xlsx", Notes=NOTES, Staff=staff), first)
    staff.append(["E6", "Fay", "Clerk", "3"])
    user.menu("Import", workbook(tmp_path / "april.xlsx", Other=beside, Staff=staff), press_ok)
    fay = office["Fay"]
    assert (fay.employee_id, fay.title, fay.days_per_week) == ("E6", "Clerk", 3)


def test_import_attendance_reads_a_file_as_attendance_though_its_headers_are_unknown(user, tmp_path):
    (tmp_path / "doors.csv").write_text("Stamp,Holder\n2027-02-01 08:40,E1\n2027-02-01 09:10,E2\n")

    def answer(wizard):
        assert wizard.kind.currentText() == "Attendance"
        wizard.map_column("Stamp", "Date")
        wizard.map_column("Holder", "Employee ID")
        assert wizard.results.rows[0][2].endswith("2 in")
        press_ok(wizard)

    user.menu("Import attendance", pick_file(tmp_path / "doors.csv"), answer)


def test_the_next_file_is_looked_for_in_the_folder_that_was_chosen(user, tmp_path):
    (folder := tmp_path / "workbooks").mkdir()
    with user.answering(pick_file(folder)):
        prompts.folder_to_use(user.window, "Folder")
    assert settings.recall("folder", "") == str(folder)


def test_the_columns_stay_put_when_one_is_taken_as_a_date(user, office, qtbot, tmp_path):
    (path := tmp_path / "staff.csv").write_text("Employee ID,Name,Kickoff\nE9,Jo,24/10/2026\n")
    qtbot.addWidget(wizard := TableWizard(user.workspace, read_sheets(path), path))
    with qtbot.waitExposed(wizard):
        wizard.show()
    before = wizard.columns.mapTo(wizard, QPoint())
    assert not wizard.date_order.isVisible()
    wizard.map_column("Kickoff", "Start Date")
    qtbot.wait(50)
    assert wizard.date_order.isVisible()
    assert wizard.columns.mapTo(wizard, QPoint()) == before
