"""Working calendars, which IFC has from version 4."""

from collections import defaultdict

from fmdesk.exchange.ifc.opening import Entity
from fmdesk.exchange.ifc.output import Output
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY, Calendar, Hours


def _clock(minute: int) -> str:
    return "23:59:59" if minute >= MINUTES_PER_DAY else f"{minute // 60:02}:{minute % 60:02}:00"


def _pattern(out: Output, kind: str, hours: Hours, weekdays: list[int]) -> Entity:
    periods = [out.make("IfcTimePeriod", StartTime=_clock(start), EndTime=_clock(end)) for start, end in hours]
    return out.make("IfcRecurrencePattern", RecurrenceType=kind, WeekdayComponent=weekdays, TimePeriods=periods)


def write_calendar(out: Output, calendar: Calendar) -> None:
    """Write a work calendar.

    Other programs take every exception time as time off, so a day with its own hours becomes a working time.
    """
    days: dict[Hours, list[int]] = defaultdict(list)
    for number, hours in enumerate(calendar.week, 1):
        if hours:
            days[hours].append(number)
    working = [
        out.make("IfcWorkTime", Name="Working week", RecurrencePattern=_pattern(out, "WEEKLY", hours, weekdays))
        for hours, weekdays in days.items()
    ]
    time_off: list[Entity] = []
    for each in (*calendar.holidays, *calendar.exceptions):
        first, last = each.first.isoformat(), each.last.isoformat()
        time = out.make(
            "IfcWorkTime",
            Name=each.name,
            RecurrencePattern=_pattern(out, "DAILY", each.hours, []) if each.hours else None,
            Start=first,
            StartDate=first,
            Finish=last,
            FinishDate=last,
        )
        if each.hours:
            working.append(time)
        else:
            time_off.append(time)
    out.declare(out.entity_for(calendar, "IfcWorkCalendar", WorkingTimes=working, ExceptionTimes=time_off))
