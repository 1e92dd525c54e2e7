"""A furniture type or a standard being dragged from the catalogue on to the plan."""

from PySide6.QtCore import QPointF

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import pen
from fmdesk.edits.furniture.items import place_item
from fmdesk.edits.furniture.standards import Stamp
from fmdesk.model.furniture.items import FurnitureType, Item, Standard
from fmdesk.model.plans import geometry
from fmdesk.planning.furniture.clashes import clashes
from fmdesk.planning.furniture.layout import symbol_of
from fmdesk.planning.plans.snapping import on_grid
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.commands.furniture import ask_to_stamp
from fmdesk.ui.plans.dropping import Hover, paint_bubble
from fmdesk.ui.plans.tool import Pointer, Surface


class CatalogueHover(Hover):
    """A drag of a furniture type or a standard, which shows what it would clash with."""

    def __init__(self, surface: Surface, entry: FurnitureType | Standard) -> None:
        self._surface, self._entry = surface, entry
        self._pointer = Pointer(QPointF(), (0, 0))

    @property
    def _at(self) -> geometry.Point:
        return on_grid(self._pointer.at[0]), on_grid(self._pointer.at[1])

    def move(self, pointer: Pointer) -> bool:
        self._pointer = pointer
        return self._surface.floor_id is not None

    def drop(self) -> None:
        workspace, entry, floor_id = self._surface.workspace, self._entry, self._surface.floor_id
        if isinstance(entry, Standard):
            guarded(workspace, lambda: ask_to_stamp(workspace, entry.id, (floor_id, self._at)))
        elif change := workspace.run(
            lambda: place_item(workspace.project, entry, floor_id, self._at, workspace.clock())
        ):
            workspace.select(each.id for each in change.added(Item)[:1])
            workspace.set_tool("arrange")

    def paint(self, plan: PlanPainter) -> None:
        entry, surface = self._entry, self._surface
        if isinstance(entry, Standard):
            outline, sort = Stamp(entry, self._at).outlines()[0], None
        else:
            outline, sort = geometry.placed_outline(symbol_of(entry)[0], *self._at, 0), (entry.kind, entry.category)
        found = clashes(surface.workspace.project, surface.floor_id, outline, sort) if outline else []
        colour = plan.theme.caution if found else plan.theme.good
        plan.painter.strokePath(plan.viewport.transform.map(path_of(outline)), pen(colour, 2))
        paint_bubble(
            plan,
            f"{entry.name} {' and '.join(found)}." if found else f"Add {entry.name} to today's layout.",
            self._pointer,
            colour,
        )


def catalogue_hover(surface: Surface, ids: list[str]) -> Hover | None:
    entry = surface.workspace.project.lookup(ids[0]) if ids else None
    return CatalogueHover(surface, entry) if isinstance(entry, FurnitureType | Standard) else None
