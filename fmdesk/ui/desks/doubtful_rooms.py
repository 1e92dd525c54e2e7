"""The list of rooms that a test fit leaves empty unless they are ticked."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from fmdesk.model.naming import floor_label, label, natural_key
from fmdesk.model.project import Project
from fmdesk.planning.desks.offices import Doubt
from fmdesk.ui.desks.floor_fit import FloorFit


class DoubtfulRooms(QTreeWidget):
    """They are grouped by the reason, so that one tick takes all of a kind."""

    ticked = Signal()
    pointed_at = Signal(str)  # A room's id.

    def __init__(self, project: Project, floors: Sequence[FloorFit]) -> None:
        super().__init__()
        self.setAccessibleName("Rooms that may not be offices")
        self.setHeaderLabels(["Perhaps not offices. Tick to fill."])
        self.items: dict[str, QTreeWidgetItem] = {}
        for doubt in Doubt:
            rooms = [
                (room_id, f", {floor_label(project, floor.floor_id)}" if len(floors) > 1 else "")
                for floor in floors
                for room_id in sorted(floor.doubts, key=lambda each: natural_key(label(project, each)))
                if floor.doubts[room_id] is doubt
            ]
            if not rooms:
                continue
            group = QTreeWidgetItem(self, [f"{doubt} ({len(rooms)})"])
            group.setFlags(group.flags() | Qt.ItemFlag.ItemIsAutoTristate)
            for room_id, where in rooms:
                self.items[room_id] = item = QTreeWidgetItem(group, [label(project, room_id) + where])
                item.setData(0, Qt.ItemDataRole.UserRole, room_id)
                item.setCheckState(0, Qt.CheckState.Unchecked)
        self.expandAll()
        # A tick on a group changes each of its rooms in turn, and should be told once.
        self._settled = QTimer(self, singleShot=True, interval=0)
        self._settled.timeout.connect(self.ticked)
        self.itemChanged.connect(lambda: self._settled.start())
        self.currentItemChanged.connect(lambda item: self.pointed_at.emit(item.data(0, Qt.ItemDataRole.UserRole) or ""))

    def unticked(self) -> set[str]:
        return {room_id for room_id, item in self.items.items() if item.checkState(0) == Qt.CheckState.Unchecked}

    def show_empty(self, room_ids: set[str]) -> None:
        with QSignalBlocker(self):
            for room_id, item in self.items.items():
                item.setCheckState(0, Qt.CheckState.Unchecked if room_id in room_ids else Qt.CheckState.Checked)
