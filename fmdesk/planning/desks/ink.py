"""A floor's background drawing or underlay as a grid of inked and blank cells, so that one search serves both."""

import io
import math
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage

from fmdesk.errors import Refused
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point, Strokes
from fmdesk.model.plans.spaces import Underlay

PITCH = 0.02  # Metres from cell to cell.
_WIDEST_LINE = 0.2  # Metres. Anything darker over a greater width is a fill, on which lines may lie.
_CONTRAST = 50  # Of 255, between a line and the paper around it.
_WHITE = 255

Ink = NDArray[np.bool_]  # Indexed by row and column. Rows count upwards, as y does.


class Drawing(Protocol):
    grain: float  # Metres: how exactly it places a line.

    def ink(self, corner: Point, cells: int) -> Ink:
        """A square, whose first cell is centred on that lower left corner."""


class LineDrawing:
    grain = PITCH

    def __init__(self, strokes: Strokes) -> None:
        self._lines = [line for line in strokes if len(line) > 1]
        self._boxes = np.array([geometry.bounds(line) for line in self._lines]).reshape(-1, 4)

    def ink(self, corner: Point, cells: int) -> Ink:
        low, high = np.array(corner), np.array(corner) + cells * PITCH
        picture = Image.new("1", (cells, cells))
        pen = ImageDraw.Draw(picture)
        for number in np.flatnonzero(((self._boxes[:, :2] <= high) & (self._boxes[:, 2:] >= low)).all(axis=1)):
            pen.line([(round((x - low[0]) / PITCH), round((y - low[1]) / PITCH)) for x, y in self._lines[number]], 1)
        return np.array(picture, dtype=bool)


class PictureDrawing:
    def __init__(self, underlay: Underlay) -> None:
        try:
            with Image.open(io.BytesIO(underlay.image), formats=["PNG"]) as picture:
                self._grey = picture.convert("L")
                if picture.has_transparency_data:
                    paper = Image.new("L", picture.size, _WHITE)
                    self._grey = Image.composite(self._grey, paper, picture.convert("LA").getchannel("A"))
        except (OSError, Image.DecompressionBombError):
            raise Refused("The underlay's picture cannot be read. Import it again.") from None
        self._underlay, self.grain = underlay, max(PITCH, underlay.metres_per_pixel)

    def ink(self, corner: Point, cells: int) -> Ink:
        pixel = self._underlay.metres_per_pixel
        side = cells * PITCH / pixel
        left = (corner[0] - PITCH / 2 - self._underlay.x) / pixel
        top = (self._underlay.y - corner[1] + PITCH / 2) / pixel - side
        # Only the part that the picture covers is read, however small it is beside the square.
        first_x, first_y = max(0, math.floor(left)), max(0, math.floor(top))
        last_x, last_y = min(self._grey.width, math.ceil(left + side)), min(self._grey.height, math.ceil(top + side))
        if first_x >= last_x or first_y >= last_y:
            return np.zeros((cells, cells), dtype=bool)
        grey = np.asarray(self._grey.crop((first_x, first_y, last_x, last_y)))
        paper = ndimage.grey_closing(grey, size=max(3, round(_WIDEST_LINE / pixel)))
        lines = paper - grey > _CONTRAST
        if (spread := round(PITCH / pixel)) > 1:  # Or a thin line could fall between two cells.
            lines = ndimage.maximum_filter(lines, size=spread)
        extent = (left - first_x, top - first_y, left - first_x + side, top - first_y + side)
        square = Image.fromarray(lines).transform((cells, cells), Image.Transform.EXTENT, extent)
        return np.array(square, dtype=bool)[::-1]


def distances(ink: Ink) -> NDArray[np.float32]:
    """Metres from each cell to the nearest ink, of which there must be some."""
    return np.asarray(ndimage.distance_transform_edt(~ink) * PITCH, dtype=np.float32)
