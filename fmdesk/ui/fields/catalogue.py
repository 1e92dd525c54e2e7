"""The fields of any record."""

from collections.abc import Sequence

from fmdesk.model.base import Record
from fmdesk.model.furniture.items import FinishedStockTake, FurnitureModel, FurnitureType, Inventory, Item, Standard
from fmdesk.model.info import ProjectInfo
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceType, Zone
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.fields import inventories, items, lines, logistics, needs, neighbourhoods, people, spaces, tasks
from fmdesk.ui.fields.field import DESCRIPTION, NAME, Field, stored
from fmdesk.ui.fields.kinds import Suggested

_FIELDS: dict[type[Record], Sequence[Field]] = {
    ProjectInfo: (
        NAME,
        stored("Organisation", "organisation"),
        stored("Currency", "currency", Suggested("EUR", "GBP", "USD")),
        DESCRIPTION,
    ),
    **needs.FIELDS,
    Person: people.PERSON,
    Organisation: people.ORGANISATION,
    Building: spaces.BUILDING,
    Floor: spaces.FLOOR,
    Zone: spaces.ZONE,
    Item: items.ITEM,
    SpaceType: items.SPACE_TYPE,
    FurnitureType: items.FURNITURE_TYPE,
    FurnitureModel: items.FURNITURE_MODEL,
    Standard: items.STANDARD,
    Inventory: inventories.INVENTORY,
    FinishedStockTake: inventories.STOCK_TAKE,
    Schedule: tasks.TASK,
    Element: tasks.TASK,
    Line: lines.LINE,
    **logistics.FIELDS,
}


def fields_of(record: Record) -> Sequence[Field]:
    if isinstance(record, Space) and record.is_neighbourhood:
        return neighbourhoods.NEIGHBOURHOOD
    if isinstance(record, Space):
        return spaces.WORKSTATION if spaces.is_desk(record) else spaces.ROOM
    return _FIELDS.get(type(record), ())
