"""What the mouse does on the plan. The view passes its events to one tool."""

from dataclasses import dataclass
from typing import Protocol

from PySide6.QtCore import QPointF, QRectF, Qt

from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.theme import pen, translucent
from fmdesk.model.plans.geometry import Point
from fmdesk.ui.workspace import Workspace


@dataclass(frozen=True)
class Pointer:
    """Where the pointer is, and which modifier keys are held."""

    pixel: QPointF
    at: Point  # In metres.
    keys: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier

    @property
    def adds(self) -> bool:
        """Whether Ctrl or Shift is held, which adds to the selection."""
        return bool(self.keys & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier))

    @property
    def free(self) -> bool:
        """Whether Alt is held, which turns snapping off."""
        return bool(self.keys & Qt.KeyboardModifier.AltModifier)


class Surface(Protocol):
    """What a tool needs from the view that it works on."""

    workspace: Workspace
    viewport: Viewport

    @property
    def floor_id(self) -> str | None: ...

    @property
    def content(self) -> PlanContent: ...

    def things_at(self, pointer: Pointer) -> list[str]: ...

    def drag_out(self, ids: list[str]) -> None: ...


class Tool:
    """The base of the plan's tools. The view calls its methods as the mouse and keys are used."""

    hint = ""
    cursor = Qt.CursorShape.CrossCursor
    draws = False  # Whether the arrow keys move a crosshair.
    drags = True  # False if a click is all that it takes.

    def __init__(self, surface: Surface) -> None:
        self.surface, self.workspace = surface, surface.workspace
        self.start: Pointer | None = None  # Where the button went down, while it is held.
        self.pointer: Pointer | None = None

    @property
    def has_moved(self) -> bool:
        return bool(self.start and self.pointer and (self.pointer.pixel - self.start.pixel).manhattanLength() > 5)

    def press(self, pointer: Pointer) -> None:
        """The left button went down."""

    def move(self, pointer: Pointer) -> None:
        """The pointer moved, with the button down or not."""

    def release(self, start: Pointer, pointer: Pointer) -> None:
        """The left button came up, and the drag was not cancelled."""

    def finish(self) -> None:
        """Finish what is being drawn, on a double click or Enter."""

    def nudge(self, dx: int, dy: int) -> bool:
        """Handle an arrow key, and return whether the tool used it."""
        return False

    def cancel(self) -> bool:
        """Handle Escape, and return whether there was something to abandon."""
        busy, self.start = self.start is not None, None
        return busy

    def paint_box(self, plan: PlanPainter) -> None:
        """Show the box that is being dragged around things."""
        if self.start and self.pointer and self.has_moved:
            plan.painter.setPen(pen(plan.theme.accent))
            plan.painter.setBrush(translucent(plan.theme.accent, 30))
            plan.painter.drawRect(QRectF(self.start.pixel, self.pointer.pixel).normalized())

    def paint(self, plan: PlanPainter) -> None:
        """Show what letting go would do."""
