"""Importing a list of furniture and equipment."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.tables.differences import Decisions
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.numbers import currency_code
from fmdesk.exchange.tables.person_names import names_in
from fmdesk.exchange.tables.places import is_within
from fmdesk.exchange.tables.table import Row, Table, parse_choice
from fmdesk.exchange.vocabulary import guess_category, guess_equipment
from fmdesk.model.base import derived_id
from fmdesk.model.directory import name_key, number_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, FurnitureModel, FurnitureType, Item, ItemKind, TypeLevel
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.recorded import recorded_space

_MAX_QUANTITY = 10_000
_ALIKE = "Added, although the project has a tag that differs only by zeros"


def _quantity(row: Row) -> int:
    """Return the row's quantity, or 0 for a bad row, which is reported when it is read."""
    with suppress(Refused):
        if 0 < (quantity := row.whole("Quantity") or 1) <= _MAX_QUANTITY:
            return quantity
    return 0


def _is_told_apart(row: Row) -> bool:
    return bool(row.text("Tag") or row.text("Serial Number") or row.text("Global ID"))


class ItemImporter(Importer):
    """Adds or updates items, matching them by Global ID, tag or serial number."""

    def __init__(self, project: Project, draft: Draft, table: Table, now: datetime, decisions: Decisions) -> None:
        super().__init__(project, draft, table, now, decisions)
        self._untagged: Counter[tuple[str, ...]] = Counter()
        self._brought_in: dict[tuple[str, ...], list[str]] = {}
        if "Quantity" in table.columns and sum(map(_quantity, table.rows)) > limits.TABLE_ROWS:
            raise Refused(f"The quantities of {table.sheet.name} add up to more than {limits.TABLE_ROWS:,} items.")

    def _identified(self, row: Row) -> Item | None:
        tag, serial_number, tagged = row.key("Tag"), row.key("Serial Number"), self.tagged(row)
        if known := self.by_global_id(Item, row):
            if tagged and known.id not in [each.id for each in tagged]:
                raise Refused(f"{label(self.draft, tagged[0].id)} already has the tag {tag}")
            return known
        if serial_number and not tagged:
            tagged = self.draft.where(Item, "serial_number", serial_number)
            if tag:
                tagged = [each for each in tagged if len(tagged) == 1 and self._is_retagged(each)]
        if len(tagged) > 1:
            raise Refused(f"{len(tagged)} items are known as {tag or serial_number}")
        if tag and not tagged:
            alike = (each for each in self.tags[number_key(tag)] if name_key(each.tag) not in self._listed_tags)
            self.remarks[_ALIKE] += [f"{tag} beside {each.tag}" for each in alike]
        return self.draft.get(Item, tagged[0].id) if tagged else None

    @cached_property
    def _listed_tags(self) -> set[str]:
        return {name_key(row.text("Tag")) for row in self.table.rows} - {""}

    @cached_property
    def _listed_serial_numbers(self) -> Counter[str]:
        return Counter(row.text("Serial Number") for row in self.table.rows)

    def _is_retagged(self, item: Item) -> bool:
        """Whether a new tag with this item's serial number is its own, and not that of another item."""
        return name_key(item.tag) not in self._listed_tags and self._listed_serial_numbers[item.serial_number] == 1

    def _assignees(self, row: Row) -> list[Person | Organisation]:
        """Return those whom Assigned To names. "Research & Development" is one, if there is such a department."""
        found, was_number = [], row.is_number("Assigned To")
        for part in filter(None, map(str.strip, row.text("Assigned To").split(";"))):
            try:
                found.append(self.actor(part, was_number=was_number))
            except Refused:
                found += [self.actor(name) for name in names_in(part, at_commas=True)]
        return found

    def _kind(self, row: Row) -> tuple[ItemKind | None, Category]:
        """Return the row's kind and category. The Kind column may name either."""
        category = guess_category(row.text("Kind"), row.text("Type"), row.text("Name"))
        if guess_category(row.text("Kind")) is not Category.NOT_DEFINED:
            return ItemKind.FURNITURE, category
        return row.parsed("Kind", lambda text: guess_equipment(text) or parse_choice(text, ItemKind)), category

    def _model_id(self, row: Row, stored: FurnitureModel | None) -> str | None:
        name, number = row.text("Model") or row.text("Model Number"), row.text("Model Number")
        if stored and all(
            name_key(row.text(field)) in ("", name_key(value))
            for field, value in (
                ("Model", stored.name),
                ("Model Number", stored.model_number),
                ("Manufacturer", label(self.draft, stored.manufacturer_id)),
            )
        ):
            return None  # A list that gives only the maker has not changed the model.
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
        if not new and number_key(row.text("Tag")) == number_key(item.tag):  # It differs by case or zeros at most.
            skipped.append("tag")
        values = row.values(without=skipped) | row.cleared(Item)
        if cost := row.amount("Cost"):
            currency = currency_code(row.text("Currency") or cost[1]) or item.currency or self.project.info.currency
            values |= {"cost": item.cost if item.cost == cost[0] else cost[0], "currency": currency}
        if assignees := self._assignees(row):
            values["assignee_ids"] = tuple(dict.fromkeys(each.id for each in assignees))
        kind, category = self._kind(row)
        kind = kind or (guess_equipment(row.text("Type"), row.text("Name")) if new else None) or item.kind
        category = category if kind is ItemKind.FURNITURE else Category.NOT_DEFINED
        if (name := row.text("Type")) and name != label(self.draft, item.type_id):
            level = TypeLevel.COMPONENT if kind is ItemKind.SYSTEM_ELEMENT else TypeLevel.COMPLETE
            known = self.find_or_create(FurnitureType(name=name, kind=kind, category=category, level=level))
            values["type_id"] = known.id
            if new:
                values["built_in"] = known.built_in
            if new and not row.text("Kind"):
                kind = known.kind
            if known.kind is kind and known.category not in (Category.NOT_DEFINED, Category.USER_DEFINED):
                category = known.category
        if new or kind is not item.kind:
            values |= {"kind": kind, "category": category, "user_type": ""}
        if model_id := self._model_id(row, self.draft.find(FurnitureModel, item.model_id)):
            values["model_id"] = model_id
        return values

    def _likeness(self, row: Row) -> tuple[str, str, str]:
        space = self.space(row)
        return name_key(row.text("Name")), name_key(row.text("Type")), space.id if space else ""

    def _untagged_id(self, row: Row) -> str:
        """Return a stable id for the nth untagged item of its name and type in a room, for later imports to find."""
        alike = self._likeness(row)
        self._untagged[alike] += 1
        item_id = derived_id("untagged", *alike, self._untagged[alike])
        if not self.project.lookup(item_id) and (brought_in := self._items_brought_in(alike)):
            return brought_in.pop()
        return item_id

    def _items_brought_in(self, alike: tuple[str, str, str]) -> list[str]:
        """Return the untagged items of this kind that the room has got since, and that no other row stands for."""
        if alike not in self._brought_in:
            name, type_name, space_id = alike
            stays = self.project.where(Placement, "space_id", space_id)
            items = (self.project.find(Item, stay.subject_id) for stay in stays if stay.end is None)
            self._brought_in[alike] = sorted(
                item.id
                for item in items
                if item
                and not (item.tag or item.serial_number)
                and (name_key(item.name), name_key(label(self.project, item.type_id))) == (name, type_name)
                and item.id not in self._listed_untagged_ids
            )
        return self._brought_in[alike]

    @cached_property
    def _listed_untagged_ids(self) -> set[str]:
        counts = Counter[tuple[str, str, str]]()
        for row in self.table.rows:
            if not _is_told_apart(row):
                with suppress(Refused):
                    counts[self._likeness(row)] += _quantity(row)
        return {derived_id("untagged", *alike, n) for alike, count in counts.items() for n in range(1, count + 1)}

    def _place(self, row: Row, item: Item, *, is_new: bool) -> None:
        current_id = recorded_space(self.draft, item.id)
        space = self.space(row, current_id=current_id)
        if is_within(self.draft, current_id, space) if space else not (current_id and row.clears("Space")):
            return
        space_id, name = space and space.id, label(self.draft, item.id)
        if is_new:
            accepted = True
        elif objection := self.objection_to(item.id, space, current_id):
            accepted = self.disagree(row, name, space_id, current_id, objection)
        else:
            accepted = self.offer_place(row, name, space_id, current_id)
        if accepted:
            self.record_place(item.id, space_id)

    def read(self, row: Row) -> Item:
        known, quantity = self._identified(row), row.whole("Quantity")
        told_apart = _is_told_apart(row)
        # A look-up that finds no tag gives #N/A. After any other error the item may well have one.
        if not told_apart and (fault := row.fault("Tag") or row.fault("Serial Number")) not in ("", "#N/A"):
            raise Refused(f"its tag or serial number is {fault}")
        if not (told_apart or row.text("Name") or row.text("Type")):
            raise Refused("it has no tag, name or type")
        if quantity is not None and not 1 <= quantity <= (1 if told_apart else _MAX_QUANTITY):
            raise Refused(f"Quantity is {quantity}: a row is one tagged item, or 1 to {_MAX_QUANTITY:,} with no tag")
        for _ in range(quantity or 1):
            item_id = known.id if known else self.fresh_id(row) if told_apart else self._untagged_id(row)
            earlier = self.draft.find(Item, item_id)
            item = earlier or Item(id=item_id)
            self.claim(item_id, row, row.text("Tag") or row.text("Serial Number") or row.text("Name"))
            mark, values = self.mark(), self._values(row, item, new=earlier is None)
            item = self.take(row, earlier, replace(item, properties=row.with_custom(item.properties), **values), mark)
            self._place(row, item, is_new=earlier is None)
            self.tags.add(item, earlier)
        return self.draft.get(Item, item.id)
