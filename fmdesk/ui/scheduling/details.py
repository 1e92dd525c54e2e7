"""The forms that a double click on a bar or a link opens."""

from typing import Any

from fmdesk.edits.deletion import delete
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label
from fmdesk.model.scheduling.schedules import Link, LinkKind, Schedule
from fmdesk.model.scheduling.task_tree import Row
from fmdesk.planning.scheduling.durations import format_lag, parse_lag
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.fields import tasks
from fmdesk.ui.fields.kinds import FLAG
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.workspace import Workspace

_OF_A_SUMMARY = ("Task", "Predecessors", "Deadline", "Description")
_OF_A_TASK = (*_OF_A_SUMMARY, "Duration", "Start", "Constraint", "Constraint date", "Complete")


def open_task(workspace: Workspace, row: Row) -> None:
    """Only what is changed in the form is written, since setting a start, even the same one, would pin the task."""
    titles = (
        _OF_A_SUMMARY if timetable(workspace.project)[row.id].is_summary or isinstance(row, Schedule) else _OF_A_TASK
    )
    fields = [each for each in tasks.TASK if each.title in titles and each.can_write(row)]
    questions = [
        Question("Name" if each is tasks.NAME else each.title, each.kind, each.reader(workspace)(row))
        for each in fields
    ]

    def write(draft: Draft, *values: Any) -> None:
        for field, question, value in zip(fields, questions, values, strict=True):
            if field.write and field.kind.typed(workspace, value) != field.kind.typed(workspace, question.value):
                field.write(workspace, draft, draft.get(type(row), row.id), value)

    ask_and_apply(workspace, "Edit the schedule" if isinstance(row, Schedule) else "Edit the task", questions, write)


def open_link(workspace: Workspace, link: Link) -> None:
    project = workspace.project
    questions = [
        Question("The waiting task", tasks.LINK_KINDS, link.kind),
        Question("Lag", value=format_lag(link.lag, link.lag_unit), hint="None, or like 2d, 4h or -1d"),
        Question("Remove this link", FLAG),
    ]

    def write(draft: Draft, kind: LinkKind, lag_text: str, is_removed: bool) -> Change | None:
        if is_removed:
            return delete(project, [link.id])
        lag, unit = parse_lag(lag_text if lag_text[:1] in "+-" else f"+{lag_text}")
        draft.update(link, kind=kind, lag=lag, lag_unit=unit)
        return None

    intro = f"“{label(project, link.successor_id)}” waits for “{label(project, link.predecessor_id)}”."
    ask_and_apply(workspace, "Edit the link", questions, write, intro=intro)
