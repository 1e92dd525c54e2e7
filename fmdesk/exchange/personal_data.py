"""A copy of the project with nothing in it about any person.

It names what may stay, never what must go, so a new record type or text field is left out until it is listed here.
"""

import re
from dataclasses import MISSING, fields, is_dataclass, replace
from enum import Enum
from typing import Any

from fmdesk.edits.mentions import UNSPACED_SCRIPTS
from fmdesk.model.base import Record
from fmdesk.model.dangling_references import without_dangling_references
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Inventory, Item, Standard, StandardPart
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.moves.logistics import Demand, Rate, Resource
from fmdesk.model.naming import folded
from fmdesk.model.plans.spaces import Building, Fixture, Floor, Space, SpaceType, Zone
from fmdesk.model.project import Project
from fmdesk.model.properties import CUSTOM_SET, PropertySets
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element, Link, Schedule, Task
from fmdesk.model.schema import REFERENCES
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram

LEFT_OUT_NOTE = (
    "Personal data was left out: people, their desks and moves, history, notes, descriptions, custom fields, "
    "text properties and pictures. People's names were taken out of the names of rooms, items and tasks."
)

_KEPT_TYPES = (
    *(ProjectInfo, Calendar, Organisation, Building, Floor, Fixture, SpaceType, Space, Zone, FurnitureModel),
    *(FurnitureType, Item, Inventory, SpaceProgram, Interaction, Placement, Schedule, Task, Element, Link, Line),
    *(Standard, StandardPart, Resource, Demand, Rate),
)
_KEPT_FIELDS = frozenset({"id", "currency", "country", "region", "predefined_type", "source"})
_SCRUBBED_FIELDS = frozenset(
    {"name", "code", "tag", "long_name", "element_type", "user_type", "classification", "materials", "context"}
    | {"model_number", "organisation", "data_jack", "voice_jack", "source_id"}
)
_MARK = "…"
_UNSPACED = re.compile(f"[{UNSPACED_SCRIPTS}]")


class _Scrubber:
    """Takes people's names, ids and contact details out of labels, and blanks all other text."""

    def __init__(self, project: Project) -> None:
        people = list(project.all(Person))
        editors = {getattr(record, "changed_by", "") for record in project.records()}
        names = [*(person.name for person in people), *editors]
        self._words = {folded(word) for name in names for word in re.findall(r"[^\W\d_]{2,}", name)}
        self._words |= {f"{word}s" for word in self._words if len(word) > 2}  # "Annas Büro".
        # A short number is more likely a room's than an employee's.
        ids = {each.employee_id for each in people if len(each.employee_id) > 4 or not each.employee_id.isdigit()}
        self._ids = {folded(each) for each in ids if each.isalnum()}
        exact = {each.phone for each in people if len(each.phone) > 4} | {each for each in ids if not each.isalnum()}
        exact |= {word for name in names for word in name.split() if _UNSPACED.search(word)}
        parts = map(re.escape, sorted(exact - {""}, key=len, reverse=True))
        self._exact = re.compile("|".join([r"\S+@\S+", *parts]))
        self._scrubbed: dict[str, str] = {}

    def label(self, text: str) -> str:
        if text not in self._scrubbed:
            rest = re.sub(
                r"[^\W_]+", lambda m: _MARK if folded(m[0]) in self._ids else m[0], self._exact.sub(_MARK, text)
            )
            self._scrubbed[text] = re.sub(r"[^\W\d_]+", lambda m: _MARK if folded(m[0]) in self._words else m[0], rest)
        return self._scrubbed[text]

    def _properties(self, sets: PropertySets) -> PropertySets:
        kept = (
            replace(
                group,
                name=self.label(group.name),
                properties=tuple(
                    replace(item, unit=self.label(item.unit))
                    for item in group.properties
                    if isinstance(item.value, bool | int | float) and self.label(item.name) == item.name
                ),
            )
            for group in sets
            if group.name != CUSTOM_SET
        )
        return tuple(group for group in kept if group.properties)

    def cleaned(self, thing: Any) -> Any:
        references = {each.field for each in REFERENCES.get(type(thing), ())}
        values: dict[str, Any] = {}
        for field in fields(thing):
            name, value = field.name, getattr(thing, field.name)
            first = value[0] if isinstance(value, tuple) and value else value
            if name in _KEPT_FIELDS or name in references or isinstance(first, Enum):
                continue
            if name == "properties":
                values[name] = self._properties(value)
            elif name in _SCRUBBED_FIELDS and not isinstance(thing, Line):
                values[name] = self.label(value) if isinstance(value, str) else tuple(map(self.label, value))
            elif isinstance(first, str | bytes) or name == "captions":
                values[name] = value[:0] if field.default is MISSING else field.default
            elif is_dataclass(first):
                values[name] = tuple(map(self.cleaned, value)) if isinstance(value, tuple) else self.cleaned(value)
        return replace(thing, **values)


def without_personal_data(project: Project) -> Project:
    """Return a copy of the project that can be shared without disclosing anything about a person."""
    scrubber = _Scrubber(project)
    records: list[Record] = [each for kind in _KEPT_TYPES for each in project.all(kind)]
    present = (each for each in records if not (isinstance(each, Placement) and each.end))
    # Whatever cannot exist without a person goes with the people.
    return Project(map(scrubber.cleaned, without_dangling_references(present)))
