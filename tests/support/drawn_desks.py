"""Generated drawings whose desks are known, as lines and as a scan."""

import io
import math
import random

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from fmdesk.model.plans.spaces import Fixture, FixtureKind, Underlay


def ring(x, y, width, depth):
    return [(x, y), (x + width, y), (x + width, y + depth), (x, y + depth), (x, y)]


def circle(x, y, radius):
    return [(x + radius * math.cos(n * math.pi / 8), y + radius * math.sin(n * math.pi / 8)) for n in range(17)]


# Each fills 1.6 × 1.4 m about the origin. The desk differs from its mirror image.
TABLE = [ring(-0.8, -0.1, 1.6, 0.8)]
DESK = [*TABLE, ring(0.35, -0.1, 0.45, 0.6), circle(-0.25, -0.44, 0.26)]
MEETING = [circle(0, 0, 0.4), circle(0.6, 0, 0.2), circle(-0.6, 0, 0.2)]
HATCHING = [[(x / 20, -0.8), (x / 20, 0.8)] for x in range(-18, 19)]


def put(lines, x, y, degrees=0, hand=1):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return [tuple((x + hand * a * cos - b * sin, y + hand * a * sin + b * cos) for a, b in line) for line in lines]


def scattered(seed, columns=9, rows=4):
    """Lines, and the middles of the desks among them. The first stands square at (2, 2); places are 3 m apart."""
    dice, lines, middles = random.Random(seed), put(DESK, 2, 2), [(2, 2)]
    for number in range(1, columns * rows):
        x, y = (2 + 3 * each + dice.uniform(-0.2, 0.2) for each in divmod(number, rows))
        thing = dice.choice([DESK, DESK, DESK, TABLE, MEETING, HATCHING])
        lines += put(thing, x, y, dice.choice([0, 90, 180, 270, dice.uniform(0, 360)]), dice.choice([1, -1]))
        middles += [(x, y)] * (thing is DESK)
    lines += [((0, y), (3 * columns, y + 0.4)) for y in (4.9, 8.1)]  # Grid lines cross some of them.
    return lines, middles


def background(floor_id, lines):
    return Fixture(kind=FixtureKind.BACKGROUND, floor_id=floor_id, strokes=tuple(map(tuple, lines)))


def scan(floor_id, lines, metres_per_pixel=0.017, size=(30, 15)):
    """Grey, blurred and noisy. It reaches from (-1, -1)."""
    width, height = (round(each / metres_per_pixel) for each in size)
    picture, fine = Image.new("L", (width * 2, height * 2), 235), metres_per_pixel / 2
    for line in lines:
        ImageDraw.Draw(picture).line([((x + 1) / fine, (size[1] - 1 - y) / fine) for x, y in line], 40, 3)
    grey = np.asarray(picture.reduce(2).filter(ImageFilter.GaussianBlur(0.5)))
    noisy = np.clip(grey + np.random.default_rng(0).normal(0, 6, grey.shape), 0, 255).astype(np.uint8)
    Image.fromarray(noisy).save(png := io.BytesIO(), "PNG", compress_level=1)
    place = {"x": -1.0, "y": size[1] - 1.0, "metres_per_pixel": metres_per_pixel}
    return Underlay(floor_id=floor_id, image=png.getvalue(), width=width, height=height, **place)
