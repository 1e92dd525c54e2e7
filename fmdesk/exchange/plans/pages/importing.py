"""Bringing in the plans of a PDF or a picture, each as a floor or as a revision of one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.isolation import run_isolated
from fmdesk.exchange.plans.floor_plans import FloorPlan, import_floors
from fmdesk.exchange.plans.pages.content import Page, PageOptions
from fmdesk.exchange.plans.recognised import as_found, doubt_notes
from fmdesk.exchange.plans.titles import FLOOR_TITLE, printed_building
from fmdesk.model.change import Change
from fmdesk.model.naming import listed
from fmdesk.model.plans.spaces import Underlay
from fmdesk.model.project import Project
from fmdesk.planning.plans.recognition.found import Scale
from fmdesk.planning.plans.recognition.sheet import segments_of
from fmdesk.planning.plans.recognition.tags import find_tags
from fmdesk.progress import Progress, no_progress

_READER = "fmdesk.exchange.plans.pages.reader"
_FEWEST_NUMBERS, _MANY_LINES = 3, 300
_SAME_DOORS = 0.15
_RATIOS = (1, 5000)


def parse_scale(text: str) -> float:
    """Return 200 for "1:200"."""
    match = re.fullmatch(r"\s*(?:1\s*[:/]\s*)?(\d+(?:\.\d+)?)\s*", text)
    if not match or not _RATIOS[0] < float(match[1]) <= _RATIOS[1]:
        raise Refused(
            f"“{text}” is not a scale. Write it as a ratio, such as 1:200, and no smaller than 1:{_RATIOS[1]}."
        )
    return float(match[1])


def count_pages(path: Path, progress: Progress = no_progress) -> int:
    count: int = run_isolated(
        f"{_READER}:count", path, progress, memory=limits.READER_MEMORY, seconds=limits.PICTURE_SECONDS
    )
    return count


def read_pages(path: Path, options: PageOptions, progress: Progress = no_progress) -> list[Page]:
    """Read the pages and find their scales and rooms, in the reader's process."""
    seconds = limits.PLAN_SECONDS if options.page else limits.PLAN_SET_SECONDS
    pages: list[Page] = run_isolated(
        f"{_READER}:read", path, progress, options, memory=limits.READER_MEMORY, seconds=seconds
    )
    return pages


def rescaled(path: Path, page: Page, scale: Scale, progress: Progress = no_progress) -> Page:
    """Return the page with its rooms found again at another scale."""
    arguments = (page.sheet, page.paper_metres, scale)
    measured = run_isolated(
        f"{_READER}:measure_again", path, progress, *arguments, memory=limits.READER_MEMORY, seconds=limits.PLAN_SECONDS
    )
    return replace(page, measured=measured)


def title_of(page: Page) -> str:
    """Return the floor that the sheet names in its largest letters, or an empty text."""
    titles = [(word.height, match[0]) for word in page.sheet.words if (match := FLOOR_TITLE.search(word.text))]
    title = max(titles, default=(0, ""))[1]
    return title.capitalize() if title.isupper() and title[0].isalpha() else title


def building_of(pages: Sequence[Page]) -> str:
    """Return the building that most of the pages name, or an empty text."""
    names = Counter[str]()
    for page in pages:
        metres = page.measured.scale.metres if page.measured.scale else 1.0
        names[printed_building([each.scaled(metres) for each in page.sheet.words], page.measured.found.rooms)] += 1
    return next((name for name, _ in names.most_common() if name), "")


def is_roof(page: Page) -> bool:
    """Whether a page shows a roof, whose parapets enclose areas as walls do, with hardly a numbered room."""
    numbered = sum(bool(each.number) for each in page.measured.found.rooms)
    return title_of(page).casefold() == "roof" and numbered < _FEWEST_NUMBERS


def can_share_scale(page: Page, other: Page) -> bool:
    """Whether a scale that was set for one page is likely to hold for another. Their doors must not say otherwise."""
    doors = page.measured.likely_metres, other.measured.likely_metres
    have_same_doors = not (doors[0] and doors[1]) or abs(doors[0] / doors[1] - 1) < _SAME_DOORS
    return have_same_doors and (page.sheet.paper, page.paper_metres) == (other.sheet.paper, other.paper_metres)


def needs_scale(page: Page) -> bool:
    """Whether a page looks like a plan, with doors, numbers or many lines, but gives no scale."""
    numbers = {tag.number for tag in find_tags(page.sheet.words)}
    lines = len(segments_of(page.sheet.edges))
    looks_like_plan = page.measured.likely_metres or (len(numbers) >= _FEWEST_NUMBERS and lines) or lines > _MANY_LINES
    return page.measured.scale is None and bool(looks_like_plan)


def scale_sentence(page: Page) -> str:
    if not (scale := page.measured.scale):
        likely = page.measured.likely_metres
        return "The sheet shows no scale." + (f" Its doors suggest about {page.ratio_of(likely)}." if likely else "")
    agreeing = f" It agrees with {listed(page.measured.agreeing)}." if page.measured.agreeing else ""
    return f"The scale is {page.ratio_of(scale.metres)}, from {scale.source}.{agreeing}"


def floor_names(pages: Sequence[Page], otherwise: str) -> list[str]:
    titles = [title_of(each) for each in pages]
    if len(pages) == 1:
        return [titles[0] or otherwise]
    return [
        f"{title or otherwise}, page {page.number}" if not title or title in titles[:place] else title
        for place, (page, title) in enumerate(zip(pages, titles, strict=True))
    ]


def repeated(pages: Sequence[Page]) -> set[int]:
    """Return the pages that repeat the rooms of a fuller page, as an enlarged part does."""
    seen: list[tuple[str, set[str]]] = []
    repeats = set()
    for page in sorted(pages, key=lambda each: -len(each.measured.found.rooms)):
        title, numbers = title_of(page), {room.number for room in page.measured.found.rooms if room.number}
        if any(title and title == other and 2 * len(numbers & known) > len(numbers) for other, known in seen):
            repeats.add(page.number)
        else:
            seen.append((title, numbers))
    return repeats


def floor_plan(page: Page, name: str, *, is_named: bool) -> FloorPlan:
    """Return the rooms, doors and underlay of a page that has a scale."""
    assert page.measured.scale
    metres, picture, (left, _, right, top) = page.measured.scale.metres, page.picture, page.shown
    underlay = Underlay(
        floor_id="",
        image=picture.png,
        width=picture.width,
        height=picture.height,
        metres_per_pixel=float((right - left) * metres / picture.width),
        x=float(left * metres),
        y=float(top * metres),
    )
    found = page.measured.found
    return FloorPlan(name, is_named, as_found(found.rooms), found, underlay=underlay)


def import_pages(project: Project, name: str, pages: list[Page], building: str = "", floor: str = "") -> Change:
    """Import each page that has a plan, without asking the user. The notes name the pages that were left out."""
    repeats, unscaled = repeated(pages), [each for each in pages if needs_scale(each)]
    plans = [each for each in pages if each.measured.found.rooms and each.number not in repeats]
    roofs = [] if all(map(is_roof, plans)) else list(filter(is_roof, plans))
    plans = [each for each in plans if not (roofs and is_roof(each))]
    if not plans and unscaled:
        dpi = "" if unscaled[0].paper_metres else ", with --dpi"
        raise Refused(f"{name} cannot be measured. {scale_sentence(unscaled[0])} Give it with --scale{dpi}.")
    if not plans:
        where = f"page {pages[0].number} of {name}" if len(pages) == 1 and pages[0].number > 1 else name
        advice = "" if all(each.measured.scale for each in pages) else " If it is a plan, give --scale."
        raise Refused(f"No floor plan was found on {where}: it has no rooms with numbers or doors.{advice}")
    if floor and len(plans) > 1:
        raise Refused(f"{name} has plans on the pages {_numbers(plans)}. Choose one with --page, or leave --floor out.")
    notes = [
        (f"Page {page.number}: " if len(pages) > 1 else "") + note
        for page in plans
        for note in (scale_sentence(page), *page.measured.notes, *doubt_notes(page.measured.found.rooms))
    ]
    left_out = {
        "show no scale; import each with --page and --scale": unscaled,
        "repeat the rooms of another page": [each for each in pages if each.number in repeats],
        "show a roof": roofs,
        "have no plan": [each for each in pages if not each.measured.found.rooms and not needs_scale(each)],
    }
    notes += [f"Left out, as pages that {why}: {_numbers(found)}." for why, found in left_out.items() if found]
    names = [floor] if floor else floor_names(plans, Path(name).stem)
    floors = [floor_plan(page, each, is_named=bool(floor)) for page, each in zip(plans, names, strict=True)]
    return import_floors(project, name, floors, building, notes)


def _numbers(pages: Sequence[Page]) -> str:
    return listed((str(each.number) for each in pages), 20)
