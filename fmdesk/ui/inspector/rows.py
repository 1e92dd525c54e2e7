"""What the inspector lists for a selection."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item, Standard
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.naming import counted, label, listed, natural_key, words
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.furniture.standards import bill_of_materials, bill_of_standard, unused_stock
from fmdesk.planning.moves.summary import destination_label, move_of, summary
from fmdesk.planning.plans.hierarchy import parts_of, rooms_by_space
from fmdesk.ui.fields.catalogue import fields_of
from fmdesk.ui.fields.field import AUDIT_FIELDS, Field
from fmdesk.ui.fields.lines import element_of
from fmdesk.ui.fields.properties import property_fields
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.workspace import Workspace

_MOST_LISTED = 60


@dataclass(frozen=True)
class Heading:
    """The row that begins a section of the inspector."""

    text: str


@dataclass(frozen=True)
class Fact:
    """A read-only row. A double click goes to the record that it names."""

    title: str
    text: str
    record_id: str | None = None


Entry = Heading | Field | Fact
Section = Callable[[Workspace, Record], tuple[str, list[Fact]]]


def _moves(workspace: Workspace, record: Record) -> tuple[str, list[Fact]]:
    project, facts = workspace.project, []
    if isinstance(record, Space):
        lines = list(
            {
                leg.line.id: leg.line
                for part in parts_of(project, record.id)
                for leg in workspace.view.legs_touching(part.id)
            }.values()
        )
    elif isinstance(record, Element):
        lines = project.where(Line, "task_id", record.task_id)
    else:
        lines = project.where(Line, "subject_id", record.id)
        if isinstance(record, Item):
            items = workspace.wait_for(lambda: workspace.view.items)
            lines += [leg.line for leg in items.journeys.get(record.id, ()) if leg.line.subject_id != record.id]
    in_view = {each.task_id for each in workspace.view.elements}
    moves = [move_of(project, element_of(workspace, line), line) for line in lines if line.task_id in in_view]
    moves.sort(key=lambda each: (each.start, natural_key(label(project, each.line.subject_id))))
    for move in moves[:_MOST_LISTED]:
        way = f"{label(project, move.origin_id) or '–'} → {destination_label(project, move.line)}"
        way += "" if move.line.id in workspace.view.own_legs else f" ({words(move.line.status).lower()})"
        day, who = show_date(move.start.date(), weekday=False), label(project, move.line.subject_id)
        facts.append(
            Fact(who, way, move.line.id)
            if isinstance(record, Element)
            else Fact(day, way if who == label(project, record.id) else f"{who}: {way}", move.line.id)
        )
    # Blank rows stand for the unlisted moves, so they are counted.
    return "Moves", facts + [Fact("", "")] * (len(moves) - len(facts))


def _people_present(workspace: Workspace, record: Record) -> tuple[str, list[Fact]]:
    project, view, at = workspace.project, workspace.view, workspace.at
    if isinstance(record, Space):
        people = [
            (label(project, part.id), each)
            for part in parts_of(project, record.id)
            for each in view.people.present(part.id, at)
        ]
        return "People here", [Fact(code, label(project, each), each) for code, each in people]
    return "", []


def _items(workspace: Workspace, record: Record) -> tuple[str, list[Fact]]:
    project = workspace.project
    if isinstance(record, Space):
        items = [project.get(Item, each) for each in workspace.view.items.present(record.id, workspace.at)]
    else:
        items = project.where(
            Item, "assignee_ids" if isinstance(record, Person | Organisation) else "assembly_id", record.id
        )
    facts = [Fact(item.tag, item.name or label(project, item.type_id), item.id) for item in items]
    return "Furniture and equipment", sorted(facts, key=lambda each: natural_key(each.title))


def _history(workspace: Workspace, record: Record) -> tuple[str, list[Fact]]:
    if not isinstance(record, Space | Person | Organisation | Item):
        return "History", []
    project, of_space = workspace.project, isinstance(record, Space)
    stays = [
        each
        for each in project.where(Placement, "space_id" if of_space else "subject_id", record.id)
        if each.end or each.start
    ]
    stays.sort(key=lambda each: each.start or datetime.min, reverse=True)

    def fact(stay: Placement) -> Fact:
        since, until = (show_date(each.date(), weekday=False) if each else "" for each in (stay.start, stay.end))
        other = stay.subject_id if of_space else stay.space_id
        return Fact(
            label(project, other),
            f"{since} – {until}" if since and until else f"since {since}" if since else f"until {until}",
            other,
        )

    return "History", [fact(each) for each in stays]


def summary_facts(workspace: Workspace, row_id: str) -> list[Fact]:
    """Return how many people a schedule moves, and which spaces it fills and empties."""
    project, found = workspace.project, workspace.wait_for(lambda: summary(workspace.project, row_id))
    rooms = rooms_by_space(project)

    def spaces(title: str, ids: frozenset[str]) -> Fact:
        whole = sorted((label(project, each) for each in ids if rooms[each] == each), key=natural_key)
        amounts = ([counted(len(ids) - len(whole), "desk")] if len(ids) > len(whole) else []) + (
            [f"{counted(len(whole), 'room')} ({listed(whole, 2)})"] if whole else []
        )
        return Fact(title, ", ".join(amounts) or "none")

    return [
        Fact("Occupants to move", f"{len(found.occupant_ids):,}"),
        spaces("Newly occupied", found.newly_occupied),
        spaces("Newly emptied", found.newly_emptied),
        spaces("Reoccupied", found.reoccupied),
    ]


def _summary(workspace: Workspace, record: Record) -> tuple[str, list[Fact]]:
    return "Summary", summary_facts(workspace, record.id) if isinstance(record, Schedule) else []


def _bill_of_components(workspace: Workspace, record: Record) -> tuple[str, list[Fact]]:
    project = workspace.project
    if isinstance(record, Standard):
        needed = bill_of_standard(project, record)
    else:
        needed = (
            bill_of_materials(project, [record.id])
            if isinstance(record, Space) and record.kind is not SpaceKind.ROOM
            else Counter()
        )
    stock = unused_stock(project) if needed else {}
    facts = [
        Fact(label(project, each), f"{count} ({len(stock.get(each, ()))} in stock)", each)
        for each, count in needed.items()
    ]
    return "Bill of components", sorted(facts, key=lambda each: natural_key(each.title))


_SECTIONS: tuple[Section, ...] = (_summary, _bill_of_components, _people_present, _moves, _items, _history)


def inspector_rows(workspace: Workspace, records: Sequence[Record]) -> Iterator[Entry]:
    """Yield the inspector's rows for records that all have the same fields."""
    fields = [each for each in fields_of(records[0]) if any(map(each.applies, records[:200]))]
    yield from (each for each in fields if each not in AUDIT_FIELDS)
    for section in _SECTIONS if len(records) == 1 else ():
        title, facts = section(workspace, records[0])
        if facts:
            yield Heading(title)
            yield from facts[:_MOST_LISTED]
            if len(facts) > _MOST_LISTED:
                yield Fact("", f"and {len(facts) - _MOST_LISTED:,} more")
    for name, members in property_fields(workspace, records).items():
        yield Heading(name)
        yield from members
    if len(records) == 1 and AUDIT_FIELDS[0] in fields:
        yield Heading("Record")
        yield from AUDIT_FIELDS
