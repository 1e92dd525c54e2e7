"""What the reader brings back from a PDF or a picture."""

from dataclasses import dataclass

from fmdesk.exchange.plans.pictures import Picture
from fmdesk.model.plans.geometry import Bounds
from fmdesk.planning.plans.recognition.found import Measured, Scale
from fmdesk.planning.plans.recognition.sheet import Sheet

METRES_PER_INCH = 0.0254


@dataclass(frozen=True)
class PageOptions:
    page: int | None = None  # From 1. All of them if None.
    ratio: float | None = None  # 200 for 1:200.
    dpi: float | None = None


@dataclass
class Page:
    number: int
    sheet: Sheet  # In points for a PDF's own lines, and otherwise in pixels.
    paper_metres: float | None  # One unit of the sheet on paper. A picture need not say.
    measured: Measured
    picture: Picture
    shown: Bounds  # The part of the sheet in the picture.

    def ratio_of(self, metres: float) -> str:
        return f"1:{metres / self.paper_metres:.0f}" if self.paper_metres else f"{metres * 1000:.3g} mm to a pixel"


def given_ratio(ratio: float, paper_metres: float) -> Scale:
    return Scale(ratio * paper_metres, "the ratio that you gave")
