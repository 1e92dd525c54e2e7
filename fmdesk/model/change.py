"""The unit of editing, saving and undoing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fmdesk.model.base import R, Record
from fmdesk.model.schema import REFERENCES

Pair = tuple[Record | None, Record | None]  # Before and after; None where the record does not exist.


@dataclass(frozen=True)
class Change:
    """One undoable edit: its name, and each record as it is before and after."""

    name: str
    pairs: tuple[Pair, ...]
    imported: bool = False  # Imported data may break rules: it is kept, and listed as problems.
    notes: tuple[str, ...] = ()  # What the user should be told once it is applied.
    summary: str = ""  # For an import that can say what it does better than by counting records.

    def inverse(self) -> "Change":
        return replace(self, pairs=tuple((after, before) for before, after in reversed(self.pairs)), notes=())

    @cached_property
    def kinds(self) -> frozenset[type[Record]]:
        return frozenset(type(after or before) for before, after in self.pairs)  # type: ignore[misc]

    @cached_property
    def size(self) -> int:
        """About how many rows saving it writes. Each member of a list that changes, as an inventory's, is a row."""
        rows = len(self.pairs)
        for before, after in self.pairs:
            for reference in REFERENCES[type(after or before)]:  # type: ignore[index]
                if reference.many:
                    old, new = (getattr(each, reference.field, ()) for each in (before, after))
                    rows += 0 if old == new else max(len(old), len(new))
        return rows

    def touched(self, kind: type[R]) -> Iterator[R]:
        """Yield both versions of each changed record of a type."""
        return (record for pair in self.pairs for record in pair if isinstance(record, kind))

    def added(self, kind: type[R]) -> list[R]:
        return [after for before, after in self.pairs if before is None and isinstance(after, kind)]
