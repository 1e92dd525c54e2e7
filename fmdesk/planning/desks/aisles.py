"""Where someone who needs an aisle's width can walk to from a door."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from fmdesk.planning.desks.site import Site

_SLACK = 0.005  # Metres on each side, so that an aisle of exactly the right width stays open.
_ARMS_LENGTH = 0.05  # Metres between a walker and what they have come to.
_CORNER_STEPS = 4


@dataclass(frozen=True)
class Walk:
    reached: BaseGeometry  # Where the middle of a walker can get to.
    cut_off: list[BaseGeometry]  # Where it could be, but cannot get to. The largest first.
    keeps_ways: bool  # Whether the doors still lead to each other, and to the desks that they led to.


class Aisles:
    """The ways through a room before it gets new desks, to compare with those that a layout leaves."""

    def __init__(self, site: Site) -> None:
        self._radius = site.aisle / 2 - _SLACK
        self._reach = site.aisle / 2 + _ARMS_LENGTH
        self._open = site.floor.buffer(-self._radius, quad_segs=_CORNER_STEPS)
        parts = [
            (part, doors)
            for part in shapely.get_parts(self._open)
            if (doors := [each for each in site.entrances if part.dwithin(each, self._reach)])
        ]
        self._starts = [doors[0] for _, doors in parts]
        self.reached = shapely.union_all([part for part, _ in parts])
        shapely.prepare(self.reached)
        self._goals = [each for each in (*site.entrances, *site.desk_sides) if self.reached.dwithin(each, self._reach)]
        # Where a walker stands who has just come in.
        self.door_steps = [
            shapely.shortest_line(part, door.centroid).coords[0] for part, doors in parts for door in doors
        ]

    def past(self, desks: NDArray[np.object_]) -> Walk:
        blocked = shapely.union_all(shapely.buffer(desks, self._radius, quad_segs=_CORNER_STEPS))
        parts = shapely.get_parts(self.reached.difference(blocked))
        # One part for each start: a door that touches two parts does not join them at an aisle's width.
        chosen = {
            int(np.argmax(shapely.area(parts) * touching))
            for start in self._starts
            if (touching := shapely.dwithin(parts, start, self._reach)).any()
        }
        reached = shapely.union_all([parts[number] for number in chosen])
        shapely.prepare(reached)
        cut_off = [part for number, part in enumerate(parts) if number not in chosen and not part.is_empty]
        keeps_ways = bool(shapely.dwithin(reached, self._goals, self._reach).all())
        return Walk(reached, sorted(cut_off, key=lambda part: -part.length), keeps_ways)
