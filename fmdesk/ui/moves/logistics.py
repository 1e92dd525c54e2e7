"""The tables of requests, resources, checklists and snags."""

from dataclasses import replace

from fmdesk.edits.moves.requests import queued_requests, set_wanted, wanted_on
from fmdesk.model.moves.logistics import Checklist, Resource, Snag
from fmdesk.ui.commands import edit, move_day, sequencing
from fmdesk.ui.fields import logistics
from fmdesk.ui.fields.field import computed
from fmdesk.ui.fields.kinds import DAY
from fmdesk.ui.fields.lines import LINE
from fmdesk.ui.tables.pane import TableSpec

_LINE = {field.name: field for field in LINE}
_WANTED = computed(
    "Wanted on",
    DAY,
    lambda workspace, line: wanted_on(workspace.project, line),
    lambda workspace, draft, line, day: set_wanted(draft, line, day, workspace.clock().date()),
    125,
)

REQUESTS = TableSpec(
    "Requests",
    (
        *(_LINE[name] for name in ("subject", "department", "origin", "to_id")),
        _WANTED,
        _LINE["status"],
        replace(_LINE["status_since"], width=150),
        replace(_LINE["status_set_by"], width=100),
        _LINE["note"],
    ),
    lambda workspace: queued_requests(workspace.project),
    "No requests are waiting. Add or import some, then drag them onto a task below, or onto a desk on the plan.",
    (move_day.add_request, move_day.import_requests, move_day.plan_requests, move_day.hold, move_day.reject),
    (move_day.plan_requests, move_day.hold, move_day.reject, None, edit.delete_selection),
)
RESOURCES = TableSpec(
    "Resources",
    logistics.RESOURCE,
    lambda workspace: workspace.project.all(Resource),
    "No resources yet. Add a crew or the goods lift, then select tasks below and press Assign.",
    (sequencing.add_resource, sequencing.assign_resources, sequencing.level, sequencing.clear_levelling),
    (edit.delete_selection,),
    Resource,
)
CHECKLISTS = TableSpec(
    "Checklists",
    logistics.CHECKLIST,
    lambda workspace: workspace.project.all(Checklist),
    "No checklists yet. Press Add to start from the usual steps, then select moves in the timeline and press Apply.",
    (move_day.add_checklist, move_day.edit_checklist, move_day.apply_checklist),
    (move_day.edit_checklist, None, edit.delete_selection),
    Checklist,
)
SNAGS = TableSpec(
    "Punch list",
    logistics.SNAG,
    lambda workspace: workspace.project.all(Snag),
    "Nothing is damaged or missing. To note a snag, select its move, room or item and press Add.",
    (move_day.add_snag,),
    (edit.delete_selection,),
    Snag,
)
