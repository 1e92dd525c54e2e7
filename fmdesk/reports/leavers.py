"""The items to collect from people who have left, or who will."""

from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import date_text, label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment, has_left
from fmdesk.planning.moves.manifest import place_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.reports.flow import BOX, Column, Flow
from fmdesk.reports.printout import Printout

_TITLE = "Leavers' items"
_COLUMNS = (
    Column("Last day", 12),
    Column("Who", 18, bold=True),
    Column("Department", 14),
    Column("Item and tag", 28),
    Column("Where it is", 20),
    Column("Collected", 8, 0.5),
)


def leavers_with_items(project: Project) -> list[Person]:
    """Return the leavers who still have items, in the order in which they leave."""
    leaves = employment(project).leaves
    people = (project.get(Person, each) for each in leaves if project.where(Item, "assignee_ids", each))
    return sorted(people, key=lambda each: (leaves[each.id], natural_key(each.name)))


def _rows(printout: Printout, person: Person) -> list[tuple[str, ...]]:
    request, project = printout.request, printout.request.project
    rows: list[tuple[str, ...]] = []
    assert person.end_date
    # Someone who is still here may move, and take their things along, before they leave.
    at = None if has_left(person, request.now.date()) else end_of_day(person.end_date)
    items = occupancy(project, request.viewed_id).items
    for item in sorted(project.where(Item, "assignee_ids", person.id), key=lambda e: natural_key(label(project, e.id))):
        others = ", ".join(label(project, each) for each in item.assignee_ids if each != person.id)
        rows.append(
            (
                date_text(person.end_date),
                person.name,
                label(project, person.department_id),
                label(project, item.id) + (f"\nShared with {others}" if others else ""),
                str(place_of(project, items.space_of(item.id, at), "Not recorded")),
                BOX,
            )
        )
    return rows


def add_leavers(printout: Printout) -> None:
    flow, people = Flow(printout, _TITLE, landscape=True), leavers_with_items(printout.request.project)
    if not people:
        flow.paragraph("No leaver has items to collect.", 13)
        return
    flow.paragraph("Collect each item after its owner's last day. It is listed where it will be on that day.")
    flow.table(_COLUMNS, [row for person in people for row in _rows(printout, person)], _TITLE)
