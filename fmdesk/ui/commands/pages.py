"""The web pages for staff and for crews."""

from collections import Counter

from fmdesk.edits.moves.move_day import pending_moves
from fmdesk.errors import Refused
from fmdesk.exchange.web.publishing import USUAL_FIELDS, PageField
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import counted, label
from fmdesk.model.page_links import checked_address
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in, live_schedules
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.commands.command import Entries, command
from fmdesk.ui.fields.kinds import FLAG, Choice
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_WEB_PAGE = "Web page (*.html)"
_FIELD_TITLES = {
    PageField.NAMES: "Names, and who sits where",
    PageField.DEPARTMENTS: "Departments",
    PageField.OFFICE_DAYS: "Office days",
    PageField.MOVES: "Planned moves and their dates, and joiners",
    PageField.TITLES: "Job titles",
    PageField.EMAILS: "Email addresses",
    PageField.PHONES: "Phone numbers",
}


@command("Find a colleague, as a web page…", icon="account-search-outline")
def colleague_page(workspace: Workspace) -> None:
    from fmdesk.exchange.web.colleagues import export_colleague_page

    info = workspace.project.info
    intro = (
        "One file for the intranet or an email, in which staff look up a person, a team, a room or their own move. "
        "Anyone who gets the file can read all of it.\n\n"
        "The floor plans, rooms and desks always go in. Needs, notes, costs, scenarios and leaving dates never do. "
        "Tick what else goes in. If you give the address where it will be published, placards get a QR code."
    )
    questions = [Question(title, FLAG, field in USUAL_FIELDS) for field, title in _FIELD_TITLES.items()]
    questions.append(Question("Web address", value=info.page_address, hint="Optional: https://intranet/plan.html"))

    def read(_: Draft, *answers: str | bool) -> tuple[list[PageField], str]:
        chosen = [field for field, ticked in zip(_FIELD_TITLES, answers, strict=False) if ticked]
        return chosen, checked_address(str(answers[-1]))

    fields, address = ask(workspace, "Find a colleague", questions, read, intro=intro, action="Continue")
    path = prompts.file_to_save(workspace.window, "Export", f"{info.name} plan", _WEB_PAGE)
    project = workspace.project.snapshot()
    run_job(workspace.window, "Exporting", lambda _: export_colleague_page(project, path, fields))
    workspace.say(f"Wrote {path.name}.")
    if address != info.page_address:
        workspace.edit("Set the page's web address", lambda draft: draft.update(draft.info, page_address=address))


def _waves(workspace: Workspace) -> dict[str, str]:
    """Name each live task that has pending moves, the earliest first."""
    project, times = workspace.project, timetable(workspace.project)
    names, seen = {}, Counter[str]()
    for task in sorted(elements_in(project, *live_schedules(project)), key=lambda each: times[each.id].start_at):
        if count := sum(each.status in PENDING for each in project.where(Line, "task_id", task.task_id)):
            name = f"{label(project, task.id)}: {show_date(times[task.id].start.date())}, {counted(count, 'move')}"
            seen[name] += 1
            names[task.id] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


@command("Write the crew's page…", icon="cellphone-check")
def crew_page(workspace: Workspace) -> None:
    from fmdesk.exchange.web.crew_page import export_crew_page

    project, now = workspace.project.snapshot(), workspace.clock()
    if not (waves := _waves(workspace)):
        raise Refused("The live plan has no pending move for a crew to tick off.")
    selected = (task.id for each in workspace.selected(Element) for task, _ in pending_moves(project, each))
    first = next((each for each in selected if each in waves), next(iter(waves)))
    intro = (
        "One file that lists a wave by floor, for the crew to tick off on a phone, with no signal. It has names, "
        "desks, crates and items, and no notes. The crew saves a small file from it, which you import."
    )
    question = Question("Wave", Choice(waves), first)
    wave = project.get(
        Element, ask(workspace, "The crew's page", [question], lambda _, key: key, intro=intro, action="Continue")
    )
    path = prompts.file_to_save(workspace.window, "Export", f"{label(project, wave.id)} crew", _WEB_PAGE)
    run_job(workspace.window, "Exporting", lambda _: export_crew_page(project, wave, path, now))
    workspace.say(f"Wrote {path.name}. Send it to the crew.")


@command("Import the crew's ticks…", icon="file-import-outline")
def import_ticks(workspace: Workspace) -> None:
    from fmdesk.ui.importing.replies import import_crew_file

    assert workspace.document
    workspace.document.require_writable()
    import_crew_file(
        workspace, prompts.file_to_open(workspace.window, "Import the crew's ticks", "Crew files (*.json)")
    )


PHONE_MENU: Entries = (("Tick off on a phone", (crew_page, import_ticks)),)
