import threading
import weakref

import shiboken6
from PySide6.QtWidgets import QApplication, QDialog

from fmdesk.model.seating.actors import Person
from fmdesk.ui.shell import busy
from fmdesk.ui.widgets.jobs import run_job


def signs(window):
    return [each for each in window.findChildren(busy.BusySign) if each.isVisible()]


def test_a_long_edit_shows_a_sign_and_the_window_comes_back(user, monkeypatch):
    monkeypatch.setattr(busy, "DELAY_SECONDS", 3600)
    window, seen = user.window, []

    def note(change):
        seen.append((len(signs(window)), window.workbench.project_view.updatesEnabled()))

    user.workspace.document.listeners.insert(0, note)
    user.workspace.edit("Add", lambda draft: [draft.put(Person(name=f"P{n}")) for n in range(busy.MANY_RECORDS + 1)])
    QApplication.processEvents()
    assert seen == [(1, False)]
    assert (signs(window), window.workbench.project_view.updatesEnabled()) == ([], True)
    assert user.workspace.document.undo_name == "Add"


def test_a_short_edit_shows_no_sign(user, monkeypatch):
    monkeypatch.setattr(busy, "DELAY_SECONDS", 3600)
    seen = []
    user.workspace.document.listeners.append(lambda change: seen.extend(signs(user.window)))
    user.workspace.edit("Add", lambda draft: draft.put(Person(name="Zoe")))
    assert seen == []


def test_the_dialog_that_shows_the_sign_may_go_first(user):
    dialog = QDialog(user.window, modal=True)
    dialog.show()
    with user.workspace.working():
        user.workspace.busy.expect(busy.MANY_RECORDS + 1)
        assert signs(dialog)
        shiboken6.delete(dialog)
    assert signs(user.window) == []


def test_what_a_job_leaves_is_collected_on_the_windows_thread(window, qtbot):
    class Cycle:
        pass

    threads = []

    def work(progress):
        cycles = [Cycle() for _ in range(20_000)]
        for cycle in cycles:
            cycle.itself = cycle
        weakref.finalize(cycles[0], lambda: threads.append(threading.current_thread()))
        cycles.clear()
        return [[] for _ in range(60_000)]  # Enough to set Python's own collector off.

    run_job(window, "Work", work)
    qtbot.waitUntil(lambda: bool(threads))
    assert threads == [threading.main_thread()]
