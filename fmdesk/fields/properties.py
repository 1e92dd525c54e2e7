"""Custom and standard properties as fields, and the conversion between a field's value and a property's."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from fmdesk.fields.catalogue import fields_behind_properties
from fmdesk.fields.spec import DATE_TYPES, NUMERIC_TYPES, FieldSpec, ValueType
from fmdesk.model.base import R, Record
from fmdesk.model.project import Project
from fmdesk.model.properties import (
    DATE_MEASURES,
    Property,
    PropertySets,
    Value,
    date_in,
    date_value,
    effective_properties,
    with_property,
    without_property,
)

_ISO_PERIOD = re.compile(r"P(?=\d)(?:([\d.]+)Y)?(?:([\d.]+)M)?(?:([\d.]+)W)?(?:([\d.]+)D)?(?:T0H0M0S|T0S)?")
_YEARS_IN_EACH = (1, 1 / 12, 7 / 365.25, 1 / 365.25)
_LARGEST = 1e12


def _value_type(sample: Property) -> ValueType:
    if sample.measure in ("IfcBoolean", "IfcLogical") or isinstance(sample.value, bool):
        return ValueType.FLAG
    if isinstance(sample.value, tuple):
        return ValueType.TEXTS
    if sample.measure in DATE_MEASURES:
        return ValueType.DAY if sample.measure == "IfcDate" else ValueType.MOMENT
    if sample.measure in ("IfcInteger", "IfcCountMeasure") and not isinstance(sample.value, float):
        return ValueType.WHOLE_NUMBER
    if isinstance(sample.value, int | float) or (sample.value is None and sample.measure.endswith(("Measure", "Real"))):
        return {"m": ValueType.LENGTH, "m²": ValueType.AREA}.get(sample.unit, ValueType.NUMBER)
    return ValueType.TEXT


def spec_of_property(sample: Property) -> FieldSpec:
    """A property declares itself, by its measure, its unit and the kind of value that it has."""
    value_type = _value_type(sample)
    unit, least = (sample.unit if value_type is ValueType.NUMBER else ""), (0 if value_type is ValueType.AREA else None)
    return FieldSpec(sample.name, sample.name, value_type, derived=True, unit=unit, least=least, most=_LARGEST)


def typed_value(item: Property) -> Value | date:
    """A date as a date. Text that should be one and is not stays text."""
    return date_in(item) or item.value


def holding(sample: Property, value: Any) -> Property:
    """The property with a value as a field has it."""
    if isinstance(value, date):
        value = date_value(value, sample.measure)
    return replace(sample, value=float(value) if isinstance(value, Decimal) else value)


def properties_of(project: Project, record: Record) -> dict[tuple[str, str], tuple[Property, bool]]:
    """Its own and its type's, each with whether it is inherited. Those that stand for its fields are left out."""
    inherited: PropertySets = getattr(project.lookup(getattr(record, "type_id", None)), "properties", ())
    found = effective_properties(inherited, getattr(record, "properties", ()))
    doubled = fields_behind_properties(type(record))
    return {key: each for key, each in found.items() if key not in doubled}


def _years_in(period: str) -> float | None:
    if not (found := _ISO_PERIOD.fullmatch(period)):
        return None
    try:
        return round(
            sum(float(part or 0) * years for part, years in zip(found.groups(), _YEARS_IN_EACH, strict=True)), 6
        )
    except ValueError:
        return None


def as_property(spec: FieldSpec, value: Any) -> Property:
    """A field's value as the IFC property that it declares."""
    assert spec.ifc
    if spec.ifc.measure == "IfcDuration" and value is not None:
        value = f"P{value:g}Y"
    return holding(
        Property(name=spec.ifc.name, measure=spec.ifc.measure), str(value) if isinstance(value, StrEnum) else value
    )


def from_property(spec: FieldSpec, item: Property) -> Any:
    """The field's value, or None where the property holds none that the field can take."""
    value = typed_value(item)
    if spec.ifc and spec.ifc.measure == "IfcDuration" and isinstance(value, str):
        value = _years_in(value)
    if spec.type is ValueType.FLAG:
        return value if isinstance(value, bool) else None
    if spec.type in DATE_TYPES:
        return value if isinstance(value, date) else None
    if spec.type in NUMERIC_TYPES:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return None
        if spec.within_limits(value) is None or abs(value) > _LARGEST:
            return None
        if spec.type is ValueType.MONEY:
            return Decimal(str(value))
        return int(value) if spec.type is ValueType.WHOLE_NUMBER else float(value)
    if spec.choices:
        return next((each for each in spec.choices if each == value), None)
    return value if isinstance(value, tuple if spec.type is ValueType.TEXTS else str) else None


def with_fields_from_properties(record: R, sets: PropertySets, *, without: tuple[str, ...] = ()) -> R:
    """Fill the record's fields from the properties that they declare, except for the fields in `without`.

    The record keeps no copy of such a property. One that its field does not agree with stays under another name.
    """
    found = {key: item for key, (item, _) in effective_properties((), sets).items()}
    values: dict[str, Any] = {}
    for key, spec in fields_behind_properties(type(record)).items():
        # A property with bounds is read as two, and its typical value is the upper one.
        for name in (key[1], f"{key[1]}.greatest", f"{key[1]}.least"):
            item = found.get((key[0], name))
            if item and spec.name not in (*without, *values) and (value := from_property(spec, item)) is not None:
                values[spec.name] = value
        own = values.get("properties", getattr(record, "properties", ()))
        if key in found and key in effective_properties((), own):
            item, own = found[key], without_property(own, *key)
            value = from_property(spec, item)
            agrees = value is not None and value == values.get(spec.name, getattr(record, spec.name))
            # Revit and COBie fill an unknown value with 0, with n/a or with the property's own name.
            if not agrees and item.value not in (None, "", 0, "n/a", item.name):
                own = with_property(own, key[0], replace(item, name=f"{item.name} (as entered)"))
            values["properties"] = own
    return replace(record, **values) if values else record
