"""What a drag carries: the ids of records."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QMimeData, QPoint, QRectF, Qt, QTimer
from PySide6.QtGui import QDrag, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from fmdesk.drawing.text import draw_text, elided, width_of
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.workspace import Workspace

_FORMAT = "application/x-fmdesk-records"


def drag_data(ids: Sequence[str]) -> QMimeData:
    """Return the data for a drag of records."""
    data = QMimeData()
    data.setData(_FORMAT, "\n".join(ids).encode())
    return data


def dragged_ids(data: QMimeData) -> list[str]:
    """Return the ids of the records in a drag's data."""
    return bytes(data.data(_FORMAT).data()).decode().splitlines() if data.hasFormat(_FORMAT) else []


def subjects_among(project: Project, ids: Sequence[str]) -> tuple[str, ...]:
    """Return the ids of the people, departments and items among the ids. A planned move stands for its subject."""
    records = (project.lookup(each) for each in ids)
    found = (
        each.subject_id if isinstance(each, Line) else each.id
        for each in records
        if isinstance(each, Person | Organisation | Item | Line)
    )
    return tuple(dict.fromkeys(found))


def start_drag(source: QWidget, workspace: Workspace, ids: Sequence[str]) -> None:
    text = elided(label(workspace.project, ids[0]), 180, 12, True)
    text += f" and {len(ids) - 1} more" if len(ids) > 1 else ""
    box, ratio = QRectF(0, 0, width_of(text, 12, True) + 20, 24), source.devicePixelRatioF()
    picture = QPixmap((box.size() * ratio).toSize())
    picture.setDevicePixelRatio(ratio)
    picture.fill(workspace.theme.accent)
    with QPainter(picture) as painter:
        painter.setPen(workspace.theme.paper)
        draw_text(painter, text, 10, 4, 12, True)
    drag = QDrag(source)
    drag.setMimeData(drag_data(ids))
    drag.setPixmap(picture)
    drag.setHotSpot(QPoint(-14, 30))
    drag.exec(Qt.DropAction.MoveAction)


def after_drop(widget: QWidget, action: Callable[[], object]) -> None:
    """Run an action once the drop is over. A dialog must not open while the drag still holds the mouse."""
    QTimer.singleShot(0, widget, action)
