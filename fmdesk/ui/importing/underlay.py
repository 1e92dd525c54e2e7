"""Putting a PDF page or a picture under a floor."""

from pathlib import Path

from fmdesk.drawing.plans.floor_layout import floor_layout
from fmdesk.edits.plans.fixtures import set_underlay
from fmdesk.errors import Refused
from fmdesk.exchange.plans.floors import find_or_add_floor
from fmdesk.exchange.plans.pictures import read_picture
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Building, Floor, Underlay
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.ui.fields.kinds import Number, Suggested
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_WIDTH_UNTIL_SCALED = 50.0  # Metres.


def floor_questions(workspace: Workspace, floor: Floor | None, otherwise: str) -> list[Question]:
    """Return the questions for a building and a floor. Each takes an existing name or a new one."""
    project = workspace.project
    buildings = sorted(each.name for each in project.all(Building))
    only_building = buildings[0] if len(buildings) == 1 else ""
    shown = project.find(Floor, workspace.floor_id)
    likely_building = label(project, shown.building_id) if shown and shown.building_id else only_building
    building = label(project, floor.building_id) if floor else likely_building
    floors = dict.fromkeys(each.name for each in ordered_floors(project))
    return [
        Question("Building", Suggested(*buildings), building),
        Question("Floor", Suggested(*floors), floor.name if floor else otherwise),
    ]


def import_underlay(workspace: Workspace, path: Path) -> None:
    title = f"Reading {path.name}"
    first = run_job(workspace.window, title, lambda progress: read_picture(path, progress))

    def build(draft: Draft, building: str, floor_name: str, page: int = 1) -> Change:
        if not floor_name:
            raise Refused("Name the floor that this plan shows.")
        picture = (
            first
            if page == 1
            else run_job(workspace.window, title, lambda progress: read_picture(path, progress, page - 1))
        )
        floor = find_or_add_floor(draft, building, floor_name)
        layout = floor_layout(workspace.project, floor.id)
        left, _, right, top = layout.bounds if layout.bounds and layout.is_to_scale else (0, 0, _WIDTH_UNTIL_SCALED, 0)
        size = max(right - left, 1) / picture.width
        return set_underlay(
            draft,
            Underlay(
                floor_id=floor.id,
                image=picture.png,
                width=picture.width,
                height=picture.height,
                metres_per_pixel=size,
                x=left,
                y=top,
            ),
        )

    questions = floor_questions(workspace, workspace.project.find(Floor, workspace.floor_id), path.stem)
    questions += (
        [Question("Page", Number(required=True, least=1, most=first.page_count), 1)] if first.page_count > 1 else []
    )
    intro = "The plan will lie under this floor. Next you set its scale, then draw the rooms over it."
    added = ask_and_apply(workspace, "Use as an underlay", questions, build, intro=intro)
    workspace.page_wanted.emit(PageId.PLAN)
    workspace.show_floor(next(found.floor_id for each in added if (found := workspace.project.find(Underlay, each))))
    workspace.asked.emit("plan:fit")
    workspace.set_tool("scale-underlay")
    workspace.asked.emit("plan:focus")
