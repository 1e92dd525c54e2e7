"""The fields of furniture and equipment."""

from fmdesk.model.furniture import Category, FurnitureType, ItemKind
from fmdesk.ui.fields.field import DESCRIPTION, NAME, TRAIL, stored
from fmdesk.ui.fields.kinds import FLAG, Choice
from fmdesk.ui.fields.references import ACTORS, Reference
from fmdesk.ui.fields.whereabouts import place_fields

BUILDING, FLOOR, SPACE, MOVING_TO = place_fields(lambda workspace: workspace.view.items)
TAG = stored("Tag", "tag", width=85)
ITEM = (
    TAG,
    NAME,
    stored("Kind", "kind", Choice(ItemKind)),
    stored("Sort", "category", Choice(Category)),
    stored("Type", "type_id", Reference(FurnitureType)),
    BUILDING,
    FLOOR,
    SPACE,
    MOVING_TO,
    stored("Assigned to", "assignee_ids", ACTORS, 150),
    stored("Built in", "built_in", FLAG, 0),
    DESCRIPTION,
    *TRAIL,
)
