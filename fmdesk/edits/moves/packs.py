"""Issuing a move pack."""

from collections.abc import Sequence
from datetime import datetime

from fmdesk.edits.moves.statuses import set_status
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Status
from fmdesk.model.moves.packs import PackRevision
from fmdesk.model.project import Project
from fmdesk.model.scheduling.task_tree import Row, root_schedule
from fmdesk.planning.moves.manifest import issued_moves, latest_revision, waves_of
from fmdesk.planning.moves.revisions import differences, root_ids


def issue_pack(project: Project, rows: Sequence[Row], now: datetime, by: str) -> Change:
    """Record a revision for each schedule whose moves have changed, and mark approved moves as issued.

    Waves that are not among the rows stay as they were last issued.
    """
    draft, waves = Draft(project), waves_of(project, rows)
    if not waves and not issued_moves(project, root_ids(project, rows)):
        raise Refused("There is no move to issue.")
    for schedule_id in root_ids(project, rows):
        own = [row for row in rows if root_schedule(project, row).id == schedule_id]
        if changed := differences(
            project, own, [wave for wave in waves if root_schedule(project, wave.element).id == schedule_id]
        ):
            moves = issued_moves(project, [schedule_id]) | {each.move.line: each.after for each in changed}
            earlier = latest_revision(project, schedule_id)
            number = earlier.number + 1 if earlier else 1
            draft.put(
                PackRevision(
                    schedule_id=schedule_id,
                    number=number,
                    at=now.replace(second=0, microsecond=0),
                    by=by,
                    moves=tuple(filter(None, moves.values())),
                )
            )
    if approved := [
        (wave.element, each.line)
        for wave in waves
        for each in wave.entries
        if each.line.status is Status.APPROVED and not root_schedule(project, wave.element).scenario
    ]:
        draft.take(set_status(draft, approved, Status.ISSUED, now))
    return draft.change("Issue the move pack")
