"""The colours of the light and dark themes, and of categories."""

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
    "#99DDFF",
    "#E68FD0",
    "#F2B134",
    "#B8E6B0",
    "#8C94EB",
    "#FFD9C0",
    "#7FB069",
    "#C98A8A",
    "#5FD3DB",
    "#E3D5F7",
)


@dataclass(frozen=True, eq=False)
class Theme:
    """The colours that screens and pages are painted in."""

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
        """Return a colour mixed with the paper's. Dark paper takes less of it, so that light text stays legible."""
        own, share = QColor(colour), strength * (0.62 if self.dark else 1)
        parts = zip(
            (own.red(), own.green(), own.blue()), (self.paper.red(), self.paper.green(), self.paper.blue()), strict=True
        )
        red, green, blue = (round(top * share + under * (1 - share)) for top, under in parts)
        return QColor(red, green, blue)


def _theme(*, dark: bool, **colours: str) -> Theme:
    return Theme(dark, **{name: QColor(colour) for name, colour in colours.items()})


LIGHT = _theme(
    dark=False,
    window="#F3F5F8",
    paper="#FFFFFF",
    stripe="#F0F3F7",
    rule="#D5DBE3",
    text="#1D2733",
    muted="#5C6877",
    wall="#39434F",
    linework="#98A3B0",
    accent="#1F66C1",
    bar="#8496AB",
    good="#0B7F62",
    caution="#B56400",
    bad="#C62F3E",
)
DARK = _theme(
    dark=True,
    window="#23282F",
    paper="#191D22",
    stripe="#22282F",
    rule="#3A434E",
    text="#E6EAEF",
    muted="#A0ABB8",
    wall="#AEB8C4",
    linework="#66727F",
    accent="#62A5F5",
    bar="#71839A",
    good="#3CC7A0",
    caution="#F0A63C",
    bad="#F7717D",
)


def pen(colour: QColor, width: float = 1.0, *, dashed: bool = False, cosmetic: bool = False) -> QPen:
    result = QPen(colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    result.setCosmetic(cosmetic)
    return result


def translucent(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)
