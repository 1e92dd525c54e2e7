"""Asking departments to choose their seats, and taking in their answers."""

from functools import partial
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, label
from fmdesk.model.seating.actors import Organisation
from fmdesk.model.seating.choices import SeatWorkbook
from fmdesk.planning.moves.occupancy import scenario_of
from fmdesk.planning.seating.answers import unanswered_departments
from fmdesk.ui.commands.command import Entries, command, guarded
from fmdesk.ui.fields.references import References
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_DEPARTMENTS = References(Organisation, suits=lambda each: not each.external)


@command("Write the workbooks…", icon="file-excel-outline")
def write_workbooks(workspace: Workspace) -> None:
    from fmdesk.exchange.seat_choices import writer

    assert workspace.document
    workspace.document.require_writable()
    project, viewed_id, now = workspace.project.snapshot(), workspace.schedule_id, workspace.clock()
    scenario_id = scenario_of(project, viewed_id)
    plan = f"the scenario “{label(project, scenario_id)}”" if scenario_id else "the live plan"
    intro = (
        "Each department gets an Excel workbook with its people, a list of its desks and a plan. Its desks are those "
        "in the rooms that are allocated to it, and those to which its people are to move.\n\n"
        f"The choices will go into {plan}. Name no department to write them all. Next you choose a folder."
    )
    question = Question("Departments", _DEPARTMENTS, tuple(each.id for each in workspace.selected(Organisation)))

    def read(draft: Draft, ids: tuple[str, ...]) -> list[Organisation]:
        return [draft.get(Organisation, each) for each in dict.fromkeys(ids)]

    wanted = ask(workspace, "Let departments choose seats", [question], read, intro=intro, action="Continue")
    folder = prompts.folder_to_use(workspace.window, "Choose a folder for the workbooks")
    written = run_job(
        workspace.window, "Writing workbooks", partial(writer.write_workbooks, project, folder, wanted, viewed_id, now)
    )
    with written.removed_on_failure():
        workspace.apply(written.change)
    workspace.page_wanted.emit(PageId.SEAT_CHOICES)
    count = counted(len(written.paths), "workbook")
    workspace.report(f"Wrote {count} into {folder.name}. Send each to its department.", written.change.notes)


def _import_one(workspace: Workspace, path: Path) -> None:
    from fmdesk.exchange.seat_choices.reader import read_answer
    from fmdesk.ui.importing.replies import import_answer

    import_answer(workspace, path, run_job(workspace.window, f"Importing {path.name}", partial(read_answer, path)))


@command("Import the answers…", icon="file-import-outline")
def import_answers(workspace: Workspace) -> None:
    assert workspace.document
    workspace.document.require_writable()
    paths = prompts.files_to_open(workspace.window, "Import departments' workbooks", "Workbooks (*.xlsx *.xls *.ods)")
    workspace.page_wanted.emit(PageId.SEAT_CHOICES)
    for path in paths:  # One that is refused or cancelled does not hold up the others.
        guarded(workspace, partial(_import_one, workspace, path))


@command("Stop waiting…", icon="close", when=lambda workspace: unanswered_departments(workspace.project))
def stop_waiting(workspace: Workspace) -> None:
    waiting = {each.id for each in unanswered_departments(workspace.project)}
    kind = References(Organisation, suits=lambda each: each.id in waiting)
    question = Question(
        "Departments", kind, tuple(each.id for each in workspace.selected(Organisation) if each.id in waiting)
    )

    def forget(draft: Draft, ids: tuple[str, ...]) -> None:
        if not ids:
            raise Refused("Choose a department.")
        for workbook in list(draft.all(SeatWorkbook)):
            if workbook.department_id in ids and not workbook.answered_at:
                draft.remove(workbook)
        workspace.apply(draft.change("Stop waiting for seat choices"))

    intro = "Their people keep the desks that are planned. If a workbook comes back later, you can still import it."
    ask(workspace, "Stop waiting", [question], forget, intro=intro)


@command("Who has answered")
def show_answers(workspace: Workspace) -> None:
    workspace.page_wanted.emit(PageId.SEAT_CHOICES)


TOOLS = (write_workbooks, import_answers, stop_waiting)
MENU: Entries = (("Departments choose seats", (*TOOLS, show_answers)),)
