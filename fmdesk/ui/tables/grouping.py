"""Sorting a table's rows, grouping them and adding them up. A row is its position among all of the table's items."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress
from operator import itemgetter, not_
from typing import Any

from fmdesk.ui.fields.amount import Amount
from fmdesk.ui.tables.column import Column, WholeColumn


def sorted_rows(rows: Iterable[int], keys: Sequence[tuple[WholeColumn, bool]]) -> list[int]:
    """Sort by several columns, each given with whether it descends. Blank cells come last either way, as in Excel."""
    order = list(rows)
    for whole, descending in reversed(keys):
        blank: list[int] = []
        if whole.blanks:
            is_blank = list(map(whole.mask(whole.blanks).__getitem__, order))
            blank, order = list(compress(order, is_blank)), list(compress(order, map(not_, is_blank)))
        order.sort(key=whole.sort_keys.__getitem__, reverse=descending)
        order += blank
    return order


def grouped_rows(rows: Sequence[int], whole: WholeColumn, *, descending: bool = False) -> list[list[int]]:
    """Split rows by the text that they show in a column. Within each group they keep their order."""
    if len(whole.distinct) == len(whole.values) == len(set(whole.texts)):
        return [[each] for each in sorted_rows(rows, [(whole, descending)])]
    groups: dict[str, list[int]] = defaultdict(list)
    # Appends each row to the list of its text, with the loop run in C.
    deque(map(list.append, map(groups.__getitem__, map(whole.row_texts.__getitem__, rows)), rows), maxlen=0)
    by_first_row = dict(zip(map(itemgetter(0), groups.values()), groups.values(), strict=True))
    return list(map(by_first_row.__getitem__, sorted_rows(by_first_row, [(whole, descending)])))


def sums(column: Column, values: Iterable[Any]) -> dict[Amount, int]:
    """Add values up exactly. Returns a sum for each currency, with the number of values that went into it."""
    totals: dict[str, Decimal] = defaultdict(Decimal)
    counts = Counter[str]()
    for value, times in Counter(values).items():
        for number, currency in column.amounts(value):
            totals[currency] += number * times
            counts[currency] += times
    return {Amount(totals[currency], currency): counts[currency] for currency in sorted(totals)}
