"""The property sets on offer for each kind of record, from IfcOpenShell's templates."""

from dataclasses import dataclass
from functools import cache

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Category, FurnitureType, Inventory, InventoryKind, Item, ItemKind
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceType
from fmdesk.model.properties import DOCUMENT_MEASURE, Property

_UNITS = {
    "IfcLengthMeasure": "m",
    "IfcPositiveLengthMeasure": "m",
    "IfcNonNegativeLengthMeasure": "m",
    "IfcAreaMeasure": "m²",
    "IfcVolumeMeasure": "m³",
    "IfcMassMeasure": "kg",
}
_DOCUMENTS = (DOCUMENT_MEASURE, "IfcExternalReference")
_FOR_PRODUCTS = (
    *("Pset_ManufacturerTypeInformation", "Pset_ManufacturerOccurrence", "Pset_Warranty", "Pset_Condition"),
    *("Pset_ServiceLife", "Pset_EnvironmentalImpactIndicators", "Pset_EnvironmentalImpactValues"),
    *("Pset_EnvironmentalCondition", "Pset_ConstructionAdministration", "Pset_ElementKinematics", "Pset_Risk"),
    *("Pset_MaintenanceStrategy", "Pset_MaintenanceTriggerCondition", "Pset_MaintenanceTriggerDuration"),
    *("Pset_MaintenanceTriggerPerformance", "Pset_Tolerance", "Pset_Uncertainty"),
)
_BY_CATEGORY = {
    Category.CHAIR: "Pset_FurnitureTypeChair",
    Category.DESK: "Pset_FurnitureTypeDesk",
    Category.FILE_CABINET: "Pset_FurnitureTypeFileCabinet",
    Category.TABLE: "Pset_FurnitureTypeTable",
    Category.PANEL: "Pset_SystemFurnitureElementTypePanel",
    Category.WORKSURFACE: "Pset_SystemFurnitureElementTypeWorkSurface",
    Category.STORAGE: "Fmdesk_Storage",
}
# fmdesk's own sets, for things that IFC has no set for.
_FMDESK_SETS = {
    "Fmdesk_Storage": {
        "IsOverhead": "IfcBoolean",
        "HasLock": "IfcBoolean",
        "NumberOfDrawers": "IfcInteger",
        "ShelfLength": "IfcPositiveLengthMeasure",
    },
    "Fmdesk_AssetInventory": {
        "CostCentre": "IfcLabel",
        "InsurancePolicy": "IfcLabel",
        "MonthsBetweenStockTakes": "IfcInteger",
    },
    "Fmdesk_SpaceInventory": {
        "MeasurementStandard": "IfcLabel",
        "LeaseReference": "IfcLabel",
        "LeasedArea": "IfcAreaMeasure",
    },
}


@dataclass(frozen=True)
class PropertyTemplate:
    """A property that the user can add: an empty one, and the values to choose from if it is an enumeration."""

    blank: Property
    choices: tuple[str, ...] = ()


def sets_for(record: Record) -> list[str]:
    """Return the names of the property sets that apply to a record."""
    if isinstance(record, Item | FurnitureType):
        common = {
            ItemKind.FURNITURE: ["Pset_FurnitureTypeCommon"],
            ItemKind.SYSTEM_ELEMENT: ["Pset_SystemFurnitureElementTypeCommon"],
        }
        return [*filter(None, [_BY_CATEGORY.get(record.category)]), *common.get(record.kind, ()), *_FOR_PRODUCTS]
    if isinstance(record, Space | SpaceType):
        is_product = isinstance(record, Space) and record.kind is not SpaceKind.ROOM
        sets = ["Pset_SpaceOccupancyRequirements", "Pset_SpaceCommon"]
        return [*sets, "Pset_FurnitureTypeCommon"] if is_product else sets
    if isinstance(record, Inventory):
        return ["Fmdesk_SpaceInventory" if record.kind is InventoryKind.SPACES else "Fmdesk_AssetInventory"]
    return []


def blank_property(name: str, measure: str) -> Property:
    return Property(name=name, measure=measure, unit=_UNITS.get(measure, ""))


@cache
def offers_in(set_name: str) -> list[PropertyTemplate]:
    """Return the properties that a set's template defines."""
    if set_name in _FMDESK_SETS:
        return [PropertyTemplate(blank_property(*each)) for each in _FMDESK_SETS[set_name].items()]
    import ifcopenshell.util.pset

    offers = []
    for each in ifcopenshell.util.pset.get_template("IFC4X3").get_by_name(set_name).HasPropertyTemplates:
        if each.TemplateType == "P_REFERENCEVALUE" and each.PrimaryMeasureType in _DOCUMENTS:
            offers.append(PropertyTemplate(blank_property(each.Name, DOCUMENT_MEASURE)))
        elif each.TemplateType in (
            "P_SINGLEVALUE",
            "P_ENUMERATEDVALUE",
            "P_BOUNDEDVALUE",
            "P_LISTVALUE",
            "P_TABLEVALUE",
        ):
            choices = (
                tuple(str(value.wrappedValue) for value in each.Enumerators.EnumerationValues)
                if each.Enumerators
                else ()
            )
            blank = blank_property(each.Name, "IfcLabel" if choices else each.PrimaryMeasureType or "IfcLabel")
            several = each.TemplateType in ("P_LISTVALUE", "P_TABLEVALUE")
            offers.append(PropertyTemplate(Property(name=each.Name, value=()) if several else blank, choices))
    return offers
