"""Finding anything by a few typed letters, or by a scanned tag or label."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import folded
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project, derived
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.model.seating.actors import Organisation, Person

CODE_PREFIX = "fmdesk:"  # What a label's QR code holds before the id of its move or item.


def _texts(project: Project, kind: type[Record], names: tuple[str, ...]) -> list[tuple[str, str]]:
    """Return each record's searchable text and id. Line breaks mark where each field begins and ends."""
    return [
        ("\n" + folded("\n".join([getattr(each, name) for name in names])) + "\n", each.id)
        for each in project.all(kind)
    ]


_INDEXES: list[Callable[[Project], list[tuple[str, str]]]] = [
    derived(kind)(partial(_texts, kind=kind, names=names))
    for kind, names in (
        (Person, ("name", "employee_id", "email")),
        (Space, ("code", "name")),
        (Organisation, ("name",)),
        (Task, ("name",)),
        (Item, ("tag", "name", "serial_number")),
    )
]


def search(project: Project, text: str, most: int = 30) -> list[Record]:
    """Find records: exact matches first, then those that begin with the text, then those that contain it."""
    text = text.strip()
    if scanned := project.lookup(text[len(CODE_PREFIX) :] if text.lower().startswith(CODE_PREFIX) else text):
        meant = project.lookup(scanned.subject_id) if isinstance(scanned, Line) else scanned
        return [meant] if meant else []
    whole, parts = folded(text), sorted(folded(text).split(), key=len, reverse=True)
    if not parts:
        return []
    hits = [entry for index in _INDEXES for entry in index(project) if parts[0] in entry[0]]
    for part in parts[1:]:
        hits = [entry for entry in hits if part in entry[0]]
    ids: dict[str, None] = {}
    for needle in (f"\n{whole}\n", f"\n{whole}", f" {whole}", ""):
        ids.update(dict.fromkeys(islice((record_id for haystack, record_id in hits if needle in haystack), most)))
    found = [record for each in islice(ids, most) if (record := project.lookup(each))]
    return [
        each
        for record in found
        for each in (project.where(Element, "task_id", record.id) if isinstance(record, Task) else [record])
    ]
