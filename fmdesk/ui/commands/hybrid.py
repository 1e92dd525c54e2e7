"""Attendance, team days, neighbourhoods and giving up floors."""

from typing import TYPE_CHECKING

from fmdesk.errors import Refused
from fmdesk.exchange.tables.headers import TableKind
from fmdesk.model.naming import counted, label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.planning.hybrid.patterns import pattern_of, stated_pattern
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.progress import Progress
from fmdesk.ui.commands.command import Entries, any_selected, command
from fmdesk.ui.commands.space_planning import show_new_scenario
from fmdesk.ui.importing.files import TABLES, import_path
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.keys import key_name
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.rota import Rota


def _with_open_days(project: Project) -> tuple[list[Person], int]:
    """Return the people who have days to choose, and how many of them no rota has chosen for yet."""
    staff = (each for each in project.all(Person) if not has_gone(project, each.id))
    flexible = [each for each in staff if stated_pattern(project, each).open_days]
    return flexible, sum(pattern_of(project, each).open_days > 0 for each in flexible)


def _chooses_again(workspace: Workspace) -> bool:
    """Ask what becomes of the days that an earlier rota chose, if there are any."""
    flexible, waiting = workspace.wait_for(lambda: _with_open_days(workspace.project))
    if not flexible:
        raise Refused("Nobody has days to choose. Give people or departments office days such as “3 days a week”.")
    if waiting == len(flexible):
        return False
    answers = ["Keep their days", "Choose all again"] if waiting else ["Choose all again"]
    question = f"An earlier rota has chosen the days of {counted(len(flexible) - waiting, 'person')}."
    details = [f"Still open: the days of {counted(waiting, 'person')}."] if waiting else []
    return prompts.choose(workspace.window, question, answers, details) == len(answers) - 1


@command("Choose team days…", icon="calendar-week", brief="Team days…")
def choose_team_days(workspace: Workspace) -> None:
    from fmdesk.edits.hybrid.rota import ROTA_SECONDS, accept_rota
    from fmdesk.ui.hybrid.rota import RotaDialog

    again, project = _chooses_again(workspace), workspace.project.snapshot()

    def solve(progress: Progress) -> "Rota":
        from fmdesk.planning.hybrid.rota import solve_rota  # OR-Tools takes a while to load.

        return solve_rota(project, ROTA_SECONDS, again=again, progress=progress)

    rota = run_job(workspace.window, "Choosing team days", solve)
    with prompts.accepted(RotaDialog(workspace, rota)):
        workspace.run(lambda: accept_rota(project, rota), done=rota.summary)


@command("Import attendance…", icon="import", brief="Import…")
def import_attendance(workspace: Workspace) -> None:
    import_path(workspace, prompts.file_to_open(workspace.window, "Import attendance", TABLES), TableKind.ATTENDANCE)


@command("Delete all attendance", icon="delete-outline", when=lambda w: w.project.table(Attendance), brief="Delete all")
def delete_attendance(workspace: Workspace) -> None:
    totals = list(workspace.project.all(Attendance))
    if workspace.edit_each("Delete all attendance", totals, lambda draft, each: draft.remove(each)):
        workspace.say(f"Deleted {counted(len(totals), 'daily total')}. {key_name('Ctrl+Z')} brings them back.")


@command("Add neighbourhood…", icon="plus", when=any_selected(Space), brief="Add")
def add_neighbourhood(workspace: Workspace) -> None:
    from fmdesk.ui.hybrid.lasso import ask_for_neighbourhood

    ask_for_neighbourhood(workspace, [each.id for each in workspace.selected(Space)])


@command(
    "Can we give up this floor?…",
    icon="home-minus-outline",
    when=lambda w: w.project.table(Floor),
    brief="Give up a floor…",
)
def give_up_floor(workspace: Workspace) -> None:
    from fmdesk.ui.hybrid.release import ReleaseDialog

    with prompts.accepted(ReleaseDialog(workspace)) as dialog:
        plan, case = dialog.plan, dialog.case
    assert plan and case
    show_new_scenario(workspace, [plan.scenario_id])
    workspace.page_wanted.emit(PageId.PLAN)
    workspace.asked.emit("timeline:fit")
    details = ["The team days apply from now on."] if case.rota else []
    details += ["Nobody moves until you choose Space planning ▸ Adopt the scenario.", *plan.change.notes]
    made = f"The scenario “{label(workspace.project, plan.scenario_id)}” is made. {plan.summary}"
    prompts.choose(workspace.window, made, ["Show the printed case"], details, decline="Stay on the plan")
    workspace.page_wanted.emit(PageId.REPORTS)
    workspace.asked.emit("report:floor-case")


ON_ATTENDANCE = (import_attendance, delete_attendance, choose_team_days, give_up_floor)
MENU: Entries = (give_up_floor, choose_team_days, add_neighbourhood, import_attendance, delete_attendance)
