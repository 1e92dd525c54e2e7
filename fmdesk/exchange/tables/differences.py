"""The ways in which a list differs from the project, each of which the user may accept or decline."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from fmdesk.fields.catalogue import DECLARED
from fmdesk.model.base import Record
from fmdesk.model.furniture.items import FurnitureModel
from fmdesk.model.naming import date_text, floor_label, label, words
from fmdesk.model.project import Project
from fmdesk.model.properties import effective_properties
from fmdesk.model.seating.weekdays import days_text


class Group(StrEnum):
    """The kinds of difference, in the order in which the preview shows them."""

    JOINERS = "Joiners"
    LEAVERS = "Leavers"
    ADDED = "Added"
    DEPARTMENTS = "Changed departments"
    DETAILS = "Changed details"
    DATES = "Changed dates"
    PLACES = "New places"
    ROOM_DISAGREEMENTS = "Disagreements about rooms"
    MOVE_DISAGREEMENTS = "Disagreements about moves"
    LEAVER_DISAGREEMENTS = "Disagreements about leavers"
    USUAL_DAYS = "Usual days, to keep as office days"


# In these the project keeps what it has, unless the user says otherwise.
DISAGREEMENTS = frozenset({Group.ROOM_DISAGREEMENTS, Group.MOVE_DISAGREEMENTS, Group.LEAVER_DISAGREEMENTS})


class Key(NamedTuple):
    """Names a difference, so that it is known again when the same file is previewed with other choices."""

    group: Group
    sheet: str = ""
    row: int | None = None  # None for a person who is missing from the list.
    subject: str = ""  # Tells apart those that have no row, or share one.


Decisions = Mapping[Key, bool]


@dataclass(slots=True)
class Difference:
    key: Key
    text: str
    accepted: bool
    replaces: bool = False  # It takes the place of something that the project holds.


class FieldChange(NamedTuple):
    title: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.title} {self.old} → {self.new or '(empty)'}" if self.old else f"{self.title} {self.new}"


def _shown(project: Project, name: str, value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple) and (name == "office_days" or (name == "rota_days" and value)):
        return days_text(value)
    if isinstance(value, tuple):
        return ", ".join(_shown(project, name, each) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return date_text(value)
    if isinstance(value, float):
        return f"{round(value, 2):.15g}"
    if isinstance(value, StrEnum):
        return words(value).lower()
    if model := project.find(FurnitureModel, str(value)):
        return f"{label(project, model.manufacturer_id)} {model.name}".strip()
    if name == "floor_id":
        return floor_label(project, str(value))
    return label(project, str(value)) if name.endswith(("_id", "_ids")) and name != "employee_id" else str(value)


def _custom_changes(stored: Record, listed: Record) -> list[FieldChange]:
    old, new = (
        {
            name: "" if item.value is None else str(item.value)
            for (_, name), (item, _) in effective_properties((), getattr(record, "properties", ())).items()
        }
        for record in (stored, listed)
    )
    changes = (FieldChange(name, old.get(name, ""), new.get(name, "")) for name in old | new)
    return [each for each in changes if each.old != each.new]


def field_changes(project: Project, stored: Record, listed: Record) -> list[FieldChange]:
    """Say, in the user's words, which values of a record a row would change."""
    titles = {spec.name: spec.label.lower() for spec in DECLARED[type(stored)]}
    changes = []
    for name in (each.name for each in fields(stored)):
        old, new = getattr(stored, name), getattr(listed, name)
        if old == new:
            continue
        if name == "properties":
            changes += _custom_changes(stored, listed)
        else:
            title = titles.get(name) or name.removesuffix("_id").replace("_", " ")
            changes.append(FieldChange(title, _shown(project, name, old), _shown(project, name, new)))
    return changes
