"""Converting between a floor's metres and pixels."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF
from PySide6.QtGui import QTransform

from fmdesk.model.plans.geometry import Bounds, Point

_LEAST_SCALE, _GREATEST_SCALE = 0.05, 600.0


@dataclass(frozen=True)
class Viewport:
    """The zoom and position at which a floor is shown."""

    scale: float = 20.0  # Pixels to the metre.
    x: float = 0.0  # This is the pixel at which the floor's origin falls.
    y: float = 0.0

    @staticmethod
    def fitting(bounds: Bounds | None, box: QRectF, greatest_scale: float = 90) -> "Viewport":
        left, bottom, right, top = bounds or (0, 0, 30, 20)
        scale = min(box.width() / max(right - left, 0.1), box.height() / max(top - bottom, 0.1), greatest_scale)
        scale = max(scale, 1e-4)
        return Viewport(
            scale, box.center().x() - (left + right) / 2 * scale, box.center().y() + (bottom + top) / 2 * scale
        )

    @property
    def transform(self) -> QTransform:
        return QTransform(self.scale, 0, 0, -self.scale, self.x, self.y)

    def pixel(self, point: Point) -> Point:
        return self.x + point[0] * self.scale, self.y - point[1] * self.scale

    def metres(self, x: float, y: float) -> Point:
        return (x - self.x) / self.scale, (self.y - y) / self.scale

    def seen(self, box: QRectF) -> Bounds:
        """Return the part of the floor, in metres, that a box of pixels shows."""
        return *self.metres(box.left(), box.bottom()), *self.metres(box.right(), box.top())

    def panned(self, dx: float, dy: float) -> "Viewport":
        return Viewport(self.scale, self.x + dx, self.y + dy)

    def zoomed(self, factor: float, x: float, y: float) -> "Viewport":
        """Return a viewport that is zoomed about a pixel, which stays where it is."""
        factor = min(max(self.scale * factor, min(_LEAST_SCALE, self.scale)), _GREATEST_SCALE) / self.scale
        return Viewport(self.scale * factor, x + (self.x - x) * factor, y + (self.y - y) * factor)
