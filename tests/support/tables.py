"""Working in a table as a user does: by the titles of its columns, with real keys and clicks."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmdesk.model.views import ShownColumn


def press(*keys):
    """Send keys to whatever has the focus."""
    for key in keys:
        QApplication.processEvents()
        popup, chord = QApplication.activePopupWidget(), QKeySequence(key)[0]
        target = (popup.focusWidget() or popup) if popup else QApplication.focusWidget()
        QTest.keyClick(target, chord.key(), chord.keyboardModifiers())
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def write(text):
    for character in text:
        popup = QApplication.activePopupWidget()
        QTest.keyClicks((popup and popup.focusWidget()) or QApplication.focusWidget(), character)


def choose(menu, *texts):
    """Choose an entry of a menu, through its submenus."""
    top = menu
    for text in texts:
        menu.aboutToShow.emit()
        (action,) = [each for each in menu.actions() if each.text().partition("\t")[0].replace("&", "") == text]
        menu = action.menu()
    top.close()
    action.trigger()


class Table:
    def __init__(self, view, *titles):
        """With titles, just those columns are shown."""
        self.view, self.model = view, view.grid
        if titles:
            view.set_layout_columns([ShownColumn(column=each, width=110) for each in titles], 0)
        self.focus()

    def focus(self):
        self.view.window().activateWindow()
        self.view.setFocus()
        QApplication.processEvents()

    def column(self, title):
        return [each.title for each in self.model.columns].index(title)

    def point(self, row, title):
        index = self.model.index(row, self.column(title))
        self.view.scrollTo(index)
        return self.view.visualRect(index).center()

    def select(self, row, title, to_row=None, to_title=None):
        self.focus()
        self.view.go_to(row, self.column(title))
        self.view.go_to(row if to_row is None else to_row, self.column(to_title or title), extend=True)

    def paste(self, text, row, title, *corner):
        QGuiApplication.clipboard().setText(text)
        self.select(row, title, *corner)
        press("Ctrl+V")

    def texts(self, title):
        """Return what a column shows, with the caption in place of a group's heading."""
        model, column = self.model, self.column(title)
        return [model.text(row, column) if each else model.caption(row) for row, each in enumerate(model.ids)]

    def titles(self):
        return [self.model.columns[each].title for each in self.view.shown_columns()]

    def chips(self):
        chips = self.view.chips
        return {each.text: each for each in chips.all} if chips and chips.isVisible() else {}

    def right_click(self, row, title):
        """Return the menu that opens."""
        at, viewport = self.point(row, title), self.view.viewport()
        QApplication.sendEvent(
            viewport, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, viewport.mapToGlobal(at))
        )
        return QApplication.activePopupWidget()

    def menu(self, title, *texts):
        choose(self.right_click(0, title), *texts)
        self.focus()
