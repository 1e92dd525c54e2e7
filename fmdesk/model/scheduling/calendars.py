"""Working calendars."""

from datetime import date

from fmdesk.model.base import Root, record

Hours = tuple[tuple[int, int], ...]  # Minutes from midnight, start included and end excluded, in order.

MINUTES_PER_DAY = 24 * 60
WORKING_DAY = 8 * 60
OFFICE_HOURS: Hours = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
OFFICE_WEEK: tuple[Hours, ...] = (OFFICE_HOURS,) * 5 + ((), ())
SEVEN_DAYS: tuple[Hours, ...] = (OFFICE_HOURS,) * 7
ALL_HOURS: Hours = ((0, MINUTES_PER_DAY),)

EARLIEST_DATE = date(1900, 1, 1)
LATEST_DATE = date(2199, 12, 31)
LONGEST_DURATION = 20 * 366 * MINUTES_PER_DAY


@record
class CalendarException:
    """A run of days whose working hours differ from the usual week's. With no hours, they are days off."""

    first: date
    last: date
    name: str = ""
    hours: Hours = ()


@record
class Calendar(Root):
    """The working hours of the week, with exceptions and public holidays (IfcWorkCalendar)."""

    week: tuple[Hours, ...] = OFFICE_WEEK  # Monday first.
    exceptions: tuple[CalendarException, ...] = ()
    # Holidays are stored as dates, so that a newer holiday table never shifts a saved plan. Exceptions overrule them.
    country: str = ""
    region: str = ""
    holidays: tuple[CalendarException, ...] = ()
