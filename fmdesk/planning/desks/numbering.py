"""Reading order, and the patterns that workstations are numbered by."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence

from fmdesk.errors import Refused
from fmdesk.model.naming import label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project

DEFAULT_PATTERN = "{room}-#"
_COUNTER, _PLACEHOLDER, _FLOOR_NUMBER = re.compile("(#+)"), re.compile(r"\{(room|floor)\}"), re.compile(r"-?\d+")
_SAME_LINE = 0.5  # Metres between the middles of desks that are read as one line.


def checked_pattern(pattern: str) -> str:
    if len(_COUNTER.findall(pattern)) != 1:
        raise Refused("The pattern needs one # for the running number, or ### for three digits: {room}-#, for one.")
    if set("{}") & set(_PLACEHOLDER.sub("", pattern)):
        raise Refused("Only {room} and {floor} can stand in braces in the pattern.")
    return pattern.strip()


def _tilt(outline: Outline) -> int:
    """Of its first side, from the nearest axis."""
    (ax, ay), (bx, by) = outline[0][0][:2]
    return (round(math.degrees(math.atan2(by - ay, bx - ax))) + 45) % 90 - 45


def reading_order(outlines: Sequence[Outline]) -> list[int]:
    """Their indexes, line by line from the top left. In a slanted room the lines follow the desks."""
    if not outlines:
        return []
    ((tilt, _),) = Counter(map(_tilt, outlines)).most_common(1)
    middles = geometry.placed(tuple(map(geometry.middle, outlines)), 0, 0, -tilt)
    lines, top = {}, math.inf
    for number in sorted(range(len(outlines)), key=lambda each: -middles[each][1]):
        if top - middles[number][1] > _SAME_LINE:
            top = middles[number][1]
        lines[number] = -top
    return sorted(lines, key=lambda each: (lines[each], middles[each][0]))


class Numbering:
    """Gives out codes that are not in use. The count starts again wherever the rest of the code differs."""

    def __init__(self, project: Project, pattern: str, released: Collection[str] = ()) -> None:
        """`released` are the ids of workstations whose present codes may be given out."""
        self._project, self._released = project, released
        self._before, self._digits, self._after = _COUNTER.split(checked_pattern(pattern))
        self._is_by_room = "{room}" in pattern
        self._counts: Counter[tuple[str | None, str, str]] = Counter()

    def next_code(self, room: Space) -> str:
        floor = label(self._project, room.floor_id)
        values = {"room": label(self._project, room.id), "floor": next(iter(_FLOOR_NUMBER.findall(floor)), floor)}
        before, after = (_PLACEHOLDER.sub(lambda name: values[name[1]], each) for each in (self._before, self._after))
        # Floors may share room numbers, and then their desks do too. Any other code is used only once.
        floor_id = room.floor_id if self._is_by_room else None
        while True:
            self._counts[floor_id, before, after] += 1
            code = f"{before}{self._counts[floor_id, before, after]:0{len(self._digits)}}{after}"
            holders = (each for each in self._project.where(Space, "code", code) if each.id not in self._released)
            if not any(floor_id in (None, each.floor_id) for each in holders):
                return code
