"""Driving the real window as a user would: menus, dialogs, clicks and drags."""

from contextlib import contextmanager

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QDialogButtonBox, QLineEdit, QMenu

from fmdesk.ui.commands.command import actions_of
from fmdesk.ui.fields.editors import set_text
from fmdesk.ui.widgets.dragging import drag_data
from fmdesk.ui.widgets.jobs import JobDialog

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def press_ok(dialog):
    button = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
    assert button.isEnabled()
    button.click()
    assert not dialog.isVisible(), getattr(dialog, "error", None) and dialog.error.text()


def fill(values=None):
    """An answer that types into a form, by the titles of its fields, and accepts it."""

    def answer(form):
        for title, value in (values or {}).items():
            editor = form.editors[title]
            editor.setChecked(value) if isinstance(editor, QCheckBox) else set_text(editor, value)
        press_ok(form)

    return answer


def click(text, saying=""):
    """An answer to a message box."""

    def answer(box):
        assert saying in box.text()
        next(button for button in box.buttons() if text in button.text()).click()

    return answer


def pick_file(path):
    def answer(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return answer


def tab_captions(tabs):
    return [tabs.bar.tabText(number).replace("&&", "&") for number in range(tabs.bar.count())]


class User:
    def __init__(self, window, qtbot):
        self.window, self.workspace, self.qtbot = window, window.workbench.workspace, qtbot

    @property
    def plan(self):
        return self.window.workbench.project_view.plan.view

    @property
    def timeline(self):
        return self.window.workbench.project_view.timeline

    @property
    def message(self):
        return self.window.workbench.toast.label.text()

    @contextmanager
    def answering(self, *answers):
        """Each answer is called with the next modal dialog. One that is left over, or missing, fails the test."""
        pending, failures = list(answers), []
        timer, outer = QTimer(interval=5), QApplication.activeModalWidget()

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog in (None, outer) or isinstance(dialog, JobDialog):
                return
            try:
                assert pending and not failures, f"unexpected {dialog.windowTitle()}: {getattr(dialog, 'text', str)()}"
                pending.pop(0)(dialog)
            except BaseException as failure:
                failures.append(failure)
                dialog.reject()

        timer.timeout.connect(look)
        timer.start()
        try:
            yield
            QApplication.processEvents()
        finally:
            timer.stop()
            if failures:
                raise failures[0]
        assert not pending, f"{len(pending)} expected dialogs did not open; the window said: {self.message}"

    def menu(self, text, *answers):
        """Choose the one entry of the menu bar that begins so."""
        actions = {
            action
            for menu in self.window.menuBar().findChildren(QMenu)
            for action in menu.actions()
            if not action.menu()
        }
        found = [action for action in actions if action.text().replace("&", "").startswith(text)]
        found = [action for action in found if action.text().replace("&", "").rstrip("…") == text] or found
        assert len(found) == 1, [action.text() for action in found]
        self._trigger(found[0], answers)

    def run(self, command, *answers):
        self._trigger(actions_of(self.workspace)[command], answers)

    def _trigger(self, action, answers):
        assert action.isEnabled(), action.text()
        with self.answering(*answers):
            action.trigger()

    def page(self, captions):
        """Click a tab, or with "People/Departments" a tab and then one within it."""
        pages = self.window.workbench.project_view.pages
        for caption in captions.split("/"):
            pages.bar.setCurrentIndex(tab_captions(pages).index(caption))
            pages = pages.page(pages.current_id)
        QApplication.processEvents()
        return pages

    def pixel(self, where, view=None):
        """Of a space, or of a point in metres."""
        view = view or self.plan
        point = where if isinstance(where, tuple) else view.content.layout.regions[where.id].middle
        return QPointF(*view.viewport.pixel(point)).toPoint()

    def drop(self, records, widget, at, *answers):
        """What Qt sends when a drag ends there. Returns whether the widget took it."""
        data, move = drag_data([each.id for each in records]), Qt.DropAction.MoveAction
        with self.answering(*answers):
            for kind in (QDragEnterEvent, QDragMoveEvent):
                QApplication.sendEvent(widget, event := kind(QPointF(at), move, data, LEFT, NO_KEYS))
            widget.repaint()
            if taken := event.isAccepted():
                QApplication.sendEvent(widget, QDropEvent(QPointF(at), move, data, LEFT, NO_KEYS))
        return taken

    def drop_on(self, records, space, *answers):
        self.workspace.show_floor(space.floor_id)
        return self.drop(records, self.plan, self.pixel(space), *answers)

    def drag(self, widget, start, end, *answers, keys=NO_KEYS):
        with self.answering(*answers):
            QTest.mousePress(widget, LEFT, keys, start)
            for at in ((start + end) / 2, end):
                QTest.mouseMove(widget, QPoint(at))
                widget.repaint()
            QTest.mouseRelease(widget, LEFT, keys, end)

    def click(self, widget, at, *answers):
        with self.answering(*answers):
            widget.repaint()
            QTest.mouseClick(widget, LEFT, NO_KEYS, at)

    def type_in(self, view, record, title, text):
        """Edit one cell of a table through its real editor."""
        model = view.model()
        index = model.index(model.row_of(record.id), [each.title for each in model.fields].index(title))
        view.setColumnHidden(index.column(), False)
        self._edit(view, index, text)

    def inspect(self, title, text):
        """Edit one field of the inspector."""
        inspector = self.window.workbench.project_view.inspector
        row = [getattr(each, "title", None) for each in inspector.model.lines].index(title)
        self._edit(inspector.view, inspector.model.index(row, 1), text)

    def _edit(self, view, index, text):
        view.edit(index)
        editor = view.indexWidget(index)
        set_text(editor, text)
        view.commitData(editor)
        if view.indexWidget(index):
            view.closeEditor(editor, view.itemDelegate().EndEditHint.RevertModelCache)
