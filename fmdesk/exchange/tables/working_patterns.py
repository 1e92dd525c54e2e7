"""A staff list's working patterns: Office Days, Days per Week, or a column for each weekday."""

from dataclasses import replace

from fmdesk.errors import Refused
from fmdesk.exchange.tables.office_days import parse_pattern
from fmdesk.exchange.tables.table import Row
from fmdesk.model.naming import alphanumeric_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import WEEK, Days, Weekday
from fmdesk.planning.hybrid.patterns import Pattern, pattern_of

_DAYS, _NUMBER = "Office Days", "Days per Week"
_COLUMNS = frozenset({_DAYS, _NUMBER, *(day.full_name for day in WEEK)})
_IN = {"x", "in", "office", "inoffice", "onsite", "buro"}
_OUT = {"out", "off", "home", "homeoffice", "remote", "wfh"}


def _is_in(row: Row, day: Weekday) -> bool:
    word = alphanumeric_key(row.text(day.full_name))
    return word in _IN or (word not in _OUT and bool(row.flag(day.full_name)))


def _ticked_days(row: Row) -> Days | None:
    """A row with nothing in any day's column says nothing."""
    if not any(row.text(day.full_name) for day in WEEK):
        return None
    return tuple(day for day in WEEK if _is_in(row, day))


def _listed_pattern(row: Row) -> Pattern:
    if not isinstance(row.cell(_NUMBER), str):
        row.code(_NUMBER)  # Excel makes a date of 2-3.
    days, number = (row.parsed(name, parse_pattern) or Pattern() for name in (_DAYS, _NUMBER))
    named = {each for each in (days.days, number.days, _ticked_days(row)) if each is not None}
    if len(named) > 1:
        raise Refused("its columns name different office days")
    listed = Pattern(next(iter(named), None), days.per_week if number.per_week is None else number.per_week)
    if listed.days == () and listed.per_week and not row.text(_DAYS):  # No day is ticked, since they are all open.
        return Pattern(None, listed.per_week)
    return listed


def with_listed_pattern(project: Project, person: Person, row: Row) -> Person:
    """Give a person the row's pattern. One that they already have, by their department or the rota, stays as it is."""
    if _COLUMNS.isdisjoint(row.table.columns):
        return person
    listed, present = _listed_pattern(row), pattern_of(project, person)
    if row.clears(_DAYS):
        person = replace(person, rota_days=())
    if listed.days is None:
        is_known = listed.per_week in (None, present.per_week)
        if is_known or (listed.per_week == len(person.office_days or ()) > 0):
            return person if is_known else replace(person, days_per_week=listed.per_week)
    elif listed.days == present.days and listed.per_week in (None, present.per_week):
        return person
    return replace(person, office_days=listed.days, days_per_week=listed.per_week, rota_days=())
