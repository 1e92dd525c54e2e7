"""The usual tool: select, drag people, and pan."""

import math

from PySide6.QtCore import QRectF, Qt

from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.model.plans.spaces import Space
from fmdesk.planning.plans.hierarchy import parts_of
from fmdesk.ui.plans.tool import Pointer, Tool
from fmdesk.ui.widgets.dragging import subjects_among


class Select(Tool):
    """Selects with a click or a box, starts drags, and pans."""

    cursor = Qt.CursorShape.ArrowCursor
    _hit: str | None = None
    _panning = False

    def press(self, pointer: Pointer) -> None:
        self._hit, self._panning = next(iter(self.surface.things_at(pointer)), None), False
        self._view = self.surface.viewport

    def _travellers(self) -> list[str]:
        """Return the ids that a drag from here carries. A selected room stands for the people in it."""
        workspace = self.workspace
        if self._hit is None:
            return []
        ids = list(workspace.selection) if self._hit in workspace.selection else [self._hit]
        rooms = [each for each in ids if workspace.project.find(Space, each)]
        inside = [
            person.id
            for room in rooms
            for part in parts_of(workspace.project, room)
            for person in self.surface.content.occupants.get(part.id, ())
        ]
        if len(inside) == 1 or self._hit in workspace.selection:
            ids += inside
        return list(subjects_among(workspace.project, ids))

    def move(self, pointer: Pointer) -> None:
        if self.start is None or self.start.adds or not (self.has_moved or self._panning):
            return
        if not self._panning and (ids := self._travellers()):
            self.start = None
            self.workspace.select(ids)
            self.surface.drag_out(ids)
        else:
            self._panning, way = True, pointer.pixel - self.start.pixel
            self.surface.viewport = self._view.panned(way.x(), way.y())

    def release(self, start: Pointer, pointer: Pointer) -> None:
        workspace, content = self.workspace, self.surface.content
        if self._panning:
            return
        if start.adds and (pointer.pixel - start.pixel).manhattanLength() > 5:
            box = QRectF(start.pixel, pointer.pixel).normalized()
            caught = [
                key
                for key, each in content.layout.regions.items()
                if box.contains(*self.surface.viewport.pixel(each.middle))
            ]
            people = [person.id for each in caught for person in content.occupants.get(each, ())]
            workspace.select([*workspace.selection, *(people or caught)])
        elif start.adds and self._hit:
            kept = [each for each in workspace.selection if each != self._hit]
            workspace.select(kept + ([self._hit] if self._hit not in workspace.selection else []))
        elif not start.adds:
            # Clicking again goes one further down: from a person to their desk, and on to the room.
            under = self.surface.things_at(pointer)
            again = len(workspace.selection) == 1 and workspace.selection[0] in under
            workspace.select([under[(under.index(workspace.selection[0]) + 1) % len(under)]] if again else under[:1])

    def nudge(self, dx: int, dy: int) -> bool:
        """Steps to the next desk or room in that direction."""
        workspace, content = self.workspace, self.surface.content
        stops = [each for room in content.layout.rooms for each in room.desks or [room]]
        here = next(
            (
                each
                for each in stops
                if {each.space.id, *(one.id for one in content.occupants.get(each.space.id, ()))}
                & set(workspace.selection)
            ),
            None,
        )
        if here:
            offsets = {each: (each.middle[0] - here.middle[0], each.middle[1] - here.middle[1]) for each in stops}
            ahead = {
                each: math.hypot(x, y) + 2 * abs(x * dy - y * dx)
                for each, (x, y) in offsets.items()
                if x * dx + y * dy > 0.1
            }
            stops = sorted(ahead, key=lambda each: ahead[each])
        if stops:
            people = content.occupants.get(stops[0].space.id, [])
            workspace.reveal([people[0].id if len(people) == 1 else stops[0].space.id])
        return True

    def paint(self, plan: PlanPainter) -> None:
        if self.start and self.start.adds:
            self.paint_box(plan)
