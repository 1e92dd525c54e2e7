"""Units and property sets of an IFC model."""

import math
from collections.abc import Iterator
from functools import cache

import ifcopenshell.util.unit

from fmdesk.exchange.ifc.names import FROM_FIELD, RESERVED_SETS
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.model.properties import DOCUMENT_MEASURE, Property, PropertySet, PropertySets, Value

# For each measure that is converted: its kind of unit, its power of length and its symbol.
METRIC = {
    "IfcLengthMeasure": ("LENGTHUNIT", 1, "m"),
    "IfcPositiveLengthMeasure": ("LENGTHUNIT", 1, "m"),
    "IfcNonNegativeLengthMeasure": ("LENGTHUNIT", 1, "m"),
    "IfcAreaMeasure": ("AREAUNIT", 2, "m²"),
    "IfcVolumeMeasure": ("VOLUMEUNIT", 3, "m³"),
}
QUANTITIES = {
    "IfcQuantityLength": "IfcLengthMeasure",
    "IfcQuantityArea": "IfcAreaMeasure",
    "IfcQuantityVolume": "IfcVolumeMeasure",
    "IfcQuantityCount": "IfcCountMeasure",
    "IfcQuantityWeight": "IfcMassMeasure",
    "IfcQuantityTime": "IfcTimeMeasure",
    "IfcQuantityNumber": "IfcNumericMeasure",
}


def text(value: object) -> str:
    """Return an attribute as trimmed text, or "" if it is not text."""
    return value.strip() if isinstance(value, str) else ""


def _to_metric(unit: Entity, power: int) -> float:
    scale = 1.0
    for _ in range(8):
        if not unit.is_a("IfcConversionBasedUnit"):
            break
        scale *= unit.ConversionFactor.ValueComponent.wrappedValue
        unit = unit.ConversionFactor.UnitComponent
    if unit.is_a("IfcSIUnit"):
        scale *= ifcopenshell.util.unit.get_prefix_multiplier(unit.Prefix) ** power
    return scale


class PropertyReader:
    """Reads a model's property sets and quantities, converting lengths, areas and volumes to metric units."""

    def __init__(self, model: Entity) -> None:
        assignments = [project.UnitsInContext for project in model.by_type("IfcProject") if project.UnitsInContext]
        declared = assignments[0].Units if assignments else ()
        self.units = {unit.UnitType: unit for unit in declared if hasattr(unit, "UnitType")}
        self.metres = _to_metric(self.units["LENGTHUNIT"], 1) if "LENGTHUNIT" in self.units else 1.0
        self.currency = next((text(unit.Currency) for unit in declared if unit.is_a("IfcMonetaryUnit")), "")
        self._read = cache(lambda number, filled_in: self._property_set(model.by_id(number), filled_in))
        self._merged = cache(self._merge)
        self._reserved = {each.id(): each for each in model.by_type("IfcPropertySet") if each[2] in RESERVED_SETS}
        self._fills_in = any(each.ApplicationIdentifier == "fmdesk" for each in model.by_type("IfcApplication"))
        self._fills_in |= bool(self._reserved)
        self._definitions: dict[int, list[int]] = {}
        for relation in model.by_type("IfcRelDefinesByProperties"):
            held = relation.RelatingPropertyDefinition
            if held is not None and not isinstance(held, tuple) and not held.is_entity():
                held = held.wrappedValue
            numbers = [each.id() for each in (held if isinstance(held, tuple) else filter(None, [held]))]
            for entity in filter(None, relation.RelatedObjects or ()):
                self._definitions.setdefault(entity.id(), []).extend(numbers)

    def _set_numbers(self, entity: Entity) -> list[int]:
        own = entity.HasPropertySets or () if entity.is_a("IfcTypeObject") else ()
        return [each.id() for each in own] + self._definitions.get(entity.id(), [])

    def reserved(self, entity: Entity, name: str) -> list[Entity]:
        """Return the members of one of the property sets that fmdesk reserves for itself."""
        if not self._reserved:
            return []
        found = (self._reserved[number] for number in self._set_numbers(entity) if number in self._reserved)
        return [member for group in found if group[2] == name for member in group.HasProperties or ()]

    def marked(self, entity: Entity, name: str) -> str:
        """Return the text of a reserved set that has one property, or "" if the entity lacks the set."""
        return next((text(getattr(each[2], "wrappedValue", None)) for each in self.reserved(entity, name)), "")

    def square_metres(self, area: float) -> float:
        unit = self.units.get("AREAUNIT")
        return float(f"{area * (_to_metric(unit, 2) if unit else self.metres**2):.12g}")

    def sets_of(self, entity: Entity, *, filled_in: bool = False) -> PropertySets:
        """Return an entity's property sets. `filled_in` includes properties that an export made from record fields."""
        numbers = tuple(number for number in self._set_numbers(entity) if number not in self._reserved)
        return self._merged(numbers, filled_in and self._fills_in)

    def _merge(self, numbers: tuple[int, ...], filled_in: bool) -> PropertySets:
        merged: dict[str, dict[str, Property]] = {}
        for group in filter(None, (self._read(number, filled_in) for number in numbers)):
            merged.setdefault(group.name, {}).update((item.name, item) for item in group.properties)
        return tuple(PropertySet(name=name, properties=tuple(items.values())) for name, items in merged.items())

    def _property_set(self, definition: Entity, filled_in: bool) -> PropertySet | None:
        is_quantities = definition.is_a("IfcElementQuantity")
        members = getattr(definition, "Quantities" if is_quantities else "HasProperties", None) or ()
        if self._fills_in and not filled_in:
            members = [member for member in members if member[1] != FROM_FIELD]
        properties = tuple(found for member in members for found in self._properties(member, "", 0))
        return PropertySet(name=text(definition.Name) or "Properties", properties=properties) if properties else None

    def _properties(self, member: Entity, prefix: str, depth: int) -> Iterator[Property]:
        name, kind = prefix + text(member[0]), member.is_a()
        if kind == "IfcPropertySingleValue":
            value = member[2]
            yield (
                self._typed(name, value.wrappedValue, value.is_a(), member[3])
                if value is not None
                else Property(name=name)
            )
        elif kind in QUANTITIES:
            yield self._typed(name, member[3], QUANTITIES[kind], member[2])
        elif kind in ("IfcPropertyEnumeratedValue", "IfcPropertyListValue"):
            yield Property(name=name, value=tuple(str(each.wrappedValue) for each in member[2] or ()))
        elif kind == "IfcPropertyReferenceValue" and (target := member.PropertyReference):
            measure = DOCUMENT_MEASURE if target.is_a("IfcDocumentReference") else "IfcLabel"
            target = getattr(target, "ReferencedDocument", None) or target
            words = (text(getattr(target, each, None)) for each in ("Location", "Name", "FamilyName", "Identification"))
            yield Property(name=name, value=next(filter(None, words), None), measure=measure)
        elif kind == "IfcPropertyBoundedValue":
            bounds = {".least": member.LowerBoundValue, ".greatest": member.UpperBoundValue}
            given = {ending: value for ending, value in bounds.items() if value is not None}
            if len(given) == len(bounds) and len({each.wrappedValue for each in given.values()}) == 1:
                given = {"": member.UpperBoundValue}
            elif typical := getattr(member, "SetPointValue", None):
                given[""] = typical
            for ending, value in given.items():
                yield self._typed(name + ending, value.wrappedValue, value.is_a(), member.Unit)
        elif kind == "IfcPropertyTableValue":
            rows = zip(member.DefiningValues or (), member.DefinedValues or (), strict=False)
            yield Property(name=name, value=tuple(f"{key.wrappedValue}: {value.wrappedValue}" for key, value in rows))
        elif kind in ("IfcComplexProperty", "IfcPhysicalComplexQuantity") and depth < 8:
            for part in getattr(member, "HasProperties", None) or getattr(member, "HasQuantities", None) or ():
                yield from self._properties(part, f"{name}.", depth + 1)

    def _typed(self, name: str, raw: object, measure: str, unit: Entity) -> Property:
        value: Value = raw if isinstance(raw, str | int | float) or raw is None else str(raw)
        if isinstance(value, bool) or not isinstance(value, int | float):
            return Property(name=name, value=value, measure=measure)
        if not math.isfinite(value):
            return Property(name=name, measure=measure)
        if measure in METRIC:
            unit_type, power, symbol = METRIC[measure]
            unit = unit or self.units.get(unit_type)
            scale = _to_metric(unit, power) if unit else self.metres**power
            return Property(name=name, value=float(f"{value * scale:.12g}"), measure=measure, unit=symbol)
        unit = unit or self.units.get(ifcopenshell.util.unit.get_measure_unit_type(measure))
        return Property(name=name, value=value, measure=measure, unit=_symbol(unit))


def _symbol(unit: Entity) -> str:
    if unit is None or not unit.is_a("IfcNamedUnit"):
        return text(getattr(unit, "Currency", None))
    symbol = str(ifcopenshell.util.unit.get_unit_symbol(unit))
    return text(unit.Name).lower() if "?" in symbol else symbol
