"""The blank records that new rows of a table start from."""

from fmdesk.edits.scheduling.tasks import append_task, new_schedule
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Inventory, Item
from fmdesk.model.moves.logistics import Resource, Snag
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind, SpaceType, Zone
from fmdesk.model.scheduling.schedules import Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.tables.records import NewRecord
from fmdesk.ui.workspace import Workspace

_PLAIN = (Person, Organisation, Item, FurnitureType, FurnitureModel, SpaceType, Floor, Zone, Resource, Snag)


def blank_of(kind: type[Record] | None) -> NewRecord | None:
    """Return how to start a record of a type, or None if it needs more than a row can hold."""
    if kind is Inventory:
        return lambda workspace, draft: draft.put(Inventory(last_update=workspace.clock().date()))
    if kind is not None and kind in _PLAIN:
        return lambda _, draft: draft.put(kind())
    return None


def new_room(workspace: Workspace, draft: Draft) -> Record:
    return draft.put(Space())


def new_workstation(workspace: Workspace, draft: Draft) -> Record:
    return draft.put(Space(kind=SpaceKind.WORKSTATION))


def new_task(workspace: Workspace, draft: Draft) -> Record:
    """Add a task at the end of the last schedule in view, which is where its row is."""
    schedules = workspace.shown_schedules or list(draft.all(Schedule))
    schedule = schedules[-1] if schedules else new_schedule(draft, "Moves", workspace.clock().date())
    return append_task(draft, schedule.id, Task(name="Task"))
