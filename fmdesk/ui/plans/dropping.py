"""Something being dragged over the plan: where it fits, and what a drop would do."""

from collections import defaultdict
from typing import TYPE_CHECKING
from weakref import ref

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.text import LINE_HEIGHT, draw_text, width_of, wrapped
from fmdesk.drawing.theme import Theme
from fmdesk.edits.moves.drop_check import DragCheck, Fit, Verdict
from fmdesk.edits.moves.lines import Slot
from fmdesk.model.seating.actors import Person
from fmdesk.ui.moves.sending import send
from fmdesk.ui.plans.tool import Pointer, Surface
from fmdesk.ui.plans.walks import metres_text, walking_if_ready
from fmdesk.ui.widgets.dragging import subjects_among

if TYPE_CHECKING:
    from fmdesk.planning.seating.walking.desk_ratings import Suitability

_SHADES = 5
_MOST_CHECKS = 20_000  # With more spaces times people than this, free seats are not shaded in advance.


class Hover:
    """A drag that is over the plan and has not been dropped yet."""

    def move(self, pointer: Pointer) -> bool:
        """Follow the pointer, and return whether a drop there is allowed."""
        raise NotImplementedError

    def drop(self) -> None:
        raise NotImplementedError

    def paint(self, plan: PlanPainter) -> None:
        raise NotImplementedError


def fit_colour(theme: Theme, fit: Fit) -> QColor:
    return {Fit.FITS: theme.good, Fit.REFUSED: theme.bad}.get(fit, theme.caution)


def paint_bubble(plan: PlanPainter, text: str, pointer: Pointer, colour: QColor) -> None:
    """Paint a message beside the pointer."""
    lines, box = wrapped(text, min(340, plan.box.width() - 30), 12), plan.box
    if not lines:
        return
    width, height = max(width_of(line, 12) for line in lines) + 16, len(lines) * 12 * LINE_HEIGHT + 10
    x = min(max(pointer.pixel.x() + 14, 4), box.right() - width - 4)
    y = pointer.pixel.y() + 26 if pointer.pixel.y() + 30 + height < box.bottom() else pointer.pixel.y() - height - 36
    plan.painter.setPen(Qt.PenStyle.NoPen)
    plan.painter.setBrush(colour)
    plan.painter.drawRoundedRect(QRectF(x, y, width, height), 5, 5)
    plan.painter.setPen(plan.theme.paper)
    for number, line in enumerate(lines):
        draw_text(plan.painter, line, x + 8, y + 5 + number * 12 * LINE_HEIGHT, 12)


class SubjectHover(Hover):
    """A drag of people, departments or items."""

    def __init__(self, surface: Surface, subject_ids: tuple[str, ...]) -> None:
        self._surface, self._ids = surface, subject_ids
        self._dragging = DragCheck(surface.workspace.project, subject_ids, surface.workspace.planning)
        self._verdicts: dict[str | None, Verdict] = {}
        self._target: str | None = None
        self._pointer: Pointer | None = None
        self._ratings: dict[str | None, dict[str, Suitability]] = {}  # By floor.

    def verdict(self, target_id: str | None) -> Verdict:
        if target_id not in self._verdicts:
            self._verdicts[target_id] = self._dragging.assess(target_id)
        return self._verdicts[target_id]

    def move(self, pointer: Pointer) -> bool:
        region = self._surface.content.layout.at(pointer.at)
        self._pointer, self._target = pointer, region.space.id if region else None
        return self.verdict(self._target).fit is not Fit.REFUSED

    def drop(self) -> None:
        send(self._surface.workspace, self._ids, self._target)

    def _free(self) -> list[str]:
        """Return where the drag fits: free desks and rooms without desks for one person, or rooms for a group."""
        layout, people = self._surface.content.layout, len(self._dragging.people)
        if not people or len(layout.regions) * people > _MOST_CHECKS:
            return []
        targets = [each for room in layout.rooms for each in (room.desks if room.desks and people == 1 else [room])]
        return [each.space.id for each in targets if self.verdict(each.space.id).fit is Fit.FITS]

    def ratings(self) -> dict[str, "Suitability"]:
        """Rate each free seat on this floor for one dragged person. It is empty until walking distances are ready."""
        surface, dragging, alive = self._surface, self._dragging, ref(self)
        is_needed = len(dragging.people) == 1 and surface.floor_id not in self._ratings
        if is_needed and (ways := walking_if_ready(surface.workspace, lambda: alive() is not None)):
            from fmdesk.planning.seating.walking.desk_ratings import rate_seats

            project, at = dragging.project, dragging.slot.finish if isinstance(dragging.slot, Slot) else None
            person, viewed_id = project.get(Person, dragging.people[0]), surface.workspace.schedule_id
            self._ratings[surface.floor_id] = rate_seats(project, ways, person, self._free(), viewed_id, at)
        return self._ratings.get(surface.floor_id, {})

    def why(self) -> str:
        """Return a sentence on how well the seat under the pointer suits the person."""
        places = self.verdict(self._target).places
        rating = next((self.ratings().get(places.get(each) or "") for each in self._dragging.people[:1]), None)
        if rating is None or not (rating.lacks or rating.score is not None):
            return ""
        if rating.lacks:
            return f"It does not suit: it is {', '.join(rating.lacks)}."
        grades = ("Far from their work", "Fairly near their work", "Among the best free seats on this floor")
        near = (f"{metres_text(self._surface.workspace, m)} to {name}" for name, m in rating.near)
        return f"{grades[min(2, int(3 * (rating.score or 0)))]}: {', '.join(near)}."

    def _paint_free(self, plan: PlanPainter) -> None:
        """Shade the free seats, more deeply the better they suit."""
        ratings, shades = self.ratings(), defaultdict(list)
        for space_id in self._free():
            rating = ratings.get(space_id)
            fill = 40 if rating is None or rating.score is None else 15 + 38 * round(rating.score * (_SHADES - 1))
            shades[None if rating and rating.lacks else fill].append(space_id)
        for shade, space_ids in shades.items():
            plan.outline(space_ids, plan.theme.good if shade else plan.theme.caution, 1.5, shade or 0)
        plan.hatch(shades[None])

    def paint(self, plan: PlanPainter) -> None:
        self._paint_free(plan)
        if self._pointer:
            verdict = self.verdict(self._target)
            colour = fit_colour(plan.theme, verdict.fit)
            plan.outline({self._target or "", *filter(None, verdict.places.values())}, colour, 3, 70)
            paint_bubble(plan, f"{verdict.message}\n{self.why()}".strip(), self._pointer, colour)


def hover_for(surface: Surface, ids: list[str]) -> Hover | None:
    subjects = subjects_among(surface.workspace.project, ids)
    return SubjectHover(surface, subjects) if subjects else None
