"""The lines of an underlay as shapes, so that a room can be found by a click on a picture."""

import io

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Underlay

_REACH, _FINEST, _LARGEST_LOOSE = 20.0, 0.03, 1.5  # Metres. Letters and chairs are smaller than the last.
_DARK = 170  # Of 255.


def ink_around(underlay: Underlay, at: Point) -> list[BaseGeometry]:
    """Return the underlay's ink near a point, in metres, without letters and other small loose marks."""
    from PIL import Image
    from scipy import ndimage

    size = underlay.metres_per_pixel
    middle = np.array([at[0] - underlay.x, underlay.y - at[1]]) / size
    low, high = (
        (middle + way * _REACH / size).clip(0, [underlay.width, underlay.height]).astype(int) for way in (-1, 1)
    )
    if (high <= low).any():
        return []
    with Image.open(io.BytesIO(underlay.image)) as picture:
        part = picture.crop((*low.tolist(), *high.tolist())).convert("RGBA")
    dark = np.asarray(Image.alpha_composite(Image.new("RGBA", part.size, "white"), part).convert("L")) < _DARK
    step = max(1, int(_FINEST / size))
    ink, pixel = ndimage.maximum_filter(dark, step)[::step, ::step], size * step
    marks = ndimage.label(ink, np.ones((3, 3)))[0]
    is_wall = [
        max(each.stop - each.start for each in box) * pixel > _LARGEST_LOOSE for box in ndimage.find_objects(marks)
    ]
    rows, columns = np.nonzero(np.diff(np.pad(np.array([False, *is_wall])[marks], ((0, 0), (1, 1)))))
    runs = shapely.union_all(shapely.box(columns[::2], -rows[::2] - 1, columns[1::2], -rows[::2]))
    corner = (underlay.x + low[0] * size, underlay.y - low[1] * size)
    return list(
        shapely.get_parts(
            shapely.transform(runs.buffer(0.1, join_style="mitre").simplify(1), lambda points: points * pixel + corner)
        )
    )
