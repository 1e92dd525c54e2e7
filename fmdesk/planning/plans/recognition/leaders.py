"""Following the lines that lead from a number to a room too small to hold it. In metres."""

import math
from dataclasses import replace

import numpy as np
import shapely

from fmdesk.planning.plans.recognition.sheet import Points, Sheet, as_lines
from fmdesk.planning.plans.recognition.tags import Tag

_SHORTEST, _LONGEST, _TOUCHING, _CLEAR, _ARROWHEAD = 0.5, 10.0, 0.005, 0.06, 0.45
_DOT = 0.1  # The greatest radius of one.
_MOST_CORNERS = 4
_FROM_TEXT = 1.3  # Text heights.


class _Lines:
    def __init__(self, sheet: Sheet) -> None:
        self.all = [*sheet.leaders, *sheet.lines]
        self._declared, self._shapes = len(sheet.leaders), as_lines(self.all)
        self._tree = shapely.STRtree(self._shapes)
        self._ends = shapely.STRtree(shapely.points([line[end] for line in self.all for end in (0, -1)]))

    def _from(self, end: int) -> Points:
        return self.all[end // 2][:: -1 if end % 2 else 1]

    def _followed(self, end: int) -> tuple[list[int], Points]:
        """Return the lines that carry on from one end of a line, and their corners."""
        numbers, path = [end // 2], self._from(end)
        while len(path) < _MOST_CORNERS:
            meeting = self._ends.query(shapely.Point(path[-1]), "dwithin", _TOUCHING).tolist()
            onwards = [each for each in meeting if each // 2 not in numbers]
            if len(onwards) != 1:
                break
            numbers, path = [*numbers, onwards[0] // 2], np.vstack([path, self._from(onwards[0])[1:]])
        return numbers, path

    def _ends_free(self, point: Points, own: list[int]) -> bool:
        touching = self._tree.query(shapely.Point(point), "dwithin", _CLEAR / 2).tolist()
        return all(each in own or self._shapes[each].length < 3 * _ARROWHEAD for each in touching)

    def head_at(self, tip: Points) -> list[int]:
        """Return the lines of the dot at a leader's tip, which would shut the tip off from its room."""
        return list(self._tree.query(shapely.Point(tip).buffer(_DOT), "contains").tolist())

    def leader_of(self, tag: Tag) -> tuple[list[int], Points] | None:
        """Return a leader's lines and tip. It starts beside the text, crosses a wall, and ends free or in an arrow."""
        box = tag.word.box()
        for end in self._ends.query(box, "dwithin", _FROM_TEXT * tag.word.height).tolist():
            if end // 2 < self._declared:
                return [end // 2], self._from(end)[-1]
            start = shapely.Point(self._from(end)[0])
            is_free = len(self._tree.query(start, "dwithin", _CLEAR)) == 1 and not tag.word.box(
                -tag.word.height / 4
            ).contains(start)
            if len(self._from(end)) > _MOST_CORNERS or not is_free:
                continue
            numbers, path = self._followed(end)
            line = shapely.LineString(path)
            leads_away = math.dist(path[-1], tag.word.at) > math.dist(path[0], tag.word.at) + _SHORTEST / 2
            if _SHORTEST < line.length < _LONGEST and leads_away and self._ends_free(path[-1], numbers):
                crossed = len(set(self._tree.query(line, "crosses").tolist()) - set(numbers))
                if 0 < crossed <= 2 * _MOST_CORNERS:
                    return numbers, path[-1]
        return None


def follow_leaders(sheet: Sheet, tags: list[Tag]) -> Sheet:
    """Move each tag to where its leader points, and return the sheet without those lines."""
    if not sheet.lines or not tags:
        return sheet
    lines, used = _Lines(sheet), set[int]()
    for tag in tags:
        if found := lines.leader_of(tag):
            used.update(found[0], lines.head_at(found[1]))
            tag.at, tag.has_leader = (float(found[1][0]), float(found[1][1])), True
    kept = [line for number, line in enumerate(sheet.lines, len(sheet.leaders)) if number not in used]
    return replace(sheet, lines=kept) if used else sheet
