"""The columns of badge swipes, desk bookings and head counts."""

from fmdesk.fields.common import BUILDING, DEPARTMENT, EMAIL, EMPLOYEE_ID, FIRST_NAME, LAST_NAME
from fmdesk.fields.spec import Column, FieldSpec, RecordFields, ValueType, import_only

# A table with one of these for its date lists attendance, whatever else it has.
TELLING_DATES = (
    "Swipe Date, Swipe Time, Badge Date, Badge Time, Access Date, Access Time, Event Date, Event Time, Entry Date, "
    "Entry Time, Check In, Check In Time, Checked In, Booking Date, Booking Start, Booked From, Blocked From, "
    "Reservation Date, Reservation Start, Attendance Date, Visit Date"
)


def _identifying(spec: FieldSpec, synonyms: str) -> FieldSpec:
    assert spec.column
    return import_only(spec.column.also(synonyms))


ATTENDANCE = RecordFields(
    _identifying(
        EMPLOYEE_ID,
        "User ID, Cardholder ID, Cardholder Number, Cardholder No, Badge ID, Badge Number, Badge, Card Number, Card ID",
    ),
    _identifying(EMAIL, "User Email"),
    import_only(
        Column("Name", "Full Name, Employee Name, User Name, Cardholder, Cardholder Name, Employee, Person, Booked For")
    ),
    FIRST_NAME,
    LAST_NAME,
    FieldSpec(
        "day",
        "Date",
        ValueType.DAY,
        column=Column("Date", f"{TELLING_DATES}, Date/Time, Date and Time, Timestamp, Datum, Day, Start Time, Time"),
    ),
    import_only(Column("Until", "Blocked Until, Booked Until, Booking End, Reservation End, End Time"), ValueType.DAY),
    BUILDING.with_synonyms("Site"),
    DEPARTMENT,
    FieldSpec(
        "present",
        "Present",
        ValueType.WHOLE_NUMBER,
        column=Column("Present", "People Present, Attendance, Attendees, Head Count, People In, Count, Anwesend"),
    ),
    import_only(Column("Status", "Booking Status, Result, Access Result, Event, Event Type")),
    template="day building department present",
)
