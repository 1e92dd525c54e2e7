"""All values of one column, as sorting and filtering need them."""

from functools import cached_property
from itertools import compress, repeat
from operator import contains, not_
from typing import Any

from fmdesk.model.naming import folded
from fmdesk.progress import pulsing
from fmdesk.ui.fields.kinds import Kind
from fmdesk.ui.workspace import Workspace


class WholeColumn:
    """Each distinct value is worked out once. The loops over rows stay in C: there may be 100,000 of them."""

    def __init__(self, workspace: Workspace, kind: Kind, values: list[Any]) -> None:
        self._workspace, self._kind, self._values = workspace, kind, values
        self._texts: list[str] | None = None

    @cached_property
    def _distinct(self) -> list[Any]:
        return list(dict.fromkeys(self._values))

    @cached_property
    def sort_keys(self) -> list[Any]:
        keys = {value: self._kind.order(self._workspace, value) for value in pulsing(self._distinct)}
        return list(map(keys.__getitem__, self._values))

    @property
    def is_ready(self) -> bool:
        return self._texts is not None

    def holding(self, word: str) -> set[Any]:
        """The values whose text holds a folded word."""
        if self._texts is None:
            self._texts = list(map(folded, self._kind.show_all(self._workspace, self._distinct)))
        return set(compress(self._distinct, map(contains, self._texts, repeat(word)))) if word else set()

    def lacking(self, word: str, rows: list[int]) -> list[int]:
        if not (hits := self.holding(word)):
            return rows
        return list(compress(rows, map(not_, map(hits.__contains__, map(self._values.__getitem__, rows)))))
