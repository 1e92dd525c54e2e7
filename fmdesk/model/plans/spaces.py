"""Buildings, floors, rooms and workstations."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from fmdesk.model.base import OnDelete, Record, Ref, Root, record
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline, Strokes
from fmdesk.model.properties import PropertySets


class SpaceKind(StrEnum):
    ROOM = "room"
    WORKSTATION = "workstation"
    GROUP = "group"


class SpaceUse(StrEnum):
    NOT_SET = "not-set"
    OFFICE = "office"
    OPEN_PLAN = "open-plan"
    MEETING = "meeting-room"
    LAB = "laboratory"
    AMENITY = "amenity"
    CORRIDOR = "corridor"
    TOILET = "toilet"
    STORE = "store"
    PLANT = "plant-room"
    NEIGHBOURHOOD = "neighbourhood"  # It has the seats of the desks that belong to it.


NO_OCCUPANTS = frozenset({SpaceUse.CORRIDOR, SpaceUse.TOILET, SpaceUse.STORE, SpaceUse.PLANT})


class DeskUse(StrEnum):
    ASSIGNED = "assigned"
    RESERVED = "reserved"
    HOT_DESK = "hot-desk"


class FixtureKind(StrEnum):
    WALL = "wall"
    DOOR = "door"
    WINDOW = "window"
    COLUMN = "column"
    STAIR = "stair"
    LIFT = "lift"
    BACKGROUND = "background"


@record
class Building(Root):
    """A building (IfcBuilding)."""

    time_zone: str = ""  # Such as Europe/Berlin. Only calendar events need it: all other times are on its clock.


@record
class Floor(Root):
    """A floor of a building (IfcBuildingStorey). Its elevation is in metres."""

    building_id: Annotated[str | None, Ref("Building", on_delete=OnDelete.CASCADE)] = None
    elevation: float = 0.0
    yearly_cost: Decimal | None = None  # Rent and running costs, in the project's currency.
    lease_end: date | None = None  # The last day of its lease.


@record
class SpaceType(Root):
    """A catalogue entry whose properties its spaces inherit (IfcSpaceType)."""

    predefined_type: str = "NOTDEFINED"
    element_type: str = ""
    long_name: str = ""
    tag: str = ""
    applicable_occurrence: str = ""
    classification: str = ""
    properties: PropertySets = ()


@record
class Space(Root):
    """A room (IfcSpace), or a workstation or group of them inside one (IfcWorkstation). `name` is the long name."""

    code: str = ""
    kind: SpaceKind = SpaceKind.ROOM
    use: SpaceUse = SpaceUse.NOT_SET
    floor_id: Annotated[str | None, Ref("Floor", on_delete=OnDelete.CASCADE)] = None
    parent_id: Annotated[str | None, Ref("Space", on_delete=OnDelete.CASCADE)] = None
    type_id: Annotated[str | None, Ref("SpaceType")] = None
    outline: Outline = ()
    stated_area: float | None = None
    capacity: int | None = None
    accessible: bool = False
    in_use_from: date | None = None  # Its seats count from this day. None is as far back as the project goes.
    properties: PropertySets = ()
    source: str = ""  # The kind of drawing that gave its outline. Only a revision of that kind can take it away.
    vanished: bool = False  # Missing from the latest revision, and kept because it is in use.

    # Workstations only. No model means the built-in generic one; no area means that it follows from the layout.
    desk_use: DeskUse = DeskUse.ASSIGNED
    data_jack: str = ""
    voice_jack: str = ""
    user_type: str = ""
    model_id: Annotated[str | None, Ref("FurnitureModel")] = None
    standard_id: Annotated[str | None, Ref("Standard")] = None
    module_ids: Annotated[tuple[str, ...], Ref("Item")] = ()
    panel_ids: Annotated[tuple[str, ...], Ref("Item")] = ()
    work_zone_area: float | None = None
    chair_clearance_area: float | None = None
    circulation_area: float | None = None

    # A desk, or a room without desks, gives its seats to its neighbourhood, unless it is fixed.
    neighbourhood_id: Annotated[str | None, Ref("Space")] = None
    fixed: bool = False

    # Neighbourhoods only.
    team_ids: Annotated[tuple[str, ...], Ref("Organisation")] = ()
    target_ratio: float | None = None  # The most people for each seat.

    @property
    def area(self) -> float | None:
        return geometry.area(self.outline) if self.outline else self.stated_area

    @property
    def is_neighbourhood(self) -> bool:
        return self.use is SpaceUse.NEIGHBOURHOOD


@record
class Zone(Root):
    """A named set of spaces (IfcZone)."""

    space_ids: Annotated[tuple[str, ...], Ref("Space")] = ()


@record
class Caption:
    """Text of a background drawing, centred on (x, y)."""

    text: str
    x: float
    y: float
    height: float


@record
class Fixture(Record):
    """A part of the building that is drawn on the plan and never moves, such as an IfcWall or IfcDoor."""

    kind: FixtureKind
    floor_id: Annotated[str | None, Ref("Floor", on_delete=OnDelete.CASCADE)] = None
    outline: Outline = ()
    strokes: Strokes = ()
    captions: tuple[Caption, ...] = ()
    source: str = ""


@record
class Underlay(Record):
    """A picture under a floor's plan. Its top left corner lies at (x, y)."""

    floor_id: Annotated[str, Ref("Floor", on_delete=OnDelete.CASCADE)]
    image: bytes  # PNG.
    width: int  # Pixels.
    height: int
    metres_per_pixel: float
    x: float = 0.0
    y: float = 0.0
