"""When people work here: from a joiner's first day to a leaver's last."""

from bisect import bisect_right
from datetime import date, datetime, timedelta
from operator import itemgetter

from fmdesk.model.project import Only, Project, derived
from fmdesk.model.seating.actors import Person
from fmdesk.planning.scheduling.worktime import start_of_day

EMPLOYMENT_DATES = Only(Person, ("start_date", "end_date"))
_TIME = itemgetter(1)


def has_left(person: Person, day: date) -> bool:
    return person.end_date is not None and person.end_date < day


def is_joiner(person: Person, day: date) -> bool:
    """Return whether someone has yet to start, or starts that day."""
    return person.start_date is not None and person.start_date >= day


class Employment:
    """The times at which people with a start or an end date begin and cease to need a seat."""

    def __init__(self, project: Project) -> None:
        people = project.all(Person)
        self.joins = {each.id: start_of_day(each.start_date) for each in people if each.start_date}
        # HR systems write 31 December 9999 for someone who is not leaving.
        self.leaves = {
            each.id: start_of_day(each.end_date) + timedelta(days=1)
            for each in people
            if each.end_date and each.end_date.year < date.max.year
        }
        self._joins, self._leaves = sorted(self.joins.items(), key=_TIME), sorted(self.leaves.items(), key=_TIME)
        self._absent: tuple[tuple[int, int], frozenset[str]] | None = None

    def absent(self, joined_by: datetime, left_by: datetime) -> frozenset[str]:
        """Return those who have not joined by the first time, or have left by the second.

        The same people give the same object, so that callers can tell at once that nothing has changed.
        """
        passed = bisect_right(self._joins, joined_by, key=_TIME), bisect_right(self._leaves, left_by, key=_TIME)
        if self._absent is None or self._absent[0] != passed:
            away = (*self._joins[passed[0] :], *self._leaves[: passed[1]])
            self._absent = passed, frozenset(person_id for person_id, _ in away)
        return self._absent[1]

    def span(self, person_id: str) -> tuple[datetime, datetime]:
        return self.joins.get(person_id, datetime.min), self.leaves.get(person_id, datetime.max)


@derived(EMPLOYMENT_DATES)
def employment(project: Project) -> Employment:
    return Employment(project)
