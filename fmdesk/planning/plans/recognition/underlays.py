"""Finding the room around a click on an underlay, which is read as a scan."""

import io
from dataclasses import replace

import cv2
import numpy as np
import shapely
from PIL import Image, ImageOps
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Underlay
from fmdesk.planning.plans.recognition.corrections import clean_part, room_at
from fmdesk.planning.plans.recognition.pixels import Grey, ink_of, sheet_of
from fmdesk.planning.plans.recognition.rooms import recognise
from fmdesk.planning.plans.recognition.sheet import Word
from fmdesk.progress import Progress

_REACH, _COARSEST_PIXEL, _TEXT_HEIGHT, _WIDEST_TABLE = 20.0, 0.02, 0.01, 1.6  # Metres.
_LARGEST_LETTER, _LONGEST_WORD = 1.0, 2.5  # Metres.
_SMALLEST = 0.3  # m².


def _without_writing(ink: Grey, pixel: float) -> Grey:
    """Take out the loose marks that have the size of letters or of a line of them. They would pass for walls."""
    _, marks, boxes, _ = cv2.connectedComponentsWithStats(ink)
    short, long = np.sort(boxes[:, 2:4], axis=1).T * pixel
    is_writing = (long < _LARGEST_LETTER) | ((short < _LARGEST_LETTER / 2) & (long < _LONGEST_WORD))
    return np.where(is_writing[marks], np.uint8(0), ink)


def _other_rooms(ink: Grey, pixel: float, taken: list[Point]) -> list[Point]:
    """Return a point in each enclosed area that is wider than furniture and holds none of the `taken` points."""
    blank = cv2.bitwise_not(ink[::-1])
    areas = cv2.connectedComponents(blank, connectivity=4)[1]
    rows, columns = np.nonzero(cv2.distanceTransform(blank, cv2.DIST_L2, 3) > _WIDEST_TABLE / 2 / pixel)
    numbers, first = np.unique(areas[rows, columns], return_index=True)
    places = (np.array(taken) / pixel).astype(int).clip(0, np.array(areas.shape[::-1]) - 1)
    free = first[~np.isin(numbers, areas[places[:, 1], places[:, 0]])]
    return list(zip((columns[free] * pixel).tolist(), (rows[free] * pixel).tolist(), strict=True))


def room_on_underlay(
    underlay: Underlay, at: Point, known: list[BaseGeometry], progress: Progress
) -> shapely.Polygon | None:
    """Return the outline of the room at a point, without what the `known` rooms cover."""
    size = underlay.metres_per_pixel
    middle, whole = np.array([at[0] - underlay.x, underlay.y - at[1]]) / size, (underlay.width, underlay.height)
    low, high = ((middle + way * _REACH / size).clip(0, whole).astype(int) for way in (-1, 1))
    if (high <= low).any():
        return None
    with Image.open(io.BytesIO(underlay.image)) as picture:
        part = picture.crop((*low.tolist(), *high.tolist())).convert("RGBA")
    grey = Image.alpha_composite(Image.new("RGBA", part.size, "white"), part).convert("L")
    grey = ImageOps.scale(grey, max(1, size / _COARSEST_PIXEL))
    pixel = size * part.width / grey.width
    ink = _without_writing(ink_of(np.asarray(grey)), pixel)
    sheet = sheet_of(ink, []).scaled(pixel)
    left, bottom = underlay.x + low[0] * size, underlay.y - high[1] * size
    # Made-up numbers mark the click and the other rooms. Unmarked floor would be taken for part of a neighbour.
    near = (each.representative_point() for each in known if each.dwithin(shapely.Point(at), _REACH / 2))
    places = [(x - left, y - bottom) for x, y in (at, *((each.x, each.y) for each in near))]
    places += _other_rooms(ink, pixel, places)
    words = [Word(str(number), x, y, _TEXT_HEIGHT, _TEXT_HEIGHT) for number, (x, y) in enumerate(places, 1000)]
    found = recognise(replace(sheet, words=words, paper=None), progress)
    if not (room := room_at([*found.rooms, *found.spare], places[0])):
        return None
    shape = clean_part(affinity.translate(room.shape, left, bottom).difference(shapely.union_all(known)))
    return shape if shape.area > _SMALLEST else None
