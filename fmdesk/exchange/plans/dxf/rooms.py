"""Finding rooms, their holes, desks and labels among a drawing's outlines."""

import re
from collections import Counter
from dataclasses import dataclass, field

import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fmdesk.exchange.plans.dxf.content import UNITS, Choices, Drawing, Text, own_name
from fmdesk.exchange.plans.dxf.guessing import named_by_layer, outlines_on
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.shapes import polygons_of

_SMALLEST_ROOM, _LARGEST_COLUMN, _LARGEST_DESK = 0.2, 1.0, 6.0  # m².
_WALL, _FRAME_MARGIN = 0.6, 0.02  # Metres, and a share of the frame.
_NUMBER_ALONE = re.compile(r"\S+")
_AREA_TEXT = re.compile(r"[0-9][0-9.,' ]*\s*(m2|m²|qm|sq\.? ?(m|ft)\.?|sf|s\.f\.|ft2|ft²)\s*$", re.IGNORECASE)
_NUMBER_TAG = re.compile(r"(room|raum|rm|space)?[\W_]*(number|num|nummer|no|nr|id|code|#)|room|rm", re.IGNORECASE)


@dataclass(eq=False)
class Found:
    """An outline found in a drawing, in metres, with its label and the outline that contains it."""

    shape: BaseGeometry
    layer: str
    texts: list[Text] = field(default_factory=list)
    code: str = ""
    name: str = ""
    holder: "Found | None" = None
    is_desk: bool = False
    stated_area: float | None = None
    is_name_guessed: bool = False  # Such a name never replaces one that the room has.


@dataclass(frozen=True)
class Fault:
    """A defect in a drawing, and where it is."""

    at: Point  # In metres.
    text: str


def _valid_outlines(drawing: Drawing, choices: Choices, faults: list[Fault]) -> list[Found]:
    metres, found = UNITS[choices.unit], []
    for name in sorted(choices.room_layers):
        layer = drawing.layers[name]
        for ring in outlines_on(layer):
            shape = affinity.scale(ring, metres, metres, origin=(0, 0))
            parts = sorted(polygons_of(shapely.make_valid(shape)), key=lambda part: -part.area)
            at = shape.envelope.centroid
            if not parts or parts[0].area < _SMALLEST_ROOM:
                faults.append(Fault((at.x, at.y), f"an outline on {name} is too small to be a room"))
            elif parts[0].area < 0.98 * sum(part.area for part in parts):
                faults.append(Fault((at.x, at.y), f"an outline on {name} crosses itself"))
            else:
                found.append(Found(parts[0], name))
        for line in layer.lines if layer.loops or not found else ():
            if len(line) > 2 and shapely.Polygon(line).area * metres**2 > 1:
                faults.append(Fault((line[0][0] * metres, line[0][1] * metres), f"an outline on {name} is not closed"))
    return sorted(found, key=lambda each: each.shape.area)


def _nest(found: list[Found], faults: list[Fault]) -> list[Found]:
    """Set each outline's holder, and drop outlines that are drawn twice. `found` is sorted from small to large."""
    tree = shapely.STRtree([each.shape for each in found])
    overlaps = [
        [
            (other, inner.shape.intersection(found[other].shape).area)
            for other in sorted(map(int, tree.query(inner.shape)))
            if other > number
        ]
        for number, inner in enumerate(found)
    ]
    repeats = {other for each in overlaps for other, shared in each if shared > 0.995 * found[other].shape.area}
    for number, inner in enumerate(found):
        for other, shared in overlaps[number]:
            if number in repeats or other in repeats:
                continue
            outer = found[other]
            if shared > 0.95 * inner.shape.area:
                inner.holder = outer
                break
            if shared > 0.2 * inner.shape.area:
                at = inner.shape.representative_point()
                faults.append(Fault((at.x, at.y), f"two outlines on {inner.layer} overlap; both were kept"))

    return [each for number, each in enumerate(found) if number not in repeats]


def _attach_labels(found: list[Found], drawing: Drawing, choices: Choices) -> list[Text]:
    """Each text goes to the smallest outline around it. Returns those that lie in none."""
    metres, tree = UNITS[choices.unit], shapely.STRtree([each.shape for each in found])
    loose: list[Text] = []
    for text in (each for name in sorted(choices.label_layers) for each in drawing.layers[name].texts):
        around = tree.query(shapely.Point(text.x * metres, text.y * metres), "within")
        lines = [
            Text(line, text.x, text.y - row * text.height, text.height, text.tag)
            for row, line in enumerate(text.lines)
            if line
        ]
        (found[min(around)].texts if len(around) else loose).extend(lines)
    return loose


def _read_label(room: Found, uses: Counter[str]) -> None:
    def is_area(text: Text) -> bool:
        written = re.fullmatch(r"[0-9]+[.,][0-9]+", text.text) and len(room.texts) > 1
        matches = written and abs(float(text.text.replace(",", ".")) / room.shape.area - 1) < 0.02
        return bool(_AREA_TEXT.search(text.text) or matches or "area" in text.tag.lower())

    texts = sorted(
        (each for each in room.texts if not is_area(each)), key=lambda each: (-round(each.height, 3), -each.y, each.x)
    )
    numbered = [each for each in texts if _NUMBER_TAG.fullmatch(each.tag)] or sorted(
        (
            each
            for each in texts
            if re.search("[0-9]", each.text) and len(each.text.split()) <= 2 and len(each.text) <= 24
        ),
        key=lambda each: (uses[each.text] > 1, bool(re.search(r"[^\W\d]{4}", each.text))),
    )
    if numbered:
        room.code = numbered[0].text
    wordy = [each for each in texts if each.text != room.code and re.search(r"[^\W\d]{2}", each.text)]
    wordy = [each for each in wordy if "name" in each.tag.lower()] or wordy
    room.name = wordy[0].text if wordy else ""


def find_rooms(drawing: Drawing, choices: Choices) -> tuple[list[Found], list[Fault]]:
    """Return the rooms and desks on the chosen layers, and the faults that were found."""
    faults: list[Fault] = []
    found = _nest(_valid_outlines(drawing, choices, faults), faults)
    if not found:
        return [], faults
    metres = UNITS[choices.unit]
    loose = _attach_labels(found, drawing, choices)
    uses = Counter(text.text for each in found for text in each.texts)
    numbered_layers = named_by_layer(drawing)
    for each in found:
        _read_label(each, uses)
        if each.layer in numbered_layers and not (each.holder and each.holder.layer == each.layer):
            each.code = own_name(each.layer)
    if len(loose) <= len(found):
        faults += [
            Fault((each.x * metres, each.y * metres), f"the label “{each.text}” is in no outline")
            for each in loose
            if re.search("[0-9]", each.text) and not _AREA_TEXT.search(each.text)
        ]
    return _without_columns(_settle_nesting(found, faults), faults), faults


def _without_columns(found: list[Found], faults: list[Fault]) -> list[Found]:
    """Drop tiny outlines with no text, in a drawing where most rooms have numbers."""
    if 2 * sum(bool(each.code) for each in found) < len(found):
        return found
    columns = [each for each in found if not each.code and not each.texts and each.shape.area < _LARGEST_COLUMN]
    for each in columns:
        at = each.shape.centroid
        faults.append(Fault((at.x, at.y), f"an outline on {each.layer} has no label and is as small as a column"))
    return [each for each in found if each not in columns]


def _frames(found: list[Found], inside: dict[Found, list[Found]]) -> set[Found]:
    """Return the sheet's frame, which holds every other outline, and the boxes of its title block."""
    frame = found[-1]
    parts = inside.get(frame, [])
    if sum(bool(each.code) and each.shape.area > _LARGEST_DESK for each in parts) < 2 or any(
        not each.holder for each in found[:-1]
    ):
        return set()
    edge = frame.shape.boundary.buffer(_FRAME_MARGIN * frame.shape.area**0.5)
    plan = shapely.union_all([each.shape for each in parts if not each.shape.intersects(edge)])
    if plan.is_empty or (frame.code and _NUMBER_ALONE.fullmatch(frame.code)):
        return set()
    return {
        frame,
        *(
            each
            for each in parts
            if each.shape.intersects(edge)
            and each.shape.distance(plan) > _WALL
            and not _NUMBER_ALONE.fullmatch(each.code)
        ),
    }


def _settle_nesting(found: list[Found], faults: list[Fault]) -> list[Found]:
    """Inside a numbered room, an outline with no label is a void and a small labelled one a desk."""
    inside: dict[Found, list[Found]] = {}
    for each in found:
        if each.holder:
            inside.setdefault(each.holder, []).append(each)
    dropped = _frames(found, inside)
    for holder, parts in inside.items():
        whole = holder.shape.area
        if holder in dropped:
            continue
        if not holder.code and len(parts) > 1 and sum(part.shape.area for part in parts) > 0.6 * whole:
            dropped.add(holder)  # The outline of the whole floor or suite.
            continue
        for part in parts:
            if part.code and part.shape.area <= _LARGEST_DESK and whole >= 2.5 * part.shape.area and part not in inside:
                part.is_desk = True
                continue
            if (
                holder.code
                and not part.code
                and not part.texts
                and part.layer != holder.layer
                and part.shape.area <= _LARGEST_DESK
            ):
                dropped.add(part)  # Furniture.
                continue
            holder.shape = holder.shape.difference(shapely.Polygon(polygons_of(part.shape)[0].exterior))
            if holder.code and not part.texts and not part.code and part.layer == holder.layer:
                dropped.add(part)
    return [each for each in found if each not in dropped and polygons_of(each.shape)]
