"""One floor of the sample: rooms on both sides of a corridor, with their walls, doors, windows and desks."""

from dataclasses import dataclass, replace

from fmdesk.demo.builder import SampleBuilder
from fmdesk.demo.catalogue import Catalogue
from fmdesk.edits.furniture.starter_catalogue import starter_id
from fmdesk.edits.plans.fixtures import door, shaft
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Floor, Space, SpaceKind, SpaceType, SpaceUse

_WALL_THICKNESS, _ROOM_DEPTH, _CORRIDOR_WIDTH = 0.16, 7.2, 2.0
# Name, use and width, from west to east. Both rows are equally long.
_NORTH = (
    ("Stairs and lift", SpaceUse.CORRIDOR, 5.2),
    ("Open plan", SpaceUse.OPEN_PLAN, 14.0),
    ("Kitchen", SpaceUse.AMENITY, 4.0),
    ("Open plan", SpaceUse.OPEN_PLAN, 14.0),
    ("Stairs", SpaceUse.CORRIDOR, 3.2),
)
_SOUTH = (
    ("Toilets", SpaceUse.TOILET, 3.6),
    ("Office", SpaceUse.OFFICE, 3.8),
    ("Office", SpaceUse.OFFICE, 3.8),
    ("Meeting room", SpaceUse.MEETING, 4.6),
    ("Open plan", SpaceUse.OPEN_PLAN, 14.0),
    ("Office", SpaceUse.OFFICE, 3.8),
    ("Office", SpaceUse.OFFICE, 3.8),
    ("Store", SpaceUse.STORE, 3.0),
)
_LENGTH = sum(width for *_, width in _NORTH)
DESKS_PER_FLOOR = 3 * 18 + 4 * 2


@dataclass(frozen=True)
class Desk:
    """A workstation, with its centre and the direction that it faces in degrees."""

    space: Space
    x: float
    y: float
    facing: float

    def spot(self, across: float, ahead: float) -> tuple[float, float, float]:
        """Return the x, y and rotation on the floor of a point that is given relative to the desk."""
        ((x, y),) = geometry.placed(((across, ahead),), self.x, self.y, self.facing)
        return x, y, self.facing


class FloorBuilder:
    """Adds one furnished floor to the sample when it is constructed, and lists its workstations in `desks`."""

    def __init__(
        self, builder: SampleBuilder, catalogue: Catalogue, types: dict[SpaceUse, SpaceType], floor: Floor, prefix: str
    ) -> None:
        self._builder, self._catalogue, self._types, self._floor, self._prefix = (
            builder,
            catalogue,
            types,
            floor,
            prefix,
        )
        self._numbers = iter(range(1, 100))
        self.desks: list[Desk] = []
        self._add_room(
            "Corridor",
            SpaceUse.CORRIDOR,
            _WALL_THICKNESS / 2,
            -_CORRIDOR_WIDTH / 2,
            _LENGTH - _WALL_THICKNESS,
            _CORRIDOR_WIDTH,
            f"{prefix}.00",
        )
        for side, rooms in ((1, _NORTH), (-1, _SOUTH)):
            left = 0.0
            for name, use, width in rooms:
                self._add_bay(name, use, left, width, side)
                left += width
        reach = _CORRIDOR_WIDTH / 2 + _ROOM_DEPTH + 2 * _WALL_THICKNESS
        for x in (-_WALL_THICKNESS * 1.5, _LENGTH - _WALL_THICKNESS / 2):
            self._add_block(
                FixtureKind.WALL, x, -reach - _WALL_THICKNESS, 2 * _WALL_THICKNESS, 2 * (reach + _WALL_THICKNESS)
            )

    def _add_room(self, name: str, use: SpaceUse, x: float, y: float, width: float, depth: float, code: str) -> Space:
        outline = geometry.placed_outline(geometry.rectangle(x, y, width, depth), 0, 0, 0)
        return self._builder.add(
            Space, code=code, name=name, use=use, floor_id=self._floor.id, type_id=self._types[use].id, outline=outline
        )

    def _add_block(self, kind: FixtureKind, x: float, y: float, width: float, depth: float) -> None:
        outline = geometry.placed_outline(geometry.rectangle(x, y, width, depth), 0, 0, 0)
        self._builder.add(Fixture, kind=kind, floor_id=self._floor.id, outline=outline)

    def _add_fixture(self, fixture: Fixture) -> None:
        self._builder.records.append(replace(fixture, id=self._builder.new_id()))

    def _add_bay(self, name: str, use: SpaceUse, left: float, width: float, side: int) -> None:
        """Add a room with its walls, door, windows and furniture. `side` is 1 for north and -1 for south."""
        near, far = (
            side * (_CORRIDOR_WIDTH / 2 + _WALL_THICKNESS),
            side * (_CORRIDOR_WIDTH / 2 + _WALL_THICKNESS + _ROOM_DEPTH),
        )
        code = f"{self._prefix}.{next(self._numbers):02}"
        room = self._add_room(
            name, use, left + _WALL_THICKNESS / 2, min(near, far), width - _WALL_THICKNESS, _ROOM_DEPTH, code
        )
        self._add_block(FixtureKind.WALL, left - _WALL_THICKNESS / 2, min(near, far), _WALL_THICKNESS, _ROOM_DEPTH)
        hinge = left + (4.3 if use is SpaceUse.OPEN_PLAN else 0.3)
        inner_wall_y = near - _WALL_THICKNESS if side > 0 else near
        outer_wall_y = far if side > 0 else far - 2 * _WALL_THICKNESS
        for start, end in ((left - _WALL_THICKNESS / 2, hinge), (hinge + 0.9, left + width)):
            self._add_block(FixtureKind.WALL, start, inner_wall_y, end - start, _WALL_THICKNESS)
        self._add_fixture(
            door(self._floor.id, (hinge, near), (hinge + 0.9, near), to_left=side > 0, depth=_WALL_THICKNESS)
        )
        panes = max(1, round(width / 3.2))
        for step in range(panes):
            x, pane, y = left + step * width / panes, width / panes, outer_wall_y
            self._add_block(FixtureKind.WALL, x, y, 0.5, 2 * _WALL_THICKNESS)
            self._add_block(FixtureKind.WINDOW, x + 0.5, y, pane - 1, 2 * _WALL_THICKNESS)
            self._add_block(FixtureKind.WALL, x + pane - 0.5, y, 0.5, 2 * _WALL_THICKNESS)
        self._furnish(room, left, width, far, side)

    def _furnish(self, room: Space, left: float, width: float, far: float, side: int) -> None:
        put, middle = self._catalogue.put, left + width / 2
        match room.use:
            case SpaceUse.OPEN_PLAN:
                for bench in range(3):
                    for facing, offset in ((-90, -0.9), (90, 0.9)):
                        for row in range(3):
                            self._add_desk(
                                room, left + 2.45 + bench * 4.55 + offset, far - side * (1.0 + row * 1.7), facing
                            )
            case SpaceUse.OFFICE:
                for row in range(2):
                    self._add_desk(room, left + width - 1.1, far - side * (1.1 + row * 2.2), -90)
                put("Shelf", room, (left + 0.35, far - side * 2.2, 90))
            case SpaceUse.MEETING | SpaceUse.AMENITY:
                y = far - side * 2.6
                put("Meeting table", room, (middle, y, 0))
                for step in (-1, 0, 1):
                    put("Visitor chair", room, (middle - 0.95, y + step * 0.9, -90))
                    put("Visitor chair", room, (middle + 0.95, y + step * 0.9, 90))
                if room.use is SpaceUse.AMENITY:
                    put("Refrigerator", room, (left + width - 0.45, far - side * 6.8, 0))
            case SpaceUse.STORE:
                for step in range(3):
                    put("Shelf", room, (left + width - 0.35, far - side * (0.8 + step * 1.3), 90))
            case SpaceUse.CORRIDOR:
                self._add_fixture(
                    shaft(
                        self._floor.id,
                        FixtureKind.STAIR,
                        (left + 0.3, far - side * 0.2),
                        (left + 2.8, far - side * 4.6),
                    )
                )
                if width > 4:
                    self._add_fixture(
                        shaft(
                            self._floor.id,
                            FixtureKind.LIFT,
                            (left + 3.1, far - side * 0.2),
                            (left + 4.9, far - side * 2.2),
                        )
                    )

    def _add_desk(self, room: Space, x: float, y: float, facing: float) -> None:
        number = sum(desk.space.parent_id == room.id for desk in self.desks) + 1
        code = f"{room.code}-{number}"
        space = self._builder.add(
            Space,
            code=code,
            kind=SpaceKind.WORKSTATION,
            floor_id=room.floor_id,
            parent_id=room.id,
            outline=geometry.placed_outline(geometry.rectangle(-0.82, -0.88, 1.64, 1.76), x, y, facing),
            standard_id=starter_id("Bench desk"),
            accessible=number % 3 == 0,
            data_jack=f"D{code}",
            voice_jack=f"V{code}",
        )
        self.desks.append(desk := Desk(space, x, y, facing))
        self._catalogue.put("Desk", space, desk.spot(0, 0.46))
        self._catalogue.put("Monitor", space, desk.spot(0, 0.72))
