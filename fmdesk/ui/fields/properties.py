"""Properties as fields, each with an editor for its type."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fmdesk.fields.catalogue import fields_behind_properties
from fmdesk.fields.properties import holding, properties_of, spec_of_property, typed_value
from fmdesk.fields.spec import DATE_TYPES, FieldSpec, ValueType
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.properties import (
    CUSTOM_SET,
    Property,
    with_property,
    without_property,
)
from fmdesk.ui.fields.catalogue import fields_of
from fmdesk.ui.fields.declared import kind_of
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.kinds import Choice, Kind, When
from fmdesk.ui.workspace import Workspace

_MOST_COMPARED = 200
_YES_OR_NO = Choice({None: "", True: "Yes", False: "No"})


@dataclass(frozen=True, eq=False)
class PropertyField(Field):
    """The field for one property. `key` is the name of its set, and its own name."""

    key: tuple[str, str] = ("", "")

    @property
    def setting_name(self) -> str:
        return ".".join(self.key)

    def is_inherited(self, project: Project, record: Record) -> bool:
        found = properties_of(project, record).get(self.key)
        return bool(found and found[1])


class _PropertyDate(When):
    """Imported data may hold text in a date's place. That is shown as it is, for the user to put right."""

    def show(self, workspace: Workspace, value: Any) -> str:
        return value if isinstance(value, str) else super().show(workspace, value)

    def typed(self, workspace: Workspace, value: Any) -> str:
        return value if isinstance(value, str) else super().typed(workspace, value)

    def order(self, workspace: Workspace, value: Any) -> Any:
        return str(value or "~")


def _kind(spec: FieldSpec) -> Kind:
    if spec.type in DATE_TYPES:
        return _PropertyDate("never" if spec.type is ValueType.DAY else "always")
    return _YES_OR_NO if spec.type is ValueType.FLAG else kind_of(spec, more_decimals=1)


def property_field(set_name: str, sample: Property, kind: Kind | None = None) -> PropertyField:
    """Return the field for a property. Clearing a value removes it, so that the type's value shows again."""
    key = (set_name, sample.name)

    def read(project: Project, record: Record) -> Any:
        found = properties_of(project, record).get(key)
        return typed_value(found[0]) if found else None

    def write(workspace: Workspace, draft: Draft, record: Any, value: Any) -> None:
        if value in (None, "", ()):
            draft.update(record, properties=without_property(record.properties, *key))
        else:
            draft.update(record, properties=with_property(record.properties, set_name, holding(sample, value)))

    return PropertyField(
        sample.name,
        kind or _kind(spec_of_property(sample)),
        lambda workspace: lambda record: read(workspace.project, record),
        write,
        key=key,
    )


def field_for_property(record: Record, set_name: str, sample: Property, choices: Sequence[str] = ()) -> Field:
    """Return the field for a property, or the record's own field if the property is only another name for it."""
    if spec := fields_behind_properties(type(record)).get((set_name, sample.name)):
        return next(each for each in fields_of(record) if each.name == spec.name)
    names = {None: ""} | {name: name.capitalize() for name in choices}
    return property_field(set_name, sample, Choice(names) if choices else None)


def set_title(set_name: str) -> str:
    return "Custom fields" if set_name == CUSTOM_SET else set_name


def property_fields(workspace: Workspace, records: Sequence[Record]) -> dict[str, list[Field]]:
    """Return the fields of the records' properties, grouped by the title of their set."""
    samples = {
        key: item
        for record in records[:_MOST_COMPARED]
        for key, (item, _) in properties_of(workspace.project, record).items()
    }
    groups: dict[str, list[Field]] = {}
    for (set_name, _), sample in sorted(samples.items(), key=lambda entry: entry[0][0] != CUSTOM_SET):
        groups.setdefault(set_title(set_name), []).append(property_field(set_name, sample))
    return groups
