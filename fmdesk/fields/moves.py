"""The fields of one planned move. In a list of moves, each row also speaks of its subject and its task."""

from dataclasses import replace

from fmdesk.fields.common import (
    EMAIL,
    EMPLOYEE_ID,
    FIRST_NAME,
    GLOBAL_ID,
    LAST_NAME,
)
from fmdesk.fields.spec import Column, FieldSpec, RecordFields, ValueType, import_only
from fmdesk.model.moves.lines import Status


def _derived(
    name: str,
    label: str,
    value_type: ValueType = ValueType.TEXT,
    *,
    column: Column | None = None,
    json_key: str | None = None,
) -> FieldSpec:
    return FieldSpec(name, label, value_type, derived=True, column=column, json_key=json_key)


MOVE = RecordFields(
    replace(EMPLOYEE_ID, derived=True),
    replace(EMAIL, derived=True, json_key=None),
    _derived(
        "subject",
        "Who or what",
        column=Column("Name", "Employee Name, Full Name, Employee, Person, Who"),
        json_key="name",
    ),
    _derived("tag", "Tag", column=Column("Tag", "Asset Tag"), json_key="tag"),
    _derived("from_building", "From building", json_key="from_building"),
    _derived("from_floor", "From floor", json_key="from_floor"),
    _derived("origin", "From", json_key="from"),
    _derived(
        "to_building",
        "To building",
        column=Column("To Building", "to_bl_id, New Building, Destination Building"),
        json_key="to_building",
    ),
    _derived(
        "to_floor",
        "To floor",
        column=Column("To Floor", "to_fl_id, New Floor, To Level, Destination Floor"),
        json_key="to_floor",
    ),
    FieldSpec(
        "to_id",
        "To",
        ValueType.REFERENCE,
        column=Column(
            "To Space",
            "To Desk, To Seat, to_rm_id, To Room, New Desk, New Seat, New Room, New Space, New Location, "
            "Destination, Move To, To",
        ),
        json_key="to",
    ),
    import_only(Column("To Desk's Room")),
    _derived("task", "Task", column=Column("Task", "Wave, Phase, Move Group"), json_key="task_name"),
    _derived("element", "Task's id", json_key="task"),
    _derived(
        "date",
        "Date",
        ValueType.MOMENT,
        column=Column("Date", "date_to_perform, Move Date, Start Date, date_start_req, When, Datum"),
    ),
    _derived("duration", "Duration", column=Column("Duration")),
    _derived("constraint", "Constraint", column=Column("Constraint", "Constraint Type")),
    _derived("constraint_date", "Constraint date", ValueType.MOMENT, column=Column("Constraint Date")),
    _derived("start", "Start", ValueType.MOMENT, json_key="start"),
    _derived("finish", "Finish", ValueType.MOMENT, json_key="finish"),
    _derived("destination", "Kind of destination", json_key="destination"),
    FieldSpec(
        "crates",
        "Crates",
        ValueType.WHOLE_NUMBER,
        required=True,
        most=999,
        column=Column("Crates", "Boxes, Crate Count"),
        json_key="crates",
    ),
    FieldSpec("note", "Note", column=Column("Note", "Notes, Additional Details, Comment, Comments")),
    FIRST_NAME,
    LAST_NAME,
    _derived("schedule", "Schedule", column=Column("Schedule")),
    FieldSpec("status", "Status", ValueType.CHOICE, choices=Status, column=Column("Move Status"), json_key="status"),
    FieldSpec("to_swing", "To swing space", ValueType.FLAG),
    replace(GLOBAL_ID, json_key=None),
    template="employee_id email subject tag to_building to_floor to_id "
    "task date duration constraint constraint_date crates note",
    json_order="element task employee_id subject tag origin to_id start finish destination status crates",
)
