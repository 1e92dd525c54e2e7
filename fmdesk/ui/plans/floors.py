"""The tree of buildings and floors. A drag that rests on a floor opens it."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDragMoveEvent, QDropEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QToolTip, QTreeWidget, QTreeWidgetItem

from fmdesk.edits.moves.drop_check import DragCheck, Fit
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.ui.moves.sending import send
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import after_drop, dragged_ids, subjects_among
from fmdesk.ui.widgets.formatting import tooltip
from fmdesk.ui.workspace import Aspect, Update, Workspace

_ID, _SPRING_MILLISECONDS = Qt.ItemDataRole.UserRole, 550


class FloorTree(QTreeWidget):
    """Lists buildings and floors with their headcounts, and takes drops on a floor."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.floor_items: dict[str | None, QTreeWidgetItem] = {}
        self._dragging: DragCheck | None = None
        self._hovered: QTreeWidgetItem | None = None
        self._spring = QTimer(self, singleShot=True, interval=_SPRING_MILLISECONDS)
        self._spring.timeout.connect(lambda: self._open(self._hovered))
        self.setAccessibleName("Floors")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setUniformRowHeights(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(True)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, 92)
        self.currentItemChanged.connect(self._open)
        self.itemClicked.connect(lambda item: workspace.select([item.data(0, _ID)]) if item.data(0, _ID) else None)

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.RightButton:  # The menu acts on what is under the pointer.
            item = self.itemAt(event.position().toPoint())
            self._workspace.select([item.data(0, _ID)] if item else [])

    def _is_floor(self, item: QTreeWidgetItem | None) -> bool:
        return item is not None and self.floor_items.get(item.data(0, _ID)) is item

    def _open(self, item: QTreeWidgetItem | None) -> None:
        if item and self._is_floor(item):
            self._workspace.show_floor(item.data(0, _ID))

    def _rebuild(self) -> None:
        project = self._workspace.project
        self.clear()
        self.floor_items, self._hovered = {}, None
        holders = {each.id: QTreeWidgetItem([label(project, each.id)]) for each in project.all(Building)}
        for floor in ordered_floors(project):
            item = self.floor_items[floor.id] = QTreeWidgetItem([label(project, floor.id)])
            holder = holders.get(floor.building_id or "", item)
            if holder.treeWidget() is None:
                self.addTopLevelItem(holder)
            if holder is not item:
                holder.addChild(item)
        if project.where(Space, "floor_id", None):
            self.floor_items[None] = QTreeWidgetItem(self, ["No floor"])
        for record_id, item in (*holders.items(), *self.floor_items.items()):
            if item.treeWidget() is None:
                self.addTopLevelItem(item)
            item.setData(0, _ID, record_id)
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            item.setToolTip(1, "People, and seats to work at")
        self.expandAll()

    def _show_counts(self, heads: Mapping[str | None, int]) -> None:
        """Shared desks must not make a floor look overfull. If they would, every floor gives its busiest day."""
        ledger = self._workspace.ledger
        seats = {each: ledger.floor_capacity(each) for each in self.floor_items}
        overfull = (each for each in seats if heads[each] > seats[each] > 0)
        by_day = any(ledger.floor_count(each).needed < heads[each] for each in overfull)
        for floor_id, item in self.floor_items.items():
            people, text, tip = heads[floor_id], str(heads[floor_id] or ""), ""
            if seats[floor_id] and by_day:
                needed = ledger.floor_count(floor_id).needed
                text, tip = (
                    f"peak {needed}/{seats[floor_id]}",
                    f"{needed:,} of its {people:,} people on the busiest day",
                )
            elif seats[floor_id]:
                text = f"{people}/{seats[floor_id]}"
            item.setText(1, text)
            item.setToolTip(1, tip)

    def refresh(self, update: Update) -> None:
        workspace = self._workspace
        self.blockSignals(True)
        loose = bool(workspace.project.where(Space, "floor_id", None))
        if update.has(Aspect.OPENED) or update.kinds & {Building, Floor} or loose != (None in self.floor_items):
            self._rebuild()
        if update.has(Aspect.RECORDS | Aspect.TIME):
            heads = workspace.view.heads_by_floor(workspace.at)
            workspace.busy.show_if_due()
            self._show_counts(heads)
        if (current := self.floor_items.get(workspace.floor_id)) and update.has(Aspect.VIEW | Aspect.RECORDS):
            self.setCurrentItem(current)
        self.blockSignals(False)

    @contained
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        workspace = self._workspace
        subjects = subjects_among(workspace.project, dragged_ids(event.mimeData()))
        self._dragging = DragCheck(workspace.project, subjects, workspace.planning) if subjects else None
        event.setAccepted(bool(subjects))

    @contained
    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        item = self.itemAt(event.position().toPoint())
        if item is not self._hovered:
            self._hovered = item
            self._spring.start()
        verdict = self._dragging.assess(item.data(0, _ID)) if self._dragging and item and self._is_floor(item) else None
        event.setAccepted(verdict is not None and verdict.fit is not Fit.REFUSED)
        QToolTip.showText(
            self.mapToGlobal(event.position().toPoint()), tooltip(verdict.message if verdict else ""), self
        )

    @contained
    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._spring.stop()
        self._hovered = None
        QToolTip.hideText()

    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        item, subjects = (
            self.itemAt(event.position().toPoint()),
            subjects_among(self._workspace.project, dragged_ids(event.mimeData())),
        )
        self.dragLeaveEvent(QDragLeaveEvent())
        if item and self._is_floor(item):
            floor_id = item.data(0, _ID)
            event.accept()
            self._workspace.show_floor(floor_id)
            after_drop(self, lambda: send(self._workspace, subjects, floor_id))
