"""The days on which each person is in the office: their own, their department's, or those that the rota chose."""

from collections.abc import Mapping
from typing import NamedTuple

from fmdesk.model.project import Only, Project, derived
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.weekdays import WORKING_WEEK, Days, days_text, in_order

PATTERN_SOURCES = (
    Only(Person, ("office_days", "days_per_week", "rota_days", "department_id")),
    Only(Organisation, ("office_days", "days_per_week", "parent_id")),
)


class Pattern(NamedTuple):
    """A working pattern. With neither part stated, it is every working day."""

    days: Days | None = None  # Empty for someone who is remote.
    per_week: int | None = None

    @property
    def is_stated(self) -> bool:
        return self.days is not None or self.per_week is not None

    @property
    def open_days(self) -> int:
        """Return how many days a week are still to be chosen."""
        if self.per_week is None or self.days == () or (self.days is None and self.per_week >= len(WORKING_WEEK)):
            return 0
        return max(0, min(self.per_week - len(self.days or ()), len(set(WORKING_WEEK) - set(self.days or ()))))

    @property
    def needed_days(self) -> Days:
        """Return the days on which a seat is needed. While any are open, that is every working day."""
        if self.open_days:
            return in_order((*WORKING_WEEK, *(self.days or ())))
        if self.days is None:
            return () if self.per_week == 0 else WORKING_WEEK
        return self.days

    @property
    def text(self) -> str:
        """Return “Mon, Thu”, “3 days a week”, “Remote” and the like, or "" if nothing is stated."""
        if not self.open_days:
            return days_text(self.needed_days) if self.is_stated else ""
        number = "1 day a week" if self.per_week == 1 else f"{self.per_week} days a week"
        return f"{number}, with {days_text(self.days)}" if self.days else number


def department_pattern(project: Project, department_id: str | None) -> Pattern:
    """Return the default of a department, or of the nearest one above it that has any."""
    if department := project.find(Organisation, department_id):
        for each in (department, *project.ancestors(department)):
            if (pattern := Pattern(each.office_days, each.days_per_week)).is_stated:
                return pattern
    return Pattern()


def _own_or(person: Person, default: Pattern) -> Pattern:
    own = Pattern(person.office_days, person.days_per_week)
    return own if own.is_stated else default


def _with_rota(person: Person, stated: Pattern) -> Pattern:
    """The rota's days count only while they still fit what is stated."""
    chosen, fixed = person.rota_days, stated.days or ()
    if chosen and stated.open_days and len(chosen) == len(fixed) + stated.open_days and set(fixed) <= set(chosen):
        return Pattern(chosen, stated.per_week)
    return stated


def stated_pattern(project: Project, person: Person) -> Pattern:
    """Return a person's own pattern, or else their department's, without any days that the rota chose."""
    return _own_or(person, department_pattern(project, person.department_id))


def pattern_of(project: Project, person: Person) -> Pattern:
    """Return the pattern that counts for a person."""
    return _with_rota(person, stated_pattern(project, person))


@derived(*PATTERN_SOURCES)
def patterns(project: Project) -> Mapping[str, Pattern]:
    """Return `pattern_of` by id, for everyone for whom any is stated."""
    defaults = {each.id: department_pattern(project, each.id) for each in project.all(Organisation)}
    stating = {key for key, pattern in defaults.items() if pattern.is_stated}
    return {
        each.id: _with_rota(each, _own_or(each, defaults.get(each.department_id or "", Pattern())))
        for each in project.all(Person)
        if each.office_days is not None or each.days_per_week is not None or each.department_id in stating
    }
