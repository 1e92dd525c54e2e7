"""What follows from any change, whichever edit or import made it. It becomes part of the same undo step."""

from dataclasses import replace
from datetime import date, datetime

from fmdesk.edits.hybrid.neighbourhoods import with_shared_desks_cleared
from fmdesk.edits.moves.empty_tasks import with_emptied_tasks_removed
from fmdesk.edits.moves.leavers import with_leavers_moves_cancelled
from fmdesk.edits.moves.requests import with_requests_answered
from fmdesk.edits.moves.statuses import with_status_history
from fmdesk.edits.scheduling.move_types import with_move_types_reset
from fmdesk.edits.type_values import with_type_values
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import recorded


def with_consequences(project: Project, change: Change, now: datetime, user: str) -> Change:
    """Return the change together with everything that follows from it."""
    change = with_type_values(project, _date_new_spaces(project, change, now.date()))
    if not change.imported:
        change = with_emptied_tasks_removed(project, with_move_types_reset(project, change))
    change = with_shared_desks_cleared(project, change, now)
    change = with_leavers_moves_cancelled(project, change)
    return with_status_history(project, with_requests_answered(project, change), now, user)


def require_in_use_by(in_use_from: date | None, today: date) -> None:
    """Refuse an "in use from" date in the future, because planning assumes that every space is available."""
    if in_use_from and in_use_from > today:
        raise Refused(
            "“In use from” cannot be after today. To open a space later, add a task that closes it until then."
        )


def _date_new_spaces(project: Project, change: Change, today: date) -> Change:
    """Mark new spaces as in use from today, so that they do not alter past occupancy.

    While nobody is seated the project is still being set up, and spaces stay undated.
    """
    undated = {space.id for space in change.added(Space) if space.in_use_from is None}
    if not (undated and recorded(project, Person).places):
        return change
    pairs = (
        (before, replace(after, in_use_from=today) if isinstance(after, Space) and after.id in undated else after)
        for before, after in change.pairs
    )
    return replace(change, pairs=tuple(pairs))
