"""How many seats some people need on each weekday."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property

from fmdesk.model.naming import listed
from fmdesk.model.project import Project, derived
from fmdesk.model.seating.weekdays import WEEK, WORKING_WEEK, Days, Weekday
from fmdesk.planning.hybrid.patterns import PATTERN_SOURCES, patterns


class WeekdayDemand:
    """The days on which each person needs a seat."""

    def __init__(self, days: Mapping[str, Days]) -> None:
        self._days = days  # Only of those who differ from Monday to Friday.

    def days_of(self, person_id: str) -> Days:
        return self._days.get(person_id, WORKING_WEEK)

    @cached_property
    def remote_ids(self) -> frozenset[str]:
        return frozenset(person_id for person_id, days in self._days.items() if not days)

    def present(self, person_ids: Iterable[str], day: Weekday) -> list[str]:
        return [each for each in person_ids if day in self._days.get(each, WORKING_WEEK)]

    def by_day(self, person_ids: Iterable[str]) -> Counter[Weekday]:
        heads = Counter[Weekday]()
        for days, count in Counter(map(self.days_of, person_ids)).items():
            heads.update(dict.fromkeys(days, count))
        return heads

    def peak(self, person_ids: Collection[str]) -> int:
        """Return the seats that the people need together: as many as are in on the busiest day."""
        if self._days.keys().isdisjoint(person_ids):
            return len(person_ids)
        days = [day for each in person_ids for day in self._days.get(each, WORKING_WEEK)]
        return max(map(days.count, WEEK)) if len(person_ids) > 1 else min(len(days), 1)

    def days_over(self, person_ids: Iterable[str], seats: int) -> Days:
        heads = self.by_day(person_ids)
        return tuple(day for day in WEEK if heads[day] > seats)

    def telling_days(self, person_ids: Iterable[str] | None = None) -> Days:
        """Return the days that must be checked: any other has only people in who are all in on one of these.

        Without people, it is for everyone.
        """
        kinds = {WORKING_WEEK, *self._days.values()} if person_ids is None else set(map(self.days_of, person_ids))
        return _telling_days(frozenset(kinds))

    def is_uniform(self, person_ids: Iterable[str] | None = None) -> bool:
        """Return whether all are in together on some day, so that counting heads is the same as counting seats."""
        kinds = {WORKING_WEEK, *self._days.values()} if person_ids is None else set(map(self.days_of, person_ids))
        return any(all(day in each for each in kinds) for day in WEEK)


@cache
def _telling_days(kinds: frozenset[Days]) -> Days:
    present = {frozenset(each for each in kinds if day in each): day for day in reversed(WEEK)}
    telling = {day for own, day in present.items() if not any(own < other for other in present)}
    return tuple(day for day in WEEK if day in telling)


@derived(*PATTERN_SOURCES)
def weekday_demand(project: Project) -> WeekdayDemand:
    needed = cache(lambda pattern: pattern.needed_days)
    days = ((person_id, needed(pattern)) for person_id, pattern in patterns(project).items())
    return WeekdayDemand({person_id: own for person_id, own in days if own != WORKING_WEEK})


def on_days(days: Days) -> str:
    """Return “on Tuesday” or “on Monday and Thursday”."""
    return (
        "on every working day" if days == WORKING_WEEK else f"on {listed((day.full_name for day in days), len(WEEK))}"
    )
