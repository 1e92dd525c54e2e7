"""What a sheet says about its scale: a stated ratio, a scale bar and printed areas."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fmdesk.planning.plans.recognition.found import Room, Scale
from fmdesk.planning.plans.recognition.sheet import Sheet, Word

_FOOT = 0.3048
_RATIOS = (10, 2500)  # That a floor plan may have.
_RATIO = re.compile(r"(?<![\d:.,])1 ?[:：] ?(\d{2,4})(?![\d:])")
_INCHES_TO_FEET = re.compile(r"(\d+(?:/[1-9]\d*)?) ?(?:\"|”|''|in) ?= ?(\d+) ?(?:'|’|ft)")
_PAPER = re.compile(r"(?:@|\bat|\bon|\bDIN|\bISO) ?A([0-4])\b", re.IGNORECASE)
_A0_SIDE = 1.189  # Metres.
_LENGTH = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z'’]*)\.?", re.IGNORECASE)
_FEET_AND_INCHES = re.compile(r"(\d+)['’] ?-? ?(\d+)(?: (\d)/([1-9]\d?))?[\"”]")
UNITS = {"mm": 0.001, "cm": 0.01} | dict.fromkeys(("m", "metres", "meters", "meter"), 1.0)
UNITS |= dict.fromkeys(("ft", "feet", "'", "’"), _FOOT)
_AGREEING, _FEWEST = 0.02, 3


@dataclass(frozen=True)
class Measure:
    """A figure that may be a length."""

    word: Word
    amount: float
    unit: float | None  # Metres.


def as_measure(word: Word) -> Measure | None:
    if match := _FEET_AND_INCHES.fullmatch(word.text):
        inches = int(match[2]) + (int(match[3]) / int(match[4]) if match[3] else 0)
        return Measure(word, int(match[1]) + inches / 12, _FOOT)
    if (match := _LENGTH.fullmatch(word.text)) and (not match[2] or match[2].lower() in UNITS):
        return Measure(word, float(match[1].replace(",", ".")), UNITS.get(match[2].lower()))
    return None


def parse_ratio(text: str) -> float | None:
    """Return 200 for a text with "1:200", and 96 for one with `1/8" = 1'`."""
    if match := _INCHES_TO_FEET.search(text):
        return int(match[2]) * 12 / float(Fraction(match[1])) if Fraction(match[1]) else None
    return float(match[1]) if (match := _RATIO.search(text)) else None


def stated_ratios(sheet: Sheet, paper_metres: float) -> list[Scale]:
    """Return the written ratios, adjusted if they are for other paper. `paper_metres` is one unit on paper."""
    ratios = {ratio for word in sheet.words if (ratio := parse_ratio(word.text)) and _RATIOS[0] <= ratio <= _RATIOS[1]}
    sizes = {int(match[1]) for word in sheet.words if (match := _PAPER.search(word.text))}
    shrunk, paper = 1.0, ""
    if len(sizes) == 1 and sheet.paper:
        size = sizes.pop()
        shrunk, paper = _A0_SIDE / math.sqrt(2) ** size / (max(sheet.paper) * paper_metres), f" at A{size}"
        shrunk = 1.0 if abs(shrunk - 1) < _AGREEING else shrunk
    return [Scale(ratio * shrunk * paper_metres, f"the stated ratio 1:{ratio:g}{paper}") for ratio in sorted(ratios)]


def _on_its_tick(sheet: Sheet, zero: Word, word: Word) -> float:
    """Return how far along the bar a figure's mark is. Figures are only roughly centred on their marks."""
    along = zero.offset_of(word.at)[0]
    corners = np.concatenate([np.empty((0, 2)), *sheet.edges])
    near = corners[np.hypot(*(corners - word.at).T) < 2.5 * word.height]
    marks = [zero.offset_of(tuple(each))[0] for each in near if abs(word.offset_of(tuple(each))[1]) > 0.6 * word.height]
    nearest = min(marks, key=lambda each: abs(each - along), default=along)
    return nearest if abs(nearest - along) < word.height / 2 else along


def scale_bars(sheet: Sheet) -> Iterator[tuple[Scale, set[Word]]]:
    """Yield the scale and figures of each row of figures that starts at 0, is evenly spaced and has a unit."""
    measures = [each for word in sheet.words if (each := as_measure(word))]
    for zero in (each.word for each in measures if not each.amount):
        row = [each for each in measures if each.amount and abs(zero.offset_of(each.word.at)[1]) < zero.height / 2]
        row = sorted((each for each in row if zero.offset_of(each.word.at)[0] > 0), key=lambda each: each.amount)
        steps = [zero.offset_of(each.word.at)[0] / each.amount for each in row]
        bars = [
            [
                each
                for each, other in zip(row, steps, strict=True)
                if abs(other - step) * each.amount < 1.5 * zero.height
            ]
            for step in steps
        ]
        if not (bar := max(bars, key=len, default=[])) or (len(bar) < 2 and not bar[0].unit):
            continue
        last, reach = bar[-1], 4 * zero.height + zero.offset_of(bar[-1].word.at)[0] / 2
        middle = (zero.x + last.word.x) / 2, (zero.y + last.word.y) / 2
        beside = [word.text for word in sheet.words if math.dist(word.at, middle) < reach + word.width / 2]
        named = [UNITS.get(part.lower()) for text in beside for part in re.findall(r"[^\W\d]+", text)]
        if unit := last.unit or next(filter(None, named), None):
            length = _on_its_tick(sheet, zero, last.word) - _on_its_tick(sheet, zero, zero)
            if length > 0:
                yield Scale(last.amount * unit / length, "the scale bar"), {zero, *(each.word for each in bar)}


def area_correction(rooms: list[Room]) -> float | None:
    """Return what to multiply lengths by, if most printed areas agree on it."""
    factors = np.array([math.sqrt(each.printed_area / each.shape.area) for each in rooms if each.printed_area])
    if len(factors) < _FEWEST:
        return None
    factor = float(np.median(factors))
    return factor if (abs(factors / factor - 1) < 2 * _AGREEING).mean() > 0.5 else None


def is_plan_ratio(scale: Scale, paper_metres: float) -> bool:
    """Whether a floor plan can have this scale. Some sheets carry a ruler that measures the paper."""
    return _RATIOS[0] <= scale.metres / paper_metres <= _RATIOS[1]
