"""Colours."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

# Paul Tol's qualitative "light" scheme, less its second blue, and three more.
# Readers with colour-vision deficiency can tell these apart.
CATEGORY_COLOURS = (
    "#77AADD",
    "#EE8866",
    "#44BB99",
    "#EEDD88",
    "#FFAABB",
    "#BBCC33",
    "#B6A0D8",
    "#AAAA00",
    "#D9B38C",
    "#8FA9B3",
)


@dataclass(frozen=True, eq=False)
class Theme:
    dark: bool
    window: QColor
    paper: QColor
    stripe: QColor
    rule: QColor
    text: QColor
    muted: QColor
    wall: QColor
    linework: QColor
    accent: QColor
    bar: QColor
    good: QColor
    caution: QColor
    bad: QColor

    def tint(self, colour: QColor | str, strength: float) -> QColor:
        """The colour thinned with the paper's. Dark paper needs less of it for light text to stay legible."""
        own, share = QColor(colour), strength * (0.62 if self.dark else 1)
        parts = zip(
            (own.red(), own.green(), own.blue()), (self.paper.red(), self.paper.green(), self.paper.blue()), strict=True
        )
        red, green, blue = (round(top * share + under * (1 - share)) for top, under in parts)
        return QColor(red, green, blue)


def _theme(dark: bool, colours: str) -> Theme:
    return Theme(dark, *(QColor(f"#{each}") for each in colours.split()))


LIGHT = _theme(False, "F3F5F8 FFFFFF F0F3F7 D5DBE3 1D2733 5C6877 39434F 98A3B0 1F66C1 8496AB 0B7F62 B56400 C62F3E")
DARK = _theme(True, "23282F 191D22 22282F 3A434E E6EAEF A0ABB8 AEB8C4 66727F 62A5F5 71839A 3CC7A0 F0A63C F7717D")


def pen(colour: QColor, width: float = 1.0, *, dashed: bool = False, cosmetic: bool = False) -> QPen:
    result = QPen(colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    result.setCosmetic(cosmetic)
    return result


def translucent(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)
