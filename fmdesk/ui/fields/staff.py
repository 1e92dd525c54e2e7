"""The columns for joiners and leavers."""

from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.naming import label
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import is_joiner
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui.fields.field import NAME, computed
from fmdesk.ui.fields.kinds import TEXT
from fmdesk.ui.fields.people import END_DATE, PERSON_DEPARTMENT
from fmdesk.ui.workspace import Workspace


def _department_or_first_day(workspace: Workspace, person: Person) -> str:
    if person.start_date and is_joiner(person, workspace.project.today):
        return f"{person.start_date.day} {person.start_date:%b}"
    return label(workspace.project, person.department_id)


def _last_seat(workspace: Workspace, person: Person) -> str:
    last_day = end_of_day(person.end_date) if person.end_date else None
    return label(workspace.project, workspace.view.people.space_of(person.id, last_day))


def _items_to_collect(workspace: Workspace, person: Person) -> str:
    items = workspace.project.where(Item, "assignee_ids", person.id)
    return "; ".join(sorted(label(workspace.project, each.id) for each in items))


def _cancelled_moves(workspace: Workspace, person: Person) -> str:
    project = workspace.project
    lines = (each for each in project.where(Line, "subject_id", person.id) if each.status is Status.CANCELLED)
    return "; ".join(f"{label(project, e.task_id)}: to {label(project, e.to_id) or 'no seat'}" for e in lines)


DEPARTMENT_OR_FIRST_DAY = computed("Team or start", TEXT, _department_or_first_day, width=60)
LEAVER = (
    NAME,
    PERSON_DEPARTMENT,
    END_DATE,
    computed("Last seat", TEXT, _last_seat, width=90),
    computed("Items to collect", TEXT, _items_to_collect, width=240),
    computed("Cancelled moves", TEXT, _cancelled_moves, width=200),
)
