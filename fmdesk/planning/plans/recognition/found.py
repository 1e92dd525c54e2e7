"""What recognition gives. This module is light, so that the window can hold results without loading OpenCV."""

from dataclasses import dataclass, field

import shapely

from fmdesk.model.plans.spaces import FixtureKind
from fmdesk.planning.plans.recognition.swings import Swing


@dataclass(frozen=True)
class Scale:
    metres: float  # For each unit of the sheet.
    source: str  # Ends the sentence "The scale was taken from".


@dataclass(eq=False)
class Room:
    shape: shapely.Polygon
    number: str = ""
    name: str = ""
    printed_area: float | None = None
    words: tuple[str, ...] = ()  # Whatever else is written in it, largest first.
    drawn_as: str = ""  # "Stair", "Lift", "Toilets" or "Corridor", where the line work shows it.
    other_numbers: tuple[str, ...] = ()
    leaks: bool = False  # It is open to the outside.
    is_shared: bool = False  # An open area was split between its number and another.
    is_confirmed: bool = False  # By the user.


@dataclass(frozen=True)
class Part:
    """A column, a stair, a lift, or a doorway with no swing."""

    kind: FixtureKind
    shape: shapely.Polygon


@dataclass
class Recognised:
    """In metres."""

    rooms: list[Room] = field(default_factory=list)
    doors: list[Swing] = field(default_factory=list)
    spare: list[Room] = field(default_factory=list)  # Enclosed, but with no sign of being rooms. The user may add them.
    parts: list[Part] = field(default_factory=list)


@dataclass
class Measured:
    """A sheet's scale, and the rooms found at it. With no evidence of a scale there is neither."""

    scale: Scale | None
    found: Recognised
    notes: list[str]
    likely_metres: float | None = None  # What the doors suggest, which is too rough to measure by.
    agreeing: list[str] = field(default_factory=list)  # The other evidence that bears the scale out.
