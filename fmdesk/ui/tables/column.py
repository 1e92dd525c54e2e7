"""What a table must know about a column, and all of a column's values as sorting and filtering need them."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import compress, repeat
from operator import contains, not_
from typing import Any, NamedTuple

from fmdesk.model.naming import folded
from fmdesk.ui.fields.amount import Amount

_DIGITS = re.compile(r"(\d+)")


class Cell(NamedTuple):
    """A value on its way to or from the clipboard or a file."""

    text: str
    value: Decimal | date | None = None  # The number in its shown unit, or the date. With neither, it is text.
    typed: str | None = None  # What to type to get just this value, where `text` rounds it or is ambiguous.
    decimals: int = 0
    currency: str = ""


class Column:
    """A column of texts. Subclasses hold other values, which must be hashable."""

    numeric = False
    dated = False
    adds_up = False
    is_flag = False

    def __init__(self, key: str, title: str, width: int) -> None:
        """Views name the column by its `key`. With a width of 0 it is hidden until the user asks for it."""
        self.key, self.title, self.width = key, title, width

    @property
    def unit(self) -> str:
        return ""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def read(self, item: Any) -> Any:
        raise NotImplementedError

    def read_all(self, items: Sequence[Any]) -> list[Any]:
        return list(map(self.read, items))

    def show(self, value: Any) -> str:
        return "" if value is None else str(value)

    def show_all(self, values: list[Any]) -> list[str]:
        return list(map(self.show, values))

    def order_all(self, values: list[Any]) -> list[Any] | None:
        """Return the keys to sort the values by, or None if they sort by their texts."""
        return None

    def measure(self, value: Any) -> float | date | None:
        """Return what a filter's range compares: the number in its stored unit, or the date."""
        return None

    def parse_limit(self, text: str) -> float | date:
        """Return the measure of a typed limit, or raise Refused."""
        raise NotImplementedError

    def show_limit(self, limit: float | date) -> str:
        """Return a text that `parse_limit` reads as the limit."""
        raise NotImplementedError

    def amounts(self, value: Any) -> Iterable[Amount]:
        return ()

    def show_sum(self, total: Amount) -> str:
        raise NotImplementedError

    def sum_cell(self, total: Amount) -> Cell:
        raise NotImplementedError

    def cell(self, value: Any) -> Cell:
        return Cell(self.show(value))


def folded_all(texts: list[str]) -> list[str]:
    joined = "\0".join(texts)
    if joined.isascii() and len(parts := joined.lower().split("\0")) == len(texts):
        return parts
    return [each.lower() if each.isascii() else folded(each) for each in texts]


def natural_keys(folded_texts: list[str]) -> list[str]:
    """Return keys that put 2 before 10. Doing all texts as one is three times as fast as doing each."""
    parts = _DIGITS.split("\0".join(map(str.replace, folded_texts, repeat("\0"), repeat(""))))
    parts[1::2] = map(str.zfill, parts[1::2], repeat(12))
    return "".join(parts).split("\0") if folded_texts else []


class WholeColumn:
    """One column's values for all rows.

    Each distinct value is worked out once, when first needed. The loops over rows stay in C, since there may be
    100,000 of them.
    """

    def __init__(self, column: Column, values: list[Any]) -> None:
        self.column, self.values = column, values

    @cached_property
    def distinct(self) -> list[Any]:
        return list(dict.fromkeys(self.values))

    @cached_property
    def texts(self) -> list[str]:
        """The text of each distinct value."""
        return self.column.show_all(self.distinct)

    @cached_property
    def folded_texts(self) -> list[str]:
        return folded_all(self.texts)

    @cached_property
    def _all_text(self) -> str:
        return "\0".join(self.folded_texts)

    def for_rows(self, for_distinct: list[Any]) -> list[Any]:
        """Spread a list that has an entry for each distinct value into one with an entry for each row."""
        if len(for_distinct) == len(self.values):
            return for_distinct
        return list(map(dict(zip(self.distinct, for_distinct, strict=True)).__getitem__, self.values))

    @cached_property
    def row_texts(self) -> list[str]:
        return self.for_rows(self.texts)

    @cached_property
    def distinct_sort_keys(self) -> list[Any]:
        keys = self.column.order_all(self.distinct)
        return natural_keys(self.folded_texts) if keys is None else keys

    @cached_property
    def sort_keys(self) -> list[Any]:
        return self.for_rows(self.distinct_sort_keys)

    @cached_property
    def blanks(self) -> frozenset[Any]:
        """The values that show as an empty cell."""
        if self.column.numeric or self.column.dated:
            return frozenset(each for each in self.distinct if self.column.measure(each) is None)
        return frozenset(compress(self.distinct, map(not_, self.texts)))

    def mask(self, wanted: Collection[Any]) -> bytes:
        """Return a byte for each row, which is 1 if its value is among the wanted ones."""
        return bytes(map(wanted.__contains__, self.values)) if wanted else bytes(len(self.values))

    def has(self, word: str) -> bool:
        """Return whether any text contains a word, which must already be folded."""
        return word in self._all_text

    def containing(self, word: str) -> int:
        """Return the rows whose text contains a folded word, as a byte for each in one long integer."""
        return self._rows_of(list(map(contains, self.folded_texts, repeat(word)))) if self.has(word) else 0

    def matching(self, pattern: re.Pattern[str]) -> int:
        """Return, in the same way, the rows in whose folded text a pattern is found."""
        return self._rows_of(list(map(bool, map(pattern.search, self.folded_texts))))

    def _rows_of(self, is_hit: list[bool]) -> int:
        return int.from_bytes(self.for_rows(is_hit)) if any(is_hit) else 0
