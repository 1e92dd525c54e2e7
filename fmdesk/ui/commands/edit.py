"""Undo, deletion, and adding people."""

from datetime import date

from fmdesk.edits.deletion import can_stand_in, delete, reassign_and_delete, side_effects, users_of
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.commands.command import Command, any_selected, command, request
from fmdesk.ui.fields.kinds import DAY
from fmdesk.ui.fields.references import DEPARTMENT, Reference
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.widgets.keys import key_name
from fmdesk.ui.workspace import Workspace


def _undoable(workspace: Workspace) -> str:
    return (workspace.document and workspace.document.undo_name) or ""


def _redoable(workspace: Workspace) -> str:
    return (workspace.document and workspace.document.redo_name) or ""


@command("Undo", "Ctrl+Z", "undo", _undoable, title=lambda workspace: f"Undo {_undoable(workspace)[:60]}")
def undo(workspace: Workspace) -> None:
    assert workspace.document
    name = _undoable(workspace)
    workspace.document.undo(workspace.busy.runner_for(workspace.document.step_size))
    workspace.say(f"Undone: {name}.")


@command(
    "Redo",
    "Ctrl+Y|Ctrl+Shift+Z",
    "redo",
    _redoable,
    title=lambda workspace: f"Redo {_redoable(workspace)[:60]}",
)
def redo(workspace: Workspace) -> None:
    assert workspace.document
    name = _redoable(workspace)
    workspace.document.redo(workspace.busy.runner_for(workspace.document.step_size))
    workspace.say(f"Redone: {name}.")


def _offer_reassignment(workspace: Workspace, record_id: str) -> bool:
    """If a record is in use, offer to point its users at another and delete it. Returns whether that was done."""
    project = workspace.project
    record = project.lookup(record_id)
    if record is None or not (users := users_of(project, record)):
        return False
    names = sorted(label(project, each.id) for each in users[:500])[:3]
    if len(users) > 3:
        names.append(f"{len(users) - 3:,} more")
    answers = ["Reassign…"]
    if not isinstance(record, Space):  # A move cannot do without its destination.
        answers.append("Delete anyway")
    text = f"{label(project, record_id)} is still needed for {listed(names)}. Choose what takes its place, or keep it."
    if prompts.choose(workspace.window, text, answers):
        return False
    other = Question(
        "Reassign to", Reference(type(record), suits=lambda each: can_stand_in(each, record), required=True)
    )
    ask_and_apply(
        workspace,
        "Reassign and delete",
        [other],
        lambda draft, other_id: reassign_and_delete(draft, record, other_id),
    )
    return True


@command("&Delete", "Del|Ctrl+Backspace", "delete-outline", lambda workspace: workspace.selection)
def delete_selection(workspace: Workspace) -> None:
    project, ids = workspace.project, workspace.selection
    if len(ids) == 1 and _offer_reassignment(workspace, ids[0]):
        return
    change = delete(project, ids, workspace.schedule_id)
    effects = side_effects(project, change, ids)
    if workspace.selected(Person):
        effects.append("For someone who is leaving, use Plan ▸ Plan their departure: that keeps their history.")
        effects.append("To leave no trace of them, use Edit ▸ Erase or anonymise a person.")
    if effects:
        prompts.choose(workspace.window, f"{change.name}?", ["Delete"], effects)
    workspace.run(lambda: change, done=f"{change.name}: done. {key_name('Ctrl+Z')} undoes it.")


def _erase(workspace: Workspace) -> None:
    from fmdesk.ui.erasure import ask_and_erase

    ask_and_erase(workspace)


def _in_table(text: str, action_name: str, shortcut: str = "") -> Command:
    """Return the menu bar's entry for something that a table does. Tables handle the keys themselves."""

    def run(workspace: Workspace) -> None:
        from fmdesk.ui.tables.actions import run_in_focused_table

        run_in_focused_table(workspace, action_name)

    return Command(text, run, shortcut)


IN_TABLES = (
    _in_table("Cu&t cells", "Cut"),
    _in_table("C&opy cells", "Copy"),
    _in_table("Paste ce&lls", "Paste"),
    _in_table("Fill do&wn", "Fill down", "Ctrl+D"),
    _in_table("&Replace…", "Replace…"),
)
erase_person = Command("&Erase or anonymise a person…", _erase)
erase_selected = Command("Erase or anonymise…", _erase, when=any_selected(Person))
find = request("&Find", "search", "Ctrl+K|Ctrl+F", "magnify")


@command("Add &person…", "Ctrl+Shift+N", "account-plus-outline", brief="Add")
def add_person(workspace: Workspace) -> None:
    def build(
        draft: Draft, name: str, employee_id: str, email: str, department_id: str | None, day: date | None
    ) -> None:
        draft.put(Person(name=name, employee_id=employee_id, email=email, department_id=department_id, start_date=day))

    questions = [
        Question("Name"),
        Question("Employee ID"),
        Question("Email"),
        Question("Department", DEPARTMENT),
        Question("First day", DAY),
    ]
    intro = "They wait under “To be seated” until you drag them to a desk. For a joiner, give their first day."
    added = ask_and_apply(workspace, "Add person", questions, build, intro=intro)
    workspace.select(each for each in added if workspace.project.find(Person, each))


@command("&Add department…", icon="account-group-outline", brief="Add")
def add_department(workspace: Workspace) -> None:
    questions = [Question("Name"), Question("Part of", DEPARTMENT)]
    workspace.select(
        ask_and_apply(
            workspace,
            "Add department",
            questions,
            lambda draft, name, parent_id: draft.put(Organisation(name=name, parent_id=parent_id)),
        )
    )


project_details = command("Pro&ject details")(lambda workspace: workspace.select([workspace.project.info.id]))
