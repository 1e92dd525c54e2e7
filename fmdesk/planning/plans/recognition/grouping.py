"""Gathering the pieces of floor into rooms: across openings first, then across single lines."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.floor_space import width_of
from fmdesk.planning.plans.recognition.openings import Opening, cut_up, halved
from fmdesk.planning.plans.recognition.sheet import as_points
from fmdesk.planning.plans.recognition.swings import Swing
from fmdesk.planning.plans.recognition.tags import Tag

SMALLEST_UNNUMBERED, _LARGEST_CUBICLE = 2.0, 3.0  # m².
_WIDEST_ENTRANCE, _SHORTEST_CONTACT, _NARROWEST_FLOOR = 3.6, 0.3, 0.9  # Metres.
_WALL_LAYER, _THICKEST_LAYER = 0.45, 0.72  # Metres.
_MOSTLY, _JUTTING = 0.7, 0.52  # Shares of an outline.
_SAME_PLACE = 0.4  # Metres. Two numbers as close as this are for one room.


@dataclass(eq=False)
class Region:
    pieces: set[int]
    tags: list[Tag] = field(default_factory=list)
    is_outside: bool = False
    leaks: bool = False  # It has an opening to the outside, with no door.
    has_doorway: bool = False
    is_shared: bool = False  # No wall parts it from another number.

    @property
    def printed_area(self) -> float | None:
        return next((tag.area for tag in self.tags if tag.area), None)

    @property
    def is_claimed(self) -> bool:
        return self.is_outside or bool(self.tags)


class Floorspace:
    """The pieces of floor, and the region that each belongs to."""

    def __init__(self, swings: list[Swing], skin: float, reach: float) -> None:
        self.pieces: list[shapely.Polygon] = []
        self.region_of: list[Region] = []
        self.openings: list[Opening] = []
        self.seats: dict[Tag, int] = {}  # The piece that each tag stands in.
        self.contacts: dict[int, dict[int, float]] = defaultdict(dict)  # The length of line between two pieces.
        self.doors: list[set[int]] = []  # The pieces on the two sides of each.
        self._swings, self.skin, self._reach = swings, skin, reach
        self._open_air = shapely.STRtree([])
        self._cell_of: list[int] = []
        self._leaves = shapely.MultiPoint([each.tip for each in swings]).buffer(3 * skin, quad_segs=2)
        shapely.prepare(self._leaves)

    def regions(self) -> list[Region]:
        return list(dict.fromkeys(self.region_of))

    def thresholds(self) -> set[int]:
        """Return the pieces that lie in the thickness of a wall, in a doorway between two regions."""
        return {
            piece
            for each in self.openings
            if each.is_doorway and self.region_of[each.one] is not self.region_of[each.other]
            for piece in (each.one, each.other)
            if self.pieces[piece].area < _WALL_LAYER * each.width and piece not in self.seats.values()
        }

    def area(self, region: Region) -> float:
        return sum(self.pieces[each].area for each in region.pieces)

    def add_cell(self, shape: shapely.Polygon, tags: list[Tag], *, is_outside: bool) -> None:
        can_part = len(tags) > 1 or shape.area > 2 * SMALLEST_UNNUMBERED
        pieces, openings = (
            cut_up(shape, self._leaves, _WIDEST_ENTRANCE if is_outside else math.inf) if can_part else ([shape], [])
        )
        first, edge = len(self.pieces), shape.exterior
        self.openings += [replace(each, one=each.one + first, other=each.other + first) for each in openings]
        for piece in pieces:
            self._add_piece(piece, first, is_outside=is_outside and piece.dwithin(edge, self.skin / 2))
        for tag in tags:
            self._seat(tag, first)

    def _add_piece(self, piece: shapely.Polygon, cell: int, *, is_outside: bool = False) -> None:
        self.region_of.append(Region({len(self.pieces)}, is_outside=is_outside))
        self.pieces.append(piece)
        self._cell_of.append(cell)

    def _nearest(self, tag: Tag, first: int) -> int:
        return first + int(shapely.distance(self.pieces[first:], shapely.Point(tag.at)).argmin())

    def _seat(self, tag: Tag, first: int) -> None:
        number = self._nearest(tag, first)
        if self.region_of[number].is_outside:
            return
        rival = next((each for each in self.region_of[number].tags if each.number != tag.number), None)
        if rival and np.hypot(*np.subtract(tag.at, rival.at)) > _SAME_PLACE:
            self._halve(number, tag, rival)
            number = self._nearest(tag, first)
        self.region_of[number].tags.append(tag)
        self.seats[tag] = number

    def _halve(self, number: int, tag: Tag, rival: Tag) -> None:
        halves = halved(self.pieces[number], np.array(tag.at), np.array(rival.at))
        halves.sort(key=shapely.Point(rival.at).distance)
        numbers = [number, *range(len(self.pieces), len(self.pieces) + len(halves) - 1)]
        self.pieces[number] = halves[0]
        for half in halves[1:]:
            self._add_piece(half, self._cell_of[number])
        earlier = [each for each in self.openings if number in (each.one, each.other)]
        self.openings = [each for each in self.openings if number not in (each.one, each.other)]
        for opening in earlier:
            other = opening.one + opening.other - number
            beside = max(numbers, key=lambda each: self._shared(each, other))
            self.openings.append(replace(opening, one=beside, other=other))
        for one, other in ((one, other) for one in numbers for other in numbers if one < other):
            if (width := self._shared(one, other)) > _SHORTEST_CONTACT:
                self.openings.append(Opening(one, other, width, width, is_doorway=False))

    def _shared(self, one: int, other: int) -> float:
        return self.pieces[one].boundary.intersection(self.pieces[other].buffer(self.skin / 10)).length

    def join(self, kept: Region, gone: Region) -> None:
        kept.pieces |= gone.pieces
        kept.tags += gone.tags
        kept.is_outside |= gone.is_outside
        kept.has_doorway |= gone.has_doorway
        for piece in gone.pieces:
            self.region_of[piece] = kept

    def join_across_openings(self) -> None:
        """Join pieces across the widest openings first, so that two numbers part at the narrowest. Doorways go last."""
        for opening in sorted(self.openings, key=lambda each: (each.is_doorway, -each.cost)):
            one, other = self.region_of[opening.one], self.region_of[opening.other]
            if one is other:
                continue
            if self._stay_apart(one, other, opening):
                for region, beyond in ((one, other), (other, one)):
                    region.has_doorway |= opening.width > 2 * _SHORTEST_CONTACT
                    region.leaks |= beyond.is_outside and opening.width > _WIDEST_ENTRANCE / 2
                    region.is_shared |= bool(beyond.tags) and not opening.is_doorway
            else:
                self.join(*sorted((one, other), key=lambda each: -len(each.pieces)))

    def _stay_apart(self, one: Region, other: Region, opening: Opening) -> bool:
        if one.is_claimed and other.is_claimed:
            numbers = [set() if each.is_outside else {tag.number for tag in each.tags} for each in (one, other)]
            return numbers[0] != numbers[1]
        return opening.is_doorway and all(
            each.is_claimed or self.area(each) > SMALLEST_UNNUMBERED for each in (one, other)
        )

    def find_contacts(self) -> None:
        """Note which pieces have only a line between them, and which a door."""
        tree = shapely.STRtree(self.pieces)
        self._open_air = shapely.STRtree(
            [piece for piece, region in zip(self.pieces, self.region_of, strict=True) if region.is_outside]
        )
        shut = [shapely.LineString([each.hinge, each.latch]).buffer(self._reach, quad_segs=1) for each in self._swings]
        doors = shapely.STRtree(shut)
        grown = shapely.buffer(self.pieces, self._reach, join_style="mitre", mitre_limit=1.5)
        for one, other in tree.query(grown, "intersects").T.tolist():
            if self._cell_of[one] != self._cell_of[other] and self.pieces[one].area <= self.pieces[other].area:
                line = self.pieces[one].boundary.intersection(grown[other])
                for door in doors.query(line).tolist():
                    line = line.difference(shut[door])
                if line.length > _SHORTEST_CONTACT:
                    self.contacts[one][other] = self.contacts[other][one] = line.length
        self.doors = [
            set(tree.query(as_points(each.sides()), "dwithin", self.skin)[1].tolist()) for each in self._swings
        ]

    def neighbours(self, region: Region) -> Counter[Region]:
        """Return the length of single line that a region shares with each other one."""
        lengths: dict[Region, float] = defaultdict(float)
        for piece in region.pieces:
            for other, length in self.contacts[piece].items():
                if self.region_of[other] is not region:
                    lengths[self.region_of[other]] += length
        return Counter(lengths)

    def behind_doors(self, region: Region) -> set[Region]:
        return {self.region_of[each] for sides in self.doors if sides & region.pieces for each in sides} - {region}

    def width(self, region: Region) -> float:
        whole = shapely.union_all([self.pieces[each] for each in region.pieces])
        return max(width_of(part, self.skin) for part in shapely.get_parts(whole))

    def is_outer_wall(self, region: Region) -> bool:
        """Whether a region is narrow, and so close to the open air that it is a layer of a thick wall."""
        near = self._open_air.query([self.pieces[each] for each in region.pieces], "dwithin", _WALL_LAYER)
        return bool(near.size) and self.width(region) < _THICKEST_LAYER

    def _taker(self, region: Region, rooms: set[Region]) -> Region | None:
        beside = self.neighbours(region)
        takers = [each for each, _ in beside.most_common() if each in rooms]
        if not takers:
            doors = [each for each in self.behind_doors(region) if each in rooms]
            is_cubicle = beside and self.area(region) < _LARGEST_CUBICLE and not any(each.is_outside for each in beside)
            return doors[0] if is_cubicle and len(doors) == 1 else None
        door_count = sum(bool(sides & region.pieces) for sides in self.doors)
        if self.area(region) > _LARGEST_CUBICLE * door_count and self.behind_doors(region) & beside.keys():
            return None  # A line with a door in it is a partition, unless it fronts a row of cubicles.
        rivals = sum(length for each, length in beside.items() if each in rooms or each.is_outside)
        outside = sum(length for each, length in beside.items() if each.is_outside)
        juts_in = beside[takers[0]] > _JUTTING * sum(self.pieces[each].length for each in region.pieces)
        if beside[takers[0]] > _MOSTLY * rivals and (juts_in or not self.is_outer_wall(region)):
            return takers[0]
        # What lies between two rooms and is narrow is their wall.
        return takers[0] if outside < beside[takers[0]] / 2 and self.width(region) > _NARROWEST_FLOOR else None

    def join_alcoves(self) -> None:
        """Join floor with no number to the one numbered room that it is open to.

        Floor that serves other rooms is a corridor, and joins only another corridor.
        """
        open_to: dict[Region, set[Region]] = defaultdict(set)
        for opening in self.openings:
            one, other = self.region_of[opening.one], self.region_of[opening.other]
            if one is not other and opening.width > 2 * _SHORTEST_CONTACT:
                open_to[one].add(other)
                open_to[other].add(one)
        for region, others in open_to.items():
            room = next(iter(others))
            is_alcove = not region.is_claimed and len(others) == 1 and room.tags and not room.is_outside
            if is_alcove and (len(self.behind_doors(region)) <= 1 or len(self.behind_doors(room)) > 1):
                self.join(room, region)

    def join_across_lines(self, rooms: set[Region], only: Region | None = None) -> None:
        """Give rooms back the pieces that furniture, stairs and dimensions cut off with a single line."""
        while True:
            near = {
                each: None
                for room in ([only] if only else self.regions())
                if room in rooms
                for each in (
                    *self.neighbours(room),
                    *sorted(self.behind_doors(room), key=lambda each: min(each.pieces)),
                )
            }
            free = [each for each in near if each not in rooms and not each.is_outside]
            taken = [(taker, each) for each in free if (taker := self._taker(each, rooms))]
            if not taken:
                return
            for taker, region in taken:
                self.join(taker, region)
