import pkgutil
import sys
from importlib import import_module

import pytest
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLabel, QWidget

from fmdesk import ui
from fmdesk.edits.fields import add
from fmdesk.model.seating.actors import Person
from fmdesk.ui.shell.application import catch_errors
from fmdesk.ui.widgets.containment import CALLED_BY_QT, contained
from fmdesk.ui.widgets.pane import column
from tests.support.mishaps import HIDES_FROM_LOADING, STOPS_LOADING, TAKEN_AWAY, run_sql, take_away
from tests.support.office import NOW
from tests.support.user import User, click, pick_file


def people(workspace):
    return sorted(each.name for each in workspace.project.all(Person))


def damage_after_backup(office, damage):
    """Back up the project, add Eve, and damage the file. Returns the damaged file's bytes."""
    office.document.back_up_if_due(NOW)
    office.apply(add(Person(name="Eve")))
    office.document.close()
    damage(office.path)
    return office.path.read_bytes()


def wait_until_in(user, path):
    user.qtbot.waitUntil(lambda: getattr(user.workspace.document, "path", None) == path, timeout=60_000)
    assert path.stem in user.window.windowTitle()


def test_a_file_that_does_not_open_is_restored_beside_itself(window, qtbot, office, tmp_path):
    damaged, user = damage_after_backup(office, STOPS_LOADING["zeroed header"]), User(window, qtbot)
    user.menu(
        "Open",
        pick_file(office.path),
        click("Restore", saying="1 Mar 2027"),
        pick_file(office.path),
        click("OK", saying="already exists"),
        pick_file(tmp_path / "restored.fmdesk"),
    )
    assert (window.workbench.workspace.document.path.stem, people(window.workbench.workspace)) == (
        "restored",
        ["Ann", "Bob", "Cy", "Di"],
    )
    assert office.path.read_bytes() == damaged


@pytest.mark.parametrize(
    ("answer", "expected"), [("Restore", ["Ann", "Bob", "Cy", "Di"]), ("Save to", ["Ann", "Bob", "Di", "Eve"])]
)
def test_hidden_damage_is_found_in_the_background(window, qtbot, office, tmp_path, answer, expected):
    damaged, user = damage_after_backup(office, HIDES_FROM_LOADING["missing person"]), User(window, qtbot)
    with user.answering(click(answer, saying="is damaged"), pick_file(new := tmp_path / "new.fmdesk")):
        window.workbench.open_file(office.path)
        window.workbench.safekeeper.take_over()
        wait_until_in(user, new)
    assert (people(window.workbench.workspace), run_sql(new, "PRAGMA foreign_key_check")) == (expected, [])
    assert office.path.read_bytes() == damaged


@pytest.mark.parametrize("table", ["task", "space"])
def test_damage_that_breaks_the_panes_leads_to_the_backup_and_not_to_a_crash(
    window, qtbot, office, tmp_path, monkeypatch, table
):
    office.task("Move")
    office.line("Move", "Ann", "2.02")
    damage_after_backup(office, lambda path: run_sql(path, f"DELETE FROM {table}"))
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    catch_errors(window)
    user = User(window, qtbot)
    with user.answering(click("Restore", saying="is damaged"), pick_file(new := tmp_path / "new.fmdesk")):
        window.workbench.open_file(office.path)
        wait_until_in(user, new)
    assert people(window.workbench.workspace) == ["Ann", "Bob", "Cy", "Di"]


def test_errors_in_what_qt_calls_are_reported_once_and_the_window_carries_on(user, office, monkeypatch):
    class Faulty(QLabel):
        @contained
        def showEvent(self, event):
            raise KeyError("lost")

    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    catch_errors(user.window)
    holder = QWidget(user.window)
    holder.setLayout(column(Faulty("a"), Faulty("b"), Faulty("c")))
    with user.answering(click("OK", saying="KeyError: 'lost'")):
        holder.show()
    assert user.workspace.run(lambda: add(Person(name="Eve")))


def test_every_method_that_qt_calls_is_contained():
    modules = [import_module(each.name) for each in pkgutil.walk_packages(ui.__path__, "fmdesk.ui.")]
    classes = {each for module in modules for each in vars(module).values() if isinstance(each, type)}
    methods = [
        method
        for kind in classes
        if issubclass(kind, QObject) and kind.__module__.startswith("fmdesk")
        for name, method in vars(kind).items()
        if name in CALLED_BY_QT or name.endswith("Event")
    ]
    assert len(methods) > 100
    assert [each.__qualname__ for each in methods if not hasattr(each, "__wrapped__")] == []


def test_the_user_is_told_that_the_file_is_gone_and_carries_on_in_a_new_one(user, office, tmp_path):
    office.apply(add(Person(name="Eve")))
    take_away(office.path)
    with user.answering(click("Not now", saying=TAKEN_AWAY)):
        user.window.workbench.safekeeper.take_over()
    with user.answering(click("Save to"), pick_file(new := tmp_path / "new.fmdesk")):
        assert user.workspace.run(lambda: add(Person(name="Flo"))) is None
        wait_until_in(user, new)
    assert ("Eve",) in run_sql(new, "SELECT name FROM person")
    user.menu("Undo")
    assert ("Eve",) not in run_sql(new, "SELECT name FROM person")


def test_a_project_that_is_only_in_memory_is_not_closed_unasked(user, office):
    take_away(office.path)
    user.menu("Close project", click("Cancel", saying=TAKEN_AWAY))
    user.menu("Quit", click("Cancel"))
    assert (user.window.isVisible(), len(people(user.workspace))) == (True, 4)
    new = office.path.with_stem("new") if office.path.exists() else office.path
    user.menu("Quit", click("Save to"), pick_file(new))
    assert (user.window.isVisible(), run_sql(new, "SELECT count(*) FROM person")) == (False, [(4,)])


def test_an_open_project_is_backed_up_in_the_background(user, office):
    user.qtbot.waitUntil(lambda: any(office.document.backup_folder.glob("2027*")), timeout=60_000)
    (backup,) = office.document.backup_folder.iterdir()
    assert run_sql(backup, "SELECT count(*) FROM person") == [(4,)]
