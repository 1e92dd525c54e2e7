"""Checks of finding rooms: in a DWG file, and in a scan whose numbers must be read."""

from pathlib import Path

from fmdesk import api
from fmdesk.selftest.trial import Trial, require

# Two rooms of 4 by 5 metres, side by side, and the outer face of their walls.
_BOXES = ((0.0, 0.0, 4.0, 5.0), (4.2, 0.0, 8.2, 5.0), (-0.3, -0.3, 8.5, 5.3))
_NUMBERS = {"101": (1.5, 2.5), "102": (5.7, 2.5)}
_AREA, _TOLERANCE = 20.0, 1.0  # m².
_PIXELS_PER_METRE, _MARGIN = 100, 2.0  # Which is 1:100 at 254 dpi, and metres.


def _require_rooms(project: Path) -> str:
    areas = {each["code"]: each["area_m2"] for each in api.list_records(project, "spaces")}
    is_right = areas.keys() == _NUMBERS.keys() and all(abs(each - _AREA) < _TOLERANCE for each in areas.values())
    require(is_right, f"the rooms came out as {areas}")
    return f"{len(areas)} rooms, by the reader's process"


def dwg(trial: Trial) -> str:
    import ezdwg

    drawing = ezdwg.new()
    for left, bottom, right, top in _BOXES:
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            drawing.modelspace().add_line(start, end)
    for number, at in _NUMBERS.items():
        drawing.modelspace().add_text(number, at, height=0.3)
    drawing.save(str(file := trial.path(".dwg")))
    api.import_file(project := trial.path(), file, unit="m")
    return _require_rooms(project)


def scan(trial: Trial) -> str:
    from PIL import Image, ImageDraw

    picture = Image.new("L", (1250, 900), "white")
    pen = ImageDraw.Draw(picture)
    for box in _BOXES:
        pen.rectangle([(each + _MARGIN) * _PIXELS_PER_METRE for each in box], outline="black", width=2)
    for number, (x, y) in _NUMBERS.items():
        pen.text(((x + _MARGIN) * _PIXELS_PER_METRE, (y + _MARGIN) * _PIXELS_PER_METRE), number, "black", font_size=40)
    picture.save(file := trial.path(".png"))
    api.import_file(project := trial.path(), file, scale="1:100", dpi=254)
    return _require_rooms(project)


CHECKS = (dwg, scan)
