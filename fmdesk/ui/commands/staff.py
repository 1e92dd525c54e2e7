"""Joiners and leavers."""

from datetime import date

from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, listed
from fmdesk.model.seating.actors import Person
from fmdesk.ui.commands.command import any_selected, command
from fmdesk.ui.fields.kinds import DAY
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.workspace import Workspace


@command("Find free desks…", icon="seat-outline", when=lambda workspace: workspace.project.table(Person))
def find_desks(workspace: Workspace) -> None:
    from fmdesk.ui.seating.desk_offers import DeskOffers

    if not workspace.view.to_be_seated(planned=True):
        raise Refused("Everyone has a seat, now or from their first day.")
    with prompts.accepted(DeskOffers(workspace)):
        pass


@command("Set the last day…", when=any_selected(Person))
def set_last_day(workspace: Workspace) -> None:
    people = workspace.selected(Person)

    def build(draft: Draft, day: date | None) -> None:
        for person in people:
            draft.update(person, end_date=day)

    intro = (
        f"For {listed(each.name for each in people)}. Their desk is free from the day after, and any later move is "
        "cancelled. Leave it blank for someone who stays."
    )
    ask_and_apply(workspace, "Set the last day", [Question("Last day", DAY, people[0].end_date)], build, intro=intro)


@command("Mark their items as collected", icon="check", when=any_selected(Person), brief="Mark as collected")
def collect(workspace: Workspace) -> None:
    from fmdesk.edits.moves.leavers import collect_items

    change = collect_items(workspace.project, [each.id for each in workspace.selected(Person)])
    workspace.apply(change)
    workspace.say(f"Collected {counted(len(change.pairs), 'item')}, which can now be given to someone else.")
