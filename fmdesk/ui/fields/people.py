"""The fields of people and departments."""

from fmdesk.edits.moves.drop_check import members
from fmdesk.model.seating.actors import Organisation
from fmdesk.ui.fields.field import DESCRIPTION, NAME, TRAIL, computed, stored
from fmdesk.ui.fields.kinds import COUNT, FLAG, Suggested
from fmdesk.ui.fields.references import DEPARTMENT, Reference
from fmdesk.ui.fields.whereabouts import place_fields

BUILDING, FLOOR, SPACE, MOVING_TO = place_fields(lambda workspace: workspace.view.people)
PERSON_DEPARTMENT = stored("Department", "department_id", DEPARTMENT, 130)
PERSON = (
    NAME,
    stored("Employee ID", "employee_id", width=100),
    PERSON_DEPARTMENT,
    BUILDING,
    FLOOR,
    SPACE,
    MOVING_TO,
    stored("Title", "title", width=130),
    stored("Email", "email", width=200),
    stored("Phone", "phone", width=80),
    stored("Needs", "needs", Suggested("Accessible desk")),
    stored("Pinned", "pinned", FLAG, 65),
    DESCRIPTION,
    *TRAIL,
)

HEADCOUNT = computed("People", COUNT, lambda workspace, each: len(members(workspace.project, each)), width=65)
ORGANISATION = (
    NAME,
    stored("Part of", "parent_id", Reference(Organisation), 160),
    HEADCOUNT,
    stored("Outside company", "external", FLAG, 130),
    DESCRIPTION,
    *TRAIL,
)
