"""Spaces and assets as a COBie 2.4 workbook."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.tables.writing import Listing, Value, write_listings
from fmdesk.model.base import Root, derived_id
from fmdesk.model.directory import name_key
from fmdesk.model.furniture.items import Category, FurnitureModel, FurnitureType, Item, ItemKind
from fmdesk.model.naming import counted, folded, label, listed, natural_key, words
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Building, Space, SpaceKind, SpaceType, Zone
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.moves.recorded import has_gone, recorded_space
from fmdesk.planning.plans.hierarchy import ordered_floors, ordered_spaces

_SOURCE, _MADE = "ExtSystem ExtObject ExtIdentifier", "Name CreatedBy CreatedOn"
_COLUMNS = {
    "Contact": f"Email CreatedBy CreatedOn Category Company Phone {_SOURCE} Department OrganizationCode GivenName "
    "FamilyName Street PostalBox Town StateRegion PostalCode Country",
    "Facility": f"{_MADE} Category ProjectName SiteName LinearUnits AreaUnits VolumeUnits CurrencyUnit AreaMeasurement "
    "ExternalSystem ExternalProjectObject ExternalProjectIdentifier ExternalSiteObject ExternalSiteIdentifier "
    "ExternalFacilityObject ExternalFacilityIdentifier Description ProjectDescription SiteDescription Phase",
    "Floor": f"{_MADE} Category {_SOURCE} Description Elevation Height",
    "Space": f"{_MADE} Category FloorName Description {_SOURCE} RoomTag UsableHeight GrossArea NetArea",
    "Zone": f"{_MADE} Category SpaceNames {_SOURCE} Description",
    "Type": f"{_MADE} Category Description AssetType Manufacturer ModelNumber WarrantyGuarantorParts "
    f"WarrantyDurationParts WarrantyGuarantorLabor WarrantyDurationLabor WarrantyDurationUnit {_SOURCE} "
    "ReplacementCost ExpectedLife DurationUnit WarrantyDescription NominalLength NominalWidth NominalHeight "
    "ModelReference Shape Size Color Finish Grade Material Constituents Features AccessibilityPerformance "
    "CodePerformance SustainabilityPerformance",
    "Component": f"{_MADE} TypeName Space Description {_SOURCE} SerialNumber InstallationDate WarrantyStartDate "
    "TagNumber BarCode AssetIdentifier",
    "Attribute": f"{_MADE} Category SheetName RowName Value Unit {_SOURCE} Description AllowedValues",
}
_CLASSES = {
    ItemKind.FURNITURE: "IfcFurniture",
    ItemKind.SYSTEM_ELEMENT: "IfcSystemFurnitureElement",
    ItemKind.APPLIANCE: "IfcElectricAppliance",
    ItemKind.EQUIPMENT: "IfcBuildingElementProxy",
}
_UNKNOWN = "n/a"
# COBie's checks know a contact only by an email address. The ending .invalid is kept for those that reach nobody.
_EMAIL, _NO_CONTACT = re.compile(r"[^@\s]+@[^.@\s]+\.[^@\s]+"), "unknown@example.invalid"


class _Workbook:
    """Collects the rows of each COBie sheet."""

    def __init__(self, project: Project, contact: str, now: datetime) -> None:
        self._project, self._contact, self._now = project, contact, now
        self.rows: dict[str, list[dict[str, Value]]] = {sheet: [] for sheet in _COLUMNS}
        self.renamed = 0
        self._names: dict[str | None, str] = {}  # By record id.
        self._taken: dict[str, Counter[str]] = {sheet: Counter() for sheet in _COLUMNS}
        self._types: dict[object, str] = {}

    def _row(self, sheet: str, **values: Value) -> None:
        made = {"CreatedBy": self._contact, "CreatedOn": self._now.isoformat(timespec="seconds"), "ExtSystem": "fmdesk"}
        self.rows[sheet].append(made | values)

    def _add(self, sheet: str, record: Root, name: str, entity: str, **values: Value) -> str:
        """Add a record's row and attributes, and return its name. Rows refer to each other by name, so it is unique."""
        taken, unique = self._taken[sheet], name
        while taken[name_key(unique)]:
            taken[name_key(name)] += 1
            unique = f"{name} ({taken[name_key(name)]})"
        taken[name_key(unique)] = 1
        if unique != name and sheet in ("Floor", "Space"):
            self.renamed += 1
        self._names[record.id] = unique
        own: dict[str, Value] = {"Description": record.description, "ExtObject": entity, "ExtIdentifier": record.id}
        self._row(sheet, Name=unique, **own | values)
        for group in getattr(record, "properties", ()):
            for item in group.properties:
                value = ", ".join(item.value) if isinstance(item.value, tuple) else item.value
                about = {"SheetName": sheet, "RowName": unique, "ExtObject": group.name}
                self._row("Attribute", Name=item.name, Category="As Built", Value=value, Unit=item.unit, **about)
        return unique

    def add_facility(self, building: Building | None) -> None:
        info = self._project.info
        self._row(
            "Contact",
            Email=self._contact,
            Category="Facility Manager",
            Company=info.organisation or info.name,
            ExtObject="IfcPersonAndOrganization",
        )
        self._row(
            "Facility",
            Name=building.name if building else info.name,
            ProjectName=info.name,
            LinearUnits="meters",
            AreaUnits="squaremeters",
            VolumeUnits="cubicmeters",
            CurrencyUnit=info.currency,
            AreaMeasurement="Within the outline on the plan, or else as stated",
            ExternalSystem="fmdesk",
            ExternalProjectObject="IfcProject",
            ExternalProjectIdentifier=info.id,
            ExternalFacilityObject="IfcBuilding",
            ExternalFacilityIdentifier=building and building.id,
            Description=building and building.description,
            ProjectDescription=info.description,
        )

    def add_spaces(self, floors: Iterable[Root], spaces: Iterable[Space]) -> None:
        project = self._project
        for floor in floors:
            height = getattr(floor, "elevation", None)
            self._add("Floor", floor, label(project, floor.id), "IfcBuildingStorey", Category="Floor", Elevation=height)
        for space in spaces:
            kind = project.find(SpaceType, space.type_id)
            sort = "" if space.kind is SpaceKind.ROOM else words(space.kind)
            self._add(
                "Space",
                space,
                label(project, space.id),
                "IfcSpace",
                Category=(kind.classification or kind.name) if kind else sort,
                FloorName=self._names.get(space.floor_id),
                Description=space.name,
                NetArea=space.area and round(space.area, 4),
            )
        for zone in project.all(Zone):
            if members := [self._names[each] for each in zone.space_ids if each in self._names]:
                self._add("Zone", zone, label(project, zone.id), "IfcZone", SpaceNames=members[0])
                self.rows["Zone"] += [self.rows["Zone"][-1] | {"SpaceNames": each} for each in members[1:]]

    def _maker(self, model: FurnitureModel | None) -> str | None:
        maker = self._project.find(Organisation, model and model.manufacturer_id)
        if maker and maker.id not in self._names:
            mailbox = "-".join(re.findall("[a-z0-9]+", folded(maker.name))) or "manufacturer"
            self._taken["Contact"][mailbox] += 1
            repeat = self._taken["Contact"][mailbox]
            self._names[maker.id] = f"{mailbox}{f'.{repeat}' if repeat > 1 else ''}@manufacturer.invalid"
            source = {"ExtObject": "IfcOrganization", "ExtIdentifier": maker.id}
            self._row("Contact", Email=self._names[maker.id], Category="Manufacturer", Company=maker.name, **source)
        return self._names[maker.id] if maker else None

    def _type_name(self, item: Item) -> str:
        """Return the name of the item's Type row. COBie needs one for each combination of type, model and built-in."""
        project, kind = self._project, self._project.find(FurnitureType, item.type_id)
        plain = words(item.kind if item.category is Category.NOT_DEFINED else item.category)
        key = (item.type_id or plain, item.kind, item.model_id, item.built_in)
        if key not in self._types:
            model = project.find(FurnitureModel, item.model_id)
            row = kind if kind and kind.id not in self._names else FurnitureType(id=derived_id("cobie type", *key))
            symbol = kind.symbol if kind else ()
            left, bottom, right, top = geometry.bounds(geometry.points(symbol)) if symbol else (0, 0, 0, 0)
            self._types[key] = self._add(
                "Type",
                row,
                kind.name if kind and kind.name else plain,
                f"{_CLASSES[item.kind]}Type",
                Category=kind and kind.classification,
                AssetType="Fixed" if item.built_in else "Moveable",
                Manufacturer=self._maker(model),
                ModelNumber=model and model.model_number,
                ModelReference=model and model.name,
                WarrantyDescription=model and model.warranty,
                Features=model and ", ".join(model.basic_features + model.adjustable_features),
                NominalLength=round(right - left, 3) or None,
                NominalWidth=round(top - bottom, 3) or None,
                NominalHeight=kind and kind.height,
                ExpectedLife=kind and kind.service_life,
                DurationUnit="year" if kind and kind.service_life else None,
                Material=kind and ", ".join(kind.materials),
            )
        return self._types[key]

    def _space_name(self, item: Item) -> str:
        """Return the name of the item's Space row. One in no room gets a row that stands for its floor, or the site."""
        if space_id := recorded_space(self._project, item.id):
            return self._names[space_id]
        stand_in = Space(id=derived_id("cobie no room", item.floor_id))
        if stand_in.id not in self._names:
            floor = self._names.get(item.floor_id)
            self._add(
                "Space",
                stand_in,
                f"No room, {floor}" if floor else "No room",
                "IfcBuildingStorey" if floor else "IfcBuilding",
                Category="Unassigned",
                FloorName=floor or next((row["Name"] for row in self.rows["Floor"]), None),
                Description="Holds the components that are in no room",
            )
        return self._names[stand_in.id]

    def add_items(self, items: Iterable[Item]) -> None:
        project = self._project
        for item in items:
            name = self._add(
                "Component",
                item,
                label(project, item.id),
                _CLASSES[item.kind],
                TypeName=self._type_name(item),
                Space=self._space_name(item),
                SerialNumber=item.serial_number,
                TagNumber=item.tag,
                AssetIdentifier=item.tag,
            )
            for title, value, unit in (
                ("PurchaseCost", item.cost, item.currency),
                ("PurchaseDate", item.purchased and item.purchased.isoformat(), ""),
                ("WarrantyEndDate", item.warranty_until and item.warranty_until.isoformat(), ""),
                ("Condition", item.condition or None, ""),
            ):
                if value is not None:
                    about = {"Category": "As Built", "SheetName": "Component", "RowName": name}
                    self._row("Attribute", Name=title, Value=value, Unit=unit, **about)

    def listings(self) -> Iterator[Listing]:
        for sheet, columns in _COLUMNS.items():
            headers = columns.split()
            cells = ([row.get(header) for header in headers] for row in self.rows[sheet])
            yield Listing(sheet, headers, [[_UNKNOWN if each in (None, "") else each for each in row] for row in cells])


def export_cobie(project: Project, path: Path, building: Building | None = None, contact: str = "") -> list[str]:
    """Write one building as a COBie workbook, and return notes. `contact` is the email address on each row."""
    buildings = list(project.all(Building))
    if path.suffix.lower() != ".xlsx":
        raise Refused(f"A COBie workbook's name must end in .xlsx, and {path.name} does not.")
    if contact and not _EMAIL.fullmatch(contact):
        raise Refused(f"“{contact}” is not an email address, which COBie needs to sign its rows.")
    if building is None and len(buildings) > 1:
        names = listed(sorted(each.name for each in buildings), 10)
        raise Refused(f"A COBie workbook describes one building. Choose one of {names}.")
    building = building or next(iter(buildings), None)
    floors = [
        each for each in ordered_floors(project) if len(buildings) < 2 or (building and each.building_id == building.id)
    ]
    floor_ids: set[str | None] = {each.id for each in floors} | ({None} if len(buildings) < 2 else set())
    items, nowhere = [], 0
    for item in sorted(project.all(Item), key=lambda each: (natural_key(label(project, each.id)), each.id)):
        space = project.find(Space, recorded_space(project, item.id))
        floor_id = space.floor_id if space else item.floor_id
        if floor_id in floor_ids and not has_gone(project, item.id):
            items.append(item)
        if floor_id is None and None not in floor_ids:
            nowhere += 1
    book = _Workbook(project, contact or _NO_CONTACT, datetime.now())
    book.add_facility(building)
    book.add_spaces(floors, [each for each in ordered_spaces(project) if each.floor_id in floor_ids])
    book.add_items(items)
    write_listings(path, list(book.listings()))
    notes = ["COBie has no place for outlines, people, moves or inventories, and lists workstations as spaces."]
    if book.renamed:
        notes.append(f"{counted(book.renamed, 'repeated name')} of floors or rooms got a number, as in “101 (2)”.")
    if nowhere:
        notes.append(f"Left out, as in no building: {counted(nowhere, 'item')}.")
    if not contact:
        notes.append(f"No email address was given (--contact), so the rows are signed {_NO_CONTACT}.")
    return notes
