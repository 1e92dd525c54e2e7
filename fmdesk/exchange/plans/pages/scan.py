"""The line work and text of a scanned plan, in pixels."""

import cv2
import numpy as np

from fmdesk.exchange.plans.pages.ocr import read_text
from fmdesk.planning.plans.recognition.pixels import GRAIN, WHITE, Grey, ink_of, sheet_of
from fmdesk.planning.plans.recognition.sheet import Sheet
from fmdesk.progress import Progress

_PAPER_PATCH = 48  # Pixels.
_MOST_SKEW, _SKEW_SAMPLE = 5.0, 200_000  # Degrees, and pixels of ink.


def whitened(grey: Grey) -> Grey:
    """Make the paper white, however unevenly it was lit."""
    patches = cv2.resize(grey, None, fx=1 / 8, fy=1 / 8, interpolation=cv2.INTER_AREA) if min(grey.shape) > 8 else grey
    paper = cv2.blur(cv2.dilate(patches, np.ones((_PAPER_PATCH // 2,) * 2, np.uint8)), (_PAPER_PATCH // 4,) * 2)
    paper = cv2.resize(np.maximum(paper, WHITE // 2), grey.shape[::-1])
    return np.asarray(cv2.divide(grey, paper, scale=WHITE), np.uint8)


def without_grain(grey: Grey) -> Grey:
    """Remove the grain, which would make the PNG many times larger."""
    return np.where(grey > GRAIN * WHITE, np.uint8(WHITE), grey & np.uint8(0xF0))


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
        cv2.warpAffine(grey, turn, (width, height), flags=cv2.INTER_CUBIC, borderValue=(WHITE,)), np.uint8
    )


def trace(grey: Grey, progress: Progress) -> Sheet:
    """Return the ink and text of a picture that has been straightened."""
    ink = ink_of(grey)
    return sheet_of(ink, read_text(grey, ink, progress))
