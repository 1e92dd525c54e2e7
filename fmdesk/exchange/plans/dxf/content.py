"""What a drawing holds once its blocks are exploded and its curves flattened, in the drawing's own unit."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from fmdesk.limits import LABEL_CHARACTERS
from fmdesk.model.plans.geometry import Point

UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
LETTER_WIDTH = 0.7  # Of the text's height, near enough for finding its middle.


@dataclass(frozen=True, slots=True)
class Text:
    """A piece of text in a drawing, placed by its middle."""

    text: str
    x: float  # Its middle.
    y: float
    height: float
    tag: str = ""  # A block attribute's name.
    degrees: float = 0.0

    @property
    def lines(self) -> list[str]:
        """Its lines, to be searched for labels. Each is cut short, since a search of a very long one takes minutes."""
        return [line.strip()[:LABEL_CHARACTERS].rstrip() for line in self.text.splitlines()]


@dataclass(frozen=True, slots=True)
class Block:
    """A block where it is inserted, as the rectangle around it."""

    name: str
    layer: str
    corners: tuple[Point, ...]


@dataclass
class Layer:
    """What one layer holds: closed polylines, hatch boundaries, open lines and texts."""

    loops: list[tuple[Point, ...]] = field(default_factory=list)
    hatches: list[tuple[Point, ...]] = field(default_factory=list)
    lines: list[tuple[Point, ...]] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    hidden: bool = False


@dataclass
class Drawing:
    """A DXF file's content by layer, with the hints to its unit."""

    name: str
    declared_unit: str | None
    layers: dict[str, Layer] = field(default_factory=lambda: defaultdict(Layer))
    swing_radii: list[float] = field(default_factory=list)  # Of quarter circles on door layers.
    door_width: float | None = None  # Of most doors, on whatever layer.
    blocks: list[Block] = field(default_factory=list)
    leaders: list[tuple[Point, ...]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Choices:
    """How to read a drawing: which layers hold rooms and labels, and its unit."""

    room_layers: frozenset[str]
    label_layers: frozenset[str]
    unit: str


def own_name(layer: str) -> str:
    """Return a layer's name without the prefix that a bound or attached reference gives it."""
    return re.split(r"\$[0-9]+\$|\|", layer)[-1]
