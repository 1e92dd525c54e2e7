"""The text of a PDF page, gathered from its letters into lines."""

import cmath
import ctypes
import math
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from fmdesk.exchange.plans.pages.pdf_lines import page_matrix
from fmdesk.limits import LABEL_CHARACTERS
from fmdesk.planning.plans.recognition.sheet import Word

# In font heights: the widest gap within one piece of text, and between two pieces that read as one.
_GAP_WITHIN, _GAP_BETWEEN, _OVERLAP, _OFF_LINE = 1.2, 0.35, 0.15, 0.45
# In font heights: by how much a gap must exceed the others to part two words, where the file writes no spaces,
# and where it does.
_WORD_GAP, _UNWRITTEN_WORD_GAP = 0.12, 0.45
_FEWEST_SPACED = 4  # Letters, to tell what their usual gap is.


class _Space(Enum):
    NONE = auto()
    WRITTEN = auto()
    INFERRED = auto()  # By PDFium, which takes any slight gap for one.


class _Letter(NamedTuple):
    """Measured along its own direction and up from it."""

    text: str
    space: _Space  # Before it.
    piece: int | None
    turn: float
    start: float
    end: float
    bottom: float
    top: float
    baseline: float
    size: float


def _letters(page: Any) -> Iterator[_Letter]:
    matrix, text, space = page_matrix(page), page.get_textpage(), _Space.NONE
    own, x, y = pdfium.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()

    def shown(x: float, y: float, shift: int = 1) -> complex:
        return complex(*(np.array([x, y, shift]) @ matrix)[:2])

    def extent(box: tuple[float, float, float, float], turn: float) -> tuple[list[float], list[float]]:
        corners = [shown(x, y) * cmath.rect(1, -turn) for x in box[::2] for y in box[1::2]]
        return sorted(each.real for each in corners), sorted(each.imag for each in corners)

    for number in range(text.count_chars()):
        letter = chr(min(pdfium.FPDFText_GetUnicode(text, number), 0x10FFFF))
        if letter.isspace() or not letter.isprintable():
            is_written = space is _Space.WRITTEN or pdfium.FPDFText_IsGenerated(text, number) != 1
            space = _Space.WRITTEN if is_written else _Space.INFERRED
            continue
        pdfium.FPDFText_GetMatrix(text, number, own)
        pdfium.FPDFText_GetCharOrigin(text, number, x, y)
        turn = cmath.phase(shown(own.a, own.b, 0))
        along, up = extent(text.get_charbox(number, loose=True), turn)
        inked = extent(text.get_charbox(number), turn)[1]
        piece = ctypes.cast(pdfium.FPDFText_GetTextObject(text, number), ctypes.c_void_p).value
        baseline = (shown(x.value, y.value) * cmath.rect(1, -turn)).imag
        yield _Letter(letter, space, piece, turn, along[0], along[-1], inked[0], inked[-1], baseline, up[-1] - up[0])
        space = _Space.NONE


def _follows(last: _Letter, letter: _Letter) -> bool:
    gap, size = letter.start - last.end, max(last.size, letter.size)
    if abs(letter.turn - last.turn) > 0.01 or abs(letter.baseline - last.baseline) > _OFF_LINE * size:
        return False
    if letter.piece == last.piece:
        return -size < gap < _GAP_WITHIN * size
    return -_OVERLAP * size < gap < _GAP_BETWEEN * size


def _writes_spaces(runs: list[list[_Letter]]) -> bool:
    """Whether the page parts its words with space characters. Some typesetters only leave gaps."""
    spaces = [letter.space for run in runs for letter in run[1:]]
    return spaces.count(_Space.WRITTEN) > spaces.count(_Space.INFERRED)


def _text(letters: list[_Letter], *, writes_spaces: bool) -> str:
    """Return the text without the spaces that only come from kerning or from letters set wide apart."""
    pairs = list(pairwise(letters))
    gaps = [(letter.start - last.end) / (letter.size or 1) for last, letter in pairs]
    is_long = len(letters) >= _FEWEST_SPACED
    usual = max(median(gaps), 0) if is_long else 0
    is_spaced_out = is_long and all(letter.space is not _Space.NONE for letter in letters[1:])
    text = letters[0].text
    for (last, letter), gap in zip(pairs, gaps, strict=True):
        is_space = letter.space is not _Space.NONE
        if is_space and (last.text + letter.text).isalpha():
            if is_spaced_out:
                is_space = gap - usual > _WORD_GAP
            elif letter.space is _Space.INFERRED and letter.piece == last.piece:
                is_space = gap - usual > (_UNWRITTEN_WORD_GAP if writes_spaces else _WORD_GAP)
        text += f" {letter.text}" if is_space else letter.text
    return text


def _word(letters: list[_Letter], *, writes_spaces: bool) -> Word:
    start, end, turn = letters[0].start, letters[-1].end, letters[0].turn
    bottom, top = letters[0].baseline, max(each.top for each in letters)
    middle = complex(start + end, bottom + top) / 2 * cmath.rect(1, turn)
    text = _text(letters[:LABEL_CHARACTERS], writes_spaces=writes_spaces)
    return Word(text, middle.real, middle.imag, end - start, top - bottom, math.degrees(turn))


def read_words(page: Any) -> list[Word]:
    runs: list[list[_Letter]] = []
    for letter in _letters(page):
        if runs and _follows(runs[-1][-1], letter):
            runs[-1].append(letter)
        else:
            runs.append([letter])
    width, height = page.get_size()
    writes_spaces = _writes_spaces(runs)
    words = (_word(each, writes_spaces=writes_spaces) for each in runs)
    return [each for each in words if each.height > 0 and 0 <= each.x <= width and 0 <= each.y <= height]
