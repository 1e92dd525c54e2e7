"""The line work and text of a scanned plan, in pixels."""

from collections import defaultdict

import cv2
import numpy as np
import shapely

from fmdesk.exchange.plans.pages.ocr import Grey, read_text
from fmdesk.planning.plans.recognition.sheet import Points, Sheet, Word
from fmdesk.progress import Progress

_WHITE = 255
_DARKER = 0.83  # The brightest that ink can be, as a share of the paper around it.
_GRAIN, _PALE_LINE = 0.92, 0.085  # Shares of white.
_PAPER_PATCH, _SPECK, _WIDEST_PEN = 48, 5, 12  # Pixels.
_MOST_SKEW, _SKEW_SAMPLE = 5.0, 200_000  # Degrees, and pixels of ink.


def whitened(grey: Grey) -> Grey:
    """Make the paper white, however unevenly it was lit."""
    patches = cv2.resize(grey, None, fx=1 / 8, fy=1 / 8, interpolation=cv2.INTER_AREA) if min(grey.shape) > 8 else grey
    paper = cv2.blur(cv2.dilate(patches, np.ones((_PAPER_PATCH // 2,) * 2, np.uint8)), (_PAPER_PATCH // 4,) * 2)
    paper = cv2.resize(np.maximum(paper, _WHITE // 2), grey.shape[::-1])
    return np.asarray(cv2.divide(grey, paper, scale=_WHITE), np.uint8)


def without_grain(grey: Grey) -> Grey:
    """Remove the grain, which would make the PNG many times larger."""
    return np.where(grey > _GRAIN * _WHITE, np.uint8(_WHITE), grey & np.uint8(0xF0))


def ink_of(grey: Grey) -> Grey:
    """Return a mask of what is dark, and of pale lines that stand out from their surroundings."""
    smooth = cv2.GaussianBlur(grey, (3, 3), 0.7)
    standing_out = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, np.ones((_SPECK, _SPECK), np.uint8))
    ink = smooth < _DARKER * _WHITE
    ink |= (standing_out > _PALE_LINE * _WHITE) & (smooth < _GRAIN * _WHITE)
    return ink.view(np.uint8) * np.uint8(_WHITE)


def skew_of(ink: Grey) -> float:
    """Return the anticlockwise turn, in degrees, that gathers the ink into the fewest rows and columns."""
    places = cv2.findNonZero(ink)
    if places is None:
        return 0.0
    sample = places.reshape(-1, 2)[np.random.default_rng(0).integers(len(places), size=_SKEW_SAMPLE)] @ np.array(
        [1, -1j]
    )

    def sharpness(degrees: float) -> float:
        turned = sample * np.exp(1j * np.radians(degrees))
        return sum(
            float((np.bincount((each - each.min()).astype(int)) ** 2.0).sum()) for each in (turned.real, turned.imag)
        )

    best = 0.0
    for reach in (_MOST_SKEW, _MOST_SKEW / 25):
        best = float(max(best + np.linspace(-reach, reach, 51), key=sharpness))
    return best


def straightened(grey: Grey) -> Grey:
    grey = whitened(grey)
    height, width = grey.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), skew_of(ink_of(grey)), 1)
    return np.asarray(
        cv2.warpAffine(grey, turn, (width, height), flags=cv2.INTER_CUBIC, borderValue=(_WHITE,)), np.uint8
    )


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


def trace(grey: Grey, progress: Progress) -> Sheet:
    """Return the ink and text of a picture that has been straightened."""
    ink = ink_of(grey)
    words = read_text(grey, ink, progress)
    return Sheet(fills=_fills(ink, words), words=words, paper=(0, 0, grey.shape[1], len(grey)), pen=_pen(ink))
