"""Generated floor plans whose rooms and desks are known, and the files that a drawing office would make of them."""

import math
import random
from dataclasses import dataclass, field
from itertools import pairwise

import ezdxf
import numpy as np
import pypdfium2
import shapely
from PIL import Image, ImageFilter

from fmdesk.planning.plans.recognition.sheet import Sheet, Word

POINT = 0.0254 / 72
OUTER_WALL, DOOR, TEXT = 0.3, 0.9, 0.3
DESK, CHAIR = (1.6, 0.8), 0.5


@dataclass
class Plan:
    """In metres."""

    rooms: dict = field(default_factory=dict)  # Number: outline.
    walls: list = field(default_factory=list)
    clutter: list = field(default_factory=list)
    desks: list = field(default_factory=list)  # The room's number, and the desk's middle.
    words: list = field(default_factory=list)

    def write(self, text, x, y, height=TEXT):
        self.words.append(Word(text, x, y, 0.75 * height * len(text), height))

    @property
    def furniture(self):
        desks = [box_line(x, y, *DESK) for _, (x, y) in self.desks]
        return desks + [box_line(x, y - 0.75, CHAIR, CHAIR) for _, (x, y) in self.desks]

    def sheet(self):
        return Sheet([np.array(each) for each in (*self.walls, *self.clutter, *self.furniture)], words=self.words)


def box_line(x, y, width, depth):
    return list(shapely.box(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2).exterior.coords)


def swing(x, y, up):
    """The leaf and the arc of a door hinged at (x, y), whose doorway lies to the right."""
    arc = [(x + DOOR * math.cos(turn), y + up * DOOR * math.sin(turn)) for turn in np.linspace(0, math.pi / 2, 9)]
    return [[(x, y), arc[-1]], arc]


def generated_plan(seed=0, *, swings=True, areas=False, clutter=True, first=101):
    """Offices on both sides of a corridor, with a column and a desk in each."""
    chance, plan, gaps = random.Random(seed), Plan(), []
    wall, length, corridor = chance.choice([0.1, 0.15, 0.2]), chance.uniform(16, 22), chance.uniform(1.6, 2.4)
    numbers = map(str, range(first, first + 99))
    for up, face in ((1, corridor + wall), (-1, -wall)):
        depth, left = chance.uniform(4.6, 6), 0.0
        while left < length:
            width = chance.uniform(3.2, 5)
            right = left + width if left + width + 3.4 < length else length
            plan.rooms[number := next(numbers)] = shapely.box(left, face, right, face + up * depth)
            gaps.append(shapely.box(left + 0.3, face - up * (wall + 0.01), left + 0.3 + DOOR, face + up * 0.01))
            plan.walls += swing(left + 0.3, face, up) if swings else []
            plan.desks.append((number, (left + 1.4, face + up * 3.3)))
            plan.write(number, right - 1.2, face + up * 1.4)
            if clutter:
                plan.clutter.append(box_line(right - 0.7, face + up * 2.4, 0.3, 0.3))  # A column.
                plan.clutter.append(box_line(right - 0.3, face + up * 3.8, 0.6, 1.0))  # A cupboard against the wall.
            left = right + wall
    plan.rooms[number := next(numbers)] = shapely.box(0, 0, length, corridor)
    plan.write(number, length / 2, corridor / 2 + 0.3)
    plan.write("Corridor", length / 2, corridor / 2 - 0.15, 0.22)
    for word in [each for each in plan.words if areas and each.text in plan.rooms]:
        plan.write(f"{plan.rooms[word.text].area:.2f} m²", word.x, word.y - (0.8 if word.text == number else 0.42), 0.2)
    shell = shapely.union_all(list(plan.rooms.values())).envelope.buffer(OUTER_WALL, join_style="mitre")
    solid = shell.difference(shapely.union_all([*plan.rooms.values(), *gaps]))
    plan.walls += [list(ring.coords) for ring in shapely.get_rings(shapely.get_parts(solid))]
    if clutter:
        _, bottom, _, top = shell.bounds
        for count, x in enumerate(np.arange(2.33, length, 6.1), 1):  # The grid, with its numbers.
            plan.clutter.append([(x, bottom - 1.5), (x, top + 1.5)])
            plan.write(str(count), x, top + 2)
    return plan


def with_scale_bar(plan, y=-9.0):
    for metres in (0, 5, 10):
        plan.clutter.append([(metres, y), (metres, y + 0.25)])
        plan.write(f"{metres} m" if metres == 10 else str(metres), metres, y + 0.6)
    plan.clutter.append([(0, y), (10, y)])
    return plan


def with_dimensions(plan, y=-8.5):
    for start, end in ((0, 3.6), (3.6, 9), (9, 16.2)):
        plan.clutter.append([(start, y), (end, y)])
        plan.write(f"{(end - start) * 1000:.0f}", (start + end) / 2, y + 0.3)
    return plan


def _drawn_text(word):
    from matplotlib.textpath import TextPath

    letters = TextPath((0, 0), word.text, size=word.height / 0.73)
    middle = letters.get_extents().get_points().mean(axis=0)
    return [(ring - middle + word.at).tolist() for ring in letters.to_polygons()]


def _content(plan, ratio, drawn_text, offset, first):
    """On A3, with a frame and a title block."""
    size = 1 / (ratio * POINT)
    lines = [*plan.walls, *plan.clutter, *plan.furniture]
    lines += [ring for word in plan.words for ring in _drawn_text(word)] if drawn_text else []
    parts = ["0.3 w 20 20 1151 802 re S 900 20 271 60 re S 1100 20 71 60 re S BT /F 14 Tf 1120 44 Td (07) Tj ET"]
    parts.append(f"q {size} 0 0 {size} {250 + offset} 400 cm {0.3 / size} w {first}")
    parts += [
        " ".join(f"{x:.4f} {y:.4f} {'l' if n else 'm'}" for n, (x, y) in enumerate(line)) + " S" for line in lines
    ]
    for word in [] if drawn_text else plan.words:
        font = word.height / 0.72
        left = word.x - font * 0.28 * len(word.text)
        parts.append(f"BT /F {font:.4f} Tf {left:.4f} {word.y - word.height / 2:.4f} Td ({word.text}) Tj ET")
    return "\n".join([*parts, "Q"])


def write_pdf(path, *plans, ratio=100, notes=(), drawn_text=False, turned=False, offset=0, first=""):
    """A page for each plan, or an empty one for None. Each plan is a form, and `notes` has a text for each page.

    `first` is painted before the plan, in its metres.
    """
    font = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >> >>"
    kids = " ".join(f"{3 + 3 * each} 0 R" for each in range(len(plans)))
    objects = ["<< /Type /Catalog /Pages 2 0 R >>", f"<< /Type /Pages /Count {len(plans)} /Kids [{kids}] >>"]
    paper, upright = ("842 1191] /Rotate 90", "0 1 -1 0 842 0 cm") if turned else ("1191 842]", "")
    for plan, note in zip(plans, [*notes, *[""] * len(plans)], strict=False):
        page = f"{upright} /Plan Do BT /F 12 Tf 910 44 Td ({note}) Tj ET"
        form, at = _content(plan, ratio, drawn_text, offset, first) if plan else "", len(objects) + 1
        resources = f"/Resources << {font} /XObject << /Plan {at + 2} 0 R >> >>"
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {paper} /Contents {at + 1} 0 R {resources} >>",
            f"<< /Length {len(page)} >>\nstream\n{page}\nendstream",
            f"<< /Subtype /Form /BBox [0 0 1191 842] /Resources << {font} >> /Length {len(form)} >>\n"
            f"stream\n{form}\nendstream",
        ]
    body, places = "%PDF-1.4\n", []
    for number, each in enumerate(objects, 1):
        places.append(len(body))
        body += f"{number} 0 obj\n{each}\nendobj\n"
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n" + "".join(f"{each:010} 00000 n \n" for each in places)
    end = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    path.write_bytes((body + table + end).encode("cp1252"))
    return path


def write_scan(path, pdf, page=1, dpi=300, *, crop=(0, 0, 0, 0), **options):
    """Turned by a degree, blurred and grainy."""
    picture = pypdfium2.PdfDocument(pdf.read_bytes())[page - 1].render(scale=dpi / 72, crop=crop).to_pil().convert("L")
    picture = picture.rotate(1, Image.Resampling.BILINEAR, fillcolor=255).filter(ImageFilter.GaussianBlur(0.5))
    grain = np.random.default_rng(0).integers(-20, 6, picture.size[::-1], dtype=np.int16)
    Image.fromarray((np.asarray(picture) + grain).clip(0, 255).astype(np.uint8)).save(path, **options)
    return path


def write_dxf(path, plan, desk_block="Desk 160", per_metre=1000):
    """With no room outlines, no unit, and the desks and chairs as blocks."""
    document = ezdxf.new(units=0)
    space = document.modelspace()
    for line in (*plan.walls, *plan.clutter):
        for start, end in pairwise(line):
            space.add_line(np.multiply(start, per_metre).tolist(), np.multiply(end, per_metre).tolist())
    for word in plan.words:
        text = space.add_text(word.text, height=word.height * per_metre)
        text.set_placement((word.x * per_metre, word.y * per_metre), align=ezdxf.enums.TextEntityAlignment.MIDDLE)
    for name, size, down in ((desk_block, DESK, 0), ("B2", (CHAIR, CHAIR), 0.75)):
        document.blocks.new(name).add_lwpolyline(np.multiply(box_line(0, 0, *size), per_metre).tolist())
        for _, (x, y) in plan.desks:
            space.add_blockref(name, (x * per_metre, (y - down) * per_metre))
    document.saveas(path)
    return path
