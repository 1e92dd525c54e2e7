"""Guessing which layers hold rooms and labels, and the unit that a drawing is really in."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from statistics import median

import shapely

from fmdesk.errors import Refused
from fmdesk.exchange.plans.dxf.content import UNITS, Drawing, Layer, Text, own_name
from fmdesk.exchange.plans.dxf.line_work import as_sheet
from fmdesk.exchange.tables import numbers
from fmdesk.exchange.vocabulary import guess_layer, guess_use
from fmdesk.model.naming import listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import SpaceUse
from fmdesk.planning.plans.recognition.tags import find_tags, mark_unusual, printed_area

_CONVENTIONAL = re.compile(r"rm\$|!?a-area(-space|-rm|-room|-bdry)?", re.IGNORECASE)
_LABELS = re.compile(r"rm\$txt|iden|room ?(#|no|num|name|tag|label|te?xt)|raum(nr|num|stempel|text)", re.IGNORECASE)
_ROOM_NUMBER = re.compile(r"[A-Za-z]{0,4}[-. ]?[0-9]+[A-Za-z]?([-._ ][0-9A-Za-z]{1,5}){0,3}")
_TYPICAL_ROOM, _TYPICAL_DOOR, _TYPICAL_BUILDING = 14.0, 0.85, 45.0  # m², m and m.
_FEWEST_NUMBERS = 4


def matching_layers(drawing: Drawing, patterns: Sequence[str]) -> frozenset[str]:
    """Return the layers that match the glob patterns. A pattern that matches none is refused."""
    found: set[str] = set()
    for pattern in patterns:
        names = {
            name
            for name in drawing.layers
            if any(
                each.lower() == pattern.lower() or fnmatchcase(each.lower(), pattern.lower())
                for each in (name, own_name(name))
            )
        }
        if not names:
            raise Refused(f"No layer matches “{pattern}”. The layers are {listed(sorted(drawing.layers), 30)}.")
        found |= names
    return frozenset(found)


def outlines_on(layer: Layer) -> list[shapely.Polygon]:
    """Return a layer's closed polylines and hatches, or if it has none, the loops that its lines form."""
    rings = [shapely.Polygon(ring) for ring in (*layer.loops, *layer.hatches)]
    if not rings and layer.lines:
        pieces = shapely.node(shapely.MultiLineString(layer.lines))
        rings = [
            shapely.Polygon(each.exterior) for each in shapely.get_parts(shapely.polygonize(shapely.get_parts(pieces)))
        ]
    return rings


def named_by_layer(drawing: Drawing) -> frozenset[str]:
    """Return the layers that each hold one room and are named by its number, if the drawing is made that way."""
    found = frozenset(
        name
        for name, layer in drawing.layers.items()
        if 1 <= len(layer.loops or layer.hatches) <= 2 and name != "0" and _ROOM_NUMBER.fullmatch(own_name(name))
    )
    return found if len(found) >= 2 else frozenset()


def _holds_labels(drawing: Drawing, name: str) -> bool:
    layer = drawing.layers[name]
    places = [shapely.Point(text.x, text.y) for each in drawing.layers.values() for text in each.texts]
    if len(layer.loops) < 2 or not places:
        return False
    labelled = set(shapely.STRtree(places).query([shapely.Polygon(each) for each in layer.loops], "contains")[0])
    return len(labelled) >= max(2, 0.6 * len(layer.loops))


def _numbers(drawing: Drawing) -> list[shapely.Point]:
    """Return the positions of the visible texts that look like room numbers."""
    tags = find_tags(as_sheet(drawing).words)
    mark_unusual(tags)
    return [shapely.Point(each.at) for each in tags if each.is_usual]


def _held(drawing: Drawing, layers: Iterable[str], numbers: list[shapely.Point]) -> set[int]:
    outlines = _outlines(drawing, layers)
    return set(shapely.STRtree(numbers).query(outlines, "contains")[1].tolist()) if outlines else set()


def _holds_other_rooms(drawing: Drawing, name: str, numbers: list[shapely.Point]) -> bool:
    """Whether most of its outlines have one of these numbers each."""
    loops = [shapely.Polygon(each) for each in drawing.layers[name].loops]
    held = Counter(shapely.STRtree(numbers).query(loops, "contains")[0].tolist()) if loops else Counter()
    return bool(held) and sum(times == 1 for times in held.values()) >= 0.6 * len(loops)


def guess_room_layers(drawing: Drawing) -> frozenset[str]:
    """Return the layers that hold room outlines. There are none where the rooms must be found from the walls."""
    names = [name for name, layer in drawing.layers.items() if layer.loops or layer.hatches or len(layer.lines) > 2]
    conventional = (name for name in names if _CONVENTIONAL.fullmatch(own_name(name)))
    certain = frozenset(name for name in conventional if outlines_on(drawing.layers[name])) or named_by_layer(drawing)
    if certain:
        return certain
    unclaimed = [name for name in names if guess_layer(own_name(name)) in (None, "rooms") and not _LABELS.search(name)]

    def sounds_like_rooms(name: str) -> bool:
        return guess_layer(own_name(name)) == "rooms" or guess_use(own_name(name)) is not SpaceUse.NOT_SET

    likely = {name for name in unclaimed if sounds_like_rooms(name) and outlines_on(drawing.layers[name])}
    likely = likely or {name for name in unclaimed if _holds_labels(drawing, name)}
    numbers = _numbers(drawing)
    held = _held(drawing, likely, numbers)
    loose = [each for number, each in enumerate(numbers) if number not in held]
    if likely:
        likely |= {name for name in unclaimed if _holds_other_rooms(drawing, name, loose)}
    # Outlines that miss most of the numbers are furniture or the like.
    are_rooms = len(numbers) < _FEWEST_NUMBERS or 3 * len(_held(drawing, likely, numbers)) >= len(numbers)
    return frozenset(likely if are_rooms else ())


def _outlines(drawing: Drawing, room_layers: Iterable[str]) -> list[shapely.Polygon]:
    return [each for name in room_layers for each in outlines_on(drawing.layers[name]) if each.area > 0]


def _texts_inside(rooms: list[shapely.Polygon], texts: list[Text]) -> list[tuple[int, int]]:
    if not rooms or not texts:
        return []
    tree = shapely.STRtree([shapely.Point(text.x, text.y) for text in texts])
    return [(int(room), int(text)) for room, text in tree.query(rooms, "contains").T]


def _is_number(text: Text) -> bool:
    words = "\n".join(text.lines)
    first = words.split()[0]
    return bool(_ROOM_NUMBER.fullmatch(first)) and not printed_area(words) and not re.fullmatch(r"\d+[.,]\d", first)


def guess_label_layers(drawing: Drawing, room_layers: frozenset[str]) -> frozenset[str]:
    rooms = _outlines(drawing, room_layers)
    reach = {
        name: len({room for room, _ in _texts_inside(rooms, layer.texts)}) for name, layer in drawing.layers.items()
    }
    usable = {
        name: count for name, count in reach.items() if count and guess_layer(own_name(name)) not in ("door", "window")
    }
    # An old number may have been switched off, and the current one written on another layer.
    shown = [
        name
        for name in usable
        if not drawing.layers[name].hidden
        and len(_texts_inside(rooms, [each for each in drawing.layers[name].texts if _is_number(each)]))
        >= 0.8 * max(usable.values())
    ]
    if shown:
        usable = {name: count for name, count in usable.items() if not drawing.layers[name].hidden}
    conventional = frozenset(name for name in usable if _LABELS.search(name) or name in room_layers)
    return conventional or frozenset(name for name, count in usable.items() if count >= 0.8 * max(usable.values()))


def typical_area(drawing: Drawing, room_layers: Iterable[str]) -> float | None:
    """Return the median area of the rooms, in the drawing's unit squared."""
    areas = [each.area for each in _outlines(drawing, room_layers)]
    return median(areas) if areas else None


@dataclass(frozen=True)
class UnitGuess:
    """The likeliest unit of a drawing, and the evidence for it."""

    unit: str
    why: str
    rival: str | None = None  # Set where the user must choose between the two.


def _unit_from_written_areas(drawing: Drawing, rooms: list[shapely.Polygon]) -> str | None:
    texts = [text for layer in drawing.layers.values() for text in layer.texts]
    votes: dict[str, set[int]] = {unit: set() for unit in UNITS}
    for room, number in _texts_inside(rooms, texts):
        for line in texts[number].lines:
            with suppress(Refused):
                amount, suffix = numbers.parse_amount(line, None)
                if not (numbers.area_unit(suffix) or amount % 1):
                    continue  # A bare whole number is a room number.
                for unit, metres in UNITS.items():
                    implied = numbers.SQUARE_FOOT if unit in ("in", "ft") else 1
                    stated = float(amount) * (numbers.area_unit(suffix) or implied)
                    if math.isclose(stated, rooms[room].area * metres**2, rel_tol=0.02):
                        votes[unit].add(room)
    best = max(votes, key=lambda unit: len(votes[unit]))
    # "150.5" in a room of 150.5 square units fits metres and feet alike.
    alone = all(len(found) < len(votes[best]) for unit, found in votes.items() if unit != best)
    return best if alone and len(votes[best]) * 2 >= len(rooms) else None


def guess_unit(drawing: Drawing, room_layers: Iterable[str]) -> UnitGuess:
    """Guess the unit from the sizes of things. The declared unit counts for less, as it is often a default."""
    rooms, declared = _outlines(drawing, room_layers), drawing.declared_unit
    if rooms and (unit := _unit_from_written_areas(drawing, rooms)):
        return UnitGuess(unit, "the areas written in the rooms")
    door = median(drawing.swing_radii) if len(drawing.swing_radii) >= 3 else drawing.door_width or 0
    if fitting := [unit for unit, metres in UNITS.items() if 0.65 < door * metres / _TYPICAL_DOOR < 1.5]:
        return UnitGuess(fitting[0], "the width of its doors")
    if not rooms:
        corners = [
            point
            for layer in drawing.layers.values()
            for line in (*layer.loops, *layer.lines, *layer.hatches)
            for point in line
        ]
        left, bottom, right, top = geometry.bounds(corners)
        size = max(right - left, top - bottom)
        if declared and 5 < size * UNITS[declared] < 400:
            return UnitGuess(declared, "what the file declares")
        return UnitGuess(
            min(UNITS, key=lambda unit: abs(math.log(size * UNITS[unit] / _TYPICAL_BUILDING))), "its overall size"
        )
    areas = {unit: median(each.area for each in rooms) * metres**2 for unit, metres in UNITS.items()}
    oddness = {unit: abs(math.log(area / _TYPICAL_ROOM)) for unit, area in areas.items()}
    best, second = sorted(UNITS, key=lambda unit: oddness[unit])[:2]
    if declared == best or (declared and declared != "in" and 3 <= areas[declared] <= 100):
        return UnitGuess(declared, "what the file declares")
    # Inches are what many CAD programs declare by default, so they are believed less.
    largest_believable = 100 if declared == "in" else 400
    if declared and 2 <= areas[declared] <= largest_believable:
        return UnitGuess(best, "the size of its rooms", declared)
    is_close = oddness[second] - oddness[best] < 0.7
    return UnitGuess(best, "the size of its rooms", second if is_close else None)
