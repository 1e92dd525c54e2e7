"""The two property sets that hold what is carried: Fmdesk_Record on an object, and Fmdesk_Project for the rest."""

import json
from collections import defaultdict
from dataclasses import replace
from typing import Any

import msgspec

from fmdesk.errors import Refused
from fmdesk.exchange.ifc.carried import Carried, Patch
from fmdesk.exchange.ifc.names import PROJECT_SET, RECORD_SET
from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import LONGEST_LABEL, Output
from fmdesk.exchange.ifc.property_reader import PropertyReader
from fmdesk.exchange.ifc.structure import Structure

_FORMAT = 1
_CHUNK = 15_000  # Doubled by escapes, it is still below the 32,767 characters that a STEP string may have.


def _property(out: Output, name: str, value: Any, checksum: str | None = None) -> Entity:
    """Make a property. Simple values get their IFC type, so that people can read them, and the rest become JSON."""
    if value is None:
        held = None
    elif isinstance(value, bool):
        held = out.value("IfcBoolean", value)
    elif isinstance(value, int) and abs(value) < 1 << 31:
        held = out.value("IfcInteger", value)
    elif isinstance(value, float) and float(f"{value:.12g}") == value and abs(value) < 1e15:
        held = out.value("IfcReal", value)
    elif isinstance(value, str) and value.isprintable() and len(value) <= LONGEST_LABEL:
        held = out.value("IfcLabel", value)
    else:
        whole = json.dumps(value, separators=(",", ":"))
        parts = [out.value("IfcText", whole[first : first + _CHUNK]) for first in range(0, len(whole), _CHUNK)]
        if len(parts) > 1:
            return out.new("IfcPropertyListValue", name, checksum, parts)
        held = parts[0]
    return out.new("IfcPropertySingleValue", name, checksum, held)


def write_carried(out: Output, carried: Carried) -> None:
    """Write the carried values as property sets. Objects that carry the same values share one set."""
    sharers: dict[str, list[tuple[Entity, Patch]]] = defaultdict(list)
    rest = {}
    for native_id, patch in carried.patches.items():
        record_id = carried.ids.get(native_id, native_id)
        entity = out.entities.get(record_id)
        if entity and (entity.is_a("IfcObject") or (entity.is_a("IfcTypeObject") and record_id not in out.original)):
            sharers[repr(patch) if entity.is_a("IfcObject") else native_id].append((entity, patch))
        else:
            rest[native_id] = patch
    made: dict[str, Entity] = {}  # By text, since 1 == True.

    def shared_property(name: str, value: Any, checksum: str | None) -> Entity:
        if (key := f"{name} {checksum} {value!r}") not in made:
            made[key] = _property(out, name, value, checksum)
        return made[key]

    for group in sharers.values():
        patch = group[0][1]
        members = [shared_property(name, value, patch.checksums.get(name)) for name, value in patch.values.items()]
        out.attach([entity for entity, _ in group], out.root("IfcPropertySet", Name=RECORD_SET, HasProperties=members))
    values = {"format": _FORMAT} | msgspec.to_builtins(replace(carried, patches=rest))
    members = [_property(out, name, value) for name, value in values.items()]
    out.attach([out.top], out.root("IfcPropertySet", Name=PROJECT_SET, HasProperties=members))


def _value(member: Entity) -> Any:
    if member.is_a("IfcPropertyListValue"):
        return json.loads("".join(part.wrappedValue for part in member.ListValues))
    held = member.NominalValue
    if held is None:
        return None
    return json.loads(held.wrappedValue) if held.is_a() == "IfcText" else held.wrappedValue


def is_export(model: Entity) -> bool:
    """Whether fmdesk wrote this model."""
    return any(each[2] == PROJECT_SET for each in model.by_type("IfcPropertySet"))


def read_carried(model: Entity, structure: Structure, properties: PropertyReader, name: str) -> Carried | None:
    """Read the carried values, or return None for a file that fmdesk did not write."""
    members = [each for top in model.by_type("IfcProject") for each in properties.reserved(top, PROJECT_SET)]
    if not members:
        return None
    try:
        values = {each.Name: _value(each) for each in members}
        if values.get("format") != _FORMAT:
            raise Refused(f"{name} was written by a newer fmdesk. Update fmdesk to import it.")
        carried = msgspec.convert(values, Carried)
    except (AttributeError, TypeError, ValueError, msgspec.ValidationError) as error:
        raise Refused(f"{name} is damaged: its {PROJECT_SET} property set cannot be read ({error}).") from error
    for native_id, entity in structure.entities.items():
        for member in properties.reserved(entity, RECORD_SET):
            patch = carried.patches.setdefault(native_id, Patch())
            try:
                patch.values[member.Name] = _value(member)
            except (AttributeError, TypeError, ValueError):  # Plain words, typed over it in another program.
                patch.values[member.Name] = getattr(member[2], "wrappedValue", None)
            patch.checksums[member.Name] = member[1] or ""
    return carried
