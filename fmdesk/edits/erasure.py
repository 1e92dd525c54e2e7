"""Erasing or anonymising people, with their history and whatever else names them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from textwrap import shorten
from typing import TypeVar

from fmdesk.edits.deletion import redirect, remove_with_dependants
from fmdesk.edits.mentions import Mentions, marked, name_parts, rewritten
from fmdesk.edits.scheduling.move_types import with_move_types_reset
from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.change import Change
from fmdesk.model.directory import PersonDirectory, person_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Snag
from fmdesk.model.moves.packs import IssuedMove, PackRevision
from fmdesk.model.naming import counted, listed
from fmdesk.model.project import Project
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.progress import Progress, no_progress

T = TypeVar("T")
_LONGEST_QUOTE = 60
_COPIED_FROM_OTHERS = frozenset({"wave", "origin", "destination", "department"})  # Fields of an issued move.
# These fields are not searched with the rest of their record.
_HANDLED_SEPARATELY: dict[type[Record], tuple[str, ...]] = {
    Person: ("name", "employee_id", "email", "phone"),
    PackRevision: ("moves",),
}


def _issued_moves(project: Project) -> Iterator[IssuedMove]:
    return (move for revision in project.all(PackRevision) for move in revision.moves)


def people_called(project: Project, text: str) -> list[Person]:
    """Find people by employee id, email or name, including deleted people who are still named in issued packs."""
    if person := project.find(Person, text) or PersonDirectory(project).find(text):
        return [person]
    gone = {
        move.subject: Person(id=move.subject, name=move.name)
        for move in _issued_moves(project)
        if person_key(move.name) == person_key(text) and not project.lookup(move.subject)
    }
    if not gone:
        raise Refused(f"Nobody is known as “{text}”. Give an employee id, an email address or a whole name.")
    return list(gone.values())


def _related_ids(project: Project, person: Person) -> set[str]:
    """Return the ids of a person's items, moves and snags, where a first or last name alone must mean them."""
    items = [each.id for each in project.where(Item, "assignee_ids", person.id)]
    lines = [line.id for each in (person.id, *items) for line in project.where(Line, "subject_id", each)]
    snags = [
        snag.id
        for field, ids in (("line_id", lines), ("item_id", items))
        for each in ids
        for snag in project.where(Snag, field, each)
    ]
    return {*items, *lines, *snags}


def _anonymise(draft: Draft, person: Person, name: str) -> Person:
    """Replace a person by an unnamed one. The id is new, because exported files link the old id to the name."""
    for _, record in list(draft.referrers(person)):
        if isinstance(record, Line):
            draft.update(record, name="", description="", note="")
        elif isinstance(record, SpaceProgram | Interaction):
            draft.update(record, name="", description="")
    # Their office days stay, or else a desk that they shared would be over capacity.
    days = {field: getattr(person, field) for field in ("office_days", "days_per_week", "rota_days")}
    stand_in = draft.put(Person(name=name, pinned=person.pinned, department_id=person.department_id, **days))
    redirect(draft, person, stand_in)
    draft.remove(person)
    return stand_in


class _Eraser:
    """Removes the mentions of some people from the text fields of records."""

    def __init__(self, project: Project, people: Sequence[Person]) -> None:
        self.names = {each.id: {each.name} for each in people}
        for move in _issued_moves(project):  # A pack may have them under an earlier name.
            self.names.get(move.subject, set()).add(move.name)
        every_name = set().union(*self.names.values())
        mentions = Mentions(people, every_name, [each for each in project.all(Person) if each.id not in self.names])
        self._erased, self._find_name_parts = cache(mentions.erased), cache(name_parts(every_name).spans)
        self._parts = {
            record_id: parts
            for person in people
            for parts in [name_parts(self.names[person.id])]
            for record_id in (person.id, *_related_ids(project, person))
        }
        self.stand_ins: dict[str, Person] = {}
        self.doubtful: dict[str, str] = {}  # Texts with a part of a name, and the kind of record that holds each.

    def _without_mentions(self, thing: T, about_id: str, holder: str) -> T:
        parts = self._parts.get(about_id)

        def rewrite(field: str, text: str) -> str:
            text = self._erased(field, text)
            if parts and field not in _COPIED_FROM_OTHERS:
                return marked(text, parts.spans(text))
            if self._find_name_parts(text):
                self.doubtful.setdefault(text, holder)
            return text

        return rewritten(thing, rewrite)

    def _moves(self, draft: Draft, revision: PackRevision) -> Iterator[IssuedMove]:
        for move in revision.moves:
            if stand_in := self.stand_ins.get(move.subject):
                cleaned = self._without_mentions(replace(move, name="", note="", days=None), move.subject, "revision")
                yield replace(cleaned, subject=stand_in.id, name=stand_in.name)
            elif draft.find(Person, move.subject):
                cleaned = self._without_mentions(replace(move, name=""), move.subject, "revision")
                yield replace(cleaned, name=move.name)
            elif move.subject not in self.names:
                yield self._without_mentions(move, move.subject, "revision")

    def cleaned(self, draft: Draft, record: Record) -> Record:
        # A namesake keeps their name, and a colleague the phone number that they shared.
        own = {name: getattr(record, name) for name in _HANDLED_SEPARATELY.get(type(record), ())}
        bare = replace(record, **{name: value[:0] for name, value in own.items()}) if own else record
        cleaned = self._without_mentions(bare, record.id, RECORD_TYPES[type(record)])
        if isinstance(record, PackRevision):
            own["moves"] = tuple(self._moves(draft, record))
        return replace(cleaned, **own) if own else cleaned


def erase_people(
    project: Project, people: Sequence[Person], *, anonymise: bool, progress: Progress = no_progress
) -> Change:
    """Erase or anonymise people, and remove the mentions of them.

    Anonymising keeps their department, seats and moves, so that headcounts and history still add up.
    """
    draft, eraser = Draft(project), _Eraser(project, people)
    present = [each for each in people if project.lookup(each.id)]
    if anonymise:
        taken = {each.name for each in project.all(Person)}
        free = (name for number in count(1) if (name := f"Anonymous {number}") not in taken)
        eraser.stand_ins = {each.id: _anonymise(draft, each, next(free)) for each in present}
    else:
        remove_with_dependants(draft, present)
    records, rewrites = list(draft.records()), 0
    for number, record in enumerate(records):
        if number % 2000 == 0:
            progress(number / len(records), "Looking for mentions")
        if (cleaned := eraser.cleaned(draft, record)) is not record and cleaned != record:
            draft.put(cleaned)
            rewrites += 1
    if rewrites:
        draft.notes.append(f"Mentions were taken out of {counted(rewrites, 'other record')}.")
    if eraser.doubtful:
        quotes = listed((f"{kind} “{shorten(text, _LONGEST_QUOTE)}”" for text, kind in eraser.doubtful.items()), 8)
        draft.notes.append(f"A part of the name, which may mean something else, stays in: {quotes}.")
    name = f"{'Anonymise' if anonymise else 'Erase'} {counted(len(people), 'person')}"
    return with_move_types_reset(project, draft.change(name))
