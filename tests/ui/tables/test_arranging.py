"""Filters, sorting, groups, totals, columns, views and output, through the keys and menus."""

from dataclasses import replace

import pytest
import python_calamine
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmdesk import api
from fmdesk.document import Document
from fmdesk.edits.erasure import erase_people
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.properties import CUSTOM_SET, Property, with_property
from fmdesk.model.views import ColumnFilter, NamedView
from fmdesk.ui.tables.pane import TablePane
from fmdesk.ui.tables.specs import PEOPLE
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets.lists import TextTable
from tests.support.pdf import page_texts
from tests.support.tables import Table, press, write
from tests.support.user import LEFT, NO_KEYS, fill, pick_file


@pytest.mark.parametrize(
    ("words", "codes"),
    [
        ("floor 2", ["2.00", "2.01", "2.02"]),
        ("Floor:2 office", ["2.02"]),
        ("floor 12", ["X"]),
        ("floor 3", []),
        ("capacity 2", ["1.02", "2.02"]),
        ("building hq floor 1", ["1.00", "1.01", "1.02"]),
        ('name "open plan"', ["1.01", "2.01"]),
        ("quiet area 7", ["X"]),
    ],
)
def test_words_that_name_a_column_bind_to_it(user, office, words, codes):
    office.put(Space(code="X", name="Quiet area 7", floor_id=office.put(Floor(name="Floor 12")).id))
    pane = user.page("Spaces/Rooms")
    pane.filter.setText(words)
    assert [office.project.lookup(each).code for each in pane.model.ids] == codes


def open_filter(table, title):
    table.select(0, title)
    press("Alt+Down")
    return QApplication.activePopupWidget()


def test_values_are_ticked_from_the_keyboard_and_a_chip_takes_the_filter_away(register):
    popup = open_filter(register, "Name")
    assert popup.ticks.texts == ["Chair", "Desk", "Lamp"]
    press("Tab", "Space", "Down", "Space", "Down", "Down", "Space", "Return")
    assert register.texts("Tag") == ["A2", "A4", "C1"]
    popup = open_filter(register, "Cost")
    assert popup.ticks.texts == ["", "19.99 EUR", "30.00 USD"]
    press("Tab", "Tab", "Down", "Space", "Return")
    assert list(register.chips()) == ["Name: Chair and Lamp", "Cost: not (Blanks)"]
    register.chips()["Name: Chair and Lamp"].cross.click()
    assert register.texts("Tag") == ["A1", "A2", "A3", "A4"]


def test_text_and_ranges_of_numbers_and_dates(register):
    open_filter(register, "Cost")
    write("30")
    press("Tab")
    write("lots")
    press("Return")
    assert "is not a number" in QApplication.activePopupWidget().error.text()
    press("Ctrl+A")
    write("2x200")
    press("Return")
    assert register.texts("Tag") == ["A1", "A4"]
    open_filter(register, register.purchased)
    write("1/2/2024")
    press("Return")
    open_filter(register, "Name")
    write("AM")
    press("Return")
    assert register.texts("Tag") == ["A4"]
    assert list(register.chips()) == [
        "Cost: 30 to 400",
        f"{register.purchased}: from 1 Feb 2024",
        "Name: contains “AM”",
    ]


def click_heading(table, title, keys=NO_KEYS, from_right=40):
    header = table.view.horizontalHeader()
    box = header.section_box(table.column(title))
    QTest.mouseClick(header.viewport(), LEFT, keys, QPoint(box.right() - from_right, box.center().y()))


def test_clicks_on_headings_sort_by_several_columns_with_blanks_last(register):
    click_heading(register, "Cost")
    click_heading(register, "Cost")
    assert register.texts("Tag") == ["A3", "A1", "A4", "A2", "C1"]
    click_heading(register, "Name")
    for _ in range(2):
        click_heading(register, "Cost", Qt.KeyboardModifier.ShiftModifier)
    assert register.texts("Tag") == ["C1", "A3", "A1", "A4", "A2"]
    assert list(register.chips()) == ["Sorted by Name, then Cost ↓"]
    click_heading(register, "Tag", from_right=8)
    assert QApplication.activePopupWidget().ticks.texts[0] == "A1"
    press("Esc")


def test_groups_count_and_add_up_each_currency_by_itself_and_fold(office, register):
    register.menu("Name", "This column", "Group by Name")
    press("Alt+=")
    assert register.texts("Cost") == [
        *("Chair (1)", ""),
        *("Desk (2)", "400.00 EUR", "1,200.50 EUR"),
        *("Lamp (2)", "19.99 EUR", "30.00 USD"),
    ]
    cost, last = register.column("Cost"), register.model.rowCount() - 1
    assert [register.model.text(row, cost) for row in (2, 5, last)] == [
        "1,600.50 EUR",
        "19.99 EUR; 30.00 USD",
        "1,620.49 EUR; 30.00 USD",
    ]
    register.select(2, "Tag")
    press("Space")
    office.put(replace(office["A2"], name="Desk"))
    assert register.texts("Tag") == ["Chair (1)", "C1", "Desk (3)", "Lamp (1)", "A4"]


def test_the_status_bar_adds_up_the_selection(user, qtbot, register):
    status = user.window.workbench.status
    register.select(0, "Cost")
    press("Shift+Down", "Shift+Down")
    qtbot.waitUntil(lambda: status.text().split("     ") == ["3 cells", "Sum: 1,620.49 EUR", "Average: 540.16 EUR"])
    press("Ctrl+Shift+Down")
    qtbot.waitUntil(lambda: status.text().endswith("Sum: 1,620.49 EUR; 30.00 USD"))


def test_ctrl_and_an_arrow_go_to_the_edges_of_the_filled_cells(register):
    register.select(0, register.purchased)
    rows = []
    for key in ("Ctrl+Down", "Ctrl+Down", "Ctrl+Down", "Ctrl+Home", "Ctrl+End"):
        press(key)
        rows.append(register.view.currentIndex().row())
    assert rows == [1, 3, 4, 0, 4]


def test_a_frozen_column_stays_in_sight_and_takes_its_own_clicks(user, register):
    view = register.view
    for column in view.shown_columns():
        view.setColumnWidth(column, 400)
    register.menu("Tag", "This column", "Freeze up to Tag")
    register.select(0, "Space")
    assert view.horizontalOffset() > 400
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, QPoint(200, 30))
    assert view.selected_cells() == {register.column("Tag"): [1]}
    press("Right")
    assert view.visualRect(view.currentIndex()).left() == 400


def test_a_view_is_kept_in_the_project_with_its_custom_columns(user, office, people, tmp_path):
    lockers = with_property((), CUSTOM_SET, Property(name="Lockers", value=3, measure="IfcInteger"))
    office.put(replace(office["Cy"], properties=lockers))
    people.menu("Name", "Table", "Columns", "Properties", "Custom fields", "Lockers")
    people.menu("Lockers", "This column", "Move left")
    people.menu("Phone", "This column", "Hide Phone")
    people.menu("Name", "This column", "Freeze up to Name")
    people.model.change(words="sales", group_by="Floor", totals=True)
    with user.answering(fill({"Name": "Sales by floor"})):
        people.menu("Name", "Table", "View", "Save this view…")
    wanted = people.titles(), people.texts("Lockers")
    assert wanted[1] == ["Floor 1 (1)", "3", "Floor 2 (1)", ""]
    user.menu("Undo")
    assert not office.project.table(NamedView)
    user.menu("Redo")
    api.export(office.path, tmp_path / "out.ifc")
    api.import_file(tmp_path / "colleague.fmdesk", tmp_path / "out.ifc")

    user.workspace.open(Document(tmp_path / "colleague.fmdesk"))
    (tmp_path / "home" / "settings.ini").write_text("")
    (pane := TablePane(user.workspace, PEOPLE)).show()
    again = Table(pane.view)
    assert "Lockers" not in again.titles()
    again.menu("Name", "Table", "View", "Sales by floor")
    assert ((again.titles(), again.texts("Lockers")), pane.filter.text(), pane.view.frozen) == (wanted, "sales", 1)


def test_erasing_a_person_takes_their_name_out_of_views(user, office, people):
    office.put(replace(office["Ann"], name="Ann Lee"))
    people.model.set_column_filter(ColumnFilter(column="Name", values=("Ann Lee", "Bob"), only_those=True))
    with user.answering(fill({"Name": "Two"})):
        people.menu("Name", "Table", "View", "Save this view…")
    office.apply(erase_people(office.project, [office["Ann Lee"]], anonymise=False))
    assert office["Two"].criteria.filters[0].values == ("[erased]", "Bob")


def test_what_is_shown_is_exported_and_printed(user, office, register, tmp_path):
    office.put(replace(office["A1"], tag="007"), replace(office["A3"], tag="=1+1"))
    register = Table(register.view, "Tag", "Cost", "Name")
    register.model.change(words="eur", group_by="Name", totals=True)
    register.view.grid.toggle_group(3)
    for name in ("out.xlsx", "out.csv", "out.pdf"):
        with user.answering(pick_file(tmp_path / name)):
            register.menu("Tag", "Table", "Export", "Export what is shown…")
    assert python_calamine.CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python() == [
        ["Tag", "Cost", "Name"],
        ["Desk (2)", 1600.5, ""],
        ["007", 400, "Desk"],
        ["=1+1", 1200.5, "Desk"],
        ["Lamp (1)", 19.99, ""],
        ["Total (3)", 1620.49, ""],
    ]
    lines = (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()
    assert (lines[0], lines[3]) == ("Tag,Cost (EUR),Name", "'=1+1,1200.5,Desk")
    text = " ".join(page_texts(tmp_path / "out.pdf"))
    assert "Filtered by “eur”" in text
    assert "Desk (2) 1,600.50 EUR 007 400.00 EUR Desk =1+1 1,200.50 EUR Desk Lamp (1) 19.99 EUR Total (3)" in text


def test_a_table_of_texts_sorts_and_adds_up_its_numbers_and_knows_its_rows(user):
    view = TextTable(("Room", 80), ("Day", 120, Holds.DATE), ("Cost", 90, Holds.AMOUNT))
    view.setParent(user.window)
    view.fill([("1.10", "Fri 2 Apr 2027", "1,000.00 EUR"), ("1.9", "Mon 1 Mar 2027", "900.50 EUR")])
    for column in range(3):
        view.grid.sort(column)
        assert [view.source_row(row) for row in range(2)] == [1, 0]
    view.grid.change(totals=True)
    assert [view.grid.text(2, column) for column in range(3)] == ["", "", "1,900.50 EUR"]


def test_the_tasks_are_filtered_and_grouped_beside_their_bars(user, office):
    office.task("Paint", 2), office.task("Pack", 2), office.task("Clean")
    tasks = Table(user.timeline.table)
    tasks.model.change(group_by="Duration", filters=(ColumnFilter(column="Task", text="pa"),))
    assert tasks.texts("Task") == ["2d (2)", "Paint", "Pack"]
    canvas = user.timeline.canvas
    canvas.repaint()
    assert canvas.row_at(canvas.middle_of(office["Pack"].id)) == office["Pack"]
