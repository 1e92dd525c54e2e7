"""The tables of spaces, people and furniture."""

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.model.actors import Organisation, Person
from fmdesk.model.furniture import Item
from fmdesk.model.spaces import Floor, Space, SpaceKind, Zone
from fmdesk.planning.capacity import ordered_floors
from fmdesk.ui.commands import context, edit, file, plan
from fmdesk.ui.fields import items, people, spaces
from fmdesk.ui.tables.pane import TableSpec

ROOMS = TableSpec(
    "Rooms",
    spaces.ROOM,
    lambda workspace: workspace.project.where(Space, "kind", SpaceKind.ROOM),
    "No rooms yet. Import a building or a room list with File ▸ Import, or press Add.",
    (plan.add_room, plan.use_and_capacity),
    context.SPACES,
    Space,
    TableKind.SPACES,
)
FLOORS = TableSpec(
    "Floors",
    spaces.FLOOR,
    lambda workspace: ordered_floors(workspace.project),
    "No floors yet.",
    (plan.add_floor, plan.add_building),
    context.FLOORS,
    Floor,
    sort_column=-1,
)
ZONES = TableSpec(
    "Zones",
    spaces.ZONE,
    lambda workspace: workspace.project.all(Zone),
    "No zones yet. Select some rooms and press Add.",
    (plan.add_zone,),
    (edit.delete_selection,),
    Zone,
)
WORKSTATIONS = TableSpec(
    "Workstations",
    spaces.WORKSTATION,
    lambda workspace: filter(spaces.is_desk, workspace.project.all(Space)),
    "No workstations yet. Press Add, place desks on the plan, or turn a model's desks into workstations.",
    (plan.add_desks, plan.make_workstations),
    context.SPACES,
    Space,
    TableKind.SPACES,
)
PEOPLE = TableSpec(
    "People",
    people.PERSON,
    lambda workspace: workspace.project.all(Person),
    "No people yet. Copy a staff list in Excel and press Paste a list, or use File ▸ Import.",
    (edit.add_person, file.paste_table, plan.move_to),
    context.SUBJECTS,
    Person,
    TableKind.PEOPLE,
)
DEPARTMENTS = TableSpec(
    "Departments",
    people.ORGANISATION,
    lambda workspace: workspace.project.all(Organisation),
    "No departments yet. They come with the staff list.",
    (edit.add_department,),
    context.SUBJECTS,
    Organisation,
)
ITEMS = TableSpec(
    "Register",
    items.ITEM,
    lambda workspace: workspace.project.all(Item),
    "No furniture yet. Import a list with File ▸ Import.",
    (plan.move_to,),
    context.SUBJECTS,
    Item,
    TableKind.FURNITURE,
)
