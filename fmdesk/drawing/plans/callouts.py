"""Labels for a printed plan. Each goes whole inside its space, or beside it on a line, and overlaps no other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from fmdesk.drawing.plans.floor_layout import FloorLayout, Region, meets
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import LabelSpace, draw_text, width_of, wrapped
from fmdesk.drawing.theme import LIGHT, pen
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point

SMALLEST = 8  # In 1/96 inch, which is 6 pt.
_LEADING, _PAD, _WIDEST, _FAR_LARGER = 1.2, 1.0, 150, 5
_LEADER_LENGTHS = (10, 18, 28, 40, 56, 76, 100, 130)
_DIRECTIONS = [
    (math.cos(turn), math.sin(turn))
    for turn in map(math.radians, (270, 90, 0, 180, 315, 225, 45, 135, 292, 248, 68, 112, 338, 202, 22, 158))
]
_SHARES = (0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92)
_ACROSS_A_ROOM = sorted(((x, y) for x in _SHARES for y in _SHARES), key=lambda each: math.dist(each, (0.5, 0.5)))
_INK = QColor("black")


class Words(NamedTuple):
    """One line of a label."""

    text: str
    bold: bool = False


Wording = tuple[Words, ...]


class Wish(NamedTuple):
    """A label that a space should get."""

    region: Region
    wordings: tuple[Wording, ...]  # The fullest comes first. Any of them will do.
    largest: int
    quiet: bool = False  # It only helps people to find their way, and is written in grey.


@dataclass(frozen=True)
class Callout:
    """A label in its place."""

    wish: Wish
    wording: Wording
    size: int
    box: QRectF
    leader: QLineF | None = None  # It runs from the space to the label.


@lru_cache(maxsize=1 << 14)
def _extent(wording: Wording, size: int) -> tuple[float, float]:
    width = max(width_of(text, size, bold) for text, bold in wording)
    return width + 2 * _PAD, len(wording) * size * _LEADING + _PAD


def _box(middle: Point, width: float, height: float) -> QRectF:
    return QRectF(middle[0] - width / 2, middle[1] - height / 2, width, height)


def _steps(leader: QLineF) -> Iterator[tuple[float, float, float, float]]:
    """Yield small squares along a leader line, which stand for it when room is taken."""
    count = max(1, round(leader.length() / 2))
    for step in range(count + 1):
        point = leader.pointAt(step / count)
        yield point.x() - 1, point.y() - 1, 2, 2


class Labeller:
    """Places labels on one view of a floor, one at a time. Those that are placed first get the best spots."""

    def __init__(self, layout: FloorLayout, viewport: Viewport, box: QRectF, marked: Sequence[Region] = ()) -> None:
        """No label covers a `marked` space, apart from that space's own."""
        self._layout, self._viewport, self._box = layout, viewport, box
        seen = viewport.seen(box)
        self._marked = [each for each in marked if meets(each.bounds, seen)]
        self.taken = LabelSpace()
        self.callouts: list[Callout] = []

    def _spots(self, region: Region) -> Iterator[Point]:
        """Yield points in a space, in metres and the best first."""
        yield region.label_box[:2]
        if region.space.id not in self._layout.desk_ids:
            left, bottom, right, top = region.bounds
            for across, up in _ACROSS_A_ROOM:
                yield left + across * (right - left), bottom + up * (top - bottom)

    def _in_metres(self, box: QRectF) -> QRectF:
        left, bottom, right, top = self._viewport.seen(box)
        return QRectF(left, bottom, right - left, top - bottom)

    def _covers_any(self, box: QRectF, regions: Sequence[Region]) -> bool:
        area, metres = self._viewport.seen(box), self._in_metres(box)
        return any(meets(each.bounds, area) and each.path.intersects(metres) for each in regions)

    def _is_free(self, box: QRectF) -> bool:
        return self._box.contains(box) and self.taken.is_free(box.left(), box.top(), box.width(), box.height())

    def _add(self, callout: Callout) -> None:
        box = callout.box
        self.taken.reserve(box.left(), box.top(), box.width(), box.height())
        for step in _steps(callout.leader) if callout.leader else ():
            self.taken.reserve(*step)
        self.callouts.append(callout)

    def inside(self, wish: Wish, *, over_desks: bool = False) -> bool:
        """Put a label wholly inside its space, if there is room for it."""
        region, scale = wish.region, self._viewport.scale
        left, bottom, right, top = region.bounds
        desks = [each for each in region.desks if not over_desks or each in self._marked]
        in_the_way = [*desks, *self._layout.rooms_within(region)]
        for wording in wish.wordings:
            for size in range(wish.largest, SMALLEST - 1, -1):
                width, height = _extent(wording, size)
                air = min(size - SMALLEST, 2) * 1.5  # Only the smallest type may run right up to the walls.
                if width + 2 * air > (right - left) * scale or height + air > (top - bottom) * scale:
                    continue
                for spot in self._spots(region):
                    box = _box(self._viewport.pixel(spot), width, height)
                    fits = region.path.contains(self._in_metres(box.adjusted(-air, -air / 2, air, air / 2)))
                    if fits and self._is_free(box) and not self._covers_any(box, in_the_way):
                        self._add(Callout(wish, wording, size, box))
                        return True
        return False

    def _anchors(self, region: Region) -> Iterator[Point]:
        """Yield the pixels at which a leader line could start, and be taken for no other space's."""
        others = [*region.desks, *self._layout.rooms_within(region)]
        for spot in (*self._spots(region), region.middle):
            dot = _box(pixel := self._viewport.pixel(spot), 3, 3)
            if geometry.contains(region.outline, spot) and self._is_free(dot) and not self._covers_any(dot, others):
                yield pixel

    def beside(self, wish: Wish) -> bool:
        """Put a label near its space, with a leader line that crosses no other label or line."""
        region, wording, size = wish.region, _narrowed(wish.wordings[-1]), SMALLEST + 1
        if (anchor := next(self._anchors(region), None)) is None:
            return False
        width, height = (each + 2 for each in _extent(wording, size))
        reach = self._viewport.seen(_box(anchor, *(2 * (_LEADER_LENGTHS[-1] + each) for each in (width, height))))
        marked = [each for each in self._marked if meets(each.bounds, reach) and region not in each.desks]
        # A label may lie on a marked space that is far larger than itself, if there is no other place for it.
        small = [each for each in marked if each.area * self._viewport.scale**2 < _FAR_LARGER * width * height]
        for avoided, lengths in ((marked, _LEADER_LENGTHS[:4]), (small, _LEADER_LENGTHS)):
            for length, (across, down) in product(lengths, _DIRECTIONS):
                end = anchor[0] + across * length, anchor[1] + down * length
                to_middle = min(width / 2 / max(abs(across), 1e-9), height / 2 / max(abs(down), 1e-9))
                box = _box((end[0] + across * to_middle, end[1] + down * to_middle), width, height)
                leader = QLineF(*anchor, *end)
                if (
                    self._is_free(box.adjusted(-1, -1, 1, 1))
                    and not self._covers_any(box, avoided)
                    and all(self.taken.is_free(*step) for step in _steps(leader))
                ):
                    self._add(Callout(wish, wording, size, box, leader))
                    return True
        return False

    def regardless(self, wish: Wish) -> None:
        """Put the first label of a view over the middle of its space, whatever lies there."""
        wording = _narrowed(wish.wordings[-1])
        box = _box(self._viewport.pixel(wish.region.middle), *_extent(wording, SMALLEST))
        box.moveLeft(max(self._box.left(), min(box.left(), self._box.right() - box.width())))
        box.moveTop(max(self._box.top(), min(box.top(), self._box.bottom() - box.height())))
        self._add(Callout(wish, wording, SMALLEST, box))


def _narrowed(wording: Wording) -> Wording:
    return tuple(Words(line, bold) for text, bold in wording for line in wrapped(text, _WIDEST, SMALLEST + 1, bold))


def paint_callouts(painter: QPainter, callouts: Sequence[Callout], backings: dict[str, QColor]) -> None:
    """Paint labels. `backings` has a plain colour for each space whose lines or pattern would run through its label."""
    for callout in callouts:
        box, size = callout.box, callout.size
        if callout.leader:
            painter.setPen(pen(_INK, 0.7))
            painter.drawLine(callout.leader)
            painter.setBrush(_INK)
            painter.drawEllipse(QPointF(callout.leader.p1()), 1.4, 1.4)
            painter.setBrush(LIGHT.paper)
            painter.drawRect(box)
            painter.setBrush(Qt.BrushStyle.NoBrush)
        elif backing := backings.get(callout.wish.region.space.id):
            painter.fillRect(box, backing)
        painter.setPen(LIGHT.muted if callout.wish.quiet else _INK)
        middle = box.center()
        top = middle.y() - len(callout.wording) * size * _LEADING / 2
        for number, (text, bold) in enumerate(callout.wording):
            draw_text(painter, text, middle.x(), top + number * size * _LEADING, size, bold, 0.5)
