"""Importing a list of furniture and equipment."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from fmdesk import limits
from fmdesk.edits.moves.placements import place
from fmdesk.errors import Refused
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.numbers import currency_code
from fmdesk.exchange.tables.table import Row, Table, parse_choice
from fmdesk.exchange.vocabulary import guess_category, guess_equipment
from fmdesk.model.base import derived_id
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, FurnitureModel, FurnitureType, Item, ItemKind, TypeLevel
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation

_MAX_QUANTITY = 10_000


def _quantity(row: Row) -> int:
    """Return the row's quantity, or 0 for a bad row, which is reported when it is read."""
    with suppress(Refused):
        if 0 < (quantity := row.whole("Quantity") or 1) <= _MAX_QUANTITY:
            return quantity
    return 0


class ItemImporter(Importer):
    """Adds or updates items, matching them by Global ID, tag or serial number."""

    def __init__(self, project: Project, draft: Draft, table: Table, today: datetime) -> None:
        super().__init__(project, draft, table, today)
        self._untagged: Counter[tuple[str, ...]] = Counter()
        if "Quantity" in table.columns and sum(map(_quantity, table.rows)) > limits.TABLE_ROWS:
            raise Refused(f"The quantities of {table.sheet.name} add up to more than {limits.TABLE_ROWS:,} items.")

    def _identified(self, row: Row) -> Item | None:
        tag, tagged = row.code("Tag"), self.tagged(row)
        if known := self.by_global_id(Item, row):
            if tagged and known.tag != tag:
                raise Refused(f"{label(self.draft, tagged[0].id)} already has the tag {tag}")
            return known
        if not tag and row.text("Serial Number"):
            tagged = self.draft.where(Item, "serial_number", row.text("Serial Number"))
        if len(tagged) > 1:
            raise Refused(f"{len(tagged)} items are known as {tag or row.text('Serial Number')}")
        return self.draft.get(Item, tagged[0].id) if tagged else None

    def _kind(self, row: Row) -> tuple[ItemKind | None, Category]:
        """Return the row's kind and category. The Kind column may name either."""
        category = guess_category(row.text("Kind"), row.text("Type"), row.text("Name"))
        if guess_category(row.text("Kind")) is not Category.NOT_DEFINED:
            return ItemKind.FURNITURE, category
        return row.parsed("Kind", lambda text: guess_equipment(text) or parse_choice(text, ItemKind)), category

    def _model_id(self, row: Row) -> str | None:
        name, number = row.text("Model") or row.text("Model Number"), row.text("Model Number")
        maker_id = None
        if maker := row.text("Manufacturer"):
            maker_id = self.find_or_create(Organisation(name=maker, external=True), lambda each: each.external).id
        if not (name or maker_id):
            return None
        blank = FurnitureModel(name=name or "Unknown model", model_number=number or name, manufacturer_id=maker_id)
        return self.find_or_create(
            blank, lambda each: maker_id in (None, each.manufacturer_id) and number in ("", each.model_number)
        ).id

    def _values(self, row: Row, item: Item, *, new: bool) -> dict[str, Any]:
        skipped = ["kind", "cost", "currency"]
        if not (new or self.by_global_id(Item, row)):  # Only a row with the item's Global ID can change its tag.
            skipped.append("tag")
        values = row.values(without=skipped)
        if cost := row.amount("Cost"):
            currency = currency_code(row.text("Currency") or cost[1]) or item.currency or self.project.info.currency
            values |= {"cost": item.cost if item.cost == cost[0] else cost[0], "currency": currency}
        if assigned := row.text("Assigned To"):
            was_number = row.is_number("Assigned To")
            actors = (self.actor(part.strip(), was_number=was_number) for part in assigned.split(";") if part.strip())
            values["assignee_ids"] = tuple(dict.fromkeys(actor.id for actor in actors))
        kind, category = self._kind(row)
        kind = kind or (guess_equipment(row.text("Type"), row.text("Name")) if new else None) or item.kind
        category = category if kind is ItemKind.FURNITURE else Category.NOT_DEFINED
        if (name := row.text("Type")) and name != label(self.draft, item.type_id):
            level = TypeLevel.COMPONENT if kind is ItemKind.SYSTEM_ELEMENT else TypeLevel.COMPLETE
            known = self.find_or_create(FurnitureType(name=name, kind=kind, category=category, level=level))
            values["type_id"] = known.id
            if new and not row.text("Kind"):
                kind = known.kind
            if known.kind is kind and known.category not in (Category.NOT_DEFINED, Category.USER_DEFINED):
                category = known.category
        if new or kind is not item.kind:
            values |= {"kind": kind, "category": category, "user_type": ""}
        if model_id := self._model_id(row):
            values["model_id"] = model_id
        return values

    def _untagged_id(self, row: Row) -> str:
        """Return a stable id for the nth untagged item of its name and type in a room, for later imports to find."""
        space = self.space(row)
        alike = (name_key(row.text("Name")), name_key(row.text("Type")), space.id if space else "")
        self._untagged[alike] += 1
        return derived_id("untagged", *alike, self._untagged[alike])

    def read(self, row: Row) -> Item:
        known, quantity = self._identified(row), row.whole("Quantity")
        told_apart = bool(known or row.text("Tag") or row.text("Serial Number") or row.text("Global ID"))
        if not (told_apart or row.text("Name") or row.text("Type")):
            raise Refused("it has no tag, name or type")
        if quantity is not None and not 1 <= quantity <= (1 if told_apart else _MAX_QUANTITY):
            raise Refused(f"Quantity is {quantity}: a row is one tagged item, or 1 to {_MAX_QUANTITY:,} with no tag")
        for _ in range(quantity or 1):
            item_id = known.id if known else self.fresh_id(row) if told_apart else self._untagged_id(row)
            earlier = self.draft.find(Item, item_id)
            item = earlier or Item(id=item_id)
            values = self._values(row, item, new=earlier is None)
            # An untagged item is known by the room that it was listed in, so that room says nothing new.
            space = self.new_place(row, item_id) if told_apart or earlier is None else None
            self.claim(item_id, row, row.text("Tag") or row.text("Name"))
            item = self.draft.put(replace(item, properties=row.with_custom(item.properties), **values))
            self.tags.add(item, earlier)
            if space:
                place(self.draft, item_id, space.id, self.today)
        return item
