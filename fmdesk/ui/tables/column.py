"""All values of one column, as sorting and filtering need them."""

from itertools import compress, filterfalse, repeat
from operator import contains, not_
from typing import Any

from fmdesk.model.naming import folded
from fmdesk.ui.fields.kinds import Kind
from fmdesk.ui.workspace import Workspace


class WholeColumn:
    """One column's values, with their sort keys and search texts.

    Each distinct value is worked out once. The loops over rows stay in C, since there may be 100,000 of them.
    """

    def __init__(self, workspace: Workspace, kind: Kind) -> None:
        self._workspace, self._kind = workspace, kind
        self._keys: dict[Any, Any] = {}
        self._texts: dict[Any, str] = {}
        self.fill([])

    def fill(self, values: list[Any]) -> None:
        """Replace the values. Sort keys and texts of earlier values stay cached."""
        self.values, self.is_searchable = values, False
        self._sort_keys: list[Any] | None = None

    def sort_keys(self) -> list[Any]:
        if self._sort_keys is None:
            keys, order, workspace = self._keys, self._kind.order, self._workspace
            for value in filterfalse(keys.__contains__, self.values):
                keys[value] = order(workspace, value)
            self._sort_keys = list(map(keys.__getitem__, self.values))
        return self._sort_keys

    def make_searchable(self) -> None:
        if not self.is_searchable:
            new = list(filterfalse(self._texts.__contains__, dict.fromkeys(self.values)))
            self._texts.update(zip(new, map(folded, self._kind.show_all(self._workspace, new)), strict=True))
            self.is_searchable = True

    def lacking(self, word: str, rows: list[int]) -> list[int]:
        """Return those of the rows whose text lacks a word, which must already be folded."""
        self.make_searchable()
        if not (hits := set(compress(self._texts, map(contains, self._texts.values(), repeat(word))))):
            return rows
        return list(compress(rows, map(not_, map(hits.__contains__, map(self.values.__getitem__, rows)))))
