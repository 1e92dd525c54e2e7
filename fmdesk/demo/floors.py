"""One floor of the sample: rooms on both sides of a corridor, with their walls, doors, windows and desks."""

from dataclasses import dataclass, replace

from fmdesk.demo.catalogue import Catalogue
from fmdesk.demo.world import World
from fmdesk.edits.furniture.starter_catalogue import starter_id
from fmdesk.edits.plans.fixtures import door, shaft
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Floor, Space, SpaceKind, SpaceType, SpaceUse

_WALL, _DEPTH, _CORRIDOR = 0.16, 7.2, 2.0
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
    space: Space
    x: float
    y: float
    facing: float

    def spot(self, across: float, ahead: float) -> tuple[float, float, float]:
        ((x, y),) = geometry.placed(((across, ahead),), self.x, self.y, self.facing)
        return x, y, self.facing


class FloorBuilder:
    def __init__(
        self, world: World, catalogue: Catalogue, types: dict[SpaceUse, SpaceType], floor: Floor, prefix: str
    ) -> None:
        self._world, self._catalogue, self._types, self._floor, self._prefix = world, catalogue, types, floor, prefix
        self._numbers = iter(range(1, 100))
        self.desks: list[Desk] = []
        self._room("Corridor", SpaceUse.CORRIDOR, _WALL / 2, -_CORRIDOR / 2, _LENGTH - _WALL, _CORRIDOR, f"{prefix}.00")
        for side, rooms in ((1, _NORTH), (-1, _SOUTH)):
            left = 0.0
            for name, use, width in rooms:
                self._bay(name, use, left, width, side)
                left += width
        reach = _CORRIDOR / 2 + _DEPTH + 2 * _WALL
        for x in (-_WALL * 1.5, _LENGTH - _WALL / 2):
            self._part(FixtureKind.WALL, x, -reach - _WALL, 2 * _WALL, 2 * (reach + _WALL))

    def _room(self, name: str, use: SpaceUse, x: float, y: float, width: float, depth: float, code: str) -> Space:
        outline = geometry.placed_outline(geometry.rectangle(x, y, width, depth), 0, 0, 0)
        return self._world.add(
            Space, code=code, name=name, use=use, floor_id=self._floor.id, type_id=self._types[use].id, outline=outline
        )

    def _part(self, kind: FixtureKind, x: float, y: float, width: float, depth: float) -> None:
        outline = geometry.placed_outline(geometry.rectangle(x, y, width, depth), 0, 0, 0)
        self._world.add(Fixture, kind=kind, floor_id=self._floor.id, outline=outline)

    def _keep(self, fixture: Fixture) -> None:
        self._world.records.append(replace(fixture, id=self._world.new_id()))

    def _bay(self, name: str, use: SpaceUse, left: float, width: float, side: int) -> None:
        near, far = side * (_CORRIDOR / 2 + _WALL), side * (_CORRIDOR / 2 + _WALL + _DEPTH)
        code = f"{self._prefix}.{next(self._numbers):02}"
        room = self._room(name, use, left + _WALL / 2, min(near, far), width - _WALL, _DEPTH, code)
        self._part(FixtureKind.WALL, left - _WALL / 2, min(near, far), _WALL, _DEPTH)
        hinge = left + (4.3 if use is SpaceUse.OPEN_PLAN else 0.3)
        for start, end in ((left - _WALL / 2, hinge), (hinge + 0.9, left + width)):
            self._part(FixtureKind.WALL, start, near - _WALL * (side > 0), end - start, _WALL)
        self._keep(door(self._floor.id, (hinge, near), (hinge + 0.9, near), to_left=side > 0, depth=_WALL))
        panes = max(1, round(width / 3.2))
        for step in range(panes):
            x, pane, y = left + step * width / panes, width / panes, far - 2 * _WALL * (side < 0)
            self._part(FixtureKind.WALL, x, y, 0.5, 2 * _WALL)
            self._part(FixtureKind.WINDOW, x + 0.5, y, pane - 1, 2 * _WALL)
            self._part(FixtureKind.WALL, x + pane - 0.5, y, 0.5, 2 * _WALL)
        self._furnish(room, left, width, far, side)

    def _furnish(self, room: Space, left: float, width: float, far: float, side: int) -> None:
        put, middle = self._catalogue.put, left + width / 2
        match room.use:
            case SpaceUse.OPEN_PLAN:
                for bench in range(3):
                    for facing, offset in ((-90, -0.9), (90, 0.9)):
                        for row in range(3):
                            self._desk(
                                room, left + 2.45 + bench * 4.55 + offset, far - side * (1.0 + row * 1.7), facing
                            )
            case SpaceUse.OFFICE:
                for row in range(2):
                    self._desk(room, left + width - 1.1, far - side * (1.1 + row * 2.2), -90)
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
                self._keep(
                    shaft(
                        self._floor.id,
                        FixtureKind.STAIR,
                        (left + 0.3, far - side * 0.2),
                        (left + 2.8, far - side * 4.6),
                    )
                )
                if width > 4:
                    self._keep(
                        shaft(
                            self._floor.id,
                            FixtureKind.LIFT,
                            (left + 3.1, far - side * 0.2),
                            (left + 4.9, far - side * 2.2),
                        )
                    )

    def _desk(self, room: Space, x: float, y: float, facing: float) -> None:
        number = sum(desk.space.parent_id == room.id for desk in self.desks) + 1
        code = f"{room.code}-{number}"
        space = self._world.add(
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
