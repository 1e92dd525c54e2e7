"""What every kind of drawing is reduced to: line work and positioned text, with y upwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from fmdesk.model.plans.geometry import Bounds, Point

Points = NDArray[np.float64]  # One row for each point.


@dataclass(frozen=True, slots=True)
class Word:
    """One line of text, around its middle."""

    text: str
    x: float
    y: float
    width: float
    height: float
    degrees: float = 0.0

    @property
    def at(self) -> Point:
        return self.x, self.y

    def offset_of(self, point: Point) -> Point:
        """Return the offset from the word's middle to a point: along the text, and up from it."""
        turn, dx, dy = math.radians(self.degrees), point[0] - self.x, point[1] - self.y
        return dx * math.cos(turn) + dy * math.sin(turn), dy * math.cos(turn) - dx * math.sin(turn)

    def box(self, margin: float = 0.0) -> shapely.Polygon:
        half = complex(self.width / 2 + margin, self.height / 2 + margin)
        turn = np.exp(1j * math.radians(self.degrees))
        corners = np.array([half, -half.conjugate(), -half, half.conjugate()]) * turn + complex(self.x, self.y)
        return shapely.Polygon(np.column_stack([corners.real, corners.imag]))

    def scaled(self, by: float) -> "Word":
        return replace(self, x=self.x * by, y=self.y * by, width=self.width * by, height=self.height * by)


@dataclass
class Sheet:
    lines: list[Points] = field(default_factory=list)
    fills: list[list[Points]] = field(default_factory=list)  # Each has its rings, filled by the even-odd rule.
    words: list[Word] = field(default_factory=list)
    leaders: list[Points] = field(default_factory=list)  # Lines that the file says are leaders.
    paper: Bounds | None = None  # None for a CAD drawing.
    pen: float = 0.0  # For a scan, whose ink is all fills: how wide its thin lines came out.

    def scaled(self, by: float) -> "Sheet":
        paper = self.paper and (self.paper[0] * by, self.paper[1] * by, self.paper[2] * by, self.paper[3] * by)
        return Sheet(
            [line * by for line in self.lines],
            [[ring * by for ring in fill] for fill in self.fills],
            [word.scaled(by) for word in self.words],
            [line * by for line in self.leaders],
            paper,
            self.pen * by,
        )

    def bare(self) -> "Sheet":
        """Return a copy without the cached edges, to be sent to another process."""
        return replace(self)

    @cached_property
    def edges(self) -> list[Points]:
        """The lines, and the closed edges of the fills. Ask only once the sheet is complete."""
        return [*self.lines, *(np.vstack([ring, ring[:1]]) for fill in self.fills for ring in fill)]


def segments_of(lines: Sequence[Points]) -> Points:
    """Return the straight pieces of the lines, as an array of (start, end)."""
    if not lines:
        return np.empty((0, 2, 2))
    corners = np.concatenate(lines)
    joined = np.ones(len(corners), bool)
    joined[np.cumsum([len(line) for line in lines]) - 1] = False
    pieces = np.stack([corners[:-1], corners[1:]], axis=1)[joined[:-1]]
    return np.asarray(pieces[lengths_of(pieces) > 0])


def lengths_of(segments: Points) -> Points:
    return np.asarray(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1))


def cross(one: Points, other: Points) -> Points:
    """Return the cross product, which is positive where the second vector points to the left of the first."""
    return np.asarray(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def as_straight_lines(segments: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(segments))


def as_points(places: Points | Sequence[Point]) -> NDArray[np.object_]:
    return np.asarray(shapely.points(np.reshape(places, (-1, 2))))


def as_lines(lines: Sequence[Points]) -> NDArray[np.object_]:
    """Return the lines as Shapely's, made in one call."""
    if not len(lines):
        return np.empty(0, object)
    numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return np.asarray(shapely.linestrings(np.concatenate(lines), indices=numbers))
