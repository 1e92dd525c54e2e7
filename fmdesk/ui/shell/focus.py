"""Getting about the window with the keyboard."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractItemView, QWidget

from fmdesk.drawing.theme import Theme, pen

_WORK_AREA = "workArea"


def mark_work_area(widget: QWidget) -> None:
    """Make F6 stop at a canvas, as it does at every table and list."""
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.setProperty(_WORK_AREA, True)


def work_areas(within: QWidget) -> Iterator[QWidget]:
    """Yield the visible tables, lists and canvases, from left to right and top to bottom of each split."""
    if not within.isVisible() or not within.isEnabled():
        return
    if within.property(_WORK_AREA) or isinstance(within, QAbstractItemView):
        yield within
        return
    children = (each for each in within.children() if isinstance(each, QWidget) and not each.isWindow())
    for child in sorted(children, key=lambda each: (each.y(), each.x())):
        yield from work_areas(child)


def step_focus(within: QWidget, step: int) -> None:
    """Move the focus to the next work area, or with a step of -1 to the previous one."""
    areas, focused = list(work_areas(within)), within.window().focusWidget()
    here = next((number for number, each in enumerate(areas) if focused and each.isAncestorOf(focused)), None)
    if areas:
        areas[min(step, 0) if here is None else (here + step) % len(areas)].setFocus(Qt.FocusReason.TabFocusReason)
        within.window().setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)


def paint_focus(painter: QPainter, widget: QWidget, theme: Theme) -> None:
    """Paint a ring around a focused widget, if the focus was last moved by keyboard."""
    if widget.hasFocus() and widget.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
        painter.setPen(pen(theme.accent))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(widget.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
