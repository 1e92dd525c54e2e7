"""Telling from a name what a room is used for, or what a piece of furniture is."""

import json
import re
from functools import cache, lru_cache
from typing import Any

from fmdesk.files import resource
from fmdesk.model.furniture.items import Category, ItemKind
from fmdesk.model.naming import folded
from fmdesk.model.plans.spaces import NO_OCCUPANTS, SpaceUse


def _section(name: str) -> Any:
    return json.loads(resource("vocabulary.json").read_text(encoding="utf-8"))[name]


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, folded(name)))


@cache
def _toilet_names() -> frozenset[str]:
    """Return the words that name a toilet only when they stand alone: "Women" does, and "Women's Studies" does not."""
    return frozenset(map(_letters, _section("whole names of toilets")))


@cache
def _patterns(section: str) -> dict[str, re.Pattern[str]]:
    return {
        value: re.compile(r"\b(?:" + "|".join(folded(word).replace("*", r"\w*") for word in words) + r")\b")
        for value, words in _section(section).items()
    }


@lru_cache(maxsize=4096)
def _first_match(section: str, names: tuple[str, ...]) -> str | None:
    for name in names:
        text = re.sub(r"[\W\d_]+", " ", folded(name))
        for value, pattern in _patterns(section).items():
            if pattern.search(text):
                return value
    return None


def guess_use(*names: str) -> SpaceUse:
    """Guess a room's use from the first of the names that has a known word."""
    found = SpaceUse(_first_match("uses", names) or SpaceUse.NOT_SET)
    if found is SpaceUse.NOT_SET and any(_letters(name) in _toilet_names() for name in names):
        return SpaceUse.TOILET
    # "Stores office" and "Plant manager's office" are offices: a wrong guess here would bar people from the room.
    is_office = any(re.search(r"\boffice\W*\d*$|^(buro|buero|bureau)\b", folded(name)) for name in names)
    return SpaceUse.OFFICE if is_office and found in {*NO_OCCUPANTS, SpaceUse.MEETING} else found


def names_gross_area(*names: str) -> bool:
    """Whether a space's name says that it measures a whole floor, and is no room."""
    return _first_match("measures", names) is not None


def guess_layer(name: str) -> str | None:
    """Guess what a drawing's layer holds: "wall", "door", "rooms" and so on, as in resources/vocabulary.json."""
    return _first_match("layers", (name,))


def guess_category(*names: str) -> Category:
    return Category(_first_match("categories", names) or Category.NOT_DEFINED)


def guess_equipment(*names: str) -> ItemKind | None:
    """Return the kind of movable equipment that the names suggest, or None."""
    found = _first_match("movable equipment", names)
    return ItemKind(found) if found else None


def guess_elevation(floor_name: str) -> float:
    """Guess a floor's elevation from its name. It serves only to order floors where a file gives no heights."""
    name = folded(floor_name).strip()
    digits = re.search(r"\d+", name)
    number = min(int(digits[0][:6]), 999) if digits else 0
    if re.search(r"^-|^(b|u|ug|lg)\s*\d*$|\d\W*ug$|basement|keller|unter|lower|sous", name):
        return -3.5 * max(number, 1)
    if re.search(r"^dg$|roof|attic|dach", name):
        return 3500.0
    ordinals = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
    return 3.5 * next((count for count, word in enumerate(ordinals, 1) if word in name), number)
