"""Fuzzing what people type and paste, and the text in drawings."""

import math
import operator
from contextlib import contextmanager
from fractions import Fraction

from fmdesk.exchange.plans.dxf.content import Choices, Drawing, Text
from fmdesk.exchange.plans.dxf.guessing import guess_label_layers, guess_room_layers, guess_unit
from fmdesk.exchange.plans.dxf.line_work import as_sheet
from fmdesk.exchange.plans.dxf.rooms import find_rooms
from fmdesk.exchange.tables.office_days import parse_pattern
from fmdesk.model.seating.weekdays import in_order
from fmdesk.planning.plans.recognition.dimensions import find_dimensions
from fmdesk.planning.plans.recognition.scale import scale_bars, stated_ratios
from fmdesk.planning.plans.recognition.tags import find_tags, mark_unusual
from fmdesk.ui.fields.arithmetic import typed_amount
from fmdesk.ui.tables.cell_text import from_calc_html, from_tabbed, to_tabbed
from fmdesk.ui.tables.column import Cell
from tests.stress.mutation import mutated

_DAYS = ("Mon/Wed", "Tue-Thu", "M,W,F", "MTWThF", "Mo Di Mi", "Remote", "3 days a week, with Fri", "2-3", "lun et jeu")
_SUMS = ("12,5 m²", "=2*(210-3)/4", "2x150 EUR", "(1,234.50)", "€1 000", "-3e2", "=1'000+.5")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_TABBED = ('Ann\t"two\nlines"\t007\nBob\t"say ""hi"""\t\n', "'=1+1\t1,5\r\n\t\r\n")
_CALC = (
    '<meta name="generator" content="LibreOffice 7"/><table><tr><td rowspan=2 colspan=2 sdval="1,5" sdnum="1031;0;0">'
    '1,50</td><td sdval="46450.5" sdnum="1033;0;YYYY-MM-DD">x<br>y<comment>z</comment></td></tr><tr><th>&amp;</th></tr>'
)
_LABELS = (
    *("1.01", "A 101", "Office 12b", "20,0 m²", "20.0", "215 SF", "NF: 1'234.5 qm", "Büro\n2.04\n20.00 m2"),
    *("1:100 @ A3", '1/8" = 1\'-0"', "12'-6 1/2\"", "0", "5", "10 m", "4000", "First floor"),
)


@contextmanager
def weekdays(folder):
    def check(text):
        pattern = parse_pattern(text)
        assert pattern.days is None or pattern.days == in_order(pattern.days)
        assert pattern.per_week in (None, *range(8))
        again = parse_pattern(pattern.text)  # What the window shows for it must mean the same.
        assert (again.needed_days, again.open_days) == (pattern.needed_days, pattern.open_days)

    yield lambda chance: (mutated(chance, _DAYS, ("t", "s", "th", "so", " to ", " and ", "7", "0", "with ")),), check


def _sum(chance, depth):
    """Return a sum as it would be typed, and its exact value, which is None if it divides by zero."""
    if not depth or chance.random() < 0.3:
        cents = chance.choice((0, 100, chance.randrange(100_000)))
        return f"{cents // 100}.{cents % 100:02}", Fraction(cents, 100)
    (left, a), (right, b), sign = _sum(chance, depth - 1), _sum(chance, depth - 1), chance.choice("+-*/")
    is_defined = a is not None and b is not None and (b or sign != "/")
    return f"({left}{sign}{right})", _OPERATIONS[sign](a, b) if is_defined else None


@contextmanager
def arithmetic(folder):
    def make(chance):
        mark = chance.choice(".,")
        text, value = _sum(chance, 3)
        if value is not None and chance.random() < 0.3:
            return f"={text}".replace(".", mark), mark, value
        return mutated(chance, (*_SUMS, f"={text}"), ("**", "//", "()", "x", "e", "e99*", "(" * 90)), mark, None

    def check(text, mark, expected):
        value, _ = typed_amount(text, mark)
        assert value.is_finite()
        assert expected is None or math.isclose(value, expected, rel_tol=1e-12, abs_tol=1e-12)

    yield make, check


@contextmanager
def pasted_blocks(folder):
    def make(chance):
        words = ("<td>", "</td>", "<tr>", "<![", "<!", " rowspan=999 colspan=999", "e9", "e9999999", "&#")
        cells = [[mutated(chance, ("a", '"b"', "=c", "'d")) for _ in range(2)] for _ in range(2)]
        return mutated(chance, _TABBED), mutated(chance, [_CALC], words), cells

    def check(tabbed, markup, cells):
        assert all(from_tabbed(tabbed))
        assert len({len(row) for row in from_calc_html(markup)}) <= 1
        # The clipboard itself changes line endings, and ends at a zero.
        texts = [[text.replace("\r", "").replace("\0", "") for text in row] for row in cells]
        copied = to_tabbed([list(map(Cell, row)) for row in texts], ".")
        assert [[cell.text for cell in row] for row in from_tabbed(copied)] == texts

    yield make, check


@contextmanager
def drawing_text(folder):
    def make(chance):
        labels = (mutated(chance, _LABELS) if chance.random() < 0.5 else chance.choice(_LABELS) for _ in range(9))
        return ([each.strip() for each in labels],)

    def check(labels):
        drawing, layers = Drawing("Plan", None), (frozenset({"Rooms"}), frozenset({"Text"}))
        for number, label in enumerate(labels):
            x, row = 4.0 * (number // 3), number % 3
            if not row:
                drawing.layers["Rooms"].loops.append(((x, 0), (x + 4, 0), (x + 4, 5), (x, 5)))
            if label:
                drawing.layers["Text"].texts.append(Text(label, x + 2, 4.8 - 0.3 * row, 0.2))
        guess_label_layers(drawing, guess_room_layers(drawing))
        guess_unit(drawing, layers[0])
        assert len(find_rooms(drawing, Choices(*layers, "m"))[0]) == 3
        sheet = as_sheet(drawing)
        mark_unusual(tags := find_tags(sheet.words))
        assert all(each.area is None or 0 < each.area < math.inf for each in tags)
        scales = [*stated_ratios(sheet, 0.001), *(each for each, _ in scale_bars(sheet)), find_dimensions(sheet).scale]
        assert all(0 < each.metres < math.inf for each in scales if each)

    yield make, check
