"""The widget for typing each kind of value."""

from collections import Counter

from PySide6.QtCore import QDate, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent, QTextCharFormat
from PySide6.QtWidgets import (
    QCalendarWidget,
    QComboBox,
    QCompleter,
    QDialog,
    QLineEdit,
    QListView,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from fmdesk.drawing.theme import Theme
from fmdesk.errors import Refused
from fmdesk.model.naming import folded
from fmdesk.ui.fields.kinds import DAY, Kind, When
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.pane import column, named
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.workspace import Workspace

Editor = QLineEdit | QComboBox
_LONGEST_TEXT = 1 << 24


class Picker(QDialog):
    """A dialog for ticking any number of names in a list."""

    def __init__(self, parent: QWidget, names: list[str], chosen: list[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose")
        self._chosen, ticked = chosen, set(chosen)
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), "Filter")
        self.list = named(QListWidget(), "Names")
        self.list.setUniformItemSizes(True)
        # What is chosen may not be on offer, as with a crew and its number, and must not be lost.
        for name in sorted(dict.fromkeys([*chosen, *names]), key=lambda each: each not in ticked):
            QListWidgetItem(name, self.list).setCheckState(
                Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
            )
        self.filter.textChanged.connect(self._narrow)
        self.setLayout(column(self.filter, self.list, prompts.buttons(self, "OK"), margin=12, gap=8))

    def _narrow(self, text: str) -> None:
        for number in range(self.list.count()):
            self.list.setRowHidden(number, folded(text) not in folded(self.list.item(number).text()))

    def names(self) -> list[str]:
        """Return the ticked names. Those chosen before keep their order and their repeats."""
        items = (self.list.item(number) for number in range(self.list.count()))
        ticked, before = (
            [each.text() for each in items if each.checkState() == Qt.CheckState.Checked],
            Counter(self._chosen),
        )
        return [each for each in self._chosen if each in set(ticked)] + [each for each in ticked if each not in before]


class DateEdit(QLineEdit):
    """A line for typing a date, with a calendar that drops down."""

    def __init__(self, workspace: Workspace, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.setPlaceholderText("yyyy-mm-dd")
        action = self.addAction(icon("calendar", workspace.theme), QLineEdit.ActionPosition.TrailingPosition)
        action.setText("Choose from a calendar")
        action.triggered.connect(self._offer_calendar)

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._offer_calendar()
        else:
            super().keyPressEvent(event)

    def _offer_calendar(self) -> None:
        try:
            day = DAY.parse(self._workspace, self._workspace.project, self.text()) or self._workspace.cursor
        except Refused:
            day = self._workspace.cursor
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar, holder = QCalendarWidget(menu), QWidgetAction(menu)
        _dress_calendar(calendar, self._workspace.theme)
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))

        def take(picked: QDate) -> None:
            self.setText(picked.toString(Qt.DateFormat.ISODate))
            menu.close()
            self.editingFinished.emit()

        calendar.clicked.connect(take)
        calendar.activated.connect(take)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.setContentsMargins(1, 1, 1, 1)  # The calendar would cover the menu's outline.
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()


def _dress_calendar(calendar: QCalendarWidget, theme: Theme) -> None:
    """Qt's own pure red and black arrows cannot be read in the dark theme."""
    weekend = QTextCharFormat()
    weekend.setForeground(theme.bad)
    for day in set(Qt.DayOfWeek) - set(calendar.locale().weekdays()):
        calendar.setWeekdayTextFormat(day, weekend)
    for name, arrow in (("qt_calendar_prevmonth", "chevron-left"), ("qt_calendar_nextmonth", "chevron-right")):
        if button := calendar.findChild(QToolButton, name):
            button.setIcon(icon(arrow, theme))


def _list_editor(workspace: Workspace, kind: Kind, parent: QWidget | None) -> QLineEdit:
    line = QLineEdit(parent, maxLength=_LONGEST_TEXT, placeholderText="Separate with ;")

    def pick() -> None:
        picker = Picker(
            line, list(kind.choices(workspace)), [each.strip() for each in line.text().split(";") if each.strip()]
        )
        if picker.exec():
            line.setText("; ".join(picker.names()))
        picker.deleteLater()

    action = line.addAction(icon("format-list-checks", workspace.theme), QLineEdit.ActionPosition.TrailingPosition)
    action.setText("Choose from a list")
    action.triggered.connect(pick)
    return line


def make_editor(workspace: Workspace, kind: Kind, text: str, parent: QWidget | None = None) -> Editor:
    """Return the widget that suits a kind of value, holding the given text."""
    editor: Editor
    if isinstance(kind, When):
        editor = DateEdit(workspace, parent)
    elif kind.several:
        editor = _list_editor(workspace, kind, parent)
    elif choices := kind.choices(workspace):
        editor = QComboBox(parent, editable=not kind.closed, maxVisibleItems=16)
        editor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        editor.setModel(QStringListModel(choices, editor))
        view = editor.view()
        assert isinstance(view, QListView)
        view.setUniformItemSizes(True)  # Or it would measure each of 100,000 tags.
        view.setMinimumWidth(min(420, 40 + max(editor.fontMetrics().horizontalAdvance(each) for each in choices[:200])))
        editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if not kind.searched:
            editor.setCompleter(None)  # type: ignore[arg-type]
        elif completer := editor.completer():
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        editor.setCurrentIndex(editor.findText(text))
    else:
        editor = QLineEdit(parent, maxLength=_LONGEST_TEXT)
    set_text(editor, text)
    return editor


def set_text(editor: Editor, text: str) -> None:
    if isinstance(editor, QLineEdit):
        editor.setText(text)
    else:
        editor.setCurrentText(text)


def text_of(editor: Editor) -> str:
    return editor.text() if isinstance(editor, QLineEdit) else editor.currentText()
