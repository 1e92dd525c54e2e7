"""Dividing a floor over as many sheets as its labels need."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from PySide6.QtCore import QRectF

from fmdesk.drawing.plans.callouts import SMALLEST, Labeller, Wish, Wording, Words
from fmdesk.drawing.plans.floor_layout import FloorLayout, Region, meets
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.model.plans import geometry

_ZOOM_STEP, _CLOSEST = 1.3, 60.0  # The closest view has so many pixels to the metre.
_OVERLAP = 0.08  # At least this share of a sheet is repeated on each of its neighbours.
_LEAST_SIDE, _LARGE_SIDE = 9, 45  # The pixels across a space that can be made out, and across a large room.
_FEW_LEADERS, _SHARE_OF_LEADERS = 20, 0.5


@dataclass(frozen=True)
class Tile:
    """What one sheet shows of a floor."""

    viewport: Viewport
    labeller: Labeller
    own: list[Wish]  # The labels that this sheet answers for.


def _side(region: Region) -> float:
    left, bottom, right, top = region.bounds
    return math.sqrt((right - left) * (top - bottom))


def landmark(region: Region) -> Wish:
    """Return the label of a space that is shown only so that people can find their way."""
    space = region.space
    code, name = (" ".join(each.split()) for each in (space.code, space.name))
    title = Words(code or name, bold=True)
    wordings: list[Wording] = [(title, Words(name))] if code and name else []
    wordings.append((title,))
    if not code and " " in name:
        wordings.append(tuple(Words(each, bold=True) for each in name.split()))
    return Wish(region, tuple(wordings), 10, quiet=True)


def _label(layout: FloorLayout, viewport: Viewport, box: QRectF, own: list[Wish], marked: list[Region]) -> Tile:
    """Label a sheet's own spaces as far as they fit, and leave room for the labels of large rooms."""
    labeller, seen = Labeller(layout, viewport, box, marked), viewport.seen(box)
    outside = [each for each in own if not (labeller.inside(each) or _over_desks(labeller, each))]
    wished = set(marked)
    large = [
        landmark(room)
        for room in layout.rooms
        if room not in wished and _side(room) * viewport.scale >= _LARGE_SIDE and meets(room.bounds, seen)
    ]
    named = [each for each in large if each.wordings[0][0].text]
    crowded = [each for each in named if not (labeller.inside(each) or _over_desks(labeller, each))]
    unplaced = {each.region for each in outside if not labeller.beside(each)}
    for each in crowded:
        labeller.beside(each)
    return Tile(viewport, labeller, [each for each in own if each.region not in unplaced])


def _over_desks(labeller: Labeller, wish: Wish) -> bool:
    return bool(wish.region.desks) and labeller.inside(wish, over_desks=True)


def _is_clear(tile: Tile, wanted: int) -> bool:
    """Return whether a sheet has all its labels, and is no thicket of leader lines."""
    leaders = sum(1 for each in tile.labeller.callouts if each.leader)
    return len(tile.own) == wanted and leaders <= max(_FEW_LEADERS, wanted * _SHARE_OF_LEADERS)


def _within(middle: float, size: float, low: float, high: float) -> float:
    """Shift the middle of a sheet so that it shows as little as it can beyond the floor's ends."""
    reach = size * (0.5 - _OVERLAP / 2)
    return (low + high) / 2 if high - low <= 2 * reach else min(max(middle, low + reach), high - reach)


def _cells(
    layout: FloorLayout, wishes: Sequence[Wish], scale: float, box: QRectF
) -> Iterator[tuple[Viewport, list[Wish]]]:
    """Lay a grid of sheets over the labelled spaces, and yield those that have any, row by row."""
    left, bottom, right, top = geometry.bounds(each.region.middle for each in wishes)
    width, height = (side * (1 - 2 * _OVERLAP) / scale for side in (box.width(), box.height()))
    columns, rows = int((right - left) / width) + 1, int((top - bottom) / height) + 1
    # The cells are evened out, so that the last row or column is no sliver.
    width, height = max((right - left) / columns, 1e-9), max((top - bottom) / rows, 1e-9)
    cells, floor = defaultdict(list), layout.bounds or (left, bottom, right, top)
    for wish in wishes:
        x, y = wish.region.middle
        cells[min(int((top - y) / height), rows - 1), min(int((x - left) / width), columns - 1)].append(wish)
    for row, column in sorted(cells):
        x = _within(left + (column + 0.5) * width, box.width() / scale, floor[0], floor[2])
        y = _within(top - (row + 0.5) * height, box.height() / scale, floor[1], floor[3])
        yield Viewport(scale, box.center().x() - x * scale, box.center().y() + y * scale), cells[row, column]


def _tiles(layout: FloorLayout, wishes: list[Wish], whole: QRectF, part: QRectF) -> tuple[list[Tile], bool]:
    marked, viewport = [each.region for each in wishes], Viewport.fitting(layout.bounds, whole)
    least = min(_LEAST_SIDE / max(median(map(_side, marked)), 0.01), _CLOSEST) if marked else 0
    if viewport.scale >= least and _is_clear(tile := _label(layout, viewport, whole, wishes, marked), len(wishes)):
        return [tile], True
    if not wishes:
        return [tile], True
    scale = max(viewport.scale * _ZOOM_STEP, least)
    while scale < _CLOSEST:
        tiles = []
        for view, own in _cells(layout, wishes, scale, part):
            tiles.append(_label(layout, view, part, own, marked))
            if not _is_clear(tiles[-1], len(own)):
                break
        else:
            return tiles, False
        scale *= _ZOOM_STEP
    # Spaces that lie on top of each other fit at no scale, so the same view is repeated until each has had its turn.
    tiles = []
    for view, waiting in _cells(layout, wishes, _CLOSEST, part):
        left = waiting
        while left:
            tile = _label(layout, view, part, left, marked)
            if not tile.own:
                tile = Tile(view, Labeller(layout, view, part, marked), left[:1])
                tile.labeller.regardless(left[0])
            tiles.append(tile)
            left = [each for each in left if each not in tile.own]
    return tiles, False


def tile_floor(layout: FloorLayout, wishes: list[Wish], whole: QRectF, part: QRectF) -> tuple[list[Tile], bool]:
    """Return sheets on which every wish is met, and whether that is one sheet with the whole floor.

    The whole floor would go in the box `whole`. A part of it goes in `part`, which leaves room for a key map.
    """
    tiles, is_whole = _tiles(layout, wishes, whole, part)
    wanted = {each.region: each for each in wishes}
    for tile in tiles:
        labeller, seen = tile.labeller, tile.viewport.seen(whole if is_whole else part)
        done = {each.wish.region for each in labeller.callouts}
        for region in (*layout.rooms, *layout.desks):
            if region in done or not meets(region.bounds, seen):
                continue
            if region in wanted:  # It is another sheet's, and shows in the overlap.
                if not labeller.inside(wanted[region]):
                    labeller.beside(wanted[region])
            elif region.space.id in layout.desk_ids:
                if code := " ".join(region.space.code.split()):
                    labeller.inside(Wish(region, ((Words(code),),), SMALLEST, quiet=True))
            elif (wish := landmark(region)).wordings[0][0].text:
                labeller.inside(wish)
    return tiles, is_whole
