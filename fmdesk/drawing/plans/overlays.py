"""Lines drawn over a plan: who works with whom, and the walk between two desks."""

import math
from collections import defaultdict
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt

from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.text import draw_text, width_of
from fmdesk.drawing.theme import pen, translucent
from fmdesk.model.plans.geometry import Point
from fmdesk.model.seating.programs import Interaction
from fmdesk.planning.seating.interactions import interactions_of, person_and_departments, weight_of

_MOST_LINES, _THICKEST = 150, 9.0


@dataclass(frozen=True)
class InteractionLine:
    """The line on the plan that stands for one interaction."""

    interaction: Interaction
    start: Point
    end: Point | None  # None where the other end is on another floor.
    strength: float  # It is a share of the strongest interaction on this floor.


def interaction_lines(content: PlanContent) -> list[InteractionLine]:
    """Return the lines of the floor's strongest interactions.

    A department's line ends at its most central member's desk.
    """
    project, regions = content.project, content.layout.regions
    spots = defaultdict(list)
    for space_id, people in content.occupants.items():
        for actor_id in (each for person in people for each in person_and_departments(project, person)):
            spots[actor_id].append(regions[space_id].middle)
    ends = {}
    for actor_id, points in spots.items():
        middle = [sum(each) / len(points) for each in zip(*points, strict=True)]
        ends[actor_id] = min(points, key=lambda point: math.dist(point, middle))
    found = {each.id: each for actor_id in ends for each in interactions_of(project, actor_id) if weight_of(each)}
    strongest, lines = sorted(found.values(), key=weight_of, reverse=True)[:_MOST_LINES], []
    for each in strongest:
        here = [ends[actor_id] for actor_id in (each.from_id, each.to_id) if actor_id in ends]
        pairs: list[tuple[Point, Point | None]] = [(here[0], here[1] if len(here) > 1 else None)]
        if each.location_id:
            pairs = [
                (point, regions[each.location_id].middle if each.location_id in regions else None) for point in here
            ]
        lines += [InteractionLine(each, *pair, weight_of(each) / weight_of(strongest[0])) for pair in pairs]
    return lines


def paint_interactions(plan: PlanPainter, lines: list[InteractionLine], chosen: set[str]) -> None:
    """Paint each interaction as a line, or as a ring if its other end is on another floor."""
    painter = plan.painter
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for line in lines:
        own, width = line.interaction, 1 + (_THICKEST - 1) * line.strength
        is_chosen = not chosen.isdisjoint((own.id, own.from_id, own.to_id))
        stroke = pen(translucent(plan.theme.accent if is_chosen else plan.theme.caution, 170), width)
        stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
        start = QPointF(*plan.viewport.pixel(line.start))
        if line.end:
            painter.setPen(stroke)
            painter.drawLine(start, QPointF(*plan.viewport.pixel(line.end)))
        else:
            stroke.setWidthF(max(1, width / 2))
            painter.setPen(stroke)
            painter.drawEllipse(start, 8 + width, 8 + width)


def paint_route(plan: PlanPainter, lines: list[tuple[Point, ...]], caption: str) -> None:
    painter, theme = plan.painter, plan.theme
    for line in lines:
        points = [QPointF(*plan.viewport.pixel(each)) for each in line]
        for stroke in (pen(theme.paper, 6), pen(theme.accent, 3)):
            painter.setPen(stroke)
            painter.drawPolyline(points)
        painter.setBrush(theme.paper)
        for end in (points[0], points[-1]):
            painter.drawEllipse(end, 4, 4)
    box = QRectF(plan.box.left() + 8, plan.box.top() + 6, width_of(caption, 12, True) + 16, 24)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.accent)
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(theme.paper)
    draw_text(painter, caption, box.left() + 8, box.top() + 4, 12, True)
