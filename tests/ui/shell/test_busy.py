import threading
import weakref

import pytest
import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from fmdesk.errors import Refused
from fmdesk.model.furniture.items import Inventory, Item
from fmdesk.model.seating.actors import Person
from fmdesk.planning.seating.offers import DeskFinder
from fmdesk.ui.shell import busy
from fmdesk.ui.widgets.jobs import run_job
from tests.support.office import march


def signs():
    return [each for each in QApplication.topLevelWindows() if isinstance(each, busy.BusySign) and each.isVisible()]


def test_a_long_edit_shows_a_sign_and_the_window_comes_back(user, monkeypatch):
    monkeypatch.setattr(busy, "DELAY_SECONDS", 3600)
    seen, focused = [], QApplication.focusWindow()

    def note(change):
        seen.append(len(signs()))

    user.workspace.document.listeners.insert(0, note)
    user.workspace.edit("Add", lambda draft: [draft.put(Person(name=f"P{n}")) for n in range(busy.MANY_RECORDS + 1)])
    QApplication.processEvents()
    assert seen == [1]
    assert (signs(), QApplication.focusWindow()) == ([], focused)
    assert user.workspace.document.undo_name == "Add"


def test_a_short_edit_shows_no_sign(user, monkeypatch):
    monkeypatch.setattr(busy, "DELAY_SECONDS", 3600)
    seen = []
    user.workspace.document.listeners.append(lambda change: seen.extend(signs()))
    user.workspace.edit("Add", lambda draft: draft.put(Person(name="Zoe")))
    assert seen == []


def test_the_sign_moves_while_a_calculation_runs_and_nothing_else_is_painted_or_handled(user, qtbot, monkeypatch):
    monkeypatch.setattr(busy, "DELAY_SECONDS", 0)
    frames, events, paint = threading.Semaphore(0), [], busy.BusySign.draw

    class Due(QWidget):
        def paintEvent(self, event):
            events.append("paint")

    due = Due(user.window)
    due.setGeometry(100, 100, 50, 50)
    due.show()
    qtbot.waitUntil(lambda: bool(events))
    events.clear()
    due.update()
    monkeypatch.setattr(busy.BusySign, "draw", lambda sign: (paint(sign), frames.release()))
    QTimer.singleShot(0, lambda: events.append("timer"))
    assert user.workspace.wait_for(lambda: [frames.acquire(timeout=30) for _ in range(3)]) == [True] * 3
    assert (events, signs()) == ([], [])


def test_a_calculation_may_wait_for_another_and_its_refusal_reaches_the_caller(user):
    def refuse():
        raise Refused("No.")

    with pytest.raises(Refused, match="No"):
        user.workspace.wait_for(lambda: user.workspace.wait_for(refuse))


def test_the_dialog_that_shows_the_sign_may_go_first(user):
    dialog = QDialog(user.window, modal=True)
    dialog.show()
    with user.workspace.working():
        user.workspace.busy.expect(busy.MANY_RECORDS + 1)
        assert signs()
        shiboken6.delete(dialog)
    assert signs() == []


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


def test_the_sign_shows_while_free_desks_are_looked_for(user, office, monkeypatch):
    monkeypatch.setattr(busy, "DELAY_SECONDS", 0)
    office.put(Person(name="Zoe"))
    drawn, offers, seen = threading.Event(), DeskFinder.offers, []
    monkeypatch.setattr(busy.BusySign, "draw", lambda sign: drawn.set())

    def slowly(*arguments):
        drawn.clear()
        seen.append(drawn.wait(10))
        return offers(*arguments)

    monkeypatch.setattr(DeskFinder, "offers", slowly)
    user.menu("Find free desks", QDialog.reject)
    assert set(seen) == {True}


def test_one_record_with_a_long_list_is_saved_as_a_large_change(user, office, monkeypatch):
    items = [Item(name=f"Chair {number}") for number in range(30)]
    office.put(*items, stock := Inventory(name="Stock", jurisdiction_id=office["Sales"].id, last_update=march(1)))
    waits, wait_for = [], user.workspace.busy.wait_for
    monkeypatch.setattr(user.workspace.busy, "wait_for", lambda work: waits.append(work) or wait_for(work))
    user.workspace.edit("Rename", lambda draft: draft.update(stock, name="Store"))
    assert not waits
    members = tuple(each.id for each in items)
    user.workspace.edit("Add", lambda draft: draft.update(draft.get(Inventory, stock.id), member_ids=members))
    assert len(waits) == 1
