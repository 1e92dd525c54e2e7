"""Reading the plans in a PDF or a picture. This runs in the reader's process."""

from pathlib import Path

import numpy as np
import shapely

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.plans.pages.content import Page, PageOptions, given_ratio
from fmdesk.exchange.plans.pages.sources import PdfFile, PictureFile, Source
from fmdesk.exchange.plans.pictures import stored
from fmdesk.model.naming import counted
from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.plans.recognition.found import Measured, Scale
from fmdesk.planning.plans.recognition.scaling import measure
from fmdesk.planning.plans.recognition.sheet import Sheet
from fmdesk.progress import Progress

_AROUND_PLAN = 4.0  # Metres.


def _part(progress: Progress, start: float, end: float, prefix: str = "") -> Progress:
    return lambda fraction, doing: progress(start + (end - start) * fraction, prefix + doing)


def _plan_area(sheet: Sheet, measured: Measured) -> Bounds:
    """Return the part of the sheet around the rooms, so that the underlay spends no pixels on the frame."""
    assert sheet.paper
    if not measured.scale or not measured.found.rooms:
        return sheet.paper
    rooms = shapely.total_bounds([each.shape for each in measured.found.rooms])
    around = (rooms + np.array([-1, -1, 1, 1]) * _AROUND_PLAN) / measured.scale.metres
    left, bottom, right, top = around.clip(0, sheet.paper[2:] * 2).tolist()
    return left, bottom, right, top


def _page(name: str, number: int, source: Source, ratio: float | None, progress: Progress) -> Page:
    if ratio and not source.paper_metres:
        raise Refused(f"{name} does not say how large it is on paper, so a ratio is not enough. Give --dpi too.")
    given = given_ratio(ratio, source.paper_metres) if ratio and source.paper_metres else None
    measured = measure(source.sheet, source.paper_metres, given, progress)
    shown = _plan_area(source.sheet, measured)
    return Page(number, source.sheet.bare(), source.paper_metres, measured, stored(source.picture_of(shown)), shown)


def _opened(path: Path, dpi: float | None) -> PdfFile | PictureFile:
    data = limits.read_within(path, limits.DRAWING_BYTES)
    return PdfFile(path.name, data) if b"%PDF-" in data[:1024] else PictureFile(path.name, data, dpi)


def count(path: Path, _: Progress) -> int:
    return _opened(path, None).page_count


def read(path: Path, progress: Progress, options: PageOptions) -> list[Page]:
    file = _opened(path, options.dpi)
    if options.page is not None and not 1 <= options.page <= file.page_count:
        raise Refused(f"{path.name} has {counted(file.page_count, 'page')}, so there is no page {options.page}.")
    numbers = [options.page] if options.page else range(1, file.page_count + 1)
    if len(numbers) > limits.PLAN_PAGES:
        raise Refused(f"{path.name} has {len(numbers):,} pages, and the limit is {limits.PLAN_PAGES}. Choose one page.")
    pages = []
    for done, number in enumerate(numbers):
        prefix = f"Page {number}: " if len(numbers) > 1 else ""
        on_page = _part(progress, done / len(numbers), (done + 1) / len(numbers), prefix)
        source = file.source(number, _part(on_page, 0, 0.5))
        pages.append(_page(path.name, number, source, options.ratio, _part(on_page, 0.5, 1)))
    return pages


def measure_again(_: Path, progress: Progress, sheet: Sheet, paper_metres: float | None, given: Scale) -> Measured:
    return measure(sheet, paper_metres, given, progress)
