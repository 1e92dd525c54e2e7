"""The text of a PDF page, gathered from its letters into lines."""

import cmath
import ctypes
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium

from fmdesk.exchange.plans.pages.pdf_lines import page_matrix
from fmdesk.limits import LABEL_CHARACTERS
from fmdesk.planning.plans.recognition.sheet import Word

# In font heights: the widest gap within one piece of text, and between two pieces that read as one.
_GAP_WITHIN, _GAP_BETWEEN, _OVERLAP, _OFF_LINE = 1.2, 0.35, 0.15, 0.45


class _Letter(NamedTuple):
    """Measured along its own direction and up from it."""

    text: str
    piece: int | None
    turn: float
    start: float
    end: float
    bottom: float
    top: float
    baseline: float
    size: float


def _letters(page: Any) -> Iterator[_Letter]:
    matrix, text, space = page_matrix(page), page.get_textpage(), ""
    own, x, y = pdfium.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()

    def shown(x: float, y: float, shift: int = 1) -> complex:
        return complex(*(np.array([x, y, shift]) @ matrix)[:2])

    def extent(box: tuple[float, float, float, float], turn: float) -> tuple[list[float], list[float]]:
        corners = [shown(x, y) * cmath.rect(1, -turn) for x in box[::2] for y in box[1::2]]
        return sorted(each.real for each in corners), sorted(each.imag for each in corners)

    for number in range(text.count_chars()):
        letter = chr(min(pdfium.FPDFText_GetUnicode(text, number), 0x10FFFF))
        if letter.isspace() or not letter.isprintable():
            space = " "
            continue
        pdfium.FPDFText_GetMatrix(text, number, own)
        pdfium.FPDFText_GetCharOrigin(text, number, x, y)
        turn = cmath.phase(shown(own.a, own.b, 0))
        along, up = extent(text.get_charbox(number, loose=True), turn)
        inked = extent(text.get_charbox(number), turn)[1]
        piece = ctypes.cast(pdfium.FPDFText_GetTextObject(text, number), ctypes.c_void_p).value
        baseline = (shown(x.value, y.value) * cmath.rect(1, -turn)).imag
        yield _Letter(space + letter, piece, turn, along[0], along[-1], inked[0], inked[-1], baseline, up[-1] - up[0])
        space = ""


def _follows(last: _Letter, letter: _Letter) -> bool:
    gap, size = letter.start - last.end, max(last.size, letter.size)
    if abs(letter.turn - last.turn) > 0.01 or abs(letter.baseline - last.baseline) > _OFF_LINE * size:
        return False
    if letter.piece == last.piece:
        return -size < gap < _GAP_WITHIN * size
    return -_OVERLAP * size < gap < _GAP_BETWEEN * size


def _word(letters: list[_Letter]) -> Word:
    start, end, turn = letters[0].start, letters[-1].end, letters[0].turn
    bottom, top = letters[0].baseline, max(each.top for each in letters)
    middle = complex(start + end, bottom + top) / 2 * cmath.rect(1, turn)
    text = "".join(each.text for each in letters[:LABEL_CHARACTERS]).strip()
    return Word(text, middle.real, middle.imag, end - start, top - bottom, math.degrees(turn))


def read_words(page: Any) -> list[Word]:
    runs: list[list[_Letter]] = []
    for letter in _letters(page):
        if runs and _follows(runs[-1][-1], letter):
            runs[-1].append(letter)
        else:
            runs.append([letter])
    width, height = page.get_size()
    return [each for each in map(_word, runs) if each.height > 0 and 0 <= each.x <= width and 0 <= each.y <= height]
