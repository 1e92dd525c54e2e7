"""Bringing the rooms of drawings into the project, as new floors or as revisions of known ones."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import affinity

from fmdesk.edits.plans.fixtures import door
from fmdesk.errors import Refused
from fmdesk.exchange.plans.dxf.content import own_name
from fmdesk.exchange.plans.dxf.identity import ids_of, number_desks, number_unlabelled
from fmdesk.exchange.plans.dxf.rooms import Found
from fmdesk.exchange.plans.floors import find_or_add_floor
from fmdesk.exchange.revision import Incoming, merge, use_note
from fmdesk.exchange.vocabulary import guess_use
from fmdesk.model.base import Record, derived_id
from fmdesk.model.change import Change
from fmdesk.model.directory import space_directory
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, listed
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Building, Fixture, FixtureKind, Floor, Space, SpaceKind, Underlay
from fmdesk.model.project import Project
from fmdesk.planning.plans.recognition.found import Part, Recognised
from fmdesk.planning.plans.recognition.swings import Swing
from fmdesk.planning.plans.shapes import polygons_of, to_outline, to_shape

_SOURCE = "dxf"  # For drawings of every kind, so that a PDF can revise a floor that came from a DXF.
_SAME_PLACE, _DOOR_SIDES, _MILLIMETRE = 0.05, 0.3, 0.001  # Metres.


@dataclass
class FloorPlan:
    """One floor of a drawing, in metres."""

    name: str
    is_named: bool  # By the user. If not, the floor that already has its room numbers is preferred.
    rooms: list[Found]
    found: Recognised | None = None  # For its doors, columns, stairs and lifts.
    underlay: Underlay | None = None
    background: Callable[[str], Iterable[Fixture]] = lambda floor_id: ()


def likely_floor(project: Project, rooms: list[Found], building: str = "") -> Floor | None:
    """Return the floor that already has most of the drawing's room numbers, if there is one."""
    codes = {room.code for room in rooms if room.code}
    votes = Counter(each.floor_id for code in codes for each in space_directory(project).matching(code, building))
    ranked = votes.most_common(2)
    clear = ranked and ranked[0][1] * 2 > len(codes) and (len(ranked) == 1 or ranked[0][1] > ranked[1][1])
    return project.find(Floor, ranked[0][0]) if clear else None


def _shift(project: Project, floor: Floor, rooms: list[Found]) -> Point:
    """Return the offset that lays a plan over the known rooms, since it may lie anywhere on its paper."""
    known = {each.code: each.outline for each in project.where(Space, "floor_id", floor.id) if each.outline}
    offsets = [
        shapely.get_coordinates(to_shape(known[each.code]).centroid) - shapely.get_coordinates(each.shape.centroid)
        for each in rooms
        if each.code and each.code in known
    ]
    x, y = np.median(np.concatenate(offsets), axis=0).round(3).tolist() if offsets else (0, 0)
    return (x, y) if math.hypot(x, y) > _SAME_PLACE else (0, 0)


def _spaces(floor: Floor, ids: dict[Found, str]) -> list[Space]:
    return [
        Space(
            id=ids[room],
            code=room.code,
            name=room.name,
            kind=SpaceKind.WORKSTATION if is_desk else SpaceKind.ROOM,
            parent_id=ids[room.holder] if is_desk and room.holder else None,
            use=guess_use(*(() if is_desk else (room.name, own_name(room.layer)))),
            floor_id=floor.id,
            outline=to_outline(room.shape),
            stated_area=room.stated_area,
            source=_SOURCE,
        )
        for room in ids
        for is_desk in [room.is_desk and room.holder in ids]
    ]


def _doorway(swing: Swing) -> Part:
    """Return a door without its swing, which the drawing already shows."""
    hinge, latch = (tuple(each.tolist()) for each in (swing.hinge, swing.latch))
    return Part(FixtureKind.DOOR, polygons_of(to_shape(door("", hinge, latch, to_left=swing.opens_left).outline))[0])


def _fixtures(floor: Floor, found: Recognised, shift: Point) -> list[Fixture]:
    """Return the doors, columns, stairs and lifts. A door between rooms that the user merged is left out."""
    rooms, fixtures = shapely.STRtree([each.shape for each in found.rooms]), {}
    for part in (*map(_doorway, found.doors), *found.parts):
        if part.kind is FixtureKind.DOOR and len(rooms.query(part.shape.centroid.buffer(_DOOR_SIDES), "within")):
            continue
        outline = to_outline(shapely.set_precision(affinity.translate(part.shape, *shift), _MILLIMETRE))
        key = derived_id(_SOURCE, floor.id, part.kind, outline)
        fixtures[key] = Fixture(id=key, kind=part.kind, floor_id=floor.id, outline=outline, source=_SOURCE)
    return [each for each in fixtures.values() if each.outline]


def _add_floor(incoming: Incoming, project: Project, floor: Floor, plan: FloorPlan, numbered: list[str]) -> None:
    """Add a floor's records, and add the room numbers that were made up to `numbered`."""
    shift = _shift(project, floor, plan.rooms) if plan.underlay else (0, 0)
    for room in plan.rooms if any(shift) else ():
        room.shape = affinity.translate(room.shape, *shift)
    numbered += number_unlabelled(
        project, floor, [each for each in plan.rooms if each.code or not each.is_desk], numbered
    )
    number_desks(project, floor, plan.rooms)
    ids = ids_of(project, floor, plan.rooms)
    incoming.stand_in_names.update(ids[room] for room in ids if room.is_name_guessed)
    records: list[Record] = [floor, *_spaces(floor, ids), *plan.background(floor.id)]
    if plan.found:
        records += _fixtures(floor, plan.found, shift)
    if underlay := plan.underlay:
        earlier = [each.id for each in project.where(Underlay, "floor_id", floor.id)]
        x, y = underlay.x + shift[0], underlay.y + shift[1]
        records.append(
            replace(underlay, id=min(earlier, default=derived_id("underlay", floor.id)), floor_id=floor.id, x=x, y=y)
        )
    incoming.records += records


def _other_floor_note(project: Project, floor: Floor, plan: FloorPlan) -> list[str]:
    """Warn of a plan that shares no more than its name with a floor that is already drawn."""
    drawn = {each.code for each in project.where(Space, "floor_id", floor.id) if each.outline}
    numbers = {each.code for each in plan.rooms if each.code}
    if not (drawn and numbers) or drawn & numbers:
        return []
    return [
        f"“{floor.name}” was already drawn, with none of this plan's room numbers. "
        "If the plan shows another floor, undo the import and give that floor a name of its own."
    ]


def import_floors(
    project: Project, name: str, plans: Sequence[FloorPlan], building: str = "", notes: Sequence[str] = ()
) -> Change:
    """Return the change that adds or revises a floor for each plan."""
    scratch, floors, numbered = Draft(project), dict[str, Floor](), list[str]()
    incoming = Incoming(_SOURCE, notes=[*notes])
    for plan in plans:
        floor = None if plan.is_named else likely_floor(project, plan.rooms, building)
        if floor is None or floor.id in floors:
            floor = find_or_add_floor(scratch, building, plan.name)
        if floor.id in floors:
            raise Refused(f"Two plans in {name} would both be the floor “{floor.name}”. Import them one at a time.")
        floors[floor.id] = floor
        incoming.notes += _other_floor_note(project, floor, plan)
        _add_floor(incoming, project, floor, plan, numbered)
    incoming.records[:0] = filter(
        None, (scratch.find(Building, each) for each in {f.building_id for f in floors.values()})
    )
    spaces = [each for each in incoming.records if isinstance(each, Space)]
    if numbered:
        incoming.notes.append(f"{counted(len(numbered), 'room')} had no number and got one.")
    uses = Counter((each.floor_id, each.code) for each in spaces)
    if twice := sorted({code for (_, code), times in uses.items() if times > 1}):
        incoming.notes.append(f"More than one room is numbered {listed(twice, 8)}.")
    incoming.notes += use_note(spaces)
    return merge(project, incoming, f"Import {name}")
