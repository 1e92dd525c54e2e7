"""Sorting a table's rows, grouping them and adding them up. A row is its position among all of the table's items."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress, filterfalse
from operator import not_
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
    each_has_own_text = len(set(whole.texts)) == len(whole.texts)
    names = whole.values if each_has_own_text else whole.row_texts
    groups: dict[Any, list[int]] = defaultdict(list)
    # Appends each row to the list of its name, with the loop run in C.
    deque(map(list.append, map(groups.__getitem__, map(names.__getitem__, rows)), rows), maxlen=0)
    by_value = {whole.values[group[0]]: group for group in groups.values()}
    sort_key = dict(zip(whole.distinct, whole.distinct_sort_keys, strict=True)).__getitem__
    filled = sorted(filterfalse(whole.blanks.__contains__, by_value), key=sort_key, reverse=descending)
    return [by_value[each] for each in (*filled, *filter(whole.blanks.__contains__, by_value))]


def sums(column: Column, values: Iterable[Any]) -> dict[Amount, int]:
    """Add values up exactly. Returns a sum for each currency, with the number of values that went into it."""
    totals: dict[str, Decimal] = defaultdict(Decimal)
    counts = Counter[str]()
    for value, times in Counter(values).items():
        for number, currency in column.amounts(value):
            totals[currency] += number * times
            counts[currency] += times
    return {Amount(totals[currency], currency): counts[currency] for currency in sorted(totals)}
