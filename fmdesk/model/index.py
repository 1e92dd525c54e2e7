"""Records of one type by the value of one field."""

from collections import defaultdict, deque
from collections.abc import Collection, Hashable, Iterable
from itertools import compress
from operator import attrgetter
from typing import Any

from fmdesk.model.base import Record


class FieldIndex:
    """Looks records up by the value of a field. A field that holds a tuple is indexed by each of its members."""

    def __init__(self, records: Collection[Record], field: str) -> None:
        self._read = attrgetter(field)
        # Lists are quicker to build, and dictionaries to change. A list becomes a dictionary on its first change.
        self._built: dict[Hashable, list[Any]] = defaultdict(list)
        self._changed: dict[Hashable, dict[str, Any]] = {}
        values = list(map(self._read, records))
        if values and type(values[0]) is tuple:
            for record, value in compress(zip(records, values, strict=True), values):
                for key in value if len(value) == 1 else dict.fromkeys(value):
                    self._built[key].append(record)
        else:
            # Appends each record to the list of its value, with the loop run in C.
            deque(map(list.append, map(self._built.__getitem__, values), records), maxlen=0)

    def find(self, key: Hashable) -> list[Any]:
        if (changed := self._changed.get(key)) is not None:
            return list(changed.values())
        return list(self._built.get(key, ()))

    def _members(self, key: Hashable) -> dict[str, Any]:
        if key not in self._changed:
            self._changed[key] = {record.id: record for record in self._built.pop(key, ())}
        return self._changed[key]

    def _keys_of(self, record: Record) -> Iterable[Hashable]:
        value = self._read(record)
        return value if type(value) is tuple else (value,)

    def add(self, record: Record) -> None:
        for key in self._keys_of(record):
            self._members(key)[record.id] = record

    def remove(self, record: Record) -> None:
        for key in self._keys_of(record):
            self._members(key).pop(record.id, None)
