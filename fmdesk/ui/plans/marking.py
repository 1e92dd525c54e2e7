"""What the selection looks like on the plan, and what a tooltip says."""

from dataclasses import dataclass

from PySide6.QtCore import Qt

from fmdesk.drawing.plans.floor_layout import furniture_on
from fmdesk.drawing.plans.overlays import InteractionLine, interaction_lines, paint_interactions, paint_route
from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.plan_labels import NameBox
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import translucent
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Space, Zone
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.summary import destination_label, task_spaces
from fmdesk.planning.plans.hierarchy import rooms_by_space
from fmdesk.planning.seating.ledger import SeatLedger
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.plans.walks import metres_text, walking_if_ready
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.workspace import Workspace


@dataclass
class Marks:
    """The highlights and overlays that are painted over a floor plan."""

    selected: set[str]
    people: set[str]
    of_tasks: set[str]  # The rooms of the selected tasks.
    closed: set[str]
    element_ids: list[str]
    interactions: list[InteractionLine]
    route: tuple[list[tuple[Point, ...]], str] | None  # Its lines on this floor, and its caption.


def _route(workspace: Workspace, content: PlanContent) -> tuple[list[tuple[Point, ...]], str] | None:
    """Return the walking route and its caption, if exactly two spaces or people are selected."""
    project, chosen = workspace.project, workspace.selection
    if len(chosen) != 2 or workspace.tool or not workspace.options.get("routes", True):
        return None
    ends = [workspace.view.people.space_of(e, workspace.at) if project.find(Person, e) else e for e in chosen]
    spaces = [space.id for each in ends if (space := project.find(Space, each))]
    if len(set(spaces)) != 2 or (ways := walking_if_ready(workspace, lambda: workspace.selection == chosen)) is None:
        return None
    route, (one, other) = ways.route(*spaces), (label(project, each) for each in spaces)
    text = (
        "{one} to {other}: about {length} as a straight line plus floors, since no way through doors is drawn"
        if route.estimated
        else "{one} to {other}: {length} on foot"
    )
    lines = [line for floor_id, line in route.lines if floor_id == content.floor_id]
    return lines, text.format(one=one, other=other, length=metres_text(workspace, route.metres))


def marks_for(workspace: Workspace, content: PlanContent) -> Marks:
    project, chosen = workspace.project, set(workspace.selection)
    family = {each.id for top in workspace.selected(Organisation) for each in (top, *project.descendants(top))}
    people = {
        each.id
        for group in content.occupants.values()
        for each in group
        if each.id in chosen or each.department_id in family
    }
    selected = chosen | {
        space_id for space_id, group in content.occupants.items() if any(each.id in people for each in group)
    }
    drawn = furniture_on(project, content.floor_id)
    unseen = [item for item in workspace.selected(Item)[:500] if item.id not in drawn or item.id in content.moved_items]
    selected.update(filter(None, (workspace.view.items.space_of(item.id, workspace.at) for item in unseen)))
    selected.update(space_id for zone in workspace.selected(Zone) for space_id in zone.space_ids)
    selected.update(end for line in workspace.selected(Line) for end in (line.expected_from_id, line.to_id) if end)
    elements = [each for row in workspace.selected(Element) for each in elements_in(project, row)]
    tasks, rooms = [project.get(Task, each.task_id) for each in elements], rooms_by_space(project)
    touched = {rooms[space_id] for element in elements for ends in task_spaces(project, element) for space_id in ends}
    touched.update(space_id for task in tasks for space_id in task.closed_ids)
    return Marks(
        selected,
        people,
        touched,
        workspace.view.closed_at(workspace.at),
        [each.id for each in elements],
        interaction_lines(content) if workspace.options.get("interactions") else [],
        _route(workspace, content),
    )


def paint_marks(plan: PlanPainter, marks: Marks, names: list[NameBox]) -> None:
    theme = plan.theme
    plan.hatch(marks.closed)
    plan.outline(marks.of_tasks, theme.good, 2.5)
    plan.outline(marks.selected, theme.accent, 2.5, 28)
    plan.painter.setPen(Qt.PenStyle.NoPen)
    for box, person_id in names:
        if person_id in marks.people:
            plan.painter.fillRect(box, translucent(theme.accent, 40))
    paint_interactions(plan, marks.interactions, marks.selected)
    if marks.route:
        paint_route(plan, *marks.route)


def _seats_text(ledger: SeatLedger, space_id: str) -> str:
    if ledger.capacities[space_id] is None:
        return "capacity not set"
    seats = ledger.count(space_id)
    held = [f"{count} {state}" for count, state in ((seats.reserved, "reserved"), (seats.closed, "closed")) if count]
    return ", ".join([f"{seats.needed} of {seats.capacity} seats taken", *held]) if seats.capacity else ""


def describe(workspace: Workspace, ids: list[str]) -> str:
    """Return the tooltip for the records under the pointer."""
    project, lines = workspace.project, []
    for record in map(project.lookup, ids):
        if isinstance(record, Person):
            about = (record.title, label(project, record.department_id), pattern_of(project, record).text)
            lines.append(" · ".join(filter(None, (record.name, *about))))
            for leg in workspace.view.people.journeys.get(record.id, ()):
                way = f"{label(project, leg.origin_id) or '–'} → {destination_label(project, leg.line)}"
                lines.append(f"    {show_date(leg.start.date())}: {way}")
        elif isinstance(record, Space):
            area = f"{AREA.show(workspace, record.area)} {AREA.unit(workspace)}" if record.area else ""
            taken = _seats_text(workspace.ledger, record.id)
            lines.append(" · ".join(filter(None, (record.code, record.name, area, taken))))
        elif record:
            lines.append(label(project, record.id))
    return "\n".join(lines)
