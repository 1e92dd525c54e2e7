import gc
import sys

import pytest
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from fmdesk.document import Document
from fmdesk.errors import Cancelled
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.ui.fields.kinds import AREA, LENGTH
from fmdesk.ui.shell.application import catch_errors
from fmdesk.ui.shell.collector import destroy_window
from fmdesk.ui.shell.window import loaded_window
from fmdesk.ui.tables.model import EditableModel
from fmdesk.ui.widgets.forms import Form, Question
from fmdesk.ui.widgets.jobs import JobDialog, run_job
from fmdesk.ui.widgets.tabs import LazyTabs
from tests.support.office import NOW
from tests.support.user import User, click, pick_file, press_ok


def visit_every_tab(tabs):
    for number in range(tabs.bar.count()):
        tabs.bar.setCurrentIndex(number)
        page = tabs.page(tabs.current_id)
        QGuiApplication.processEvents()
        own = [page] if isinstance(page, LazyTabs) else []
        for inner in own + page.findChildren(LazyTabs):
            visit_every_tab(inner)
        assert not page.grab().isNull()


def test_every_model_passes_qts_tester(user, office, qtmodeltester):
    office.drop("Ann", "2.02", on=user.workspace.cursor.date())
    user.workspace.select([office["Ann"].id])
    visit_every_tab(user.window.workbench.project_view.pages)
    models = [*user.window.findChildren(EditableModel), user.window.workbench.project_view.problems.model]
    assert len(models) > 12
    for model in models:
        qtmodeltester.check(model)


@pytest.mark.parametrize("opener", ["Open the sample", "New project"])
def test_every_tab_fits_a_small_screen_in_the_dark_theme(window, qtbot, tmp_path, opener):
    user = User(window, qtbot)
    answers = [pick_file(tmp_path / "new.fmdesk")] if opener == "New project" else []
    user.menu(opener, *answers)
    user.menu("Dark")
    visit_every_tab(window.workbench.project_view.pages)
    assert (window.width(), window.height()) == (1366, 768)


def test_a_table_sorts_naturally_filters_and_shares_its_selection(user, office):
    office.put(*(Space(code=code) for code in ("X10", "X2", "X1")))
    table = user.page("Spaces/Rooms")
    table.filter.setText("x")
    assert [table.model.text(row, 0) for row in range(table.model.shown_count)] == ["X1", "X2", "X10"]
    table.view.selectRow(1)
    table.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert (user.workspace.selection, table.view.selected_rows()) == ((office["X2"].id,), [1])
    assert table.model.text(0, 0) == "X10"


def test_a_cell_is_edited_in_place_and_a_bad_value_is_refused(user, office):
    table = user.page("People/People").view
    user.type_in(table, office["Ann"], "Department", "Legal")
    assert office["Ann"].department_id == office["Legal"].id
    user.type_in(table, office["Ann"], "Employee ID", "E2")
    assert "someone else has the employee id E2" in user.message
    assert office["Ann"].employee_id == "E1"


def test_enter_goes_down_a_row(user, office):
    table = user.page("People/People").view
    table.setCurrentIndex(table.model().index(0, [each.title for each in table.model().fields].index("Title")))
    for title in ("Chief", "Clerk"):
        table.edit(table.currentIndex())
        editor = table.indexWidget(table.currentIndex())
        QTest.keyClicks(editor, title)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QGuiApplication.processEvents()
    assert (office["Ann"].title, office["Bob"].title) == ("Chief", "Clerk")


def test_opening_a_table_keeps_the_selection(user, office):
    user.workspace.select([office["Bob"].id])
    assert user.page("People/People").view.selected_rows() == [1]


def test_the_inspector_edits_many_at_once_in_square_feet(user, office):
    office.put(Space(code="A"), Space(code="B"))
    user.menu("Feet and")
    user.workspace.select([office["A"].id, office["B"].id])
    user.inspect("Area", "100")
    assert [office[each].area for each in "AB"] == pytest.approx([9.290304] * 2)
    user.menu("Undo")
    assert office["B"].area is None


def test_a_pasted_area_with_no_unit_is_in_the_unit_that_the_window_shows(user, office):
    user.menu("Feet and")
    QApplication.clipboard().setText("Room number\tFloor\tArea\nA\t1\t100\nB\t1\t12 m²\n")
    user.menu("Paste a table", press_ok)
    assert [office[each].area for each in "AB"] == pytest.approx([9.290304, 12])


def test_a_form_in_feet_rounds_what_was_metric_and_keeps_it_unless_it_is_retyped(user):
    def read(form):
        assert [each.text() for each in form.editors.values()] == ["3.28", "107.6", "2.125"]
        form.editors["Typed"].setText("10")
        form.accept()

    user.menu("Feet and")
    questions = [Question("Aisle", LENGTH, 1.0), Question("Room", AREA, 10.0), Question("Typed", LENGTH, 0.6477)]
    read(form := Form(user.workspace, "Sizes", "", questions, "OK", lambda _, *values: values))
    assert form.outcome == (1.0, 10.0, 3.048)


@pytest.mark.parametrize("is_scenario", [False, True])
def test_a_project_opens_on_the_floor_and_live_schedule_that_it_was_left_at(user, office, is_scenario):
    workspace = user.workspace
    office.put(
        first := Schedule(name="A", start=NOW, position=-1), last := Schedule(name="Z", start=NOW, scenario=is_scenario)
    )
    upstairs = office["2.01"].floor_id
    assert workspace.floor_id != upstairs
    workspace.set_schedule(last.id)
    workspace.show_floor(upstairs)
    workspace.open(None)
    workspace.open(Document(office.document.path))
    assert (workspace.schedule_id, workspace.floor_id) == (first.id if is_scenario else last.id, upstairs)


def test_users_text_stays_text(user, office):
    office.put(Person(name="<b>x</b>"), Person(name="=1+1"))
    table = user.page("People/People")
    user.workspace.select([office["<b>x</b>"].id])
    (title,) = [each for each in user.window.findChildren(QLabel) if each.text() == "<b>x</b>"]
    assert title.textFormat() == Qt.TextFormat.PlainText
    user.workspace.select([office["=1+1"].id])
    QTest.keyClick(table.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text().startswith("'=1+1\t")


def test_a_table_is_exported_as_it_is_filtered(user, tmp_path):
    table = user.page("People/People")
    table.filter.setText("finance")
    with user.answering(pick_file(tmp_path / "out.csv")):
        table.export()
    assert [line.split(",")[1] for line in (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()] == [
        "Name",
        "Ann",
        "Bob",
    ]


def test_the_wizard_names_bad_rows_and_remembers_the_mapping(user, office):
    QGuiApplication.clipboard().setText("Name\tDept\tPlatz\nEve\tLegal\t2.02\nFay\tLegal\t9.99\n")

    def first(wizard):
        wizard.map_column("Platz", "Space")
        assert wizard.results.rows[0][:2] == ("3", "Bad row")
        assert "no space “9.99”" in wizard.results.rows[0][2]
        assert [row[2] for row in wizard.results.rows[2:]] == ["Ann", "Bob", "Cy", "Di"]
        wizard.skip_bad.setChecked(True)
        press_ok(wizard)

    def second(wizard):
        assert wizard.summary.text() == "1 left alone, 1 bad"
        wizard.reject()

    user.menu("Paste a table", first)
    assert office.where("Eve") == "2.02"
    user.menu("Paste a table", second)


def test_a_bad_file_is_named_and_changes_nothing(user, office, tmp_path):
    (tmp_path / "bad.ifc").write_text("hello")
    user.menu("Import", pick_file(tmp_path / "bad.ifc"), click("OK", saying="bad.ifc is not an IFC file"))
    user.menu("Open", pick_file(tmp_path / "bad.ifc"), click("OK", saying="not an fmdesk project"))
    assert (user.workspace.document, office.document.undo_name) == (office.document, None)


def test_deleting_says_what_goes_with_it(user, office):
    user.workspace.select([office["1.01"].id])
    user.menu("Delete", click("Delete", saying="Ann, Bob and Chair C1 will have no place"))
    assert office.where("Ann") is None
    user.menu("Undo")
    assert office.where("Ann") == "1.01-1"


def test_a_long_job_can_be_cancelled(window, qtbot):
    def endless(progress):
        while True:
            progress(0.5, "Working")

    from PySide6.QtCore import QTimer

    QTimer.singleShot(0, lambda: window.findChild(JobDialog).reject())
    with pytest.raises(Cancelled):
        run_job(window, "Test", endless)


def test_an_unexpected_error_is_logged_and_shown(user, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    catch_errors(user.window)
    with user.answering(click("OK", saying="fmdesk.log")):
        sys.excepthook(KeyError, KeyError("lost"), None)
    assert "KeyError: 'lost'" in (tmp_path / "home" / "fmdesk.log").read_text()


def test_python_collects_nothing_by_itself_until_the_window_is_wholly_gone(qapp):
    window, was_collecting = loaded_window(), []
    QObject(window).destroyed.connect(lambda: was_collecting.append(gc.isenabled()))
    destroy_window(window)
    assert (was_collecting, gc.isenabled()) == ([False], True)
