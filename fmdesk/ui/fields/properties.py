"""Properties as fields, each with an editor for its type."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.properties import (
    CUSTOM_SET,
    Property,
    PropertySets,
    effective_properties,
    with_property,
    without_property,
)
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.kinds import TEXT, TEXTS, Area, Choice, Kind, Length, Number
from fmdesk.ui.workspace import Workspace

_MOST_COMPARED = 200
_YES_OR_NO = Choice({None: "", True: "Yes", False: "No"})


@dataclass(frozen=True, eq=False)
class PropertyField(Field):
    key: tuple[str, str] = ("", "")

    def is_inherited(self, project: Project, record: Record) -> bool:
        found = properties_of(project, record).get(self.key)
        return bool(found and found[1])


def properties_of(project: Project, record: Record) -> dict[tuple[str, str], tuple[Property, bool]]:
    inherited: PropertySets = getattr(project.lookup(getattr(record, "type_id", None)), "properties", ())
    return effective_properties(inherited, getattr(record, "properties", ()))


def kind_of(sample: Property) -> Kind:
    if sample.measure in ("IfcBoolean", "IfcLogical") or isinstance(sample.value, bool):
        return _YES_OR_NO
    if isinstance(sample.value, tuple):
        return TEXTS
    if sample.measure in ("IfcInteger", "IfcCountMeasure") and not isinstance(sample.value, float):
        return Number(least=None)
    if isinstance(sample.value, int | float) or (sample.value is None and sample.measure.endswith(("Measure", "Real"))):
        by_unit = {"m": Length(3, least=None), "m²": Area(2)}
        return by_unit.get(sample.unit) or Number(3, unit=sample.unit, least=None, most=1e12)
    return TEXT


def property_field(set_name: str, sample: Property, kind: Kind | None = None) -> PropertyField:
    """Clearing a value removes it, so that the type's shows again."""
    key = (set_name, sample.name)

    def read(project: Project, record: Record) -> Any:
        found = properties_of(project, record).get(key)
        return found[0].value if found else None

    def write(workspace: Workspace, draft: Draft, record: Any, value: Any) -> None:
        if value in (None, "", ()):
            draft.update(record, properties=without_property(record.properties, *key))
        else:
            draft.update(record, properties=with_property(record.properties, set_name, replace(sample, value=value)))

    return PropertyField(
        sample.name,
        kind or kind_of(sample),
        lambda workspace: lambda record: read(workspace.project, record),
        write,
        key=key,
    )


def property_fields(workspace: Workspace, records: Sequence[Record]) -> dict[str, list[Field]]:
    """By the title of their set."""
    samples = {
        key: item
        for record in records[:_MOST_COMPARED]
        for key, (item, _) in properties_of(workspace.project, record).items()
    }
    groups: dict[str, list[Field]] = {}
    for (set_name, _), sample in sorted(samples.items(), key=lambda entry: entry[0][0] != CUSTOM_SET):
        groups.setdefault("Custom fields" if set_name == CUSTOM_SET else set_name, []).append(
            property_field(set_name, sample)
        )
    return groups
