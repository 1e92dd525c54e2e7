"""Building a Change step by step."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fmdesk.model.base import R, Record
from fmdesk.model.change import Change, Pair
from fmdesk.model.project import Project


class Draft(Project):
    """A project that collects edits on top of a base project, which it leaves untouched."""

    def __init__(self, base: Project) -> None:
        super().__init__(today=base.today)
        self._base = base
        self._before: dict[str, Record | None] = {}
        self._edited_kinds: set[type[Record]] = set()  # Of the records that the base has.
        self.notes: list[str] = []
        self._steps: list[Pair] | None = None

    @contextmanager
    def attempt(self) -> Iterator[list[Pair]]:
        """Yield the edits that the block makes, and take them back if it fails."""
        steps = self._steps = []
        try:
            yield steps
        except BaseException:
            self._steps = None
            for before, after in reversed(steps):
                if before:
                    self.put(before)
                elif after:
                    self.remove(after)
            raise
        finally:
            self._steps = None

    def put(self, record: R) -> R:
        self._write(record.id, record)
        return record

    def _write(self, record_id: str, after: Record | None) -> None:
        before = self.lookup(record_id)
        if self._steps is not None:
            self._steps.append((before, after))
        if record_id not in self._before:
            self._before[record_id] = before
            if before:
                self._edited_kinds.add(type(before))
                self._outdate(before)
        self._swap(self._by_id.get(record_id), after)

    def update(self, record: R, **values: Any) -> R:
        """Set fields on the latest version of the record."""
        return self.put(replace(self.get(type(record), record.id), **values))

    def remove(self, record: Record) -> None:
        self._write(record.id, None)

    def take(self, change: Change) -> None:
        """Make the edits of a change that was built on this draft, and keep its notes."""
        for before, after in change.pairs:
            if after:
                self.put(after)
            elif before:
                self.remove(before)
        self.notes += change.notes

    def change(self, name: str, *, imported: bool = False) -> Change:
        """Return all edits so far as one Change."""
        pairs = ((before, self._by_id.get(record_id)) for record_id, before in self._before.items())
        return Change(name, tuple(pair for pair in pairs if pair[0] != pair[1]), imported, tuple(self.notes))

    def snapshot(self) -> Project:
        return Project(self.records(), self.today)

    def records(self) -> Iterable[Record]:
        return [*(record for record in self._base.records() if record.id not in self._before), *self._by_id.values()]

    def table(self, kind: type[R]) -> Mapping[str, R]:
        kept = {key: record for key, record in self._base.table(kind).items() if key not in self._before}
        return kept | self._by_kind[kind]

    def lookup(self, record_id: str | None) -> Record | None:
        return super().lookup(record_id) if record_id in self._before else self._base.lookup(record_id)

    def where(self, kind: type[R], field: str, value: Hashable) -> list[R]:
        kept = self._base.where(kind, field, value)
        if kind in self._edited_kinds:
            kept = [record for record in kept if record.id not in self._before]
        return kept + super().where(kind, field, value)
