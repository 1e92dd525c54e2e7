"""Painting a floor: fills, furniture, walls and arrows. Labels are in plan_labels."""

import math
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen, QPolygonF

from fmdesk.drawing.plans.floor_layout import (
    Region,
    furniture_on,
    item_path,
    linework,
    meets,
    underlay_bounds,
    underlay_image,
)
from fmdesk.drawing.plans.neighbourhoods import paint_signs
from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.plan_labels import FURNITURE_FROM, NameBox, paint_labels
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import LINE_HEIGHT, LabelSpace, draw_text, elided, width_of
from fmdesk.drawing.theme import Theme, pen, translucent
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import FixtureKind, Space, Underlay
from fmdesk.planning.furniture.layout import carried_position

_FOOT = 0.3048


class PlanPainter:
    """Paints one floor into a box, on screen or on paper."""

    def __init__(
        self,
        painter: QPainter,
        content: PlanContent,
        viewport: Viewport,
        box: QRectF,
        theme: Theme,
        *,
        on_paper: bool = False,
    ) -> None:
        self.painter, self.content, self.viewport, self.box, self.theme = painter, content, viewport, box, theme
        self._on_paper = on_paper
        self._ratio = 1.0 if on_paper else painter.device().devicePixelRatioF()
        self._seen = viewport.seen(box)
        self._rooms = [each for each in content.layout.rooms if meets(each.bounds, self._seen)]
        self._desks = [each for each in content.layout.desks if meets(each.bounds, self._seen)]

    def line(self, colour: QColor, width: float = 1.0, *, dashed: bool = False) -> QPen:
        """A pen for shapes in metres. Cosmetic pens are fast on screen, but would be hairlines on a printer."""
        if self._on_paper:
            return pen(colour, width * 0.6 / self.viewport.scale, dashed=dashed)
        # Their width is in the screen's own pixels. Thin lines stay at one of those, which is the fastest by far.
        return pen(colour, width * self._ratio if width > 1 else width, dashed=dashed, cosmetic=True)

    def _in_metres(self) -> None:
        self.painter.save()
        self.painter.setTransform(self.viewport.transform, True)

    def paint(self) -> list[NameBox]:
        """Paint the floor, and return where people's names were written."""
        self.paint_floor()
        self.paint_captions()
        self._arrows()
        names = paint_labels(
            self.painter, self.content, self.viewport, self.theme, self._rooms, self._desks, self.fill_of
        )
        paint_signs(self.painter, self.content, self.viewport, self.theme)
        return names

    def paint_floor(
        self, shade: Callable[[str], None] | None = None, shaded: Collection[str] = (), *, furnished: bool = True
    ) -> None:
        """Paint all but the text. `shade` paints over the `shaded` spaces, in pixels and before walls and furniture."""
        self.painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        underlaid = self._underlays()
        self._in_metres()
        for regions in (self._rooms, self._desks):
            edge = self.line(self.theme.accent if underlaid and regions is self._rooms else self.theme.linework)
            self.painter.setPen(edge)
            for region in regions:
                if shade and region.space.id in shaded:
                    self.painter.restore()
                    shade(region.space.id)
                    self._in_metres()
                    self.painter.setPen(edge)
                    continue
                fill = self.fill_of(region.space.id)
                self.painter.setBrush(translucent(fill, 150) if underlaid and regions is self._rooms else fill)
                self.painter.drawPath(region.path)
        self._neighbourhoods(shade, shaded)
        self._groups_and_crowding()
        if furnished and self.viewport.scale >= FURNITURE_FROM:
            self._furniture()
        self._fixtures()
        self.painter.restore()

    def _neighbourhoods(self, shade: Callable[[str], None] | None, shaded: Collection[str]) -> None:
        for region in self.content.layout.neighbourhoods:
            if shade and region.space.id in shaded:
                self.painter.restore()
                shade(region.space.id)
                self._in_metres()
            self.painter.strokePath(region.path, self.line(self.theme.accent, 1.6, dashed=True))

    def fill_of(self, space_id: str) -> QColor:
        plain = self.theme.paper if space_id in self.content.layout.desk_ids else self.theme.stripe
        return self.content.fills.get(space_id, plain)

    def _underlays(self) -> bool:
        underlays = self.content.project.where(Underlay, "floor_id", self.content.floor_id)
        for underlay in underlays:
            left, bottom, right, top = underlay_bounds(underlay)
            detail = underlay.metres_per_pixel * self.viewport.scale * (3 if self._on_paper else self._ratio)
            image = underlay_image(underlay.image, min(5, max(0, int(-math.log2(detail)))), self.theme.dark)
            self.painter.setOpacity(0.75)
            self.painter.drawImage(
                QRectF(QPointF(*self.viewport.pixel((left, top))), QPointF(*self.viewport.pixel((right, bottom)))),
                image,
            )
            self.painter.setOpacity(1)
        return bool(underlays)

    def _groups_and_crowding(self) -> None:
        painter, theme = self.painter, self.theme
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(self.line(theme.muted, dashed=True))
        for group in self.content.layout.groups:
            painter.drawPath(group.path)
        painter.setPen(self.line(theme.bad, 2.5))
        for space_id in self.content.crowded:
            painter.drawPath(self.content.layout.regions[space_id].path)

    def _furniture(self) -> None:
        painter, content, project = self.painter, self.content, self.content.project
        # Faint while names are written across it, and plain once the view is close enough for both.
        opacity = (50 if self.viewport.scale < 45 else 110) * min(self._ratio, 2)
        painter.setPen(self.line(translucent(self.theme.wall, round(opacity))))
        for item_id, (path, bounds) in furniture_on(project, content.floor_id).items():
            if item_id not in content.moved_items and meets(bounds, self._seen):
                painter.drawPath(path)
        for item_id, (origin_id, target_id) in content.moved_items.items():
            item, origin = project.get(Item, item_id), project.find(Space, origin_id)
            if origin and item.x is not None and target_id in content.layout.regions:
                x, y = carried_position(item, origin, project.find(Space, target_id))
                if x is not None and y is not None:
                    painter.drawPath(item_path(project, item, x, y, item.rotation))

    def _fixtures(self) -> None:
        painter, theme = self.painter, self.theme
        thin, none, clear = self.line(theme.linework), QPen(Qt.PenStyle.NoPen), QColor(0, 0, 0, 0)
        filled = {
            FixtureKind.WALL: (none, theme.wall),
            FixtureKind.COLUMN: (none, theme.wall),
            FixtureKind.WINDOW: (thin, theme.tint("#99DDFF", 0.45)),
            FixtureKind.DOOR: (none, theme.stripe),
        }
        style = None
        for chunk in linework(self.content.project, self.content.floor_id).chunks:
            if meets(chunk.bounds, self._seen):
                if style != (chunk.kind, chunk.filled):
                    style = chunk.kind, chunk.filled
                    edge = self.line(theme.wall) if chunk.kind is FixtureKind.WALL else thin
                    edge, fill = filled.get(chunk.kind, (thin, clear)) if chunk.filled else (edge, clear)
                    painter.setPen(edge)
                    painter.setBrush(fill if fill.alpha() else Qt.BrushStyle.NoBrush)
                painter.drawPath(chunk.path)

    def paint_captions(self, taken: LabelSpace | None = None) -> None:
        """Paint the text of a background drawing, or only as much of it as keeps clear of what is `taken`."""
        self.painter.setPen(self.theme.linework)
        for caption in linework(self.content.project, self.content.floor_id).captions:
            size = round(caption.height * self.viewport.scale * 1.2)
            if 6 <= size <= 60 and meets((caption.x, caption.y, caption.x, caption.y), self._seen):
                (x, y), text = self.viewport.pixel((caption.x, caption.y)), " ".join(caption.text.split())
                width = width_of(text, size)
                if taken is None or taken.take(x - width / 2, y - size * 0.6, width, size * LINE_HEIGHT):
                    draw_text(self.painter, text, x, y - size * 0.6, size, align=0.5)

    def _arrows(self) -> None:
        """A move within the floor is an arrow. One that leaves it or comes into it is a mark on the desk's corner."""
        regions = self.content.layout.regions
        for ends in {(leg.origin_id or "", leg.target_id or "") for leg in self.content.legs}:
            origin, target = map(regions.get, ends)
            if origin and target and origin is not target:
                self.arrow(origin.middle, target.middle, translucent(self.theme.accent, 190))
            elif origin:
                self._badge(origin, self.theme.caution, leaving=True)
            elif target:
                self._badge(target, self.theme.good, leaving=False)

    def arrow(self, origin: Point, target: Point, colour: QColor) -> None:
        start, end = (QPointF(*self.viewport.pixel(each)) for each in (origin, target))
        way = end - start
        if (length := math.hypot(way.x(), way.y())) < 1:
            return
        # Bowed to one side, so that the two arrows of a swap do not hide each other.
        bend = (start + end) / 2 + QPointF(-way.y(), way.x()) * min(0.25, 40 / length)
        heading = (end - bend) / math.hypot((end - bend).x(), (end - bend).y())
        tip = end - heading * min(self.viewport.scale * 0.55, length / 4)
        path = QPainterPath(start)
        path.quadTo(bend, tip - heading * 6)
        self.painter.strokePath(path, pen(colour, 1.6))
        side = QPointF(-heading.y(), heading.x()) * 3.8
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        self.painter.drawPolygon(QPolygonF([tip, tip - heading * 9 + side, tip - heading * 9 - side]))
        self.painter.drawEllipse(start, 2.5, 2.5)

    def _badge(self, region: Region, colour: QColor, *, leaving: bool) -> None:
        left, _, right, top = region.bounds
        size = min(6.0, max(3.0, self.viewport.scale * 0.26))
        x, y = self.viewport.pixel((right if leaving else left, top))
        paint_badge(
            self.painter,
            x + size * (-0.4 if leaving else 0.4),
            y + size * 0.4,
            size,
            colour,
            self.theme,
            leaving=leaving,
        )

    def outline(self, space_ids: Iterable[str], colour: QColor, width: float = 2.5, fill: int = 0) -> None:
        """Highlight spaces or items with an outline. `fill` is the opacity of their inside, up to 255."""
        regions, paths = self.content.layout.regions, furniture_on(self.content.project, self.content.floor_id)
        self._in_metres()
        self.painter.setPen(self.line(colour, width) if width else Qt.PenStyle.NoPen)
        self.painter.setBrush(translucent(colour, fill) if fill else Qt.BrushStyle.NoBrush)
        for each in space_ids:
            if each in regions:
                self.painter.drawPath(regions[each].path)
            elif each in paths and each not in self.content.moved_items:
                self.painter.drawPath(paths[each][0])
        self.painter.restore()

    def hatch(self, space_ids: Iterable[str]) -> None:
        """Hatch spaces, to show that they are closed or unsuitable."""
        for region in filter(None, map(self.content.layout.regions.get, space_ids)):
            self.painter.fillPath(
                self.viewport.transform.map(region.path), QBrush(self.theme.muted, Qt.BrushStyle.BDiagPattern)
            )

    def legend(self, box: QRectF, *, feet: bool = False, size: int = 11) -> QRectF:
        """Paint the legend on one line, with the colours from the left and a scale bar at the right.

        Return the box of the link that stands for the entries that do not fit. It is empty if all do.
        """
        painter, theme, top = self.painter, self.theme, box.center().y() - size * LINE_HEIGHT / 2
        right = box.right() - (self.scale_bar(box, feet, size) if self.content.layout.is_to_scale else 0)
        entries, x = legend_entries(self.content, theme), box.left()
        for number, entry in enumerate(entries):
            text = elided(entry.name, 170, size)
            room_for_more = 70 if number < len(entries) - 1 else 0
            if x + 16 + width_of(text, size) > right - room_for_more:
                more = f"+ {len(entries) - number} more…"
                painter.setPen(theme.accent)
                draw_text(painter, more, x, top, size)
                return QRectF(x, box.top(), width_of(more, size), box.height())
            entry.paint(painter, x + 5.5, box.center().y(), theme)
            painter.setPen(theme.text)
            draw_text(painter, text, x + 16, top, size)
            x += 30 + width_of(text, size)
        return QRectF()

    def scale_bar(self, box: QRectF, feet: bool, size: int) -> float:
        """Paint the scale bar, and return the width that it takes."""
        pixels = self.viewport.scale * (_FOOT if feet else 1)
        power = math.pow(10, math.floor(math.log10(110 / pixels)))
        length = max(step * power for step in (1, 2, 5) if step * power * pixels <= 110.001)
        text, left, y = f"{length:g} {'ft' if feet else 'm'}", box.right() - length * pixels, box.center().y()
        self.painter.setPen(pen(self.theme.text, 1.2))
        self.painter.drawPolyline(
            [QPointF(left, y - 3), QPointF(left, y + 3), QPointF(box.right(), y + 3), QPointF(box.right(), y - 3)]
        )
        draw_text(self.painter, text, left - 6, y - size * LINE_HEIGHT / 2, size, align=1)
        return length * pixels + width_of(text, size) + 20


class LegendEntry(NamedTuple):
    """A colour of the plan, or one of its round marks."""

    name: str
    colour: QColor
    is_badge: bool = False

    def paint(self, painter: QPainter, x: float, y: float, theme: Theme) -> None:
        """Paint its swatch around a point."""
        if self.is_badge:
            paint_badge(painter, x, y, 6, self.colour, theme, leaving=self.colour is theme.caution)
        else:
            painter.setPen(pen(theme.linework, 0.8))
            painter.setBrush(self.colour)
            painter.drawRoundedRect(QRectF(x - 5.5, y - 5.5, 11, 11), 2, 2)


def legend_entries(content: PlanContent, theme: Theme) -> list[LegendEntry]:
    regions = content.layout.regions
    ends = {(leg.origin_id in regions, leg.target_id in regions) for leg in content.legs}
    entries = [LegendEntry(name, colour) for name, colour in content.legend]
    if (True, False) in ends:
        entries.append(LegendEntry("Leaves this floor", theme.caution, True))
    if (False, True) in ends:
        entries.append(LegendEntry("Arrives", theme.good, True))
    return entries


def paint_badge(
    painter: QPainter, x: float, y: float, size: float, colour: QColor, theme: Theme, *, leaving: bool
) -> None:
    """Paint the round mark for someone who leaves the floor or arrives on it."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QPointF(x, y), size, size)
    rise = size * (-0.6 if leaving else 0.6)
    painter.setBrush(theme.paper)
    painter.drawPolygon(
        QPolygonF(
            [QPointF(x, y + rise), QPointF(x - size * 0.55, y - rise * 0.6), QPointF(x + size * 0.55, y - rise * 0.6)]
        )
    )
