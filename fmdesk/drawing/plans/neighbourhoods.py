"""The sign that names each neighbourhood on the plan."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import LINE_HEIGHT, draw_text, elided, width_of
from fmdesk.drawing.theme import Theme
from fmdesk.model.naming import counted, label
from fmdesk.planning.seating.ledger import capacities

_SIZE, _LEAST_WIDTH = 11, 90


def paint_signs(painter: QPainter, content: PlanContent, viewport: Viewport, theme: Theme) -> None:
    for region in content.layout.neighbourhoods:
        space = region.space
        colour = theme.bad if space.id in content.crowded else theme.accent
        left, _, right, _ = region.bounds
        if (room := (right - left) * viewport.scale) < _LEAST_WIDTH / 3:
            continue
        heads, seats = len(content.occupants.get(space.id, ())), capacities(content.project, content.at)[space.id] or 0
        count = f"{heads} in" if content.weekday else counted(heads, "person")
        figures = f"{count}, {counted(seats, 'seat')}"
        name = label(content.project, space.id)
        texts = [
            elided(each, max(room, _LEAST_WIDTH * 1.4), _SIZE, bold) for each, bold in ((name, True), (figures, False))
        ]
        width, line = max(width_of(each, _SIZE, True) for each in texts) + 10, _SIZE * LINE_HEIGHT
        x, y = viewport.pixel(region.middle)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRoundedRect(QRectF(x - width / 2, y - line - 2, width, 2 * line + 4), 4, 4)
        painter.setPen(theme.paper)
        draw_text(painter, texts[0], x, y - line, _SIZE, True, 0.5)
        draw_text(painter, texts[1], x, y, _SIZE, False, 0.5)
