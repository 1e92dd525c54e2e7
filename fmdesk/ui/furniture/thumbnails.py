"""Small pictures of the catalogue's furniture types and workstation standards, seen from above."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPainterPath, QPixmap
from PySide6.QtWidgets import QStyleOptionViewItem

from fmdesk.drawing.plans.floor_layout import item_path, path_of
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.theme import pen
from fmdesk.model.furniture.items import FurnitureType, Item, Standard, StandardPart
from fmdesk.model.plans import geometry
from fmdesk.ui.tables.delegate import FieldDelegate
from fmdesk.ui.tables.model import Index
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.workspace import Workspace

THUMBNAIL = QSize(40, 32)


def paint_thumbnail(painter: QPainter, workspace: Workspace, record_id: str, box: QRectF) -> None:
    """Paint an entry's symbol. A type that has no shape and states no size gets a dashed square."""
    project, theme, path = workspace.project, workspace.theme, QPainterPath()
    if standard := project.find(Standard, record_id):
        path = path_of(geometry.rectangle(0, 0, standard.width, standard.depth))
        for part in project.where(StandardPart, "standard_id", standard.id):
            path.addPath(item_path(project, Item(type_id=part.type_id), part.x, part.y, part.rotation))
    elif project.find(FurnitureType, record_id):
        path = item_path(project, Item(type_id=record_id), 0, 0, 0)
    else:
        return
    stroke = pen(theme.linework, dashed=True) if path.isEmpty() else pen(theme.wall)
    path = path_of(geometry.rectangle(0, 0, 0.5, 0.5)) if path.isEmpty() else path
    own = path.boundingRect()
    viewport = Viewport.fitting((own.left(), own.top(), own.right(), own.bottom()), box.adjusted(3, 3, -3, -3), 34)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(viewport.transform.map(path), stroke)


def thumbnail_icon(workspace: Workspace, record_id: str) -> QIcon:
    ratio = workspace.window.devicePixelRatioF()
    picture = QPixmap(THUMBNAIL * ratio)
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        paint_thumbnail(painter, workspace, record_id, QRectF(0, 0, THUMBNAIL.width(), THUMBNAIL.height()))
    return QIcon(picture)


class _ThumbnailDelegate(FieldDelegate):
    def __init__(self, view: RecordView) -> None:
        super().__init__(view)
        self._view = view

    @contained
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        inner, box = QStyleOptionViewItem(option), QRectF(option.rect)
        inner.rect = option.rect.adjusted(THUMBNAIL.width() + 2, 0, 0, 0)
        super().paint(painter, inner, index)
        box.setWidth(THUMBNAIL.width() + 4)
        paint_thumbnail(painter, self._view.workspace, self._view.records.id_at(index.row()) or "", box)


def show_thumbnails(view: RecordView) -> None:
    """Put each entry's picture before its name, in a table's first column."""
    view.setItemDelegateForColumn(0, _ThumbnailDelegate(view))
    view.delegated_columns = (0,)
    view.verticalHeader().setDefaultSectionSize(THUMBNAIL.height())
