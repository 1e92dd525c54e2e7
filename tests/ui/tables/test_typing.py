"""Typing and editing store only what was meant."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Status
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.plans.spaces import Building, Space
from fmdesk.model.seating.actors import Person
from fmdesk.ui.fields.editors import Picker
from fmdesk.ui.fields.kinds import AREA, COUNT, LENGTH, MONEY, Number
from tests.support.office import march
from tests.support.tables import Table, choose, press, write
from tests.support.user import LEFT, NO_KEYS, click, fill

PERCENT = Number(unit="%", most=100)


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (MONEY, "=2*210", 420),
        (MONEY, "2x150", 300),
        (MONEY, "2 × 150.25 EUR", Decimal("300.5")),
        (MONEY, "€1,200+34", 1234),
        (MONEY, "=(100-10)/4", Decimal("22.5")),
        (MONEY, "=10/3", Decimal("3.33")),
        (MONEY, "=0.1+0.2", Decimal("0.3")),
        (MONEY, "1 200", 1200),
        (COUNT, "=2+3*4", 14),
        (COUNT, "=1/3*3", 1),
        (AREA, "3x4.5 m2", 13.5),
        (AREA, "100 sq ft", 9.290304),
        (LENGTH, "2*45cm", 0.9),
        (LENGTH, "-3", -3),
        (PERCENT, "50%", 50),
    ],
)
def test_a_sum_is_worked_out_and_a_unit_that_fits_is_taken(user, kind, text, value):
    assert kind.parse(user.workspace, user.workspace.project, text) == value


def test_the_rest_is_refused(user):
    texts = (
        "2x",
        "2 chairs",
        "12 pcs",
        "10-12",
        "3/4",
        "=1/0",
        "=2**3",
        "=2(3)",
        "2k",
        "1.2.3",
        "=A1",
        "5 5",
        "2m x 3m",
    )
    cases = [(kind, text) for kind in (MONEY, COUNT, AREA, LENGTH) for text in texts]
    cases += [(MONEY, "5 USD"), (MONEY, "5 m²"), (AREA, "5 m"), (AREA, "5 m*2"), (COUNT, "=5/2"), (COUNT, "5%")]
    accepted = []
    for kind, text in cases:
        try:
            accepted.append((text, kind.parse(user.workspace, user.workspace.project, text)))
        except Refused:
            continue
    assert accepted == []


def test_sums_take_the_decimal_comma(user):
    QLocale.setDefault(QLocale("de_DE"))
    assert MONEY.parse(user.workspace, user.workspace.project, "=2*1.250,5") == 2501


def test_a_refused_text_keeps_its_cell_open_until_it_is_mended(user, office, register):
    register.select(0, "Cost")
    write("2x15o")
    press("Return", "Tab", "Down")
    QTest.mouseClick(register.view.viewport(), LEFT, NO_KEYS, register.point(2, "Name"))
    editor = QApplication.focusWidget()
    assert (editor.text(), office["A1"].cost, register.view.currentIndex().row()) == ("2x15o", 400, 0)
    assert user.message == "“2x15o” is not an amount of money."
    press("End", "Backspace")
    write("0")
    press("Return")
    assert (office["A1"].cost, register.view.currentIndex().row()) == (300, 1)
    write("nonsense")
    press("Return", "Esc")
    assert (QApplication.focusWidget(), office["A2"].cost) == (register.view, Decimal("19.99"))


def test_a_cost_keeps_its_currency_unless_another_is_typed(user, office, register):
    user.type_in(register.view, office["A4"], "Cost", "35")
    user.type_in(register.view, office["A1"], "Cost", "£1,000")
    assert register.texts("Cost") == ["1,000.00 GBP", "19.99 EUR", "1,200.50 EUR", "35.00 USD", ""]


def test_the_inspector_keeps_a_refused_field_open_and_delete_only_clears_it(user, office):
    inspector = user.window.workbench.project_view.inspector
    user.workspace.select([office["1.02"].id])
    row = [getattr(each, "title", None) for each in inspector.model.lines].index("Capacity")
    inspector.view.setFocus()
    inspector.view.setCurrentIndex(inspector.model.index(row, 1))
    write("two")
    press("Return")
    assert isinstance(QApplication.focusWidget(), QLineEdit)
    press("Esc", "Del")
    assert office["1.02"].capacity is None


def test_tab_enter_and_the_arrows_move_on_as_in_excel(office, people):
    people.select(0, "Title")
    for text, key in (("Chief", "Tab"), ("01", "Return"), ("Clerk", "Right"), ("02", "Down"), ("03", "Alt+Return")):
        write(text)
        press(key)
    write("04")
    press("Return")
    assert [(office[each].title, office[each].phone) for each in ("Ann", "Bob", "Cy")] == [
        ("Chief", "01"),
        ("Clerk", "02"),
        ("", "03\n04"),
    ]


def test_an_edited_row_stays_in_place_until_the_table_is_sorted_again(people):
    people.select(0, "Name")
    write("Zoe")
    press("Return")
    assert (people.texts("Name"), people.view.currentIndex().row()) == (["Zoe", "Bob", "Cy", "Di"], 1)
    press("Shift+F5")
    assert (people.texts("Name"), people.view.currentIndex().row()) == (["Bob", "Cy", "Di", "Zoe"], 0)


def test_typing_in_the_last_row_adds_a_record(user, office, people):
    people.select(4, "Name")
    write("Abe")
    press("Tab")
    write("007")
    press("Return")
    assert (office["Abe"].employee_id, people.texts("Name")[-1], people.view.currentIndex().row()) == ("007", "Abe", 5)


@pytest.fixture
def crews(office):
    office.put(movers := Resource(name="Movers"), it := Resource(name="IT"), Resource(name="Lift"))
    first, second = office.task("First"), office.task("Second")
    office.put(
        Demand(task_id=first.task_id, resource_id=movers.id, units=4),
        Demand(task_id=second.task_id, resource_id=it.id, units=2),
    )

    def needs():
        found = (office.project.where(Demand, "task_id", each.task_id) for each in (first, second))
        return [{office.project.lookup(each.resource_id).name: each.units for each in own} for own in found]

    return needs


def test_assigning_a_crew_to_several_tasks_keeps_the_crews_that_they_had(user, office, crews):
    user.workspace.select([office["First"].id, office["Second"].id])
    user.menu("Assign resources", fill({"Lift": "1"}))
    assert crews() == [{"Movers": 4, "Lift": 1}, {"IT": 2, "Lift": 1}]
    user.menu("Assign resources", fill({"Lift": "0", "IT": "3"}))
    assert crews() == [{"Movers": 4, "IT": 3}, {"IT": 3}]


def test_the_inspector_adds_to_and_takes_from_lists_that_differ(user, office, crews):
    user.workspace.select([office["First"].id, office["Second"].id])
    user.inspect("Resources", "Lift; Movers × 1")
    assert crews() == [{"Movers": 1, "Lift": 1}, {"IT": 2, "Lift": 1, "Movers": 1}]
    user.inspect("Resources", "Movers × 1")
    assert crews() == [{"Movers": 1}, {"IT": 2, "Movers": 1}]


def test_the_list_of_crews_keeps_one_that_has_a_number(window):
    assert Picker(window, ["Lift", "Movers"], ["Movers × 4"]).names() == ["Movers × 4"]


def test_a_right_click_acts_on_the_row_under_the_pointer(user, office, register):
    register.select(0, "Tag", 1)
    register.right_click(1, "Tag").close()
    assert user.workspace.selection == (office["A1"].id, office["A2"].id)
    choose(register.right_click(3, "Name"), "Delete")
    assert sorted(each.tag for each in office.project.all(Item)) == ["A1", "A2", "A3", "C1"]


def test_a_right_click_on_a_floor_selects_it(user, office):
    floors = user.window.workbench.project_view.plan.sidebar.floors
    user.workspace.select([office["Ann"].id])
    at = floors.visualItemRect(floors.floor_items[office["Floor 2"].id]).center()
    QTest.mouseClick(floors.viewport(), Qt.MouseButton.RightButton, NO_KEYS, at)
    assert user.workspace.selection == (office["Floor 2"].id,)


def test_delete_clears_cells_and_deletes_only_whole_rows(user, office, people):
    people.select(0, "Employee ID", 1, "Floor")
    press("Del")
    assert [(each.employee_id, each.department_id) for each in (office["Ann"], office["Bob"])] == [("", None)] * 2
    people.select(3, "Name")
    press("Del")
    assert "it needs a name" in user.message and len(office.project.table(Person)) == 4
    with user.answering(click("Delete")):
        press("Shift+Space", "Del")
    assert people.texts("Name") == ["Ann", "Bob", "Cy"]


def test_delete_spares_selected_rows_that_the_filter_hides(user, office, register):
    press("Ctrl+A")
    register.model.set_filter("lamp")
    press("Del")
    assert sorted(each.tag for each in office.project.all(Item)) == ["A1", "A3", "C1"]


def test_undo_reaches_the_project_from_an_empty_filter_box(user, office):
    pane = user.page("People/People")
    user.type_in(pane.view, office["Ann"], "Title", "Chief")
    pane.filter.setFocus()
    write("a")
    press("Ctrl+Z")
    assert (pane.filter.text(), office["Ann"].title) == ("", "Chief")
    press("Ctrl+Z")
    assert office["Ann"].title == ""


def test_ctrl_d_fills_down_and_marks_nothing_done(user, office):
    office.task("Move", on=march(5))
    lines = [office.line("Move", "Ann", "2.02", crates=7), office.line("Move", "Bob", "2.02")]
    moves = Table(user.page("Schedule/Move orders").table.view)
    moves.select(1, "Crates")
    press("Ctrl+D")
    assert [(line.crates, line.status) for line in map(office.project.lookup, (each.id for each in lines))] == [
        (7, lines[0].status)
    ] * 2
    assert lines[0].status is not Status.COMPLETED


def test_two_rooms_on_a_floor_cannot_be_given_one_number(user, office):
    rooms = Table(user.page("Spaces/Rooms").view)
    title = rooms.titles()[0]
    user.type_in(rooms.view, office["1.02"], title, "1.01")
    assert user.message == "1.01: another room on Floor 1 has the number 1.01."
    user.type_in(rooms.view, office["2.02"], title, "1.01")
    assert len(office.project.where(Space, "code", "1.01")) == 2


def test_imported_rooms_with_one_number_are_kept_and_listed_as_a_problem(office):
    office.problems()
    office.apply(Change("Import", ((office["1.02"], twin := replace(office["1.02"], code="1.01")),), imported=True))
    (problem,) = office.problems()
    assert problem.message.startswith("1.01: another room on Floor 1 has the number 1.01.")
    office.put(replace(office.project.lookup(twin.id), code="1.03"))
    assert office.problems() == []


def test_a_room_number_that_is_used_twice_names_its_building_where_there_are_several(office):
    office.put(Building(name="Annex"))
    office.apply(Change("Import", ((office["1.02"], replace(office["1.02"], code="1.01")),), imported=True))
    (problem,) = office.problems()
    building = office.project.get(Building, office["Floor 1"].building_id)
    assert f"another room on {building.name}, Floor 1 has the number 1.01" in problem.message
