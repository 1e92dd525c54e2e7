"""A floor as layers of plain lines and text, for the drawing formats."""

from dataclasses import dataclass, field
from datetime import datetime

from fmdesk.errors import Refused
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import counted, floor_label, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Bounds, Outline, Point
from fmdesk.model.plans.spaces import Caption, Fixture, FixtureKind, Space, SpaceKind, Underlay
from fmdesk.model.project import Project
from fmdesk.planning.furniture.layout import carried_position, local_shape
from fmdesk.planning.moves.occupancy import Occupancy, occupancy

_ROOM_TEXT, _DESK_TEXT, LINE_SPACING = 0.3, 0.17, 1.3  # Heights in metres.
_LETTER_WIDTH = 0.68  # As a share of the height.


@dataclass
class Layer:
    """One layer of an exported plan. `line` and `fill` are its colours."""

    name: str
    line: str
    fill: str = "none"
    outlines: list[Outline] = field(default_factory=list)
    strokes: list[tuple[Point, ...]] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)


@dataclass
class PlanSheet:
    """A floor ready to be written as DXF or SVG, with notes on what was left out."""

    title: str
    layers: list[Layer]  # From the bottom up.
    bounds: Bounds
    notes: list[str]


def _stacked(lines: list[str], outline: Outline, height: float, at: Point) -> list[Caption]:
    """Centre lines of text on a point, making them smaller if the outline is too narrow or too low for them."""
    _, bottom, _, top = geometry.bounds(geometry.points(outline))
    left, right = geometry.span_at(outline, at[1]) or (at[0] - 1, at[0] + 1)
    longest = max(1, *map(len, lines))
    height = min(
        height, 0.9 * (right - left) / (longest * _LETTER_WIDTH), 0.9 * (top - bottom) / len(lines) / LINE_SPACING
    )
    first = at[1] + (len(lines) - 1) * height * LINE_SPACING / 2
    return [
        Caption(text=" ".join(text.split()), x=at[0], y=first - number * height * LINE_SPACING, height=height)
        for number, text in enumerate(lines)
    ]


def _label_spot(room: Space, taken: list[Bounds]) -> Point:
    """Return the point nearest to the room's middle that is clear of desks, furniture and stairs."""
    _, bottom, _, top = geometry.bounds(geometry.points(room.outline))
    for step in sorted(range(2, 19), key=lambda each: abs(each - 10)):
        y = bottom + (top - bottom) * step / 20
        if span := geometry.span_at(room.outline, y):
            x, reach = (span[0] + span[1]) / 2, min(1.2, (span[1] - span[0]) / 3)
            if not any(a < x + reach and x - reach < c and b < y + 0.45 and y - 0.45 < d for a, b, c, d in taken):
                return x, y
    return geometry.inner_point(room.outline)


def _furniture(project: Project, floor_id: str | None, view: Occupancy, at: datetime | None) -> Layer:
    layer = Layer("A-FURN", "#8a94a0")
    moved = view.moved_items([each.id for each in project.where(Space, "floor_id", floor_id)], at) if at else {}
    spots = {each.id: (each.x, each.y) for each in project.where(Item, "floor_id", floor_id)}
    for item_id, ends in moved.items():
        origin, target = (project.find(Space, each) for each in ends)
        spots.pop(item_id, None)
        if target and target.floor_id == floor_id:
            spots[item_id] = carried_position(project.get(Item, item_id), origin or target, target)
    for item_id, (x, y) in spots.items():
        item = project.get(Item, item_id)
        outline, strokes = local_shape(project, item)
        if x is not None and y is not None:
            layer.outlines.append(geometry.placed_outline(outline, x, y, item.rotation))
            layer.strokes += [geometry.placed(line, x, y, item.rotation) for line in strokes]
    return layer


def plan_sheet(
    project: Project, floor_id: str | None, *, names: bool, at: datetime | None = None, viewed_id: str | None = None
) -> PlanSheet:
    """Lay out a floor as recorded, or with `at` as planned for that time. Layer names follow the AIA convention."""
    rooms, desks = Layer("A-AREA", "#9aa7b4", "#f4f7fa"), Layer("I-WKST", "#7d9cbf", "#e3edf8")
    codes, titles, desk_codes, people = (
        Layer(name, "#1d2733") for name in ("A-AREA-IDEN", "A-ANNO-NAME", "I-WKST-IDEN", "I-OCCP")
    )
    parts = {
        FixtureKind.BACKGROUND: Layer("A-BACK", "#aab2bb"),
        FixtureKind.STAIR: Layer("A-FLOR-STRS", "#5d6873"),
        FixtureKind.LIFT: Layer("A-FLOR-EVTR", "#5d6873"),
        FixtureKind.WALL: Layer("A-WALL", "#39434e", "#39434e"),
        FixtureKind.COLUMN: Layer("A-COLS", "#39434e", "#39434e"),
        FixtureKind.WINDOW: Layer("A-GLAZ", "#5b8fc0", "#dcecf9"),
        FixtureKind.DOOR: Layer("A-DOOR", "#5d6873"),
    }
    for fixture in project.where(Fixture, "floor_id", floor_id):
        layer = parts[fixture.kind]
        layer.outlines.append(fixture.outline)
        layer.strokes += fixture.strokes
        layer.captions += fixture.captions
    view, spaces = occupancy(project, viewed_id), project.where(Space, "floor_id", floor_id)
    furniture = _furniture(project, floor_id, view, at)
    obstacles = [each.outline for each in spaces if each.kind is not SpaceKind.ROOM]
    obstacles += [*furniture.outlines, *parts[FixtureKind.STAIR].outlines, *parts[FixtureKind.LIFT].outlines]
    taken = [geometry.bounds(geometry.points(each)) for each in obstacles if each]
    for space in sorted((each for each in spaces if each.outline), key=lambda each: -(each.area or 0)):
        is_room = space.kind is SpaceKind.ROOM
        (rooms if is_room else desks).outlines.append(space.outline)
        seated = sorted(label(project, each) for each in view.people.present(space.id, at)) if names else []
        lines = [(codes, space.code), (titles, space.name)] if is_room else [(desk_codes, space.code)]
        lines = [each for each in (*lines, *((people, name) for name in seated)) if each[1]]
        if lines and space.kind is not SpaceKind.GROUP:
            height, spot = _ROOM_TEXT if is_room else _DESK_TEXT, _label_spot(space, taken if is_room else [])
            captions = _stacked([text for _, text in lines], space.outline, height, spot)
            for (layer, _), caption in zip(lines, captions, strict=True):
                layer.captions.append(caption)
    layers = [rooms, desks, furniture, *parts.values(), codes, titles, desk_codes, people]
    corners = [point for layer in layers for outline in layer.outlines for point in geometry.points(outline)]
    corners += [point for layer in layers for line in layer.strokes for point in line]
    title = floor_label(project, floor_id) or "No floor"
    if not corners:
        raise Refused(f"{title} has nothing to draw: none of its rooms has an outline.")
    undrawn = sum(not each.outline for each in spaces)
    notes = [f"Left out, for lack of an outline: {counted(undrawn, 'space')}."] if undrawn else []
    if project.where(Underlay, "floor_id", floor_id):
        notes.append("The underlay is not in the drawing.")
    drawn = [layer for layer in layers if any(layer.outlines) or layer.strokes or layer.captions]
    return PlanSheet(title, drawn, geometry.bounds(corners), notes)
