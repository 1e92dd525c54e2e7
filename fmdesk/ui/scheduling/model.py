"""The task tree, as a flat table whose rows fold."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF
from PySide6.QtGui import QFont, QMouseEvent, QPainter
from PySide6.QtWidgets import QStyleOptionViewItem

from fmdesk.model.base import Record
from fmdesk.model.scheduling.task_tree import find_row, holder_id
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.fields.tasks import TASK, numbered_rows
from fmdesk.ui.tables.delegate import FieldDelegate
from fmdesk.ui.tables.headers import paint_shape
from fmdesk.ui.tables.model import DISPLAY, FONT, Index
from fmdesk.ui.tables.new_rows import new_task
from fmdesk.ui.tables.painting import FOLDED, UNFOLDED
from fmdesk.ui.tables.records import RecordModel
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.workspace import Workspace

_INDENT, _FOLD_ARROW_WIDTH = 13, 16


class TaskModel(RecordModel):
    """The rows of the schedules in view, without those inside a folded summary."""

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent, workspace, TASK, self._unfolded, new_task)
        self.folded: set[str] = set()
        self._bold = QFont()
        self._bold.setBold(True)

    def _unfolded(self) -> Iterator[Record]:
        project, shown = self.workspace.project, {each.id for each in self.workspace.shown_schedules}
        hidden_below: int | None = None
        for row_id, (_, depth) in numbered_rows(project).items():
            if hidden_below is None or depth <= hidden_below:
                listed = depth > 0 or row_id in shown
                hidden_below = depth if row_id in self.folded or not listed else None
                if listed and (row := project.lookup(row_id)):
                    yield row

    def set_folded(self, row_id: str, folded: bool) -> None:
        if folded:
            self.folded.add(row_id)
        else:
            self.folded.discard(row_id)
        self.reload()

    def unfold_to(self, row_id: str) -> None:
        row, above = find_row(self.workspace.project, row_id), set()
        while row and (row := find_row(self.workspace.project, holder_id(row))):
            above.add(row.id)
        if above & self.folded:
            self.folded -= above
            self.reload()

    def depth(self, row: int) -> int:
        position = numbered_rows(self.workspace.project).get(self.id_at(row))
        return position.depth if position else 0

    def is_summary(self, row: int) -> bool:
        timing = timetable(self.workspace.project).get(self.id_at(row))
        return bool(timing and timing.is_summary)

    def row_number(self, row: int) -> str:
        position = numbered_rows(self.workspace.project).get(self.id_at(row))
        return str(position.number) if position else super().row_number(row)

    @contained
    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == FONT:
            return self._bold if index.column() == 0 and self.is_summary(index.row()) else None
        return super().data(index, role)


class NameDelegate(FieldDelegate):
    """Indents a task's name, and gives a summary its folding arrow."""

    def __init__(self, parent: QObject, model: TaskModel) -> None:
        super().__init__(parent)
        self._model = model

    def _indent(self, index: Index) -> int:
        return min(self._model.depth(index.row()), 10) * _INDENT

    @contained
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, box = self._model, option.rect
        inner = QStyleOptionViewItem(option)
        inner.rect = box.adjusted(self._indent(index) + _FOLD_ARROW_WIDTH, 0, 0, 0)
        super().paint(painter, inner, index)
        if model.is_summary(index.row()):
            middle = QPointF(box.left() + self._indent(index) + _FOLD_ARROW_WIDTH / 2 + 1, box.center().y() + 1)
            painter.setPen(model.workspace.theme.muted)
            paint_shape(painter, middle, FOLDED if model.ids[index.row()] in model.folded else UNFOLDED)

    @contained
    def editorEvent(self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index) -> bool:
        pressed = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        x = event.position().x() - option.rect.left() - self._indent(index) if isinstance(event, QMouseEvent) else -1
        if pressed and 0 <= x <= _FOLD_ARROW_WIDTH and self._model.is_summary(index.row()):
            row_id = self._model.ids[index.row()]
            self._model.set_folded(row_id, row_id not in self._model.folded)
            return True
        return super().editorEvent(event, model, option, index)
