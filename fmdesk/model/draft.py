"""Building a Change step by step."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from fmdesk.model.base import R, Record
from fmdesk.model.change import Change
from fmdesk.model.project import Project


class Draft(Project):
    """Reads as the base project would with the edits so far, and leaves the base untouched."""

    def __init__(self, base: Project) -> None:
        super().__init__()
        self._base = base
        self._before: dict[str, Record | None] = {}
        self.notes: list[str] = []

    def put(self, record: R) -> R:
        self._before.setdefault(record.id, self._base.lookup(record.id))
        self._swap(self._by_id.get(record.id), record)
        return record

    def update(self, record: R, **values: Any) -> R:
        """Set fields on the latest version of the record."""
        return self.put(replace(self.get(type(record), record.id), **values))

    def remove(self, record: Record) -> None:
        self._before.setdefault(record.id, self._base.lookup(record.id))
        self._swap(self._by_id.get(record.id), None)
        self._forget_derived(type(record))

    def change(self, name: str, *, imported: bool = False) -> Change:
        pairs = ((before, self._by_id.get(record_id)) for record_id, before in self._before.items())
        return Change(name, tuple(pair for pair in pairs if pair[0] != pair[1]), imported, tuple(self.notes))

    def records(self) -> Iterable[Record]:
        return [*(record for record in self._base.records() if record.id not in self._before), *self._by_id.values()]

    def table(self, kind: type[R]) -> Mapping[str, R]:
        kept = {key: record for key, record in self._base.table(kind).items() if key not in self._before}
        return kept | self._by_kind[kind]

    def lookup(self, record_id: str | None) -> Record | None:
        return super().lookup(record_id) if record_id in self._before else self._base.lookup(record_id)

    def where(self, kind: type[R], field: str, value: Hashable) -> list[R]:
        kept = [record for record in self._base.where(kind, field, value) if record.id not in self._before]
        return kept + super().where(kind, field, value)
