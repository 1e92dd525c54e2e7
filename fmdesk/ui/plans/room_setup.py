"""Setting the use and capacity of many rooms at once."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidgetItem

from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import listed, natural_key
from fmdesk.model.plans.spaces import NO_OCCUPANTS, Space, SpaceKind
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.planning.plans.room_groups import room_groups, seats_by_area
from fmdesk.ui.fields.editors import Editor, make_editor, text_of
from fmdesk.ui.fields.kinds import AREA, COUNT
from fmdesk.ui.fields.spaces import USE
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import entry_table
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace

_MOST_GROUPS, _MOST_NAMED = 200, 40


class RoomSetup(QDialog):
    """The dialog for setting use and capacity, with one row for all rooms of the same name, type and size."""

    def __init__(self, workspace: Workspace, rooms: list[Space]) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Use and capacity")
        self.resize(940, 480)
        self._workspace = workspace
        self.groups = room_groups(workspace.project, rooms)[:_MOST_GROUPS]
        unit = AREA.unit(workspace)
        titles = [
            "Rooms called",
            "Type",
            "Rooms",
            f"Area ({unit})",
            "Use",
            "Seats in each",
            f"or {unit} a person",
        ]
        self.table = entry_table("Rooms", titles)
        self.table.setRowCount(len(self.groups))
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.editors: list[list[Editor]] = []
        for number, (name, type_name, members) in enumerate(self.groups):
            sizes = " – ".join(dict.fromkeys(AREA.show(workspace, each.area) for each in (members[0], members[-1])))
            codes = sorted((each.code for each in members if each.code), key=natural_key)
            called = f"{name}: {', '.join(codes)}" if codes and not members[0].name else name
            for place, text in enumerate((called, type_name, str(len(members)), sizes)):
                self.table.setItem(number, place, cell := QTableWidgetItem(text))
                cell.setFlags(Qt.ItemFlag.ItemIsEnabled)
                cell.setToolTip(listed(codes, _MOST_NAMED))
            uses, seats = {each.use for each in members}, {each.capacity for each in members}
            shared = (uses.pop() if len(uses) == 1 else None, seats.pop() if len(seats) == 1 else None, None)
            editors = [
                make_editor(workspace, kind, kind.typed(workspace, value))
                for kind, value in zip((USE, COUNT, AREA), shared, strict=True)
            ]
            self.editors.append(editors)
            for place, editor in enumerate(editors, 4):
                editor.setAccessibleName(f"{name}, {sizes} {unit}: {titles[place]}")
                self.table.setCellWidget(number, place, editor)
        for place, width in enumerate((130, 60, 120, 130, 105, 120), 1):
            self.table.setColumnWidth(place, width)
        intro = (
            "Corridors, toilets, stores and plant rooms take no occupants. "
            "A room with workstations seats as many as they do. "
            "If you give an area for each person, a cupboard gets no seat. "
            "A blank leaves the value as it is."
        )
        self.error = plain_label(look="error", wrap=True)
        self.setLayout(
            column(
                plain_label(intro, "muted", wrap=True),
                self.table,
                self.error,
                prompts.buttons(self, "Apply"),
                margin=14,
                gap=8,
            )
        )

    def _write(self, draft: Draft) -> None:
        workspace = self._workspace
        for group, editors in zip(self.groups, self.editors, strict=True):
            use, seats, share = (
                kind.parse(workspace, draft, text) if (text := text_of(editor)) else None
                for kind, editor in zip((USE, COUNT, AREA), editors, strict=True)
            )
            for room in group.rooms:
                capacity = seats_by_area(room, share) if share and room.area else seats
                room = draft.update(room, use=use or room.use)
                if capacity is not None and room.use not in NO_OCCUPANTS and not desks_in(workspace.project, room.id):
                    draft.update(room, capacity=capacity)

    def accept(self) -> None:
        try:
            self._write(draft := Draft(self._workspace.project))
            self._workspace.apply(draft.change("Set use and capacity"))
        except Refused as refusal:
            self.error.setText(str(refusal))
        else:
            super().accept()


def set_up_rooms(workspace: Workspace, spaces: Sequence[Space] = ()) -> None:
    """Ask for the use and capacity of the given rooms, or else the selected ones, or else all."""
    rooms = [each for each in spaces or workspace.selected(Space) if each.kind is SpaceKind.ROOM]
    with prompts.accepted(RoomSetup(workspace, rooms or workspace.project.where(Space, "kind", SpaceKind.ROOM))):
        pass
