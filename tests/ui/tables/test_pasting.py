"""Copying, cutting, pasting and filling blocks of cells."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtGui import QGuiApplication

from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person
from fmdesk.model.views import ColumnFilter
from fmdesk.ui.tables.cell_text import from_tabbed
from fmdesk.ui.tables.finding import FindDialog
from fmdesk.ui.tables.refusals import RefusalList
from tests.support.generated import comparable
from tests.support.office import march
from tests.support.tables import Table, press, write


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("a\tb\r\nc\td\r\n", [["a", "b"], ["c", "d"]]),
        ('"two\r\nlines"\t"say ""hi"""\r\n', [["two\nlines", 'say "hi"']]),
        ('"Big" desk\t24"\t"Main"\n', [['"Big" desk', '24"', '"Main"']]),
        ("a\n\n\n", [["a"], [""], [""]]),
        ("\tb\t", [["", "b", ""]]),
        ("'=1+1\t'tis", [["=1+1", "'tis"]]),
    ],
)
def test_text_as_excel_copies_it(text, rows):
    assert [[cell.text for cell in row] for row in from_tabbed(text)] == rows


def test_a_copy_has_plain_numbers_and_dates_that_every_locale_reads(register):
    register.select(1, "Tag", 2, register.purchased)
    press("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "A2\tLamp\t19.99\t2025-06-01\nA3\tDesk\t1200.50\t\n"
    press("Ctrl+Shift+C")
    assert QGuiApplication.clipboard().text().startswith("Tag\tName\tCost\t")


def test_a_block_is_one_undo_step_and_its_refused_cells_are_marked_and_explained(user, office, people):
    before = comparable(office.project)
    people.paste("007\tLegal\tFloor 9\nE4\tLegal\tFloor 1\n", 0, "Employee ID")
    assert people.texts("Employee ID") == ["007", "E2", "E3", "E4"]
    assert people.texts("Department") == ["Legal", "Legal", "Sales", "Sales"]
    assert people.model.refusals == {
        (office["Ann"].id, people.column("Floor")): "Floor is worked out, and cannot be typed.",
        (office["Bob"].id, people.column("Employee ID")): "Bob: someone else has the employee id E4.",
    }
    assert user.message.startswith("Changed 3 cells. Refused 2 cells")
    people.chips()["2 cells refused"].caption.click()
    assert [row[:2] for row in people.view.findChild(RefusalList).table.rows] == [
        ("Ann", "Floor"),
        ("Bob", "Employee ID"),
    ]
    user.menu("Undo")
    assert comparable(office.project) == before


def test_values_that_must_be_unique_can_swap_even_beside_a_refusal(people):
    people.paste("E2\nE1\nE4\n", 0, "Employee ID")
    assert people.texts("Employee ID") == ["E2", "E1", "E3", "E4"]


def test_a_smaller_block_is_repeated_over_the_selection(people):
    people.paste("x\ny\n", 0, "Title", 3, "Phone")
    assert people.texts("Title") == people.texts("Phone") == ["x", "y", "x", "y"]


def test_a_paste_follows_the_filter_the_groups_and_the_order_of_the_columns(office, people):
    people = Table(people.view, "Phone", "Name", "Title", "Department")
    people.model.change(group_by="Department", filters=(ColumnFilter(column="Name", values=("Ann",)),))
    people.paste("1\tBo\tb\n2\tCyd\tc\n", 1, "Phone")
    assert [(each.phone, each.title) for each in (office["Bo"], office["Cyd"])] == [("1", "b"), ("2", "c")]
    assert (office["Bo"].employee_id, office["Cyd"].employee_id) == ("E2", "E3")


def test_rows_beyond_the_last_become_records_and_an_unfit_one_is_listed(user, office, people):
    people.paste("Eve\t007\tLegal\t\t2.02\n\tE9\tSales\t\t\nFay\tE1\tLegal\t\t\n", 4, "Name")
    assert people.texts("Name")[4:] == ["Eve"]
    assert (office["Eve"].employee_id, office.where("Eve"), office["Eve"].department_id) == (
        "007",
        "2.02",
        office["Legal"].id,
    )
    assert [(row[0], row[-1]) for row in people.view.findChild(RefusalList).table.rows] == [
        ("2", "Unnamed person: it needs a name."),
        ("3", "Fay: someone else has the employee id E1."),
    ]
    office.document.undo()
    assert len(office.project.table(Person)) == 4


def test_tasks_are_pasted_with_their_durations_and_links(user, office):
    tasks = Table(user.timeline.table)
    QGuiApplication.clipboard().setText("Task\tPredecessors\tDuration\nPaint\t3\t2d\nStrip\t\t3d\n")
    press("Ctrl+V")
    assert tasks.texts("Task") == ["Moves", "Paint", "Strip"]
    assert office.dates("Paint") == (march(4, 8), march(5, 17))
    user.menu("Undo")
    assert tasks.texts("Task") == []


def test_a_table_with_its_headings_goes_to_the_import(user, people):
    with user.answering(lambda wizard: wizard.reject()):
        people.paste("Full Name\tDept\nEve\tLegal\n", 0, "Name")
    assert people.texts("Name")[0] == "Ann"


def test_copied_rows_are_pasted_as_new_ones(office, register):
    register.select(3, "Name", 3, "Cost")
    press("Ctrl+C", "Ctrl+Shift+V")
    assert (register.texts("Name")[-1], register.texts("Cost")[-1]) == ("Lamp", "30.00 USD")


@pytest.mark.parametrize("recording", [True, False])
def test_a_pasted_column_of_desks_swaps_people(user, office, people, recording):
    user.workspace.set_recording(recording)
    people.paste("1.01-2\n1.01-1\n", 0, "Space")
    assert people.texts("Space") == ["1.01-2", "1.01-1", "1.02", "2.01-1"]
    assert len(office.project.table(Line)) == (0 if recording else 2)


def test_nobody_is_pasted_on_to_a_desk_that_stays_taken(user, office, people):
    user.workspace.set_recording(True)
    people.paste("1.01-2\n2.01-1\n1.01-3\n", 0, "Space")
    assert people.texts("Space") == ["1.01-1", "1.01-2", "1.01-3", "2.01-1"]
    people.paste("2.01-2\n2.01-2\n", 0, "Space")
    assert people.texts("Space")[:2] == ["2.01-2", "1.01-2"]


def test_cut_cells_move_when_they_are_pasted_in_one_undo_step(user, office, people):
    people.select(0, "Employee ID", 1)
    press("Ctrl+X")
    assert people.texts("Employee ID") == ["E1", "E2", "E3", "E4"]
    people.select(1, "Employee ID")
    press("Ctrl+V")
    assert people.texts("Employee ID") == ["", "E1", "E2", "E4"]
    user.menu("Undo")
    assert people.texts("Employee ID") == ["E1", "E2", "E3", "E4"]


def test_a_cut_cell_is_not_emptied_if_its_new_place_refuses_it(user, office, register):
    register.select(0, "Name")
    press("Ctrl+X", "Right", "Ctrl+V")
    assert (office["A1"].name, office["A1"].cost) == ("Desk", 400)


def test_filling_down_keeps_the_digits_that_do_not_show(user, office):
    office.put(Space(code="X1", stated_area=12.3), Space(code="X2", stated_area=12.34), Space(code="X3"))
    rooms = Table(user.page("Spaces/Rooms").view)
    rooms.model.set_filter("x")
    rooms.select(1, "Area", 2)
    press("Ctrl+D")
    assert office["X3"].area == 12.34
    rooms.select(0, "Area", 2)
    press("Ctrl+D")
    assert [office[each].area for each in ("X2", "X3")] == [12.3, 12.3]


def test_ctrl_enter_fills_the_selection_and_ctrl_semicolon_enters_today(office, register):
    register.select(0, "Cost", 2)
    write("=3*5")
    press("Ctrl+Return")
    assert [office[f"A{n}"].cost for n in (1, 2, 3, 4)] == [15, 15, 15, 30]
    register.select(2, register.purchased)
    press("Ctrl+;")
    assert office["A3"].purchased == date(2027, 3, 1)


def test_find_goes_from_match_to_match_and_replace_is_one_undo_step(user, office, register):
    office.put(replace(office["A2"], name="Desk lamp"))
    register.select(0, "Tag")
    press("Ctrl+H")
    dialog = register.view.findChild(FindDialog)
    dialog.text.setText("desk")
    rows = []
    for _ in range(4):
        dialog.buttons["Find next"].click()
        rows.append(register.view.currentIndex().row())
    assert rows == [0, 1, 2, 0]
    dialog.replacement.setText(r"Table \1")
    dialog.buttons["Replace all"].click()
    assert register.texts("Name") == [r"Table \1", r"Table \1 lamp", r"Table \1", "Lamp", "Chair"]
    user.menu("Undo")
    dialog.whole_cell.setChecked(True)
    register.select(1, "Name", 3)
    dialog.buttons["Replace all"].click()
    assert register.texts("Name") == ["Desk", "Desk lamp", r"Table \1", "Lamp", "Chair"]


def test_several_edits_are_undone_half_way_and_the_rest_is_there_after_reopening(user, office, register):
    register.paste("1\n2\n", 0, "Cost")
    register.paste("Sofa\n", 0, "Name", 1)
    press("Ctrl+Z")
    office.reopen()
    assert [(office[each].name, office[each].cost) for each in ("A1", "A2")] == [("Desk", 1), ("Lamp", Decimal(2))]
