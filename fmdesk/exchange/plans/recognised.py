"""Rooms that were found from walls: their names and uses, and which of them deserve a second look."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fmdesk.exchange.plans.dxf.rooms import Found
from fmdesk.exchange.vocabulary import guess_use
from fmdesk.model.naming import listed
from fmdesk.model.plans.spaces import SpaceUse
from fmdesk.planning.plans.recognition.found import Room

_STAIR_ARROW = re.compile(r"(up|dn|down)( (up|dn|down))?", re.IGNORECASE)
_AREA_TOLERANCE, _TINY = 0.1, 1.0  # A share of the printed area, and m².
_LARGEST_STAIR = 50.0  # m². A larger room only has a stair in it.
NO_NUMBER = "no number"


def without_guess(room: Room) -> Room:
    """Return the room with nothing that would give it a guessed name."""
    return replace(room, drawn_as="", words=tuple(each for each in room.words if not _STAIR_ARROW.fullmatch(each)))


def name_of(room: Room) -> str:
    """Return the name in a room's tag, or else a text in the room. If it has a number, that text must tell its use."""
    names = [each for each in room.words if not _STAIR_ARROW.fullmatch(each)]
    telling = (each for each in names if guess_use(each) is not SpaceUse.NOT_SET)
    tagged = "" if _STAIR_ARROW.fullmatch(room.name) else room.name
    has_arrow = len(names) < len(room.words)
    stair = "Stair" if has_arrow and not room.is_shared and room.shape.area < _LARGEST_STAIR else ""
    return tagged or next(telling if room.number else iter(names), "") or room.drawn_as or stair


def guessed_name(room: Room) -> str:
    """Return the room's name if the sheet does not print it."""
    name = name_of(room)
    return "" if name in (room.name, *room.words) else name


def _as_found(room: Room) -> Found:
    name, is_guessed = name_of(room), bool(guessed_name(room))
    return Found(room.shape, "", code=room.number, name=name, stated_area=room.printed_area, is_name_guessed=is_guessed)


def as_found(rooms: Sequence[Room]) -> list[Found]:
    return list(map(_as_found, rooms))


def doubts(rooms: Sequence[Room]) -> dict[Room, str]:
    """Return the doubtful rooms that the user has not confirmed, each with the first reason."""
    times = Counter(each.number for each in rooms)

    def doubt(room: Room) -> str:
        is_off = room.printed_area and abs(room.shape.area / room.printed_area - 1) > _AREA_TOLERANCE
        reasons = {
            NO_NUMBER: not room.number,
            "two numbers": room.other_numbers,
            "its number is used twice": times[room.number] > 1,
            "open to the outside": room.leaks,
            "not the printed area": is_off and room.shape.area > _TINY,
            "taken for a corridor": guessed_name(room) == "Corridor",
            "no wall to its neighbour": room.is_shared and not room.printed_area,
        }
        return next((reason for reason, applies in reasons.items() if applies), "")

    return {room: reason for room in rooms if not room.is_confirmed and (reason := doubt(room))}


def doubt_notes(rooms: Sequence[Room]) -> list[str]:
    """Return a note for each kind of doubt, which names the rooms."""
    numbers: dict[str, list[str]] = {}
    for room, reason in doubts(rooms).items():
        if reason != NO_NUMBER:
            numbers.setdefault(reason, []).append(room.number)
    return [f"Check these rooms ({reason}): {listed(sorted(set(found)), 12)}." for reason, found in numbers.items()]
