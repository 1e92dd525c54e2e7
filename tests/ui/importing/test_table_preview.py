"""Accepting and declining the groups of a list in the import's preview."""

from datetime import date

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from tests.support.user import click, press_ok

LIST = (
    "Employee ID\tName\tDept\tDesk\nE1\tAnn\tLegal\t1.01\nE3\tCy\tLegal\t2.01-1\n"
    "E4\tDi\tSales\t\nE5\tEve\tSales\t2.01\n"
)


def tick(table, text):
    """Click the tick of the first row that has the text."""
    number = next(number for number, row in enumerate(table.rows) if any(text in cell for cell in row))
    box = table.visualRect(table.model().index(number, 0))
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(box.left() + 10, box.center().y()))
    QApplication.processEvents()


def test_groups_and_rows_are_ticked_and_the_import_is_one_undo_step(user, office, qtmodeltester):
    QGuiApplication.clipboard().setText(LIST)
    before = set(office.project.records())

    def answer(wizard):
        assert wizard.groups.rows[1:] == [
            ("Joiners", "1", "1 of 1"),
            ("Changed departments", "2", "2 of 2"),
            ("Disagreements about rooms", "1", "None: fmdesk keeps its own"),
            ("Not in the list: kept", "1", ""),
            ("Left alone", "1", ""),
        ]
        qtmodeltester.check(wizard.results.model())
        tick(wizard.results, "Cy: Sales → Legal")
        tick(wizard.groups, "Joiners")
        tick(wizard.groups, "Disagreements")
        assert [row[2] for row in wizard.groups.rows[1:4]] == ["0 of 1", "1 of 2", "1 of 1"]
        assert wizard.summary.text() == "2 to change, 1 not accepted, 1 left alone"
        press_ok(wizard)

    user.menu("Paste a table", answer)
    assert [office[name].department_id for name in ("Ann", "Cy")] == [office["Legal"].id, office["Sales"].id]
    assert office.where("Cy") == "2.01-1" and not any(
        getattr(each, "name", "") == "Eve" for each in office.project.records()
    )
    user.menu("Undo")
    assert set(office.project.records()) == before


def test_space_ticks_the_selected_rows(user):
    QGuiApplication.clipboard().setText(LIST)

    def answer(wizard):
        wizard.groups.selectRow(2)
        assert [row[2] for row in wizard.results.rows] == ["Ann: Finance → Legal", "Cy: Sales → Legal"]
        wizard.results.selectAll()
        QTest.keyClick(wizard.results, Qt.Key.Key_Space)
        QApplication.processEvents()
        assert wizard.groups.rows[2] == ("Changed departments", "2", "0 of 2")
        wizard.reject()

    user.menu("Paste a table", answer)


def test_many_leavers_need_an_explicit_yes(user, office):
    QGuiApplication.clipboard().setText(LIST)

    def answer(wizard):
        wizard.full_list.click()
        assert ("Leavers", "1", "1 of 1") in wizard.groups.rows
        button = wizard.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
        with user.answering(click("Go back", "lacks 1 of 4 people (25%)")):
            button.click()
        assert wizard.isVisible()
        with user.answering(click("They have all left")):
            button.click()

    user.menu("Paste a table", answer)
    assert office["Bob"].end_date == date(2027, 2, 28)
