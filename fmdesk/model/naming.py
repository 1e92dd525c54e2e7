"""What records are called in sentences, and how names sort."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime
from functools import lru_cache
from itertools import filterfalse

from fmdesk.model.base import Record, Root
from fmdesk.model.furniture.items import FurnitureType, Item, StandardPart
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Link, Task
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.programs import Interaction

_DIGITS = re.compile(r"\d+")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})  # No accent to take off.


def folded(text: str) -> str:
    """Return the text without case or accents, for sorting and searching."""
    if text.isascii():
        return text.lower()
    letters = filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text.casefold()))
    return "".join(letters).translate(_PLAIN_LETTERS)


def alphanumeric_key(text: str) -> str:
    """Keep only letters and digits, so that headers and keywords match however they are punctuated."""
    return "".join(filter(str.isalnum, folded(text)))


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(12)


@lru_cache(maxsize=1 << 18)
def natural_key(text: str) -> str:
    """Return a sort key that orders numbers by value, so that 2 comes before 10."""
    return _DIGITS.sub(_padded, folded(text))


def label(project: Project, record_id: str | None) -> str:
    """Return what users call the record with that id, or an empty text if there is none."""
    record = project.lookup(record_id)
    return "" if record is None else record_label(project, record)


def record_label(project: Project, record: Record) -> str:
    if isinstance(record, Space):
        return record.code or record.name or "Unnamed space"
    if isinstance(record, Element):
        return project.get(Task, record.task_id).name or "Unnamed task"
    if isinstance(record, Line):
        return f"Move of {label(project, record.subject_id)}"
    if isinstance(record, Interaction) and not record.name:
        return f"{label(project, record.from_id)} ↔ {label(project, record.to_id)}"
    if isinstance(record, Link):
        return f"{label(project, record.predecessor_id)} → {label(project, record.successor_id)}"
    if isinstance(record, Item):
        kind = project.find(FurnitureType, record.type_id)
        return " ".join(filter(None, (record.name or (kind.name if kind else ""), record.tag))) or "Unnamed item"
    if isinstance(record, StandardPart):
        return label(project, record.standard_id)
    word = RECORD_TYPES[type(record)]
    return (record.name or f"Unnamed {word}") if isinstance(record, Root) else word


def floor_label(project: Project, floor_id: str | None) -> str:
    """Return a floor's name, after its building's if the project has several buildings."""
    floor = project.find(Floor, floor_id)
    if floor is None:
        return ""
    if floor.building_id and len(project.table(Building)) > 1:
        return f"{label(project, floor.building_id)}, {label(project, floor_id)}"
    return label(project, floor_id)


def listed(names: Iterable[str], at_most: int = 3) -> str:
    """Join names as 'A, B and C', or as 'A, B, C and 4 more'. Names such as 'Lee, Ann' get semicolons."""
    items = list(names)
    if len(items) > at_most + 1:
        items = [*items[:at_most], f"{len(items) - at_most} more"]
    separator = "; " if any(", " in each for each in items) else ", "
    return f"{separator.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, one: str) -> str:
    """Return a number with its noun, such as '1 person' or '3 people'."""
    many = {"person": "people", "inventory": "inventories"}.get(one, one + "s")
    return f"{count:,} {one if count == 1 else many}"


def date_text(when: date) -> str:
    """Write a date with the month's name, so that no reader can take it for another day."""
    day = f"{when:%a} {when.day} {when:%b %Y}"
    return f"{day} {when:%H:%M}" if isinstance(when, datetime) else day


def words(value: str) -> str:
    """Spell an enumeration value as users read it."""
    return value.replace("-", " ").capitalize()
