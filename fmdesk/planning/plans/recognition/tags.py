"""Telling a room's number from its name and its printed area, and gathering them into tags."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median

import shapely

from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.recognition.sheet import Word

_SQUARE_FOOT = 0.09290304
_AREA = re.compile(
    r"(?:[^\W\d]{1,6} ?[:=] ?|[^\W\d]{1,6} )?(?P<amount>\d[\d.,' ]*?) ?"
    r"(?:(?P<metric>m ?[2²³?]?|qm|sq\.? ?m\.?)|sq\.? ?ft\.?|s\.? ?f\.?|[ng]sf|ft ?[2²])",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(?=.*\d)[A-Za-z\d]{1,9}(?:[-._/][A-Za-z\d]{1,5}){0,3}")
_NAME_AND_NUMBER = re.compile(
    r"(?P<name>[^\W\d]{3,}[^\d]*) (?P<number>\S+)|(?P<first>\S+) (?P<after>[^\W\d]{3,}[^\d]*)"
)
_DECIMAL = re.compile(r"\d+[.,]\d{1,2}")
_NO_NUMBER = re.compile(r"\d+[-./]\d+[-./]\d{4}|\d+(mm|cm|m|ft)|\d+x\d+|.*[a-z]{4}.*", re.IGNORECASE)
# In text heights: how far apart the lines of one tag lie, middle to middle, and how well they line up.
_LINE_SPACING, _OUT_OF_LINE, _MOST_LINES = 2.3, 1.2, 5
_SIZES = (0.4, 1.7)  # The range of a room number's height, as a share of the usual height.
_UNIQUE = 0.45  # The least share of distinct values among room numbers. Some plans write each number twice.


@dataclass(eq=False)
class Tag:
    """A room's number, with whatever is written above and below it."""

    number: str
    word: Word
    at: Point
    name: str = ""
    area: float | None = None  # m².
    has_leader: bool = False  # Then `at` is its tip.
    is_usual: bool = True  # Shaped and sized like most of the numbers.


def printed_area(text: str) -> float | None:
    """Return the area that a text states, in m²."""
    if not (match := _AREA.fullmatch(text.strip())):
        return None
    amount = re.sub(r"[' ]|[.,](?=\d{3}\b)", "", match["amount"]).replace(",", ".")
    if not re.fullmatch(r"\d+(\.\d+)?", amount) or (match["metric"] in ("m", "M") and "." not in amount):
        return None
    return float(amount) * (1 if match["metric"] else _SQUARE_FOOT) or None


def is_wordy(text: str) -> bool:
    return bool(re.search(r"\b[^\W\d]{2,}\b", text)) and not printed_area(text)


def _number_in(text: str) -> tuple[str, str]:
    """Return the room number in a text, and a name on the same line. Either may be empty."""
    number, name = text, ""
    if match := _NAME_AND_NUMBER.fullmatch(text):
        number, name = match["number"] or match["first"], match["name"] or match["after"]
    elif re.fullmatch(r"[A-Z]{1,2} \d\S*", text):
        return text, ""
    is_number = _NUMBER.fullmatch(number) and not _NO_NUMBER.fullmatch(number) and not printed_area(text)
    return (number, name.strip()) if is_number else ("", "")


def _stack(word: Word, near: list[Word], way: int) -> list[Word]:
    """Return the lines that follow one another above (1) or below (-1) a word."""
    lines, last = [], word
    for other in sorted(near, key=lambda each: way * word.offset_of(each.at)[1]):
        along, size = word.offset_of(other.at)[0], max(last.height, other.height)
        flush = min(abs(along), abs(along - (other.width - word.width) / 2)) < _OUT_OF_LINE * word.height
        spacing = way * last.offset_of(other.at)[1]
        if flush and abs(other.degrees - word.degrees) < 5 and size / 2 < spacing < _LINE_SPACING * size:
            lines.append(last := other)
    return lines


def _tag(word: Word, near: list[Word]) -> Tag | None:
    number, name = _number_in(word.text)
    lines, area = [word], None
    for way in (-1, 1):
        for other in _stack(word, near, way):
            if _DECIMAL.fullmatch(word.text) and way > 0 and _number_in(other.text)[0]:
                return None  # It is the area under that number.
            if _DECIMAL.fullmatch(other.text) and way < 0 and area is None:
                continue
            if _number_in(other.text)[0] or (way > 0 and printed_area(other.text) and area):
                break
            lines.append(other)
            if found := printed_area(other.text):
                area = area or found
                break
    name = name or next((each.text for each in lines[1:] if is_wordy(each.text)), "")
    rise = sum(word.offset_of(each.at)[1] for each in lines) / len(lines) if area else 0
    up = word.offset_of((word.x + 1, word.y))[1], word.offset_of((word.x, word.y + 1))[1]
    return Tag(number, word, (word.x + rise * up[0], word.y + rise * up[1]), name, area)


def find_tags(words: list[Word]) -> list[Tag]:
    """Return a tag for each text that can be a room number."""
    tree = shapely.STRtree([shapely.Point(each.at) for each in words])
    tags = []
    for word in (each for each in words if _number_in(each.text)[0]):
        near = tree.query(shapely.Point(word.at), "dwithin", _MOST_LINES * _LINE_SPACING * word.height)
        if tag := _tag(word, [words[each] for each in near if words[each] is not word]):
            tags.append(tag)
    return tags


def _digits(tag: Tag) -> int:
    return sum(map(str.isdigit, tag.number))


def mark_unusual(tags: list[Tag]) -> None:
    """Mark the numbers of seats, doors and grids. Those of rooms are written large, and hardly ever twice."""
    if not tags:
        return
    times, weights = Counter(tag.number for tag in tags), defaultdict[int, float](float)
    for tag in tags:
        weights[_digits(tag)] += tag.word.height / times[tag.number] ** 2
    usual = max(weights, key=lambda digits: (weights[digits], digits))
    alike = [tag.number for tag in tags if _digits(tag) == usual]
    are_sizes = len(set(alike)) < _UNIQUE * len(alike)  # Such as those of doors, on a plan with no room numbers.
    height = median(tag.word.height for tag in tags if _digits(tag) == usual)
    for tag in tags:
        fits = _digits(tag) == usual or (usual < 3 and _digits(tag) < 3) or min(usual, _digits(tag)) >= 3
        tag.is_usual = tag.area is not None or (
            fits and not are_sizes and _SIZES[0] < tag.word.height / height < _SIZES[1]
        )
