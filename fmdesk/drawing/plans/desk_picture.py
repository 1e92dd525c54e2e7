"""A picture of some desks on their floor, large enough for every number to be read."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QRectF
from PySide6.QtGui import QImage, QPainter

from fmdesk.drawing.plans.callouts import Labeller, Wish, Words, paint_callouts
from fmdesk.drawing.plans.floor_layout import floor_layout
from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import width_of
from fmdesk.drawing.theme import LIGHT
from fmdesk.model.naming import label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project

_MARGIN = 4.0  # Metres of the surroundings, to find one's bearings by.
_LEAST_SCALE, _GREATEST_SCALE = 28, 110  # Pixels to the metre.
_LONGEST_SIDE = 5000
_TEXT = 11


class Picture(NamedTuple):
    png: bytes
    width: int
    height: int


def desk_picture(project: Project, desks: Sequence[Space]) -> Picture | None:
    """Paint the part of a floor that holds the desks, which are green. It names nobody."""
    floor_id = desks[0].floor_id
    layout = floor_layout(project, floor_id)
    regions = [layout.regions[each.id] for each in desks if each.id in layout.regions]
    if not regions:
        return None
    left, bottom, right, top = geometry.bounds(
        corner for each in regions for corner in (each.bounds[:2], each.bounds[2:])
    )
    width, depth = right - left + 2 * _MARGIN, top - bottom + 2 * _MARGIN
    needed = max((width_of(label(project, e.space.id), _TEXT, True) + 8) / max(e.label_box[2], 0.1) for e in regions)
    scale = min(max(needed, _LEAST_SCALE), _GREATEST_SCALE, _LONGEST_SIDE / max(width, depth))
    image = QImage(round(width * scale), round(depth * scale), QImage.Format.Format_RGB32)
    image.fill(LIGHT.paper)
    content = PlanContent(project, floor_id, layout)
    shared = (each for desk in desks for each in project.where(Space, "neighbourhood_id", desk.id) if not each.fixed)
    content.fills = {each.id: LIGHT.tint("#44BB99", 0.6) for each in (*desks, *shared)}
    viewport, box = Viewport(scale, (_MARGIN - left) * scale, (top + _MARGIN) * scale), QRectF(image.rect())
    labeller = Labeller(layout, viewport, box, regions)
    for region in regions:
        wish = Wish(region, ((Words(label(project, region.space.id), bold=True),),), _TEXT + 2)
        if not labeller.inside(wish):
            labeller.beside(wish)
    for room in (each for each in layout.rooms if each not in regions):
        title = Words(label(project, room.space.id), bold=True)
        named = (title, Words(room.space.name)) if room.space.code and room.space.name else (title,)
        labeller.inside(Wish(room, (named, (title,)), _TEXT + 2, quiet=True))
    with QPainter(image) as painter:
        PlanPainter(painter, content, viewport, box, LIGHT).paint_floor(furnished=False)
        paint_callouts(painter, labeller.callouts, {})
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return Picture(bytes(buffer.data().data()), image.width(), image.height())
