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
    _add_move_rules(operations)
    _add_views_and_stock_takes(operations)
    operations.add_column("building", sa.Column("time_zone", sa.Text, nullable=False, server_default=""))
    _add_hybrid_work(operations)
    operations.add_column("project_info", sa.Column("page_address", sa.Text, nullable=False, server_default=""))
    _add_seat_choices(operations)


def _add_hybrid_work(operations: Operations) -> None:
    def refers_to(table: str) -> sa.ForeignKey:
        return sa.ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")

    for table in ("person", "organisation"):
        operations.add_column(table, sa.Column("office_days", sa.Text))
        operations.add_column(table, sa.Column("days_per_week", sa.Integer))
    operations.add_column("person", sa.Column("rota_days", sa.Text, nullable=False, server_default="[]"))
    operations.add_column("floor", sa.Column("yearly_cost", sa.Text))
    operations.add_column("floor", sa.Column("lease_end", sa.Text))
    # Alembic adds a foreign key as a constraint of its own, which SQLite takes only as part of the column.
    operations.execute(
        "ALTER TABLE space ADD COLUMN neighbourhood_id TEXT REFERENCES space (id) DEFERRABLE INITIALLY DEFERRED"
    )
    operations.create_index("ix_space_neighbourhood_id", "space", ["neighbourhood_id"])
    operations.add_column("space", sa.Column("fixed", sa.Boolean, nullable=False, server_default="0"))
    operations.add_column("space", sa.Column("target_ratio", sa.Float))
    _add_list(operations, "space_team", "space", "organisation")
    operations.create_table(
        "attendance",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("day", sa.Text, nullable=False),
        sa.Column("present", sa.Integer, nullable=False),
        sa.Column("building_id", sa.Text, refers_to("building"), index=True),
        sa.Column("other_building", sa.Text, nullable=False),
        sa.Column("department_id", sa.Text, refers_to("organisation"), index=True),
    )


def _add_seat_choices(operations: Operations) -> None:
    def reference(name: str, table: str) -> sa.Column[str]:
        key = sa.ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")
        return sa.Column(name, sa.Text, key, nullable=False, index=True)

    operations.create_table(
        "seat_workbook",
        sa.Column("id", sa.Text, primary_key=True),
        reference("department_id", "organisation"),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("sent_at", sa.Text),
        sa.Column("answered_at", sa.Text),
        sa.Column("signed_by", sa.Text, nullable=False),
        sa.Column("signed_on", sa.Text),
        sa.Column("remarks", sa.Text, nullable=False),
    )
    _add_list(operations, "seat_workbook_desk", "seat_workbook", "space")
    operations.create_table(
        "seat_choice",
        sa.Column("id", sa.Text, primary_key=True),
        reference("workbook_id", "seat_workbook"),
        reference("person_id", "person"),
        reference("space_id", "space"),
    )


def _add_move_rules(operations: Operations) -> None:
    for table, column in (
        ("schedule", sa.Column("first_window", sa.Text)),
        ("schedule", sa.Column("window_every", sa.Integer, nullable=False, server_default="10080")),
        ("schedule", sa.Column("blackouts", sa.Text, nullable=False, server_default="[]")),
        ("schedule", sa.Column("postponed_from", sa.Text, nullable=False, server_default="[]")),
        ("schedule", sa.Column("per_wave", sa.Integer)),
        ("schedule", sa.Column("day_limits", sa.Text, nullable=False, server_default="[]")),
        ("schedule", sa.Column("turnaround", sa.Integer, nullable=False, server_default="0")),
        ("schedule", sa.Column("turnaround_elapsed", sa.Boolean, nullable=False, server_default="0")),
        ("schedule", sa.Column("emptied_by", sa.Text)),
        ("link", sa.Column("by_sequencing", sa.Boolean, nullable=False, server_default="0")),
        ("line", sa.Column("no_show", sa.Boolean, nullable=False, server_default="0")),
        ("line", sa.Column("held_up", sa.Boolean, nullable=False, server_default="0")),
        ("line", sa.Column("moved_at", sa.Text)),
    ):
        operations.add_column(table, column)
    _add_list(operations, "schedule_swing", "schedule", "space")
    _add_list(operations, "schedule_emptied", "schedule", "object")
    link = sa.table("link", *map(sa.column, ("predecessor_id", "successor_id", "kind", "lag", "by_sequencing")))
    element, task = (
        sa.table("element", sa.column("id"), sa.column("task_id")),
        sa.table("task", sa.column("id"), sa.column("is_wave")),
    )
    waves = sa.select(element.c.id).join(task, task.c.id == element.c.task_id).where(task.c.is_wave == 1)
    in_order = (link.c.predecessor_id.in_(waves), link.c.successor_id.in_(waves), link.c.kind == "FS", link.c.lag == 0)
    operations.execute(sa.update(link).where(*in_order).values(by_sequencing=1))


def _add_list(operations: Operations, name: str, owner: str, target: str) -> None:
    """Add the table for a list of references."""

    def refers_to(table: str) -> sa.ForeignKey:
        return sa.ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")

    operations.create_table(
        name,
        sa.Column("owner_id", sa.Text, refers_to(owner), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("target_id", sa.Text, refers_to(target), nullable=False, index=True),
        sqlite_with_rowid=False,
    )


def _add_views_and_stock_takes(operations: Operations) -> None:
    def create(table: str, *columns: sa.Column[Any]) -> None:
        operations.create_table(
            table,
            sa.Column("id", sa.Text, primary_key=True),
            sa.Column("name", sa.Text, nullable=False),
            sa.Column("description", sa.Text, nullable=False),
            sa.Column("changed_at", sa.Text),
            sa.Column("changed_by", sa.Text, nullable=False),
            *columns,
        )

    create(
        "named_view",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("table_name", "criteria", "columns")),
        sa.Column("frozen", sa.Integer, nullable=False),
        sa.Column("samples", sa.Text, nullable=False),
    )
    inventory = sa.ForeignKey("inventory.id", deferrable=True, initially="DEFERRED")
    create(
        "finished_stock_take",
        sa.Column("inventory_id", sa.Text, inventory, index=True),
        sa.Column("finished_at", sa.Text),
        sa.Column("counted", sa.Text, nullable=False),
    )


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
