"""Reading the text in a picture, with the models that come inside RapidOCR. Nothing is fetched."""

import os
import socket
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from fmdesk.planning.plans.recognition.pixels import Grey
from fmdesk.planning.plans.recognition.sheet import Word
from fmdesk.progress import Progress

Box = tuple[int, int, int, int]  # Left, top, right and bottom, in pixels.

MODELS = {"Det": "PP-OCRv6_det_small.onnx", "Rec": "PP-OCRv6_rec_small.onnx"}
# Pixels, at about 300 dpi.
_TILE, _OVERLAP, _LONG_LINE, _LETTER_SIZES = 960, 96, 75, (6, 110)
_LEAST_SCORE, _SURE = 0.6, 0.95
_UPRIGHT = 1.5  # A box this many times as tall as it is wide holds text that is turned.
_LETTERS_IN_BOX = 0.62  # The detector leaves a margin.


@cache
def _engine() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    socket.has_ipv6 = False  # RapidOCR imports urllib3, which would otherwise open a socket to try IPv6.
    import onnxruntime
    import rapidocr

    onnxruntime.disable_telemetry_events()
    folder = Path(rapidocr.__file__).parent / "models"
    # With no path given, RapidOCR would download a model that it misses.
    settings: dict[str, object] = {f"{step}.model_path": str(folder / name) for step, name in MODELS.items()}
    settings |= {"Global.log_level": "critical", "Global.use_cls": False, "Global.use_vertical_padding": False}
    settings |= {"Global.use_preprocess_img": False, "Det.limit_side_len": 32, "Det.box_thresh": 0.4}
    settings |= {"Rec.rec_img_shape": [3, 48, 96], "EngineConfig.onnxruntime.enable_cpu_mem_arena": True}
    return rapidocr.RapidOCR(params=settings)


def _without_long_lines(grey: Grey, ink: Grey) -> tuple[Grey, Grey]:
    """Return the picture and its ink without level and upright lines, which spoil the text that they cross."""
    lines = np.zeros_like(ink)
    for shape in ((1, _LONG_LINE), (_LONG_LINE, 1)):
        lines |= np.asarray(cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8)), np.uint8)
    lines = np.asarray(cv2.dilate(lines, np.ones((3, 3), np.uint8)), np.uint8)
    return np.maximum(grey, lines), ink & ~lines


def _lettered(ink: Grey) -> Box | None:
    """Return the part of a tile that holds marks of the size of letters."""
    marks = cv2.connectedComponentsWithStats(ink)[2][1:]
    sizes = marks[:, 2:4].max(axis=1, initial=0)
    marks = marks[
        (sizes >= _LETTER_SIZES[0]) & (sizes <= _LETTER_SIZES[1]) & (marks[:, 2:4].min(axis=1, initial=_TILE) > 2)
    ]
    if not len(marks):
        return None
    low, high = (
        (marks[:, :2].min(axis=0) - _OVERLAP // 4).clip(0),
        (marks[:, :2] + marks[:, 2:4]).max(axis=0) + _OVERLAP // 4,
    )
    return int(low[0]), int(low[1]), int(high[0]), int(high[1])


def _boxes_in(tile: Grey, ink: Grey) -> Iterator[Box]:
    if not (part := _lettered(ink)):
        return
    found = _engine()(
        cv2.cvtColor(tile[part[1] : part[3], part[0] : part[2]], cv2.COLOR_GRAY2BGR), use_det=True, use_rec=False
    )
    for corners in () if getattr(found, "boxes", None) is None else found.boxes:
        low, high = corners.min(axis=0) + part[:2], corners.max(axis=0) + part[:2]
        yield int(low[0]), int(low[1]), int(high[0]), int(high[1])


def _joined(boxes: list[Box], more: list[Box]) -> list[Box]:
    """Add a tile's boxes to the earlier ones, joining text that was found in two overlapping tiles."""
    kept = list(boxes)
    fresh = []
    for box in more:
        for other in list(kept):
            width, height = min(box[2], other[2]) - max(box[0], other[0]), min(box[3], other[3]) - max(box[1], other[1])
            if width > 0 and height > _LETTERS_IN_BOX * min(box[3] - box[1], other[3] - other[1]):
                kept.remove(other)
                box = min(box[0], other[0]), min(box[1], other[1]), max(box[2], other[2]), max(box[3], other[3])
        fresh.append(box)
    return kept + fresh


def _read(crop: Grey) -> tuple[float, str]:
    found = _engine()(cv2.cvtColor(crop, cv2.COLOR_GRAY2BGR), use_det=False, use_rec=True)
    return (float(found.scores[0]), str(found.txts[0]).strip()) if found.txts else (0.0, "")


def _word(pictures: tuple[Grey, Grey], box: Box) -> Word | None:
    left, top, right, bottom = box
    width, height = right - left, bottom - top
    crops = [each[top:bottom, left:right] for each in pictures]
    turns = (0, 90, -90) if height > _UPRIGHT * width else (0,)
    readings = [(*_read(np.rot90(crops[0], -turn // 90)), turn) for turn in turns]
    if max(readings)[0] < _SURE and not np.array_equal(crops[0], crops[1]):
        readings.append((*_read(np.rot90(crops[1], -max(readings)[2] // 90)), max(readings)[2]))
    score, text, turn = max(readings)
    # A bit of line work is easily read as one letter.
    if score < (_LEAST_SCORE if len(text) > 1 else _SURE) or not any(map(str.isalnum, text)):
        return None
    length, size = (height, width) if turn else (width, height)
    margin = size * (1 - _LETTERS_IN_BOX)
    return Word(
        text, (left + right) / 2, len(pictures[0]) - (top + bottom) / 2, max(length - margin, 1), size - margin, turn
    )


def read_text(grey: Grey, ink: Grey, progress: Progress) -> list[Word]:
    """Return the lines of text in a picture, in pixels, with y upwards."""
    cleaned, marks = _without_long_lines(grey, ink)
    rows, columns = (range(0, max(side - _OVERLAP, 1), _TILE - _OVERLAP) for side in grey.shape)
    boxes: list[Box] = []
    for top in rows:
        progress(0.6 * top / len(grey), "Looking for text")
        for left in columns:
            tile = np.s_[top : top + _TILE, left : left + _TILE]
            found = _boxes_in(cleaned[tile], marks[tile])
            boxes = _joined(boxes, [(a + left, b + top, c + left, d + top) for a, b, c, d in found])
    words = []
    for number, box in enumerate(boxes):
        progress(0.6 + 0.4 * number / len(boxes), "Reading the text")
        words.append(_word((cleaned, grey), box))
    return [each for each in words if each]
