"""Reading a PDF back."""

import ctypes
from typing import NamedTuple

import pypdfium2


def page_texts(path):
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def page_sizes_mm(path):
    with pypdfium2.PdfDocument(path) as document:
        return [tuple(round(side * 25.4 / 72) for side in page.get_size()) for page in document]


class Run(NamedTuple):
    """One line of text as a PDF holds it. Lengths are in points, and the box is around its ink."""

    text: str
    size: float
    box: tuple[float, float, float, float]


def page_runs(path):
    """Return each page's runs of text, as they were drawn."""
    with pypdfium2.PdfDocument(path) as document:
        return [_runs(page.get_textpage()) for page in document]


def _runs(text):
    """Qt places each character by itself, so a run goes on while they follow closely on one baseline."""
    raw, runs, before = pypdfium2.raw, [], (0, 0)
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
    for index in range(text.count_chars()):
        char = chr(raw.FPDFText_GetUnicode(text, index)).replace("\x02", "-")
        if char.isspace():
            continue
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetMatrix(text, index, matrix)
        size, box = raw.FPDFText_GetFontSize(text, index) * abs(matrix.d), text.get_charbox(index)
        if runs and abs(y.value - before[1]) < 0.01 and before[0] < x.value < runs[-1].box[2] + size * 0.5:
            old, space = runs[-1], " " if chr(raw.FPDFText_GetUnicode(text, index - 1)).isspace() else ""
            whole = (*map(min, old.box[:2], box[:2]), *map(max, old.box[2:], box[2:]))
            runs[-1] = Run(old.text + space + char, size, whole)
        else:
            runs.append(Run(char, size, box))
        before = x.value, y.value
    return runs
