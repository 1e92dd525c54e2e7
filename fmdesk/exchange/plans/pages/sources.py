"""Opening a PDF or a picture, each page as a sheet with the means to picture any part of it."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
import pypdfium2
import shapely
from PIL import Image, ImageOps

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.plans.pages import ocr, scan
from fmdesk.exchange.plans.pages.content import METRES_PER_INCH
from fmdesk.exchange.plans.pages.pdf_lines import read_lines
from fmdesk.exchange.plans.pages.pdf_text import read_words
from fmdesk.exchange.plans.pictures import PICTURE_FORMATS, decoded
from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.plans.recognition.pixels import Grey, ink_of
from fmdesk.planning.plans.recognition.sheet import Points, Sheet, as_lines
from fmdesk.planning.plans.recognition.tags import find_tags
from fmdesk.progress import Progress

_POINTS_PER_INCH, _READING_DPI, _UNDERLAY_DPI = 72, 300, 400
_SCREEN_DPI = 96  # Up to this, the resolution that a picture states is only its program's default.
_FEWEST_LINES, _FEWEST_NUMBERS = 20, 8  # Of a plan.
_MOSTLY_PICTURE = 0.3  # Of a page, that is a scan.
_STROKES_OF_TEXT = 12  # Lines as small as letters, on a page that may have its text drawn.
_LETTER_POINTS = 12


@dataclass
class Source:
    sheet: Sheet
    paper_metres: float | None
    picture_of: Callable[[Bounds], Image.Image]


def _scanned(grey: Grey, dpi: float | None, progress: Progress) -> Source:
    progress(0, "Straightening the scan")
    grey = scan.straightened(grey)

    def picture_of(part: Bounds) -> Image.Image:
        left, bottom, right, top = map(round, part)
        return Image.fromarray(scan.without_grain(grey[len(grey) - top : len(grey) - bottom, left:right]))

    return Source(scan.trace(grey, progress), dpi and METRES_PER_INCH / dpi, picture_of)


class PdfFile:
    def __init__(self, name: str, data: bytes) -> None:
        self._name = name
        try:
            self._document = pypdfium2.PdfDocument(data)
        except pypdfium2.PdfiumError as error:
            if error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY):
                raise Refused(f"{name} is encrypted. Open it with its password, and save a copy without.") from error
            raise Refused(f"{name} is a damaged PDF: {error}") from error
        self.page_count = len(self._document)

    def source(self, number: int, progress: Progress) -> Source:
        try:
            return self._source(self._document[number - 1], progress)
        except pypdfium2.PdfiumError as error:
            raise Refused(f"Page {number} of {self._name} is damaged: {error}") from error

    def _source(self, page: Any, progress: Progress) -> Source:
        progress(0, "Reading the lines")
        sheet, (width, height) = read_lines(self._name, page), page.get_size()
        if len(sheet.lines) + len(sheet.fills) < _FEWEST_LINES and _share_of_pictures(page) > _MOSTLY_PICTURE:
            return _scanned(*_rendered(page), progress)
        sheet.words = read_words(page)
        if _may_have_drawn_text(sheet):
            sheet = _with_drawn_text(sheet, page, progress)

        def picture_of(part: Bounds) -> Image.Image:
            side = max(part[2] - part[0], part[3] - part[1])
            scale = min(_UNDERLAY_DPI / _POINTS_PER_INCH, (limits.STORED_IMAGE_SIDE - 2) / side)
            crop = (part[0], part[1], width - part[2], height - part[3])
            image: Image.Image = page.render(scale=scale, crop=crop).to_pil()
            return image

        return Source(sheet, METRES_PER_INCH / _POINTS_PER_INCH, picture_of)


def _share_of_pictures(page: Any) -> float:
    pictures = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    return float(sum(shapely.box(*each.get_bounds()).area for each in pictures) / math.prod(page.get_size()))


def _rendered(page: Any) -> tuple[Grey, float]:
    """Return the page in grey, and its resolution in dpi."""
    scale = min(_READING_DPI / _POINTS_PER_INCH, math.sqrt(limits.SCAN_PIXELS / math.prod(page.get_size())))
    return np.asarray(page.render(scale=scale, grayscale=True).to_pil().convert("L")), scale * _POINTS_PER_INCH


def _may_have_drawn_text(sheet: Sheet) -> bool:
    """Whether a page has many lines as small as letters, and hardly more numbers than a title block has."""
    boxes = shapely.bounds(as_lines([*sheet.lines, *(fill[0] for fill in sheet.fills)])).reshape(-1, 2, 2)
    small = (np.ptp(boxes, axis=1).max(axis=1, initial=0) < _LETTER_POINTS).sum()
    numbers = [tag for tag in find_tags(sheet.words) if len(tag.number) > 2]
    return bool(small > _STROKES_OF_TEXT * (1 + len(numbers))) and len(numbers) < _FEWEST_NUMBERS


def _with_drawn_text(sheet: Sheet, page: Any, progress: Progress) -> Sheet:
    """Read text that was plotted as lines, as many CAD fonts are, and take those lines out of the line work."""
    grey, dpi = _rendered(page)
    known = shapely.STRtree([each.box() for each in sheet.words])
    seen = (each.scaled(_POINTS_PER_INCH / dpi) for each in ocr.read_text(grey, ink_of(grey), progress))
    drawn = [each for each in seen if not len(known.query(shapely.Point(each.at), "intersects"))]
    boxes = shapely.STRtree([each.box(each.height / 2) for each in drawn if len(each.text) > 1])

    def not_letters(lines: list[Points]) -> list[bool]:
        letters = set(boxes.query(as_lines(lines), "within")[0].tolist())
        return [number not in letters for number in range(len(lines))]

    lines = list(compress(sheet.lines, not_letters(sheet.lines)))
    fills = list(compress(sheet.fills, not_letters([np.concatenate(each) for each in sheet.fills])))
    return replace(sheet, lines=lines, fills=fills, words=[*sheet.words, *drawn])


class PictureFile:
    def __init__(self, name: str, data: bytes, dpi: float | None) -> None:
        self._name, self._dpi = name, dpi
        self._unreadable = Refused(f"{name} is not a PDF or a picture that can be read, or is damaged.")
        Image.MAX_IMAGE_PIXELS = None  # Checked below, before any pixel is decoded.
        try:
            self._image = Image.open(io.BytesIO(data), formats=PICTURE_FORMATS)
            self.page_count: int = getattr(self._image, "n_frames", 1) if self._image.format == "TIFF" else 1
        except (OSError, SyntaxError, ValueError) as error:
            raise self._unreadable from error

    def source(self, number: int, progress: Progress) -> Source:
        try:
            self._image.seek(number - 1)
            stated = float(self._image.info.get("dpi", (0, 0))[0])
            image = decoded(self._name, self._image)
        except (OSError, SyntaxError, ValueError, EOFError) as error:
            raise self._unreadable from error
        if image.mode == "RGBA":
            image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
        dpi = self._dpi or (stated if stated > _SCREEN_DPI + 1 else None)
        factor = min(_READING_DPI / (dpi or _READING_DPI), 2, math.sqrt(limits.SCAN_PIXELS / math.prod(image.size)))
        grey = image.convert("L")
        if abs(factor - 1) > 0.01:
            grey, dpi = ImageOps.scale(grey, factor), dpi and dpi * factor
        return _scanned(np.asarray(grey), dpi, progress)
