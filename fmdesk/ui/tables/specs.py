"""The tables of spaces, people and furniture."""

from collections.abc import Sequence

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.model.base import Record
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Inventory, Item, Standard
from fmdesk.model.plans.spaces import Floor, Space, SpaceKind, SpaceType, Zone
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.hybrid.neighbourhoods import neighbourhoods
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.ui.commands import context, edit, file, furniture, hybrid, inventories, plan, staff
from fmdesk.ui.commands.command import Command
from fmdesk.ui.fields import items, people, spaces
from fmdesk.ui.fields.field import Field
from fmdesk.ui.fields.inventories import INVENTORY
from fmdesk.ui.fields.neighbourhoods import NEIGHBOURHOOD
from fmdesk.ui.fields.staff import LEAVER
from fmdesk.ui.tables.new_rows import new_room, new_workstation
from fmdesk.ui.tables.pane import TableSpec

ROOMS = TableSpec(
    "Rooms",
    spaces.ROOM,
    lambda workspace: (e for e in workspace.project.where(Space, "kind", SpaceKind.ROOM) if not e.is_neighbourhood),
    "No rooms yet. Import a building or a room list with File ▸ Import, or press Add.",
    (plan.add_room, plan.use_and_capacity),
    context.SPACES,
    Space,
    TableKind.SPACES,
    new_record=new_room,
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
NEIGHBOURHOODS = TableSpec(
    "Neighbourhoods",
    NEIGHBOURHOOD,
    lambda workspace: neighbourhoods(workspace.project),
    "No neighbourhoods yet. Draw one around some desks on the plan, or select rooms and press Add.",
    (hybrid.add_neighbourhood, plan.draw_neighbourhood),
    (edit.delete_selection,),
    Space,
)
ZONES = TableSpec(
    "Zones",
    spaces.ZONE,
    lambda workspace: workspace.project.all(Zone),
    "No zones yet. A zone is a set of rooms, such as a wing. Select its rooms and press Add.",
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
    new_record=new_workstation,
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
LEAVERS = TableSpec(
    "Leavers",
    LEAVER,
    lambda workspace: (workspace.project.get(Person, each) for each in employment(workspace.project).leaves),
    "Nobody has a last day. Set one in the People table, or import a staff list that has them.",
    (staff.collect,),
    (staff.collect, staff.set_last_day, None, edit.erase_selected),
    sort_column=2,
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
    "FF&E register",
    items.ITEM,
    lambda workspace: workspace.project.all(Item),
    "No furniture yet. Import a list with File ▸ Import.",
    (furniture.add_item, plan.move_to),
    context.SUBJECTS,
    Item,
    TableKind.FURNITURE,
)


def _catalogue(name: str, kind: type[Record], fields: Sequence[Field], empty_text: str, *buttons: Command) -> TableSpec:
    menu = context.INVENTORIES if kind is Inventory else context.CATALOGUE
    return TableSpec(name, fields, lambda workspace: workspace.project.all(kind), empty_text, buttons, menu, kind)


SPACE_TYPES = _catalogue(
    "Space types", SpaceType, items.SPACE_TYPE, "No space types yet. Press Add.", furniture.add_space_type
)
TYPES = _catalogue(
    "Types",
    FurnitureType,
    items.FURNITURE_TYPE,
    "No types yet. Add the starter catalogue, or import an IFC library with File ▸ Import.",
    furniture.add_type,
    furniture.add_starter,
)
MODELS = _catalogue(
    "Models", FurnitureModel, items.FURNITURE_MODEL, "No manufacturers' models yet. Press Add.", furniture.add_model
)
STANDARDS = _catalogue(
    "Standards",
    Standard,
    items.STANDARD,
    "No standards yet. Press Design to assemble one.",
    furniture.design,
    furniture.edit_standard,
    furniture.stamp,
)
INVENTORIES = _catalogue(
    "Inventories",
    Inventory,
    INVENTORY,
    "No inventories yet. Press Add.",
    inventories.add,
    inventories.add_by_filter,
    inventories.revalue,
    inventories.stock_take,
)
