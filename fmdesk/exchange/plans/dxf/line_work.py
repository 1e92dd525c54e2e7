"""A CAD drawing as a sheet to find rooms in. Its layers say what is no wall."""

import math
from collections.abc import Iterator

import numpy as np

from fmdesk.exchange.plans.dxf.content import LETTER_WIDTH, Drawing, Text, own_name
from fmdesk.exchange.vocabulary import guess_layer
from fmdesk.planning.plans.recognition.sheet import Sheet, Word

_LINE_SPACING = 1.5  # Text heights.


def _words(text: Text) -> Iterator[Word]:
    lines, turn = list(filter(None, text.lines)), math.radians(text.degrees)
    for row, line in enumerate(lines):
        up = ((len(lines) - 1) / 2 - row) * _LINE_SPACING * text.height
        x, y = text.x - up * math.sin(turn), text.y + up * math.cos(turn)
        yield Word(line, x, y, len(line) * LETTER_WIDTH * text.height, text.height, text.degrees)


def as_sheet(drawing: Drawing, label_layers: frozenset[str] = frozenset()) -> Sheet:
    """Return the drawing's line work, with the text of the given layers or else of all visible ones."""
    sheet = Sheet(leaders=[np.array(each) for each in drawing.leaders if len(each) > 1])
    for name, layer in drawing.layers.items():
        holds = guess_layer(own_name(name))
        if name in label_layers if label_layers else not layer.hidden and holds not in ("door", "window"):
            sheet.words += (word for text in layer.texts if text.height > 0 for word in _words(text))
        if layer.hidden or holds == "other":
            continue
        sheet.lines += map(np.array, (*layer.lines, *((*ring, ring[0]) for ring in (*layer.loops, *layer.hatches))))
    return sheet
