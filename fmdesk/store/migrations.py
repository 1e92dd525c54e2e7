"""The Alembic operations that take each file format to the next.

A migration that has been released never changes. It uses none of the model's code, which does.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import sqlalchemy as sa

if TYPE_CHECKING:
    from alembic.operations import Operations


def _to_format_2(operations: Operations) -> None:
    operations.add_column("space", sa.Column("in_use_from", sa.Text))
    operations.add_column("furniture_type", sa.Column("height", sa.Float))
    operations.add_column("furniture_type", sa.Column("built_in", sa.Boolean, nullable=False, server_default="0"))
    operations.add_column("item", sa.Column("height", sa.Float))
    operations.add_column("item", sa.Column("service_life", sa.Float))
    operations.add_column("person", sa.Column("start_date", sa.Text))
    operations.add_column("person", sa.Column("end_date", sa.Text))
    for table, doubled in _DOUBLED.items():
        _move_properties_into_columns(operations.get_bind(), table, doubled)
    _add_time_zones(operations)


def _add_time_zones(operations: Operations) -> None:
    operations.add_column("building", sa.Column("time_zone", sa.Text, nullable=False, server_default=""))


def _years(value: object) -> float | None:
    found = re.fullmatch(r"P(?=\d)(?:(\d+(?:\.\d+)?)Y)?(?:(\d+)M)?", value) if isinstance(value, str) else None
    return round(float(found[1] or 0) + int(found[2] or 0) / 12, 6) if found else None


def _flag(value: object) -> bool | None:
    return value if isinstance(value, bool) else None


def _height(value: object) -> float | None:
    return value if isinstance(value, float) and value > 0 else None


class _Double(NamedTuple):
    """A standard property that format 1 kept beside the field that means the same."""

    column: str
    read: Callable[[Any], object] = lambda value: value
    fills: bool = False  # Whether it fills a field that is unset. Not where that would change a plan's results.


_Doubles = dict[tuple[str, str], _Double]
_OF_FURNITURE = {
    ("Pset_FurnitureTypeCommon", "NominalHeight"): _Double("height", _height, fills=True),
    ("Pset_SystemFurnitureElementTypeCommon", "NominalHeight"): _Double("height", _height, fills=True),
    ("Pset_ServiceLife", "ServiceLifeDuration"): _Double("service_life", _years, fills=True),
}
_DOUBLED: dict[str, _Doubles] = {
    "furniture_type": _OF_FURNITURE
    | {("Pset_FurnitureTypeCommon", "IsBuiltIn"): _Double("built_in", _flag, fills=True)},
    "item": _OF_FURNITURE
    | {
        ("Pset_FurnitureTypeCommon", "IsBuiltIn"): _Double("built_in", _flag),
        ("Pset_ManufacturerOccurrence", "SerialNumber"): _Double("serial_number", fills=True),
    },
    "space": {
        ("Pset_SpaceOccupancyRequirements", "OccupancyNumber"): _Double("capacity"),
        ("Pset_SpaceCommon", "HandicapAccessible"): _Double("accessible", _flag),
    },
}


def _move_properties_into_columns(connection: sa.Connection, name: str, doubled: _Doubles) -> None:
    """A property that disagrees with its field, or cannot be read, stays under another name. Nothing is lost."""
    table = sa.table(name, *map(sa.column, {"id", "properties", *(each.column for each in doubled.values())}))
    mentions = sa.or_(*(table.c.properties.contains(key) for _, key in doubled))
    for row in connection.execute(sa.select(table).where(mentions)).mappings().all():
        sets, values = json.loads(row["properties"]), dict(row)
        for group in sets:
            for member in [each for each in group["properties"] if (group["name"], each["name"]) in doubled]:
                column, read, fills = doubled[group["name"], member["name"]]
                value = read(member["value"])
                # Revit and COBie fill an unknown value with 0, with n/a or with the property's own name.
                is_blank = member["value"] in (None, "", "n/a", member["name"]) or (column, value) == ("capacity", 0)
                if value is not None and fills and not (is_blank or values[column]):
                    values[column] = value
                if is_blank or (value is not None and value == values[column]):
                    group["properties"].remove(member)
                else:
                    member["name"] += " (as entered)"
        values["properties"] = json.dumps([group for group in sets if group["properties"]], ensure_ascii=False)
        connection.execute(sa.update(table).where(table.c.id == values.pop("id")).values(values))


MIGRATIONS: list[Callable[[Operations], None]] = [_to_format_2]


def format_version() -> int:
    """Of the files that this fmdesk writes."""
    return len(MIGRATIONS) + 1
