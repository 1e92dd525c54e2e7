"""Problems of joiners and leavers."""

from collections.abc import Iterator

from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment, has_left
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.problems.problem import Fix, Problem, Remedy, Severity


def late_first_seats(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report joiners who start before the move that gives them a seat."""
    joins = employment(project).joins
    for person_id, (leg, *_) in view.people.journeys.items():
        if leg.origin_id is None and person_id in joins and project.today <= joins[person_id].date() < leg.start.date():
            message = (
                f"{label(project, person_id)} starts on {date_text(joins[person_id].date())}, but has no seat until "
                f"{date_text(leg.start.date())} (“{label(project, leg.element_id)}”)."
            )
            yield Problem("unseated", Severity.WARNING, message, (person_id,), leg.target_id, None, joins[person_id])


def uncollected_items(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report the items that are still assigned to people who have left."""
    gone = (each for each in employment(project).leaves if has_left(project.get(Person, each), project.today))
    if items := {each: own for each in sorted(gone) if (own := project.where(Item, "assignee_ids", each))}:
        amount = counted(len({item.id for own in items.values() for item in own}), "item")
        names = listed(sorted(label(project, each) for each in items))
        message = f"To collect from people who have left: {amount} of {names}. The Leavers table lists them."
        yield Problem(
            "to-collect",
            Severity.WARNING,
            message,
            tuple(items),
            fix=Fix("Mark as collected", Remedy.COLLECT, tuple(items)),
        )
