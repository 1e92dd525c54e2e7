"""Test fits: a few ways to fill rooms with the workstations of one standard."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from fmdesk.errors import Refused
from fmdesk.model.furniture.items import SURFACE_CATEGORIES, FurnitureType, Standard, StandardPart
from fmdesk.model.naming import label, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.units import area_in_both
from fmdesk.planning.desks.clearances import Clearances
from fmdesk.planning.desks.rows import Cell, Rows, RowStyle
from fmdesk.planning.desks.site import Site, Survey
from fmdesk.planning.furniture.standards import part_outline
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.progress import Progress, no_progress

_USUAL_DESK_DEPTH = 0.8  # Metres, for a standard that shows no desk.
_LARGEST_ROOM = 20_000  # Square metres. Anything larger was imported at the wrong scale.
_SECOND_WALL_SHARE = 0.3  # Of the main walls' length, for slanted ones to be followed too.
# Each layout's name, whether its rows stand back to back, and their angle to the room's length.
_LAYOUTS = (
    ("Benches, lengthwise", True, 0),
    ("Benches, crosswise", True, 90),
    ("Single desks, lengthwise", False, 0),
    ("Single desks, crosswise", False, 90),
)
_MIXED = "The fullest for each room"
_DOORLESS = "No door is drawn in {}, so the side most likely to have one is kept free."
_CAPPED = "The floor area for each desk allows no more in {}."
_CRAMPED = "No further desk fits in {} with its clearances and an aisle to a door."


@dataclass(frozen=True)
class Brief:
    standard: Standard
    clearances: Clearances
    target: int | None = None  # New workstations in all the rooms together. None: as many as fit.


@dataclass
class RoomFit:
    cells: list[list[Cell]] = field(default_factory=list)  # For each of the layouts. Empty if the room is full.
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    name: str
    cells: dict[str, list[Cell]]  # By room.

    @property
    def count(self) -> int:
        return sum(map(len, self.cells.values()))


@dataclass(frozen=True)
class Fits:
    layouts: list[Layout]  # The fullest first.
    notes: list[str]


def _chair_room(project: Project, brief: Brief) -> float:
    """What the chair needs beyond the standard's own outline, which is open at y = 0."""
    parts = project.where(StandardPart, "standard_id", brief.standard.id)
    surfaces = [
        geometry.bounds(geometry.points(outline))
        for part in parts
        if project.get(FurnitureType, part.type_id).category in SURFACE_CATEGORIES
        and (outline := part_outline(project, part))
    ]
    # A return at the side reaches further forward than the desk that the chair stands at.
    edge = max((bottom for _, bottom, _, _ in surfaces), default=brief.standard.depth - _USUAL_DESK_DEPTH)
    return max(0.0, round(brief.clearances.chair - edge, 4))


def _directions(outline: Outline) -> list[float]:
    """Along the room's length, parallel to its main walls, and then to any long slanted ones."""
    lengths: Counter[int] = Counter()
    exact: dict[int, float] = {}
    sides = (side for polygon in outline for side in geometry.edges(polygon[0]))
    for a, b in sorted(sides, key=lambda side: math.dist(*side)):
        degrees = math.degrees(math.atan2(b[1] - a[1], b[0] - a[0])) % 90
        lengths[round(degrees) % 90] += round(math.dist(a, b) * 1000)
        exact[round(degrees) % 90] = degrees
    commonest, found = lengths.most_common(2), []
    for key, length in commonest:
        if length >= commonest[0][1] * _SECOND_WALL_SHARE:
            left, bottom, right, top = geometry.bounds(
                geometry.placed(tuple(geometry.points(outline)), 0, 0, -exact[key])
            )
            found.append(exact[key] + 90 if top - bottom > right - left else exact[key])
    return found


def _fullest(
    site: Site, style: RowStyle, directions: Sequence[float], enough: float, check: Callable[[], None]
) -> list[Cell]:
    best: list[Cell] = []
    for degrees in (each + half_turn for each in directions for half_turn in (0, 180)):
        if len(best) < enough and not site.plot.is_empty:
            best = Rows(site, style, degrees).fullest(len(best), enough, check) or best
    return best[: int(min(enough, len(best)))]


def _thinned(project: Project, layout: Layout, target: int | None) -> Layout:
    """Each next desk goes to the room that has the most floor to give it."""
    if target is None or layout.count <= target:
        return layout
    places = (
        ((_placed_in(project, room_id) + number) / (project.get(Space, room_id).area or 1), room_id)
        for room_id, cells in layout.cells.items()
        for number in range(1, len(cells) + 1)
    )
    shares = Counter(room_id for _, room_id in heapq.nsmallest(target, places))
    return Layout(layout.name, {room_id: cells[: shares[room_id]] for room_id, cells in layout.cells.items()})


def _placed_in(project: Project, room_id: str) -> int:
    return sum(bool(desk.outline) for desk in desks_in(project, room_id))


def _styles(project: Project, brief: Brief) -> list[RowStyle]:
    """One for each of the layouts."""
    size, clearances = (brief.standard.width, brief.standard.depth, _chair_room(project, brief)), brief.clearances
    return [
        RowStyle(*size, 0.0 if benches else clearances.between, clearances.longest_row, benches)
        for _, benches, _ in _LAYOUTS
    ]


def _offered(project: Project, layouts: list[Layout], target: int | None) -> list[Layout]:
    fullest = {room_id: max((each.cells[room_id] for each in layouts), key=len) for room_id in layouts[0].cells}
    if (mixed := Layout(_MIXED, fullest)).count > (most := max(each.count for each in layouts)) and (
        target is None or most < target
    ):
        layouts = [*layouts, mixed]
    offered: list[Layout] = []
    for layout in (_thinned(project, each, target) for each in layouts):
        if layout.count and all(layout.cells != other.cells for other in offered):
            offered.append(layout)
    return sorted(offered, key=lambda each: -each.count)


def fit_rooms(
    project: Project, rooms: Sequence[Space], brief: Brief, progress: Progress = no_progress
) -> dict[str, RoomFit]:
    """Lay out each room in every way. The rooms need outlines. What stands in them stays."""
    clearances, styles = brief.clearances, _styles(project, brief)
    surveys = {floor_id: Survey(project, floor_id) for floor_id in {room.floor_id for room in rooms}}
    fitted = {}
    for number, room in enumerate(rooms):
        name, shape = label(project, room.id), surveys[room.floor_id].own_floor(room)
        if shape.area > _LARGEST_ROOM:
            raise Refused(
                f"{name} has {area_in_both(shape.area)}, and the limit is {area_in_both(_LARGEST_ROOM)}. "
                "Check the plan's scale."
            )
        heads = min(clearances.most_desks(shape.area), shape.area // (styles[0].width * styles[0].reach))
        enough = heads - _placed_in(project, room.id)
        fitted[room.id] = fit = RoomFit()
        if enough > 0:
            site = surveys[room.floor_id].site(room, shape, clearances, clearances.aisle_for(heads))
            for step, (style, (_, _, turn)) in enumerate(zip(styles, _LAYOUTS, strict=True)):
                check = partial(progress, (number + step / len(styles)) / len(rooms), f"Laying out {name}…")
                directions = [each + turn for each in _directions(room.outline)]
                fit.cells.append(_fullest(site, style, directions, enough, check))
            if any(fit.cells) and not site.has_door:
                fit.remarks.append(_DOORLESS)
        most = max(map(len, fit.cells), default=0)
        if most >= enough and heads == clearances.most_desks(shape.area):
            fit.remarks.append(_CAPPED)
        elif not most:
            fit.remarks.append(_CRAMPED)
    return fitted


def offer(project: Project, fitted: Mapping[str, RoomFit], target: int | None) -> Fits:
    """Return the layouts for these rooms together. There are none if no desk fits."""
    layouts = [
        Layout(name, {room_id: fit.cells[place] for room_id, fit in fitted.items() if fit.cells})
        for place, (name, _, _) in enumerate(_LAYOUTS)
    ]
    notes = [
        remark.format(listed(names))
        for remark in (_DOORLESS, _CAPPED, _CRAMPED)
        if (names := [label(project, room_id) for room_id, fit in fitted.items() if remark in fit.remarks])
    ]
    offered = _offered(project, layouts, target)
    if offered and target and offered[0].count < target:
        notes.insert(0, f"Only {offered[0].count:,} of the {target:,} fit.")
    return Fits(offered, notes)
