"""Asking whom to erase, and how."""

from contextlib import suppress

from fmdesk.edits.erasure import erase_people, people_called
from fmdesk.errors import Cancelled
from fmdesk.model.draft import Draft
from fmdesk.model.naming import listed
from fmdesk.model.seating.actors import Person
from fmdesk.ui.fields.kinds import FLAG, Choice
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_WAYS = {"anonymise": "Anonymise", "erase": "Erase"}
_INTRO = (
    "Their name and details leave the project for good, also its history, notes and issued packs. "
    "Anonymising keeps their department, seats and moves under no name. Erasing takes those too."
)


def ask_and_erase(workspace: Workspace) -> None:
    """Erase or anonymise the selected people, or else someone whom the user names."""
    document, window, selected = workspace.document, workspace.window, workspace.selected(Person)
    assert document
    document.require_writable()

    def read(draft: Draft, *values: str) -> tuple[list[Person], bool, bool]:
        *name, way, backups_too = values  # The name is asked for only if nobody is selected.
        return selected or people_called(workspace.project, name[0]), way == "anonymise", bool(backups_too)

    questions = [
        *([Question("Name, email or employee ID")] if not selected else []),
        Question("How", Choice(_WAYS), "anonymise"),
        Question("Also replace this project's backups by a new one", FLAG, False),
    ]
    title = "Erase or anonymise"
    people, anonymise, backups_too = ask(workspace, title, questions, read, intro=_INTRO, action="Next")
    project, now = workspace.project.snapshot(), workspace.clock()
    change = run_job(
        window, title, lambda progress: erase_people(project, people, anonymise=anonymise, progress=progress)
    )
    verb = "Anonymise" if anonymise else "Erase"
    details = ["This cannot be undone, and earlier edits can then no longer be undone either.", *change.notes]
    details += ["All earlier backups of this project will be deleted."] if backups_too else []
    prompts.choose(window, f"{verb} {listed(each.name for each in people)}?", [verb], details, default=False)
    document.apply_for_good(change)
    warnings: list[str] = []
    with suppress(Cancelled):  # The work runs to its end regardless, and its warnings still matter.
        run_job(window, title, lambda _: warnings.extend(document.remove_traces(now, backups_too=backups_too)))
    workspace.report(f"{change.name}: done.", warnings)
