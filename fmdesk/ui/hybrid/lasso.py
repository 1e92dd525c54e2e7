"""Drawing a neighbourhood with a lasso, and the form that names it."""

from collections import Counter
from collections.abc import Sequence

from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.edits.fields import unused_name
from fmdesk.edits.hybrid.neighbourhoods import new_neighbourhood, occupants_of, workplaces_in
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Space
from fmdesk.planning.hybrid.neighbourhoods import neighbourhoods
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.fields.kinds import Number
from fmdesk.ui.fields.neighbourhoods import RATIO, TEAMS
from fmdesk.ui.plans.drawing_tools import DrawingTool
from fmdesk.ui.plans.tool import Pointer, Surface
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.workspace import Workspace

_USUAL_RATIO, _MOST_LOCKERS = 1.5, 2000
_LEAST_SHARE = 0.25  # Of the people at the desks, for their department to be suggested as a team.


def ask_for_neighbourhood(workspace: Workspace, space_ids: Sequence[str]) -> None:
    project = workspace.project
    if not (desks := workplaces_in(project, space_ids)):
        raise Refused("There is no workstation there, and no room whose capacity is set.")
    heads = Counter(person.department_id for desk in desks for person in occupants_of(project, desk.id))
    teams = tuple(key for key, count in heads.most_common() if key and count >= _LEAST_SHARE * heads.total())
    stem = f"{label(project, teams[0])} area" if teams else "Neighbourhood"
    questions = [
        Question("Name", value=unused_name(stem, (each.code for each in neighbourhoods(project)))),
        Question("Teams", TEAMS, teams, "Open to everyone"),
        Question("Most people for each seat", RATIO, _USUAL_RATIO),
        Question("Lockers to add", Number(most=_MOST_LOCKERS)),
    ]

    def build(_: Draft, name: str, team_ids: tuple[str, ...], ratio: float | None, lockers: int | None) -> Change:
        return new_neighbourhood(project, name, [each.id for each in desks], team_ids, ratio, lockers or 0)

    intro = (
        f"From today, its teams share these {counted(len(desks), 'desk')}. "
        "Whoever is pinned, has needs or is in another team keeps a fixed desk."
    )
    added = ask_and_apply(workspace, "Add neighbourhood", questions, build, intro=intro)
    workspace.set_tool("")
    workspace.select(each for each in added if project.find(Space, each))


class Lasso(DrawingTool):
    hint = "Drag a line around the desks or rooms of the neighbourhood. Or click its corners, and press Enter."

    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self._points: list[Point] = []

    def press(self, pointer: Pointer) -> None:
        self._points.append(pointer.at)

    def move(self, pointer: Pointer) -> None:
        if self.has_moved:
            self._points.append(pointer.at)

    def release(self, start: Pointer, pointer: Pointer) -> None:
        if len(self._points) > 1 and self._points[-1] != start.at:
            self.finish()

    def _caught(self) -> list[str]:
        if len(self._points) < 3:
            return []
        ring = ((tuple(self._points),),)
        places = (each for room in self.surface.content.layout.rooms for each in room.desks or [room])
        return [each.space.id for each in places if geometry.contains(ring, each.middle)]

    def finish(self) -> None:
        caught, self._points = self._caught(), []
        guarded(self.workspace, lambda: ask_for_neighbourhood(self.workspace, caught))

    def cancel(self) -> bool:
        had_points, self._points = bool(self._points), []
        return super().cancel() or had_points

    def paint(self, plan: PlanPainter) -> None:
        if self._points:
            plan.outline(
                (each.id for each in workplaces_in(self.workspace.project, self._caught())), plan.theme.accent, 2, 70
            )
            self.sketch(plan, strokes=((*self._points, self._points[0]),), corners=self._points[:1])
