"""From a grey picture to a sheet, in pixels: what is ink, and the outlines of that."""

from collections import defaultdict

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.planning.plans.recognition.sheet import Points, Sheet, Word

Grey = NDArray[np.uint8]

WHITE = 255
GRAIN, _PALE_LINE = 0.92, 0.085  # Shares of white.
_DARKER = 0.83  # The brightest that ink can be, as a share of the paper around it.
_SPECK, _WIDEST_PEN = 5, 12  # Pixels.


def ink_of(grey: Grey) -> Grey:
    """Return a mask of what is dark, and of pale lines that stand out from their surroundings."""
    smooth = cv2.GaussianBlur(grey, (3, 3), 0.7)
    standing_out = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, np.ones((_SPECK, _SPECK), np.uint8))
    ink = smooth < _DARKER * WHITE
    ink |= (standing_out > _PALE_LINE * WHITE) & (smooth < GRAIN * WHITE)
    return ink.view(np.uint8) * np.uint8(WHITE)


def _pen(ink: Grey) -> float:
    """Return the width of a thin line, from the middle of its first pixel to that of its last."""
    edges = np.flatnonzero(np.diff(np.pad(ink[::7] > 0, ((0, 0), (1, 1))).ravel()))
    runs = edges[1::2] - edges[::2]
    thin = runs[runs <= _WIDEST_PEN]
    return max(float(np.percentile(thin, 35)) - 1, 1.0) if len(thin) else 1.0


def _fills(ink: Grey, words: list[Word]) -> list[list[Points]]:
    """Return the outlines of the ink, without specks and without the letters that touch nothing."""
    contours, family = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
    rings: dict[int, list[Points]] = defaultdict(list)
    for number, contour in enumerate(contours):
        if len(contour) > 2 * _SPECK:
            ring = cv2.approxPolyDP(contour, 0.9, True)[:, 0] * [1.0, -1.0] + [0.5, len(ink) - 0.5]
            parent = int(family[0, number, 3])
            rings[number if parent < 0 else parent].append(ring)
    fills = list(rings.values())
    extents = [shapely.box(*np.min(each[0], axis=0), *np.max(each[0], axis=0)) for each in fills]
    written = [word.box(word.height / 2) for word in words]
    letters = set(shapely.STRtree(extents).query(written, "covers")[1].tolist()) if written else set()
    return [fill for number, fill in enumerate(fills) if number not in letters]


def sheet_of(ink: Grey, words: list[Word]) -> Sheet:
    return Sheet(fills=_fills(ink, words), words=words, paper=(0, 0, ink.shape[1], len(ink)), pen=_pen(ink))
