"""The fields of people, and of the interactions between them."""

from dataclasses import replace

from fmdesk.fields.common import (
    BUILDING,
    DEPARTMENT,
    DESCRIPTION,
    DESKS_ROOM,
    EMAIL,
    EMPLOYEE_ID,
    FIRST_NAME,
    FLOOR,
    GLOBAL_ID,
    LAST_NAME,
    SPACE,
)
from fmdesk.fields.spec import Column, FieldSpec, RecordFields, ValueType, import_only
from fmdesk.model.seating.weekdays import WEEK

_WEEKDAY_HEADERS = (
    "Mon, Mo, Montag",
    "Tue, Tues, Tu, Di, Dienstag",
    "Wed, Weds, We, Mittwoch",
    "Thu, Thur, Thurs, Th, Do, Donnerstag",
    "Fri, Fr, Freitag",
    "Sat, Sa, Samstag",
    "Sun, Su, Sonntag",
)

PERSON = RecordFields(
    FieldSpec(
        "name",
        "Name",
        column=Column(
            "Name",
            "Full Name, Employee Name, Staff Name, Display Name, Employee, Person, Occupant, Nom, Nombre, "
            "Occupants, Occupant Name, Occupied By, Worker, Worker Name, Preferred Name, Legal Name, "
            "Full Legal Name, cn",
        ),
        json_key="name",
    ),
    EMPLOYEE_ID.with_synonyms("ID"),
    EMAIL,
    FieldSpec(
        "phone",
        "Phone",
        column=Column(
            "Phone",
            "Telephone, Phone Number, Work Phone, Tel, Extension, Ext, Mobile, Telefon, "
            "Telephone Number, Office Phone, Business Phone, Business Phones, Phone - Primary Work, Mobile Phone",
        ),
        json_key="phone",
    ),
    FieldSpec(
        "title", "Title", column=Column("Title", "Job Title, Business Title, Position, Role, Job"), json_key="title"
    ),
    FieldSpec(
        "needs",
        "Needs",
        suggestions=("Accessible desk",),
        column=Column("Needs", "Accessibility Needs, Special Needs, Accessibility"),
        json_key="needs",
    ),
    FieldSpec("pinned", "Pinned", ValueType.FLAG),
    replace(DEPARTMENT, name="department_id", type=ValueType.REFERENCE, derived=False),
    BUILDING,
    FLOOR,
    SPACE,
    FieldSpec(
        "start_date",
        "Start date",
        ValueType.DAY,
        column=Column(
            "Start Date",
            "Hire Date, Date of Hire, Joining Date, Date Joined, First Day, Eintrittsdatum, Employee Hire Date",
        ),
        json_key="start_date",
    ),
    FieldSpec(
        "end_date",
        "End date",
        ValueType.DAY,
        column=Column(
            "End Date",
            "Leaving Date, Leave Date, Last Day, Termination Date, Date Left, Austrittsdatum, "
            "Last Day of Work, Employee Leave Date Time",
        ),
        json_key="end_date",
    ),
    FieldSpec(
        "office_days",
        "Office days",
        derived=True,
        column=Column(
            "Office Days",
            "Days in Office, Days in the Office, In-Office Days, Onsite Days, Days On Site, Anchor Days, Team Days, "
            "Hybrid Days, Office Pattern, In-Office Pattern, Hybrid Pattern, Bürotage, Präsenztage",
        ),
        json_key="office_days",
    ),
    FieldSpec(
        "days_per_week",
        "Days per week",
        ValueType.WHOLE_NUMBER,
        derived=True,
        most=len(WEEK),
        column=Column("Days per Week", "Office Days per Week, Days a Week, Days/Week, Tage pro Woche"),
        json_key="days_per_week",
    ),
    *(import_only(Column(day.full_name, others)) for day, others in zip(WEEK, _WEEKDAY_HEADERS, strict=True)),
    DESKS_ROOM,
    FIRST_NAME,
    LAST_NAME,
    import_only(Column("Division", "dv_id, Division Code, Parent Department")),
    DESCRIPTION,
    GLOBAL_ID,
    template="employee_id name email phone title needs department_id building floor space start_date end_date "
    "office_days days_per_week",
    json_order="id employee_id name email department_id building floor space",
)

INTERACTION = RecordFields(
    FieldSpec("from_id", "From", ValueType.REFERENCE, column=Column("From", "From Department, Party A")),
    FieldSpec("to_id", "To", ValueType.REFERENCE, column=Column("To", "To Department, Party B")),
    FieldSpec(
        "daily_frequency", "Times a day", ValueType.NUMBER, column=Column("Daily Frequency", "Frequency, Times per Day")
    ),
    FieldSpec(
        "importance", "Importance", ValueType.WHOLE_NUMBER, column=Column("Importance", "Importance Rating, Rating")
    ),
    FieldSpec(
        "minutes", "Duration", ValueType.WHOLE_NUMBER, unit="minutes", column=Column("Duration", "Average Duration")
    ),
    replace(DESCRIPTION, column=Column("Description", "Note")),
    FieldSpec("location_id", "Location", ValueType.REFERENCE, column=Column("Location", "Where")),
    template="from_id to_id daily_frequency importance minutes",
)
