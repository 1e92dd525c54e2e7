"""Every pane and dialog, on the sample: its controls have names, Tab gets through them, and it fits a small screen."""

import re
from pathlib import Path

import ezdxf
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QToolBar,
    QWidget,
)

from fmdesk import ui
from fmdesk.edits.fields import add
from fmdesk.exchange.seat_choices.writer import write_workbooks
from fmdesk.model.furniture.items import Inventory, Item, Standard
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Checklist
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceUse
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.desks.finding import Finds, FoundDesk
from fmdesk.ui.commands import file
from fmdesk.ui.commands.command import actions_of
from fmdesk.ui.commands.menus import MENUS
from fmdesk.ui.desks.found import FoundDesks
from fmdesk.ui.fields.editors import Picker
from fmdesk.ui.page_ids import SidebarListId
from fmdesk.ui.tables.finding import FindDialog
from fmdesk.ui.tables.refusals import RefusalList, list_marked_cells
from fmdesk.ui.widgets.jobs import JobDialog
from fmdesk.ui.widgets.tabs import LazyTabs
from tests.support.plans import generated_plan, write_dxf, write_pdf
from tests.support.tables import Table, press
from tests.support.user import User, click, fill, pick_file, press_ok, tab_captions
from tests.ui.shell.test_menus import commands_in

SMALL_SCREEN = 1350, 700  # 1366 x 768, less a frame and a task bar.


@pytest.fixture
def sample(window, qtbot, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: True)
    user = User(window, qtbot)
    user.run(file.open_sample)
    return user


def controls(holder):
    """Yield the widgets that take the keyboard or a click, without the inner parts of Qt's own controls."""
    for each in holder.findChildren(QWidget):
        inner = isinstance(each.parent(), QComboBox | QAbstractSpinBox | QLineEdit) or each.objectName()[:3] == "qt_"
        takes_keys = each.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(
            each, QScrollArea | QLabel | QTabWidget
        )
        is_viewport = isinstance(each.parent(), QAbstractScrollArea) and each is each.parent().viewport()
        is_seen = each.isVisible() and each.window() is holder.window()
        if is_seen and (takes_keys or isinstance(each, QAbstractButton)) and not (inner or is_viewport):
            yield each


def name_of(control):
    """Return a control's name as a screen reader finds it. A combo box's value does not count as a name."""
    labels = (each.text() for each in control.window().findChildren(QLabel) if each.buddy() is control)
    own = control.text() if isinstance(control, QAbstractButton) else ""
    return control.accessibleName() or own or next(labels, "")


def tab_stops(holder):
    window, stops = holder.window(), []
    window.activateWindow()
    QApplication.processEvents()
    for _ in range(200):  # A page of the manual stops at each of its links.
        QTest.keyClick(window.focusWidget() or window, Qt.Key.Key_Tab)
        if (focused := window.focusWidget()) in stops[:-1]:
            return stops[stops.index(focused) :]
        if focused not in stops:
            stops.append(focused)
    return stops[-1:]


def faults_of(holder, where):
    found = list(controls(holder))
    faults = [f"{where}: a {type(each).__name__} has no name" for each in found if not re.search(r"\w", name_of(each))]
    stops = tab_stops(holder)
    wanted = (each for each in found if each.isEnabled() and each.focusPolicy() & Qt.FocusPolicy.TabFocus)
    faults += [f"{where}: Tab never reaches {name_of(each)}" for each in wanted if each not in stops]
    size = holder.size() if isinstance(holder, QDialog) else holder.minimumSizeHint()
    if size.width() > SMALL_SCREEN[0] or size.height() > SMALL_SCREEN[1]:
        faults.append(f"{where}: too large at {size.toTuple()}")
    return faults


def page_names(user):
    for name in tab_captions(user.window.workbench.project_view.pages):
        page = user.page(name)
        yield from (f"{name}/{each}" for each in tab_captions(page)) if isinstance(page, LazyTabs) else [name]


def test_the_welcome_screen(window):
    assert faults_of(window, "Welcome") == []


def test_every_pane(sample):
    window, faults = sample.window, []
    view, in_menus = window.workbench.project_view, commands_in(list(MENUS.values()))
    commands = actions_of(sample.workspace).all
    for name in page_names(sample):
        sample.page(name)
        faults += faults_of(window, name)
        for bar in filter(QWidget.isVisible, window.findChildren(QToolBar)):
            faults += [
                f"{name}: only the mouse reaches {action.text()}"
                for command, action in commands.items()
                if (button := bar.widgetForAction(action))
                and not button.focusPolicy().value
                and command not in in_menus
            ]
    sample.menu("Two floors side by side")
    sample.menu("Replay the waves")
    for list_id in SidebarListId:
        view.plan.sidebar.show_list(list_id)
        faults += faults_of(window, view.plan.sidebar.chooser.currentText())
    sample.menu("Problems")
    faults += faults_of(window, "Problems")
    sample.menu("Manual")
    faults += faults_of(QApplication.activeWindow(), "Manual")
    assert sorted(set(faults)) == []


def test_the_editor_of_a_cell_is_named_after_its_field(sample):
    sample.workspace.select([next(iter(sample.workspace.project.table(Person)))])
    table, inspector = sample.page("People/People").view, sample.window.workbench.project_view.inspector.view
    for view, index in ((table, table.model().index(0, 0)), (inspector, inspector.model().index(0, 1))):
        view.edit(index)
        assert view.indexWidget(index).accessibleName() == "Name"


class Survey:
    """Looks over each dialog that opens, and dismisses it."""

    def __init__(self):
        self.faults, self.seen = [], set()

    def look_over(self, dialog):
        if not isinstance(dialog, QFileDialog):
            self.seen.add(type(dialog).__name__)
            self.faults += faults_of(dialog, dialog.windowTitle())

    def dismiss(self, dialog):
        self.look_over(dialog)
        dialog.reject()

    def accept(self, dialog):
        self.look_over(dialog)
        press_ok(dialog)

    def trigger(self, action):
        def dismiss_any_dialog():
            dialog = QApplication.activeModalWidget()
            if dialog and not isinstance(dialog, JobDialog):
                self.dismiss(dialog)

        timer = QTimer(interval=5)
        timer.timeout.connect(dismiss_any_dialog)
        timer.start()
        action.trigger()
        timer.stop()


def write_plan(path, width=4):
    drawing = ezdxf.new(units=ezdxf.units.M)
    drawing.modelspace().add_lwpolyline(
        [(0, 0), (width, 0), (width, 5), (0, 5)], close=True, dxfattribs={"layer": "A-AREA"}
    )
    drawing.modelspace().add_text("101", dxfattribs={"layer": "A-AREA-IDEN", "insert": (2, 2), "height": 0.2})
    drawing.saveas(path)
    return path


def survey_table_dialogs(user, survey):
    """These are not modal, so nothing waits for them."""
    table = Table(user.page("Furniture/FF&E register").view)
    table.select(0, "Cost")
    press("Alt+Down")
    survey.dismiss(QApplication.activePopupWidget())
    table.select(0, "Cost")
    press("Ctrl+H")
    survey.dismiss(table.view.findChild(FindDialog))
    table.paste("lots", 0, "Cost")
    list_marked_cells(table.view)
    survey.dismiss(table.view.findChild(RefusalList))
    user.page("Plan")


def test_every_dialog(sample, tmp_path):
    workspace, survey = sample.workspace, Survey()
    project = workspace.project
    for name in page_names(sample):
        sample.page(name)  # Some commands have only a button.
    sample.page("Plan")
    waiting = {command: action for command, action in actions_of(workspace).all.items() if command.text[-1] == "…"}
    kinds = (Person, Organisation, Item, Standard, Inventory, Checklist, Element, Line)
    samples = [project.where(Space, "kind", SpaceKind.ROOM)[0], *(next(iter(project.all(kind))) for kind in kinds)]
    for record in samples:
        for command, action in list(waiting.items()):
            workspace.select([record.id])
            if action.isEnabled():
                survey.trigger(waiting.pop(command))

    sample.menu("Sequence moves", fill({"Time limit": "1"}), survey.accept)
    sample.menu("Replan", fill({"Most people in a wave": "99"}), survey.dismiss)
    sample.menu("Everyone moved, except", click("Choose who stayed"), survey.dismiss)
    workspace.apply(add(Person(name="Newcomer")))
    sample.menu("Find free desks", survey.dismiss)
    QGuiApplication.clipboard().setText("Name\tDepartment\nAnn Lee\tFinance\n")
    sample.menu("Paste a table", survey.dismiss)
    workspace.select([])

    def propose(form):
        form.editors["Seconds to search"].setText("1")
        with sample.answering(survey.dismiss):
            form.accept()
        form.reject()

    sample.menu("Seat automatically", propose)

    def tick_a_floor(dialog):
        dialog.floors.item(2).setCheckState(Qt.CheckState.Checked)
        sample.qtbot.waitUntil(lambda: dialog.case is not None, timeout=30_000)
        survey.dismiss(dialog)

    sample.menu("Can we give up this floor?", tick_a_floor)
    plan = write_plan(tmp_path / "Annex.dxf")
    sample.menu("Import", pick_file(plan), survey.accept, survey.dismiss)
    sample.menu("Import", pick_file(write_plan(plan, width=5)), press_ok, survey.dismiss)
    walls = generated_plan(clutter=False)
    sample.menu("Import", pick_file(write_pdf(tmp_path / "Plan.pdf", walls, notes=["1:100"])), survey.dismiss)
    sample.menu("Import", pick_file(write_dxf(tmp_path / "Walls.dxf", walls)), press_ok, survey.dismiss)
    survey_table_dialogs(sample, survey)
    finance = project.where(Organisation, "name", "Finance")
    workspace.apply(write_workbooks(project, tmp_path, finance, None, workspace.clock()).change)
    sample.menu("Import the answers", pick_file(tmp_path / "Seats for Finance.xlsx"), survey.dismiss)
    with sample.answering(survey.dismiss):
        Picker(sample.window, ["One", "Other"], []).exec()
    sample.workspace.select([project.where(Space, "use", SpaceUse.OFFICE)[0].id])

    def show_layouts(form):
        with sample.answering(survey.dismiss):
            form.accept()
        form.reject()

    sample.menu("Fill with desks", show_layouts)
    room = samples[0]
    with sample.answering(survey.dismiss):
        FoundDesks(workspace, room.floor_id, Finds([FoundDesk(room.id, room.outline, True)], 0)).exec()
    assert sorted(set(survey.faults)) == []
    sources = "".join(each.read_text("utf-8") for each in Path(ui.__file__).parent.rglob("*.py"))
    assert set(re.findall(r"class (\w+)\(QDialog\)", sources)) - survey.seen == {"JobDialog"}
