"""Importing a COBie workbook: floors, spaces, zones, and whatever in it can be moved."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from fmdesk.errors import Refused
from fmdesk.exchange.revision import Incoming, use_note
from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.cells import Cell, Faulty, Formatted, with_error_marked
from fmdesk.exchange.tables.sheets import Sheet, cell_text
from fmdesk.exchange.vocabulary import guess_category, guess_elevation, guess_equipment, guess_use, names_gross_area
from fmdesk.fields.furniture import FURNITURE_TYPE
from fmdesk.model.base import GLOBAL_ID, R, Record, derived_id
from fmdesk.model.directory import name_key
from fmdesk.model.furniture.items import Category, FurnitureModel, FurnitureType, Item, ItemKind, TypeLevel
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import alphanumeric_key, counted, listed
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceType, Zone
from fmdesk.model.seating.actors import Organisation

Entry = dict[str, str]

_SHEETS_READ = ("facility", "floor", "space", "zone", "type", "component", "contact")
_METRES = {
    "millimet": 0.001,
    "mm": 0.001,
    "centimet": 0.01,
    "cm": 0.01,
    "feet": 0.3048,
    "f": 0.3048,
    "in": 0.0254,
    "m": 1.0,
}
_MOVABLE_CLASSES = ("ifcelectricappliance", "ifcaudiovisualappliance", "ifccommunicationsappliance", "ifcmedicaldevice")


def is_cobie(sheets: Sequence[Sheet]) -> bool:
    return {"facility", "floor", "space"} <= {alphanumeric_key(sheet.name) for sheet in sheets}


def _text(cell: Cell) -> str:
    """Return a cell's text, with the unit of area that its format shows. An error is empty."""
    if isinstance(cell, Formatted) and numbers.area_unit(cell.unit):
        return f"{cell_text(cell)} {cell.unit}"
    return cell_text(with_error_marked(cell))


def _faults(sheet: Sheet) -> list[str]:
    cells = ((number, with_error_marked(cell)) for number, row in enumerate(sheet.rows, 1) for cell in row)
    return [f"row {number} of {sheet.name} holds {cell.fault}" for number, cell in cells if isinstance(cell, Faulty)]


def _entries(sheet: Sheet) -> list[Entry]:
    """Return a sheet's rows by header. Cells that hold n/a or the column's own name mean unknown, and become empty."""
    rows = [[_text(cell) for cell in row] for row in sheet.rows if any(cell != "" for cell in row)]
    first = next((number for number, row in enumerate(rows) if {"name", "email"} & set(map(alphanumeric_key, row))), 0)
    headers = [alphanumeric_key(cell).replace("external", "ext") for cell in rows[first]] if rows else []
    return [
        {
            header: "" if cell.lower() == "n/a" or alphanumeric_key(cell) == header else cell
            for header, cell in zip(headers, row, strict=False)
        }
        for row in rows[first + 1 :]
    ]


def _number(text: str) -> float | None:
    with suppress(Refused):
        amount, rest = numbers.parse_amount(text, ".")
        return None if rest and not numbers.area_unit(rest) else float(amount)
    return None


def _category_title(category: str) -> str:
    """Return the title of a category: 'Office' for '13-15 11 34: Office'."""
    return category.partition(":")[2].strip() or category


class _Reader:
    def __init__(self, sheets: Sequence[Sheet], stem: str, building: str | None) -> None:
        self._sheets = {
            alphanumeric_key(sheet.name): _entries(sheet)
            for sheet in sheets
            if alphanumeric_key(sheet.name) in _SHEETS_READ
        }
        self.incoming = Incoming("cobie")
        if faults := [
            fault for each in sheets if alphanumeric_key(each.name) in _SHEETS_READ for fault in _faults(each)
        ]:
            self.incoming.notes.append(
                f"No value could be read from {counted(len(faults), 'cell')}: {listed(faults, 10)}."
            )
        self._records: dict[str, Record] = {}
        self._facility = next(iter(self._sheets["facility"]), {})
        self._name = building or self._facility.get("name") or stem
        self._floors: dict[str, Floor] = {}
        self._spaces: dict[str, Space] = {}
        self._counts: Counter[str] = Counter()

    def _named_entries(self, sheet: str) -> list[Entry]:
        return [entry for entry in self._sheets.get(sheet, ()) if entry.get("name")]

    def _id(self, sheet: str, entry: Entry, column: str = "extidentifier") -> str:
        found, attempt = entry.get(column, ""), 0
        while not GLOBAL_ID.fullmatch(found) or found in self._records:
            found = derived_id("cobie", self._name, sheet, entry.get("name"), attempt := attempt + 1)
        return found

    def _add(self, record: R) -> R:
        self._records[record.id] = record
        return record

    def read(self) -> Incoming:
        self._read_floors()
        self._read_spaces()
        self._read_zones()
        self._read_components()
        self.incoming.records = list(self._records.values())
        self.incoming.notes += [f"{what}: {count:,}." for what, count in self._counts.items()]
        self.incoming.notes += use_note(each for each in self.incoming.records if isinstance(each, Space))
        return self.incoming

    def _metres_per_unit(self) -> float:
        unit = alphanumeric_key(self._facility.get("linearunits", ""))
        return next((factor for name, factor in _METRES.items() if unit.startswith(name)), 1.0)

    def _read_floors(self) -> None:
        building = self._add(
            Building(id=self._id("facility", self._facility, "extfacilityidentifier"), name=self._name)
        )
        metres = self._metres_per_unit()
        for entry in self._named_entries("floor"):
            height = _number(entry.get("elevation", ""))
            elevation = guess_elevation(entry["name"]) if height is None else round(height * metres, 4)
            floor = Floor(id=self._id("floor", entry), name=entry["name"], building_id=building.id, elevation=elevation)
            self._floors[name_key(floor.name)] = self._add(floor)

    def _read_spaces(self) -> None:
        usual = numbers.area_unit(self._facility.get("areaunits", ""))
        for entry in self._named_entries("space"):
            if entry.get("extobject", "").lower() in (
                "ifcbuildingstorey",
                "ifcsite",
                "ifcbuilding",
            ) or names_gross_area(entry["name"], entry.get("description", "")):
                is_site = entry.get("extobject", "").lower() in ("ifcsite", "ifcbuilding")
                if not is_site and (floor := self._floors.get(name_key(entry.get("floorname", "")))):
                    self._floors.setdefault(name_key(entry["name"]), floor)  # For the components that name it.
                self._counts["Rows of the Space sheet that stand for a floor or the site, left out"] += 1
                continue
            stated = next((text for name in ("netarea", "grossarea") if _number(text := entry.get(name, ""))), "")
            area = _number(stated)
            factor = (numbers.area_unit(numbers.parse_amount(stated, ".")[1]) if area else None) or usual
            if area and factor is None:
                self._counts["Areas taken as square metres, as the Facility sheet names no known unit"] += 1
            floor = self._floors.get(name_key(entry.get("floorname", "")))
            if floor is None:
                self._counts["Rooms on no floor of the Floor sheet, listed under “No floor”"] += 1
            type_id, category = None, entry.get("category", "")
            if category:
                kind = SpaceType(
                    id=derived_id("cobie space type", category), name=_category_title(category), classification=category
                )
                type_id = self._add(kind).id
            name = entry.get("description") or entry.get("roomtag", "")
            space = Space(
                id=self._id("space", entry),
                code=entry["name"],
                name=name,
                floor_id=floor and floor.id,
                type_id=type_id,
                use=guess_use(name, _category_title(category)),
                stated_area=round(area * (factor or 1), 6) if area and area > 0 else None,
                source="cobie",
            )
            self._spaces.setdefault(name_key(space.code), self._add(space))

    def _listed_spaces(self, text: str) -> list[Space]:
        names = [text] if name_key(text) in self._spaces else re.split("[,;]", text)
        return [self._spaces[name_key(name)] for name in names if name_key(name) in self._spaces]

    def _read_zones(self) -> None:
        zones: dict[str, Zone] = {}  # A zone may take one row for each of its spaces.
        for entry in self._named_entries("zone"):
            zone = zones.get(entry["name"]) or Zone(
                id=self._id("zone", entry), name=entry["name"], description=entry.get("description", "")
            )
            members = dict.fromkeys(
                [*zone.space_ids, *(each.id for each in self._listed_spaces(entry.get("spacenames", "")))]
            )
            zones[zone.name] = self._add(replace(zone, space_ids=tuple(members)))

    @staticmethod
    def _kind(kind: Entry, component: Entry) -> ItemKind | None:
        """Return the kind of item that a component is, or None if it is part of the building."""
        classes = [entry.get("extobject", "").lower() for entry in (kind, component)]
        asset_type = alphanumeric_key(kind.get("assettype", ""))
        names = (_category_title(kind.get("category", "")), kind.get("name", ""))
        if any("systemfurniture" in each for each in classes):
            return ItemKind.SYSTEM_ELEMENT
        if any("furni" in each for each in classes):
            return ItemKind.FURNITURE
        if asset_type.startswith("mov"):
            return guess_equipment(*names) or (
                ItemKind.EQUIPMENT if guess_category(*names) is Category.NOT_DEFINED else ItemKind.FURNITURE
            )
        if asset_type != "fixed" and any(each.startswith(_MOVABLE_CLASSES) for each in classes):
            return guess_equipment(*names) or ItemKind.EQUIPMENT
        return None

    def _read_type(self, entry: Entry, kind: ItemKind) -> tuple[FurnitureType, str | None]:
        category = guess_category(entry["name"], _category_title(entry.get("category", "")))
        height = round((_number(entry.get("nominalheight", "")) or 0) * self._metres_per_unit(), 4)
        life = _number(entry.get("expectedlife", "")) or 0
        years = life / 12 if alphanumeric_key(entry.get("durationunit", "")).startswith("month") else life
        made = FurnitureType(
            id=self._id("type", entry),
            name=entry["name"],
            description=entry.get("description", ""),
            kind=kind,
            level=TypeLevel.COMPONENT if kind is ItemKind.SYSTEM_ELEMENT else TypeLevel.COMPLETE,
            category=category if kind is ItemKind.FURNITURE else Category.NOT_DEFINED,
            classification=entry.get("category", ""),
            materials=tuple(filter(None, [entry.get("material", "")])),
            height=FURNITURE_TYPE["height"].within_limits(height),
            service_life=FURNITURE_TYPE["service_life"].within_limits(years) or None,
            built_in=alphanumeric_key(entry.get("assettype", "")) == "fixed",
        )
        maker, number, model_id = entry.get("manufacturer", ""), entry.get("modelnumber", ""), None
        if maker and number:
            companies = {
                name_key(each.get("email", "")): each.get("company") for each in self._sheets.get("contact", ())
            }
            maker = companies.get(name_key(maker)) or maker
            company = self._add(Organisation(id=derived_id("manufacturer", maker), name=maker, external=True))
            model = FurnitureModel(
                id=derived_id("model", maker, number),
                name=entry.get("modelreference") or number,
                model_number=number,
                manufacturer_id=company.id,
            )
            model_id = self._add(model).id
        return self._add(made), model_id

    def _read_components(self) -> None:
        entries = {name_key(entry["name"]): entry for entry in self._named_entries("type")}
        types = {key: self._read_type(entry, kind) for key, entry in entries.items() if (kind := self._kind(entry, {}))}
        left_out: Counter[str] = Counter()
        currency = re.search(r"\b[A-Z]{3}\b", self._facility.get("currencyunit", ""))
        for entry in self._named_entries("component"):
            key = name_key(entry.get("typename", ""))
            about = entries.get(key, {})
            kind = self._kind(about, entry)
            if kind is None:
                ifc_class = entry.get("extobject", "").removeprefix("Ifc")
                left_out[re.sub("(?<=[a-z])(?=[A-Z])", " ", ifc_class).lower() or "other"] += 1
                continue
            if about and key not in types:
                types[key] = self._read_type(about, kind)
            made, model_id = types.get(key, (None, None))
            rooms = self._listed_spaces(entry.get("space", ""))
            floor = self._floors.get(name_key(entry.get("space", "")))
            cost = _number(about.get("replacementcost", "")) if currency else None
            tag = entry.get("assetidentifier") or entry.get("tagnumber") or entry.get("barcode", "")
            item = Item(
                id=self._id("component", entry),
                # An export adds the tag to make the name unique, and fmdesk shows the tag anyway.
                name=entry["name"].removesuffix(f" {tag}"),
                description=entry.get("description", ""),
                kind=kind,
                category=made.category if made and made.kind is kind else Category.NOT_DEFINED,
                tag=tag,
                serial_number=entry.get("serialnumber", ""),
                type_id=made and made.id,
                model_id=model_id,
                built_in=alphanumeric_key(about.get("assettype", "")) == "fixed",
                cost=Decimal(str(cost)) if cost else None,
                currency=currency[0] if cost and currency else "",
                floor_id=rooms[0].floor_id if rooms else floor and floor.id,
            )
            self._add(item)
            if rooms:
                self._add(Placement(id=derived_id("placement", item.id), subject_id=item.id, space_id=rooms[0].id))
            if len(rooms) != 1:
                self._counts["Items that name several rooms, put in the first" if rooms else "Items in no room"] += 1
        if left_out:
            sorts = listed((f"{count} × {name}" for name, count in left_out.most_common()), 5)
            self.incoming.notes.append(
                f"Left out, as neither furniture nor movable: {counted(left_out.total(), 'component')} ({sorts})."
            )


def read_cobie(sheets: Sequence[Sheet], stem: str, building: str | None = None) -> Incoming:
    """Read a COBie workbook's sheets into records. `stem` names the building if nothing else does."""
    incoming = _Reader(sheets, stem, building).read()
    ignored = {*_SHEETS_READ, "instruction", "picklists"}
    if others := [
        each.name for each in sheets if alphanumeric_key(each.name) not in ignored and sum(map(any, each.rows)) > 1
    ]:
        incoming.notes.append(f"Sheets that were not read: {listed(others, 12)}.")
    return incoming
