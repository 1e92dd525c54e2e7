"""Repairing a set of records that refer to records which are missing."""

from collections.abc import Iterable
from dataclasses import MISSING, replace
from typing import Any

from fmdesk.model.base import Record
from fmdesk.model.schema import REFERENCES


def without_dangling_references(records: Iterable[Record]) -> list[Record]:
    """Clear references to what is missing, and drop the records that cannot exist without it."""
    kept = {record.id: record for record in records}
    settled = False
    while not settled:
        settled = True
        for record in list(kept.values()):
            for reference in REFERENCES[type(record)]:
                held = reference.ids(record)
                whole = tuple(each for each in held if isinstance(kept.get(each), reference.targets))
                if whole == held:
                    continue
                if record.__dataclass_fields__[reference.field].default is MISSING:
                    del kept[record.id]
                    settled = False
                    break
                cleared: dict[str, Any] = {reference.field: whole if reference.many else None}
                kept[record.id] = record = replace(record, **cleared)
    return list(kept.values())
