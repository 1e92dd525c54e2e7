"""The tool that boxes one desk of a drawing, to find all like it."""

from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Bounds
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.plans.drawing_tools import DrawingTool
from fmdesk.ui.plans.tool import Pointer
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job


class FindDesks(DrawingTool):
    hint = "Drag a box closely around one desk and its chair, to find all like it."

    def release(self, start: Pointer, pointer: Pointer) -> None:
        if start.pixel != pointer.pixel:
            guarded(self.workspace, lambda: self._find(geometry.bounds([start.at, pointer.at])))

    def _find(self, box: Bounds) -> None:
        from fmdesk.planning.desks.finding import find_desks
        from fmdesk.ui.desks.found import FoundDesks

        workspace, snapshot, floor_id = self.workspace, self.workspace.project.snapshot(), self.floor_id
        finds = run_job(workspace.window, "Find desks", lambda progress: find_desks(snapshot, floor_id, box, progress))
        with prompts.accepted(FoundDesks(workspace, floor_id, finds)):
            workspace.set_tool("")

    def paint(self, plan: PlanPainter) -> None:
        if self.start and self.pointer:
            left, bottom, right, top = geometry.bounds([self.start.at, self.pointer.at])
            self.sketch(plan, geometry.rectangle(left, bottom, right - left, top - bottom))
