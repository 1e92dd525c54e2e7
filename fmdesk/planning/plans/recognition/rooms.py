"""From a sheet in metres to its rooms, doors, columns, stairs and lifts."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.plans.recognition import floor_space
from fmdesk.planning.plans.recognition.area_fitting import fit_printed_areas
from fmdesk.planning.plans.recognition.corrections import clean_part
from fmdesk.planning.plans.recognition.dimensions import find_dimensions
from fmdesk.planning.plans.recognition.found import Recognised, Room
from fmdesk.planning.plans.recognition.grids import without_grid
from fmdesk.planning.plans.recognition.grouping import SMALLEST_UNNUMBERED, Floorspace, Region
from fmdesk.planning.plans.recognition.ink import Cells, Ink, fits
from fmdesk.planning.plans.recognition.leaders import follow_leaders
from fmdesk.planning.plans.recognition.lesser_tags import lesser_tags
from fmdesk.planning.plans.recognition.outdoors import is_named_as_outdoors, out_of_reach
from fmdesk.planning.plans.recognition.outlines import Outliner
from fmdesk.planning.plans.recognition.passages import find_passages
from fmdesk.planning.plans.recognition.patterns import without_patterns
from fmdesk.planning.plans.recognition.rough_swings import find_rough_swings
from fmdesk.planning.plans.recognition.sanitary import find_bowls
from fmdesk.planning.plans.recognition.scale import scale_bars
from fmdesk.planning.plans.recognition.sheet import Sheet, Word, as_points, segments_of
from fmdesk.planning.plans.recognition.structure import find_crosses, find_structure
from fmdesk.planning.plans.recognition.swings import Swing, find_swings
from fmdesk.planning.plans.recognition.tags import Tag, find_tags, is_wordy, mark_unusual
from fmdesk.planning.plans.recognition.uses import mark_uses
from fmdesk.planning.plans.shapes import polygons_of
from fmdesk.progress import Progress, no_progress

_DOOR_WIDTHS = (0.5, 1.5)  # Metres, as are the next.
_TAG_REACH, _NARROWEST_ROOM, _SAME_BUILDING, _AROUND = 0.7, 0.9, 0.6, 40.0
_LEAST_CLEARANCE = 0.1
_SMALLEST_ROOM = 0.3  # m².


def _window(sheet: Sheet) -> Bounds:
    """Return the paper, or the part of a CAD drawing that is not stray objects."""
    if sheet.paper:
        return sheet.paper
    corners = np.concatenate(sheet.edges)
    low, high = np.percentile(corners, [2, 98], axis=0)
    low, high = np.maximum(low - _AROUND, corners.min(axis=0)), np.minimum(high + _AROUND, corners.max(axis=0))
    return low[0], low[1], high[0], high[1]


def _cells_of(tags: list[Tag], floor: list[shapely.Polygon]) -> dict[Tag, int]:
    """Return each tag's cell. One that stands on a wall goes to the nearest cell, if possible one with no other tag."""
    tree, places = shapely.STRtree(floor), as_points([tag.at for tag in tags])
    found = {tags[tag]: cell for tag, cell in tree.query(places, "intersects").T.tolist()}
    for tag, place in zip(tags, places, strict=True):
        if tag in found:
            continue
        # The inside of a wall is a cell too, and may be wide somewhere else.
        around = place.buffer(2 * _TAG_REACH)
        near = tree.query(place, "dwithin", _TAG_REACH).tolist()
        if near := [each for each in near if floor[each].intersection(around).buffer(-_LEAST_CLEARANCE).area]:
            taken = {0, *found.values()}
            found[tag] = min(near, key=lambda each: (each in taken, floor[each].distance(place)))
    return found


def _tags_by_cell(tags: list[Tag], floor: list[shapely.Polygon], reach: float) -> dict[int, list[Tag]]:
    cell_of = _cells_of(tags, floor)
    mark_unusual(list(cell_of))
    by_cell: dict[int, list[Tag]] = defaultdict(list)
    for tag, cell in cell_of.items():
        if tag.is_usual:
            by_cell[cell].append(tag)
    lesser = lesser_tags(by_cell, floor, reach)
    return {cell: [tag for tag in found if tag not in lesser] for cell, found in by_cell.items()}


def _is_roomy(space: Floorspace, region: Region) -> bool:
    return space.area(region) > SMALLEST_UNNUMBERED / 2 and space.width(region) > _NARROWEST_ROOM


def _unnumbered(space: Floorspace, rooms: set[Region], words: list[Word]) -> None:
    """Add to `rooms` the regions with no number that can be entered and are large enough, largest first.

    On a plan with no numbers at all, a name marks a room too.
    """
    names = shapely.MultiPoint([] if rooms else [each.at for each in words if is_wordy(each.text)])
    for region in sorted(space.regions(), key=space.area, reverse=True):
        is_free = not region.is_claimed and space.region_of[min(region.pieces)] is region
        if not is_free or space.area(region) < SMALLEST_UNNUMBERED or not _is_roomy(space, region):
            continue
        is_named = any(space.pieces[each].intersects(names) for each in region.pieces)
        if region.has_doorway or is_named or space.behind_doors(region):
            space.join_across_lines(rooms | {region}, only=region)
            in_the_open = sum(length for each, length in space.neighbours(region).items() if each.is_outside)
            if in_the_open < space.area(region) ** 0.5:  # Or else it is a porch or a terrace.
                rooms.add(region)


def _room(region: Region, shape: shapely.Polygon) -> Room:
    room = Room(shape, leaks=region.leaks, is_shared=region.is_shared)
    if not region.tags:
        return room
    tag = max(region.tags, key=lambda each: (each.area is not None, each.word.height))
    others = tuple(sorted({each.number for each in region.tags} - {tag.number}))
    return replace(room, number=tag.number, name=tag.name, printed_area=tag.area, other_numbers=others)


def _side_by_side(rooms: list[Room]) -> list[Room]:
    """Cut each room out of any larger one that it overlaps."""
    rooms = sorted(rooms, key=lambda each: each.shape.area)
    tree = shapely.STRtree([each.shape for each in rooms])
    for number, room in enumerate(rooms):
        for inner in (rooms[each] for each in sorted(tree.query(room.shape, "intersects")) if each < number):
            if inner.shape.intersection(room.shape).area > _SMALLEST_ROOM / 10:
                room.shape = clean_part(room.shape.difference(inner.shape))
    return [each for each in rooms if each.shape.area > _SMALLEST_ROOM]


def _of_buildings(rooms: list[Room], swings: list[Swing]) -> list[Room]:
    """Drop the boxes of title blocks and legends, which stand apart from the plan and have no doors."""
    blocks = polygons_of(shapely.union_all([each.shape.buffer(_SAME_BUILDING, quad_segs=2) for each in rooms]))
    hinges = shapely.MultiPoint([each.hinge for each in swings])
    groups = [[room for room in rooms if block.intersects(room.shape)] for block in blocks]
    numbered = [sum(bool(room.number) for room in group) for group in groups]
    return [
        room
        for block, group, count in zip(blocks, groups, numbered, strict=True)
        if (block.intersects(hinges) and (count or len(group) > 2))
        or (max(numbered) > 1 and count > max(numbered) / 3)
        or any(each.printed_area for each in group)
        for room in group
    ]


def _add_words(rooms: list[Room], sheet: Sheet) -> None:
    names = [word for word in sheet.words if is_wordy(word.text)]
    tree = shapely.STRtree([shapely.Point(each.at) for each in names])
    for room in rooms:
        inside = [names[each] for each in tree.query(room.shape, "contains")]
        inside.sort(key=lambda each: (-round(each.height, 2), room.shape.centroid.distance(shapely.Point(each.at))))
        room.words = tuple(each.text for each in inside if not room.number or room.number not in each.text)


def _floorspace(sheet: Sheet, cells: Cells, tags: list[Tag], swings: list[Swing], progress: Progress) -> Floorspace:
    floor = floor_space.floor_cells(cells, tags)
    outside = floor_space.outside_cells(floor, sheet, cells)
    tags_in = _tags_by_cell(tags, floor, floor_space.line_reach(cells))
    numbers = as_points([tag.at for found in tags_in.values() for tag in found])
    built = shapely.STRtree([*numbers, *(shapely.Point(each.hinge) for each in swings)])
    cleared = [floor_space.without_furniture(each, built, cells.skin) for each in floor]
    middles = shapely.point_on_surface(floor)
    in_furniture = {one for one, other in shapely.STRtree(cleared).query(middles, "within").T.tolist() if one != other}
    space = Floorspace(swings, cells.skin, floor_space.line_reach(cells))
    for number, shape in enumerate(cleared):
        progress(0.4 + 0.4 * number / len(floor), "Finding the rooms")
        if number not in in_furniture or tags_in.get(number):
            space.add_cell(shape, tags_in.get(number, []), is_outside=number in outside)
    return space


def _room_regions(space: Floorspace, words: list[Word]) -> set[Region]:
    space.join_across_openings()
    space.find_contacts()
    space.join_alcoves()
    regions = {each for each in space.regions() if each.tags and not each.is_outside}
    space.join_across_lines(regions)
    fit_printed_areas(space)
    _unnumbered(space, regions, words)
    return regions


def _outlined(space: Floorspace, regions: set[Region], outliner: Outliner) -> list[Room]:
    thresholds = space.thresholds()
    inside = shapely.STRtree([space.pieces[min(each.pieces)].representative_point() for each in regions if each.pieces])
    return [
        _room(region, clean_part(shape))
        for region in space.regions()
        if region in regions
        and (shape := outliner.outline([space.pieces[each] for each in sorted(region.pieces - thresholds)], inside))
    ]


def _doors_of(rooms: list[Room], swings: list[Swing]) -> list[Swing]:
    """Return the swings that lead out of a room. The others belong to cubicles and cupboards, or are no doors."""
    tree = shapely.STRtree([each.shape for each in rooms])
    sides = [tree.query(as_points(each.sides()), "intersects")[1].tolist() for each in swings]
    return [swing for swing, found in zip(swings, sides, strict=True) if found and len(set(found)) == len(found)]


def recognise(sheet: Sheet, progress: Progress = no_progress) -> Recognised:
    """Find the rooms: enclose cells with the ink, cut them at openings, gather the pieces, and outline each room."""
    if not sheet.edges or not fits(window := _window(sheet)):
        return Recognised()
    progress(0.0, "Finding the doors")
    measured = find_dimensions(sheet)
    figures = measured.figures.union(*(words for _, words in scale_bars(sheet)))
    tags = find_tags([each for each in sheet.words if each not in figures])
    sheet = without_patterns(follow_leaders(without_grid(measured.taken_out_of(sheet)), tags))
    ink, swings = Ink(sheet, window), find_swings(sheet, _DOOR_WIDTHS)
    swings += find_rough_swings(ink, segments_of(sheet.edges if sheet.pen else sheet.lines), swings)
    progress(0.2, "Following the walls")
    ink.shut(swings)
    cells = ink.cells()
    space = _floorspace(sheet, cells, tags, swings, progress)
    regions, outliner = _room_regions(space, sheet.words), Outliner(sheet, cells, ink)
    progress(0.8, "Drawing the outlines")
    outlined = _outlined(space, regions, outliner)
    rooms = _side_by_side(_of_buildings(outlined, swings))
    left = {each for each in space.regions() if not each.is_claimed and each not in regions and _is_roomy(space, each)}
    spare = [*_outlined(space, left, outliner), *(each for each in outlined if each not in rooms and each.shape.area)]
    _add_words([*rooms, *spare], sheet)
    doors = _doors_of(rooms, swings)
    passages = find_passages(ink, rooms, doors)
    if outdoors := [*filter(is_named_as_outdoors, rooms), *out_of_reach(rooms, swings, passages)]:
        spare += dict.fromkeys(outdoors)
        rooms = [each for each in rooms if each not in outdoors]
        doors = _doors_of(rooms, swings)
        passages = find_passages(ink, rooms, doors)
    parts = [*find_structure(cells, sheet.words, rooms), *passages]
    mark_uses(found := Recognised(rooms, doors, spare, parts), swings, find_bowls(cells), find_crosses(sheet))
    return found
