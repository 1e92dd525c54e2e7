"""Writing units, property sets, quantities and classifications to IFC."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

from fmdesk.exchange.ifc.names import FROM_FIELD, RESERVED_SETS
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import LONGEST_LABEL, Output, declaration, printable
from fmdesk.exchange.ifc.property_reader import METRIC, QUANTITIES, PropertyReader
from fmdesk.exchange.standard_properties import sets_for
from fmdesk.fields.catalogue import fields_behind_properties
from fmdesk.fields.properties import as_property
from fmdesk.model.base import Record
from fmdesk.model.properties import DATE_MEASURES, DOCUMENT_MEASURE, Property, PropertySets, date_in, date_value

_SI_NAMES = {"LENGTHUNIT": "METRE", "AREAUNIT": "SQUARE_METRE", "VOLUMEUNIT": "CUBIC_METRE"}
_QUANTITY_KINDS = {measure: kind for kind, measure in QUANTITIES.items() if kind != "IfcQuantityNumber"}
# The schema's rules for values, by a part of the measure's name.
_RANGES: dict[str, Callable[[float], bool]] = {
    "Positive": lambda value: value > 0,
    "HeatingValue": lambda value: value > 0,
    "NonNegative": lambda value: value >= 0,
    "Normalised": lambda value: 0 <= value <= 1,
    "PHMeasure": lambda value: 0 <= value <= 14,
}
_BOUNDED_DURATION = "ServiceLifeDuration"  # Its template asks for a range.
# How the schema has times spelt. Dates are checked as dates.
_SPELLINGS = {"IfcTime": r"\d\d:\d\d:\d\d.*", "IfcDuration": r"-?P[\d.,YMWDTHS]*[YMWDHS]"}

_Members = tuple[tuple[Property, str], ...]  # Each property of a set, with its description.


@cache
def _measures(schema: str) -> frozenset[str]:
    return frozenset(
        each.name() for part in declaration(schema, "IfcValue").select_list() for each in part.select_list()
    )


class PropertyWriter:
    """Writes properties so that they are valid in the file's schema."""

    def __init__(self, out: Output) -> None:
        self._out = out
        self._adds_to_original = bool(out.original)
        self._original_properties = PropertyReader(out.file)
        self._metric = cache(lambda kind: out.file.create_entity("IfcSIUnit", UnitType=kind, Name=_SI_NAMES[kind]))
        self._named_unit = cache(self._new_unit)
        self._reference = cache(self._new_reference)
        self._shared_sets: dict[str, Entity] = {}
        self.currency = cache(self._new_currency)

    def units(self, currency: str) -> Entity:
        others = (("PLANEANGLEUNIT", "RADIAN"), ("TIMEUNIT", "SECOND"))
        units = [self._out.file.create_entity("IfcSIUnit", UnitType=kind, Name=name) for kind, name in others]
        units += filter(None, [*map(self._metric, _SI_NAMES), self.currency(currency)])
        return self._out.make("IfcUnitAssignment", Units=units)

    def _new_currency(self, code: str) -> Entity:
        is_known = self._out.allows("IfcMonetaryUnit", "Currency", code) if self._out.is_2x3 else bool(code)
        return self._out.make("IfcMonetaryUnit", Currency=code) if is_known else None

    def _new_unit(self, name: str) -> Entity:
        none = self._out.file.create_entity("IfcDimensionalExponents", *[0] * 7)
        return self._out.make("IfcContextDependentUnit", Dimensions=none, UnitType="USERDEFINED", Name=name)

    def _unit(self, item: Property) -> Entity:
        if item.measure in METRIC and item.unit in ("", METRIC[item.measure][2]):
            return self._metric(METRIC[item.measure][0]) if self._adds_to_original else None
        if item.measure == "IfcMonetaryMeasure":
            return self.currency(item.unit)
        return self._named_unit(item.unit) if item.unit else None

    def _typed(self, measure: str, value: str | bool | int | float) -> Entity:
        """Wrap a value in its measure if the schema has that and the value suits it, and otherwise in a plain type."""
        value = printable(value) if isinstance(value, str) else value
        if isinstance(value, str):
            plain = "IfcLabel" if len(value) <= LONGEST_LABEL else "IfcText"
            suits = plain == "IfcLabel" and bool(re.fullmatch(_SPELLINGS.get(measure, ".*"), value, re.DOTALL))
        elif isinstance(value, bool):
            suits, plain = measure == "IfcLogical", "IfcBoolean"
        else:
            suits = all(holds(value) for part, holds in _RANGES.items() if part in measure)
            plain = "IfcInteger" if isinstance(value, int) and abs(value) < 1 << 31 else "IfcReal"
        if suits and measure in _measures(self._out.schema):
            with suppress(TypeError, ValueError, RuntimeError, OverflowError):
                return self._out.value(measure, value)
        return self._out.value(plain, float(value) if plain == "IfcReal" else value)

    def _property(self, item: Property, note: str, *, standard: bool) -> Entity:
        out, value = self._out, item.value
        named = {"Name": item.name or "Value", "Description": note, "Specification": note}
        if isinstance(value, tuple) and value:
            values = [self._typed("IfcLabel", each) for each in value]
            if standard:
                return out.make("IfcPropertyEnumeratedValue", **named, EnumerationValues=values)
            return out.make("IfcPropertyListValue", **named, ListValues=values)
        if isinstance(value, tuple | None) or (isinstance(value, float) and not math.isfinite(value)):
            return out.make("IfcPropertySingleValue", **named)
        if item.measure == DOCUMENT_MEASURE and isinstance(value, str):
            document = out.make("IfcDocumentReference", Name=value, Location=value)
            return out.make("IfcPropertyReferenceValue", **named, PropertyReference=document)
        if item.measure == "IfcDuration" and item.name == _BOUNDED_DURATION and not out.is_2x3:
            bound = self._typed(item.measure, value)
            return out.make(
                "IfcPropertyBoundedValue", **named, UpperBoundValue=bound, LowerBoundValue=bound, SetPointValue=bound
            )
        if item.measure in DATE_MEASURES:
            when = date_in(item)
            typed = (
                self._typed(item.measure, date_value(when, item.measure)) if when else self._typed("IfcLabel", value)
            )
        else:
            typed = self._typed(item.measure, value)
        return out.make("IfcPropertySingleValue", **named, NominalValue=typed, Unit=self._unit(item))

    def _quantity(self, item: Property, note: str) -> Entity:
        assert isinstance(item.value, int | float)
        kind = _QUANTITY_KINDS[item.measure]
        amount = int(item.value) if kind == "IfcQuantityCount" and "4X3" in self._out.schema else float(item.value)
        unit = self._unit(item) if item.measure in METRIC else None
        name = printable(item.name)[:LONGEST_LABEL]
        return self._out.new(kind, name, note or None, unit, amount)

    def write(self, record_id: str, sets: PropertySets, from_fields: Mapping[str, list[Property]] = {}) -> None:
        """Write a record's property sets, with the standard properties that its fields declare.

        `from_fields` adds more properties that repeat values of the record.
        """
        out, entity = self._out, self._out.of(record_id)
        groups = {
            group.name or "Properties": {item.name: (item, "") for item in group.properties}
            for group in sets
            if group.name not in RESERVED_SETS
        }
        record = out.project.get(Record, record_id)
        for (set_name, name), spec in fields_behind_properties(type(record)).items():
            assert spec.ifc
            if set_name != next((each for each in spec.ifc.other_sets if each in sets_for(record)), spec.ifc.set_name):
                continue
            value = getattr(record, spec.name)
            # "No" needs saying only where it overrules another value.
            overrules = getattr(out.project.lookup(getattr(record, "type_id", None)), spec.name, False)
            own = groups.setdefault(set_name, {}).pop(name, None)
            if value not in (None, "") and (value is not False or overrules or own):
                groups[set_name][name] = as_property(spec, value), "" if own else FROM_FIELD
        for name, items in from_fields.items():
            for item in (each for each in items if each.value not in (None, "")):
                own = groups.setdefault(name, {}).get(item.name)
                groups[name][item.name] = (replace(own[0], value=item.value), "") if own else (item, FROM_FIELD)
        if record_id in out.original:
            for group in self._original_properties.sets_of(entity):
                groups.pop(group.name, None)
        for name, members in groups.items():
            if members:
                self._attach(entity, name, tuple(members.values()))

    def _attach(self, entity: Entity, name: str, members: _Members) -> None:
        """Objects whose sets are the same share one. A type has its own."""
        if entity.is_a("IfcTypeObject"):
            definition = self._new_set(name, members)
        elif (definition := self._shared_sets.get(key := repr((name, members)))) is None:  # By text, since 1 == True.
            definition = self._shared_sets[key] = self._new_set(name, members)
        self._out.attach([entity], definition)

    def _new_set(self, name: str, members: _Members) -> Entity:
        if name.startswith(("Qto_", "BaseQuantities")) and all(_is_quantity(item) for item, _ in members):
            return self._out.root("IfcElementQuantity", Name=name, Quantities=[self._quantity(*e) for e in members])
        made = [self._property(*each, standard=name.startswith("Pset_")) for each in members]
        return self._out.root("IfcPropertySet", Name=name, HasProperties=made)

    def mark(self, entity: Entity, set_name: str, name: str, value: str) -> None:
        """Attach one of fmdesk's reserved sets, with a single property."""
        self._attach(entity, set_name, ((Property(name=name, value=value), ""),))

    def _new_reference(self, classification: str) -> Entity:
        return self._out.make("IfcClassificationReference", Identification=classification, ItemReference=classification)

    def classify(self, entity: Entity, classification: str) -> None:
        if classification:
            self._out.relate("IfcRelAssociatesClassification", self._reference(classification), [entity])


def _is_quantity(item: Property) -> bool:
    return item.measure in _QUANTITY_KINDS and isinstance(item.value, int | float) and 0 <= item.value < 1e15
