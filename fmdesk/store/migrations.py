"""The Alembic operations that take each file format to the next.

A migration that has been released never changes. It uses none of the model's code, which does.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

if TYPE_CHECKING:
    from alembic.operations import Operations


def _to_format_2(operations: Operations) -> None:
    operations.add_column("space", sa.Column("in_use_from", sa.Text))
    operations.add_column("furniture_type", sa.Column("height", sa.Float))
    operations.add_column("furniture_type", sa.Column("built_in", sa.Boolean, nullable=False, server_default="0"))
    operations.add_column("item", sa.Column("height", sa.Float))
    operations.add_column("item", sa.Column("service_life", sa.Float))
    for table in ("furniture_type", "item"):
        _move_properties_into_columns(operations.get_bind(), table)


def _years(value: object) -> float | None:
    found = re.fullmatch(r"P(\d+(?:\.\d+)?)Y", value) if isinstance(value, str) else None
    return float(found[1]) if found else None


# Format 1 kept these standard properties beside the fields that mean the same. Each has its column and its reader.
_DOUBLED: dict[tuple[str, str], tuple[str, Callable[[Any], object]]] = {
    ("Pset_FurnitureTypeCommon", "IsBuiltIn"): ("built_in", lambda value: value if type(value) is bool else None),
    ("Pset_FurnitureTypeCommon", "NominalHeight"): ("height", lambda value: value if type(value) is float else None),
    ("Pset_ServiceLife", "ServiceLifeDuration"): ("service_life", _years),
}


def _move_properties_into_columns(connection: sa.Connection, name: str) -> None:
    """A property that disagrees with its field, or cannot be read, stays under another name. Nothing is lost."""
    table = sa.table(name, *map(sa.column, ("id", "properties", "built_in", "height", "service_life")))
    mentions = sa.or_(*(table.c.properties.contains(key) for _, key in _DOUBLED))
    for row in connection.execute(sa.select(table).where(mentions)).mappings().all():
        sets, values = json.loads(row["properties"]), {}
        for group in sets:
            for member in [each for each in group["properties"] if (group["name"], each["name"]) in _DOUBLED]:
                column, read = _DOUBLED[group["name"], member["name"]]
                value = read(member["value"])
                is_unset = row[column] is None or (name, column) == ("furniture_type", "built_in")
                if value is not None and (is_unset or value == row[column]):
                    values[column] = value
                    group["properties"].remove(member)
                elif member["value"] is not None:
                    member["name"] += " (as entered)"
        values["properties"] = json.dumps([group for group in sets if group["properties"]], ensure_ascii=False)
        connection.execute(sa.update(table).where(table.c.id == row["id"]).values(values))


MIGRATIONS: list[Callable[[Operations], None]] = [_to_format_2]


def format_version() -> int:
    """Of the files that this fmdesk writes."""
    return len(MIGRATIONS) + 1
