"""Rules for spaces and their types."""

from fmdesk.model.furniture.items import Category, Item, ItemKind
from fmdesk.model.naming import floor_label, label
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceType
from fmdesk.model.project import Project
from fmdesk.model.rules.common import RuleFaults, not_negative, user_label


def _has_twin(project: Project, room: Space) -> bool:
    """Return whether another room on the same floor has the same number."""
    if not (room.kind is SpaceKind.ROOM and room.code and room.floor_id):
        return False
    return any(
        other.id != room.id and other.kind is SpaceKind.ROOM and other.floor_id == room.floor_id
        for spelling in {room.code, room.code.lower(), room.code.upper()}
        for other in project.where(Space, "code", spelling)
    )


def space(project: Project, record: Space) -> RuleFaults:
    yield from not_negative(capacity=record.capacity, area=record.stated_area)
    if not (record.code.strip() or record.name.strip()):
        yield "name-missing", "it needs a number or a name"
    if record.user_type and record.kind is SpaceKind.ROOM:
        yield "user-type", "only a workstation has a kind of its own"
    if _has_twin(project, record):
        yield "number-twice", f"another room on {floor_label(project, record.floor_id)} has the number {record.code}"
    if record.vanished:
        yield "vanished-room", "it is missing from the latest drawing, but is still in use"
    parent = project.find(Space, record.parent_id)
    if record.kind is not SpaceKind.ROOM and parent is None:
        yield "workstation-room", "a workstation must be in a room"
    if parent and parent.kind is SpaceKind.WORKSTATION:
        yield "workstation-group", f"{label(project, parent.id)} is a single workstation; only a group holds others"
    if parent and parent.floor_id != record.floor_id:
        yield "workstation-floor", f"it must be on the same floor as {label(project, parent.id)}"
    if parent and parent.is_neighbourhood:
        yield "workstation-neighbourhood", "a workstation must be in a room, not in a neighbourhood"
    if neighbourhood := project.find(Space, record.neighbourhood_id):
        if not neighbourhood.is_neighbourhood or record.is_neighbourhood:
            yield "neighbourhood", f"it cannot belong to {label(project, neighbourhood.id)}"
        elif neighbourhood.floor_id != record.floor_id:
            yield "neighbourhood-floor", f"it must be on the same floor as {label(project, neighbourhood.id)}"
    for item in (project.get(Item, item_id) for item_id in record.module_ids):
        if item.kind is not ItemKind.SYSTEM_ELEMENT or item.category is Category.PANEL:
            yield (
                "workstation-module",
                f"its modules are worksurfaces and storage, and {label(project, item.id)} is not",
            )
    for item in (project.get(Item, item_id) for item_id in record.panel_ids):
        if item.category is not Category.PANEL:
            yield "workstation-panel", f"only panels bound a workstation, and {label(project, item.id)} is not one"


def space_type(project: Project, record: SpaceType) -> RuleFaults:
    if record.predefined_type == "USERDEFINED":
        yield from user_label(True, record.element_type)
