"""A dialog that asks for a few values, and stays open until they are accepted."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QLineEdit, QListView, QScrollArea, QWidget

from fmdesk.errors import Cancelled, Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.ui.fields.editors import Editor, make_editor, text_of
from fmdesk.ui.fields.kinds import FLAG, TEXT, Area, Kind, Length
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.widgets.pane import as_widget, column, plain_label
from fmdesk.ui.workspace import Workspace

T = TypeVar("T")
_MOST_UNSCROLLED = 14


@dataclass(frozen=True)
class Question:
    """One value that a form asks for, with the value that it starts with."""

    title: str
    kind: Kind = TEXT
    value: Any = None
    hint: str = ""  # It shows while the field is empty.


def _select_text(editor: QWidget) -> None:
    if isinstance(line := editor.lineEdit() if isinstance(editor, QComboBox) else editor, QLineEdit):
        line.selectAll()


class Form(QDialog):
    """The dialog behind `ask`. It passes the parsed answers to `use`, and shows any refusal."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        intro: str,
        questions: Sequence[Question],
        action: str,
        use: Callable[..., object],
        decline: str = "",
    ) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(title)
        self.setMinimumWidth(460)
        self._workspace, self._questions, self._use = workspace, questions, use
        self.outcome: Any = None
        self.editors: dict[str, Editor | QCheckBox] = {}
        form = QFormLayout()
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for question in questions:
            editor: Editor | QCheckBox
            if question.kind is FLAG:
                editor = QCheckBox(literal(question.title))
                editor.setChecked(bool(question.value))
                form.addRow("", editor)
            else:
                editor = make_editor(workspace, question.kind, question.kind.typed(workspace, question.value))
                if isinstance(editor, QComboBox) and question.kind.closed:
                    editor.setCurrentIndex(max(editor.currentIndex(), 0))
                unit = question.kind.unit(workspace)
                form.addRow(plain_label(question.title + (f" ({unit})" if unit else "")), editor)
            editor.setAccessibleName(question.title)
            if isinstance(editor, QComboBox) and (completer := editor.completer()) and (popup := completer.popup()):
                popup.installEventFilter(self)
            if question.hint and isinstance(editor, QLineEdit):
                editor.setPlaceholderText(question.hint)
            if not self.editors:
                _select_text(editor)
            self.editors[question.title] = editor
        text, self.error = plain_label(intro, "muted", wrap=True), plain_label(look="error", wrap=True)
        body: QFormLayout | QScrollArea = form
        if len(questions) > _MOST_UNSCROLLED:
            body = QScrollArea(widgetResizable=True)
            body.setWidget(as_widget(form))
            self.resize(620, 560)
        buttons = prompts.buttons(self, action, decline)
        self.setLayout(column(text, body, self.error, buttons, grow=body, margin=16, gap=12))
        text.setVisible(bool(intro))
        self.error.hide()

    @contained
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Accept the form on Enter after a whole name. The list of completions would otherwise only close."""
        is_enter = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.text() == "\r"
        if is_enter and isinstance(watched, QListView) and not watched.currentIndex().isValid():
            box = self.focusWidget()
            if isinstance(box, QComboBox) and box.findText(box.currentText(), Qt.MatchFlag.MatchFixedString) >= 0:
                watched.hide()
                self.accept()
                return True
        return super().eventFilter(watched, event)

    def _is_untouched_measure(self, question: Question, text: str) -> bool:
        """Lengths and areas are rounded to be shown in feet, so reading one back would change it."""
        is_measure = isinstance(question.kind, Area | Length) and question.value is not None
        return is_measure and text == question.kind.typed(self._workspace, question.value)

    def _answers(self, draft: Draft) -> Iterator[object]:
        for question, editor in zip(self._questions, self.editors.values(), strict=True):
            self._workspace.busy.show_if_due()
            try:
                if isinstance(editor, QCheckBox):
                    yield editor.isChecked()
                elif self._is_untouched_measure(question, text_of(editor)):
                    yield question.value
                else:
                    yield question.kind.parse(self._workspace, draft, text_of(editor))
            except Refused as refusal:
                editor.setFocus()
                _select_text(editor)
                raise Refused(f"{question.title}: {refusal}") from None

    def accept(self) -> None:
        draft = Draft(self._workspace.project)
        try:
            with self._workspace.working():
                self.outcome = self._use(draft, *self._answers(draft))
        except Refused as refusal:
            self.error.setText(str(refusal))
            self.error.show()
            self.adjustSize()
        except Cancelled:
            pass
        else:
            super().accept()


def ask(
    workspace: Workspace,
    title: str,
    questions: Sequence[Question],
    use: Callable[..., T],
    *,
    intro: str = "",
    action: str = "",
    decline: str = "",
) -> T:
    """Show a form and return what `use` returns, or raise Cancelled.

    `use` gets a draft and the answers, and may raise Refused to keep the form open.
    """
    with prompts.accepted(Form(workspace, title, intro, questions, action or "OK", use, decline)) as form:
        outcome: T = form.outcome
        return outcome


def ask_and_apply(
    workspace: Workspace,
    title: str,
    questions: Sequence[Question],
    build: Callable[..., object],
    *,
    intro: str = "",
    action: str = "",
) -> list[str]:
    """Show a form, apply its change, and return the ids of the added records.

    `build` gets a draft and the answers. It either writes to the draft or returns a Change.
    """

    def use(draft: Draft, *values: Any) -> list[str]:
        built = build(draft, *values)
        workspace.apply(change := built if isinstance(built, Change) else draft.change(title))
        if change.notes:
            workspace.say(" ".join(change.notes))
        return [after.id for before, after in change.pairs if after and not before]

    return ask(workspace, title, questions, use, intro=intro, action=action)
