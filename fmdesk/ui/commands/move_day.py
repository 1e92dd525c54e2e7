"""Requests, statuses, checklists, snags and rates."""

from collections.abc import Sequence
from datetime import date

from fmdesk.edits.fields import add, unused_name
from fmdesk.edits.moves import requests, statuses
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.moves.logistics import Checklist, Rate, Snag
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.ui.commands.command import Command, Entries, any_selected, command
from fmdesk.ui.commands.schedule import selected_moves
from fmdesk.ui.fields.kinds import DAY
from fmdesk.ui.fields.logistics import BASIS, PRICE, SNAG_ITEM, SNAG_KIND
from fmdesk.ui.fields.references import SPACE, Reference
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.workspace import Workspace

_has_moves = any_selected(Line, Element)
_TASK = Reference(Element, suits=lambda each: not each.actual_finish)


def _status(text: str, status: Status, icon: str = "") -> Command:
    def run(workspace: Workspace) -> None:
        # An approved request must leave the queue, or it would count in no plan.
        if status is Status.APPROVED and _selected_requests(workspace):
            plan_requests.run(workspace)
            return
        moves = selected_moves(workspace)
        change = workspace.wait_for(lambda: statuses.set_status(workspace.project, moves, status, workspace.clock()))
        workspace.run(lambda: change, done=f"Done: {change.name}.")

    return Command(text, run, icon=icon, when=_has_moves)


hold, reject = _status("Put on hold", Status.ON_HOLD, "pause"), _status("Reject", Status.REJECTED, "close")
STATUSES: Entries = (
    *(_status("Approve", Status.APPROVED), _status("Mark as issued", Status.ISSUED), None),
    *(hold, reject, _status("Cancel the move", Status.CANCELLED), _status("Back to requested", Status.REQUESTED)),
)


@command("Carry &forward…", icon="debug-step-over", when=_has_moves)
def carry_forward(workspace: Workspace) -> None:
    def build(draft: Draft, day: date | None, element_id: str | None) -> Change:
        target = draft.find(Element, element_id) or day
        if target is None or (day and element_id):
            raise Refused("Give either a day or a task.")
        return statuses.carry_forward(workspace.project, selected_moves(workspace), target, workspace.clock())

    intro = "The selected moves that are not yet done go to a new task on that day, or to a task that you choose."
    ask_and_apply(
        workspace,
        "Carry forward",
        [Question("To the day", DAY), Question("Or to the task", _TASK)],
        build,
        intro=intro,
    )


@command("Add request…", icon="plus", brief="Add")
def add_request(workspace: Workspace) -> None:
    questions = [
        Question("Who", Reference(Person, required=True), next((each.id for each in workspace.selected(Person)), None)),
        Question("To", SPACE),
        Question("Wanted on", DAY),
        Question("Note"),
    ]
    ask_and_apply(
        workspace,
        "Add request",
        questions,
        lambda _, who, to, day, note: requests.add_request(
            workspace.project, who, to, day, note, workspace.clock().date()
        ),
        intro="A request waits in the queue, and changes no plan until you take it in.",
    )
    workspace.page_wanted.emit(PageId.REQUESTS)


@command("Import requests…", icon="file-import-outline", brief="Import…")
def import_requests(workspace: Workspace) -> None:
    from fmdesk.exchange.tables.sheets import read_sheets
    from fmdesk.ui.importing.tables import TableWizard

    project = workspace.project
    path = prompts.file_to_open(workspace.window, "Import requests", "Tables (*.xlsx *.xls *.ods *.csv *.txt)")
    queue, wizard = requests.find_queue(project), TableWizard(workspace, read_sheets(path), path)
    wizard.schedule.setText(
        queue.name if queue else unused_name(requests.QUEUE_NAME, (each.name for each in project.all(Schedule)))
    )
    wizard.schedule.setEnabled(False)
    wizard.schedule.editingFinished.emit()
    with prompts.accepted(wizard):
        assert wizard.preview
        wizard.remember()
        workspace.apply(requests.as_requests(project, wizard.preview.change, workspace.clock().date()))
    workspace.page_wanted.emit(PageId.REQUESTS)


def take_requests(workspace: Workspace, lines: Sequence[Line], element: Element) -> None:
    """Plan requests as moves of a task."""
    workspace.run(lambda: requests.plan_requests(workspace.project, lines, element, workspace.clock().date()))


def _selected_requests(workspace: Workspace) -> list[Line]:
    return requests.requests_among(workspace.project, workspace.selection) if workspace.selected(Line) else []


@command("Approve and plan…", icon="check", when=_selected_requests)
def plan_requests(workspace: Workspace) -> None:
    def build(draft: Draft, element_id: str | None) -> Change:
        into = draft.find(Element, element_id) or workspace.schedule
        return requests.plan_requests(workspace.project, _selected_requests(workspace), into, workspace.clock().date())

    intro = "With no task chosen, each request is planned for the day that was asked for."
    ask_and_apply(workspace, "Approve and plan", [Question("Task", _TASK, workspace.task_id)], build, intro=intro)


def _standard_checklist(workspace: Workspace) -> Checklist:
    from fmdesk.edits.moves import checklists

    name = unused_name(checklists.STANDARD_NAME, (each.name for each in workspace.project.all(Checklist)))
    return Checklist(name=name, steps=checklists.STANDARD_STEPS)


@command("Add checklist…", icon="plus", brief="Add")
def add_checklist(workspace: Workspace) -> None:
    from fmdesk.ui.moves.checklist import ChecklistDialog

    with prompts.accepted(ChecklistDialog(workspace, _standard_checklist(workspace))):
        workspace.page_wanted.emit(PageId.CHECKLISTS)


@command("Edit the steps…", icon="pencil-outline", when=any_selected(Checklist))
def edit_checklist(workspace: Workspace) -> None:
    from fmdesk.ui.moves.checklist import ChecklistDialog

    with prompts.accepted(ChecklistDialog(workspace, workspace.selected(Checklist)[0])):
        workspace.say("The checklist is saved.")


@command("Apply a checklist…", icon="format-list-checks", when=any_selected(Element), brief="Apply…")
def apply_checklist(workspace: Workspace) -> None:
    from fmdesk.edits.moves import checklists

    project, moves = workspace.project, workspace.selected(Element)
    first = min(project.all(Checklist), key=lambda each: each.name, default=None)

    def build(draft: Draft, checklist_id: str | None) -> Change:
        return checklists.apply_checklist(
            project, draft.find(Checklist, checklist_id) or _standard_checklist(workspace), moves
        )

    kind = Reference(Checklist, required=True) if first else Reference(Checklist, blank=checklists.STANDARD_NAME)
    intro = "Adds the checklist's steps as linked tasks before and after each selected task."
    ask_and_apply(workspace, "Apply a checklist", [Question("Checklist", kind, first and first.id)], build, intro=intro)


@command("Add to the punch list…", icon="plus", brief="Add")
def add_snag(workspace: Workspace) -> None:
    project, line = workspace.project, next(iter(workspace.selected(Line)), None)
    item = next(iter(workspace.selected(Item)), None) or project.find(Item, line and line.subject_id)
    spaces = [
        *(each.id for each in workspace.selected(Space)),
        line and line.to_id,
        item and recorded_space(project, item.id),
    ]
    questions = [
        Question("What is wrong"),
        Question("Kind", SNAG_KIND),
        Question("Space", SPACE, next(filter(None, spaces), None)),
        Question("Item", SNAG_ITEM, item and item.id),
        Question("Responsible"),
    ]
    ask_and_apply(
        workspace,
        "Add to the punch list",
        questions,
        lambda _, name, kind, space_id, item_id, who: add(
            Snag(name=name, kind=kind, space_id=space_id, item_id=item_id, responsible=who, line_id=line and line.id)
        ),
    )
    workspace.say("It is on the punch list, under Schedule.")


@command("Add rate…", icon="plus", brief="Add")
def add_rate(workspace: Workspace) -> None:
    ask_and_apply(
        workspace,
        "Add rate",
        [Question("Name"), Question("For", BASIS), Question("Amount", PRICE)],
        lambda _, name, basis, amount: add(Rate(name=name, basis=basis, amount=amount)),
    )
    workspace.page_wanted.emit(PageId.COSTS)


ON_MOVES: Entries = (("Status", STATUSES), carry_forward, add_snag)
MENU: Entries = (
    *ON_MOVES,
    ("Requests", (add_request, import_requests, plan_requests)),
    ("Checklists and rates", (apply_checklist, add_checklist, edit_checklist, None, add_rate)),
)
