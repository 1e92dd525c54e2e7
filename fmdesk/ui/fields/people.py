"""The fields of people and departments."""

from fmdesk.edits.moves.drop_check import department_staff
from fmdesk.fields import seating
from fmdesk.model.seating.actors import Organisation
from fmdesk.ui.fields import patterns
from fmdesk.ui.fields.declared import WindowFields
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, computed, stored
from fmdesk.ui.fields.kinds import COUNT, FLAG
from fmdesk.ui.fields.references import DEPARTMENT, Reference
from fmdesk.ui.fields.whereabouts import place_fields

_person = WindowFields(seating.PERSON)
BUILDING, FLOOR, SPACE, MOVING_TO = place_fields(_person, lambda workspace: workspace.view.people)
PERSON_DEPARTMENT = _person.stored("department_id", 130, kind=DEPARTMENT)
START_DATE, END_DATE = _person.stored("start_date", 125), _person.stored("end_date", 125)
PERSON = _person.completed(
    _person.stored("name", 180),
    _person.stored("employee_id", 100),
    PERSON_DEPARTMENT,
    BUILDING,
    FLOOR,
    SPACE,
    MOVING_TO,
    _person.stored("title", 130),
    _person.stored("email", 200),
    _person.stored("phone", 80),
    _person.stored("needs"),
    _person.stored("pinned", 65),
    START_DATE,
    END_DATE,
    _person.derived("office_days", patterns.read_patterns, 120, kind=patterns.PATTERN, write=patterns.set_pattern),
    _person.derived("days_per_week", patterns.read_days_per_week, 0, write=patterns.set_days_per_week),
)

HEADCOUNT = computed("People", COUNT, lambda workspace, each: len(department_staff(workspace.project, each)), width=65)
ORGANISATION = (
    NAME,
    stored("Part of", "parent_id", Reference(Organisation), 160),
    HEADCOUNT,
    patterns.DEFAULT_PATTERN,
    stored("Outside company", "external", FLAG, 130),
    DESCRIPTION,
    *AUDIT_FIELDS,
)
