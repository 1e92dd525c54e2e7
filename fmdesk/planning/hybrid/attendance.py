"""What the daily totals say: the weekday profile, the peak and the percentile days."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil
from statistics import mean

from fmdesk.model.naming import label, natural_key
from fmdesk.model.plans.spaces import Floor
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.seating.weekdays import WEEK, Weekday
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.scheduling.worktime import calendar_of, work_time
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.planning.seating.usage import usage_at

UNMATCHED, NO_BUILDING = "No department, or matched nobody", "Building not stated"
_COMPLETE = 0.9  # A day counts for several buildings if those that have data for it usually hold this share.


@dataclass(frozen=True)
class Measured:
    """How many people were in, on each working day for which there is data."""

    by_day: Mapping[date, int]

    @property
    def peak(self) -> int:
        return max(self.by_day.values(), default=0)

    def percentile(self, percent: int) -> int:
        """Return the fewest seats that were enough on that share of the days."""
        counts = sorted(self.by_day.values())
        return counts[ceil(percent * len(counts) / 100) - 1] if counts else 0

    @property
    def by_weekday(self) -> dict[Weekday, list[int]]:
        counts = defaultdict(list)
        for day, present in self.by_day.items():
            counts[day.weekday()].append(present)
        return {WEEK[number]: counts[number] for number in sorted(counts)}

    def share_above(self, seats: int) -> float:
        """Return the share of days with more people than seats. Each weekday weighs the same, however often seen."""
        shares = [mean(each > seats for each in counts) for counts in self.by_weekday.values()]
        return mean(shares) if shares else 0.0


def building_name(project: Project, total: Attendance) -> str:
    return label(project, total.building_id) or total.other_building


def working_days_a_year(project: Project) -> int:
    time = work_time(calendar_of(project, None))
    return sum(bool(time.hours_on(project.today + timedelta(days=n))) for n in range(365))


def _counted_days(project: Project, totals: Iterable[Attendance]) -> list[date]:
    """Leave out weekends and holidays, and days on which a building was shut or has no data."""
    time, buildings = work_time(calendar_of(project, None)), defaultdict[str, Counter[date]](Counter)
    for each in totals:
        if each.present and time.hours_on(each.day):
            buildings[building_name(project, each)][each.day] += each.present
    usual = {name: mean(days.values()) for name, days in buildings.items()}
    covered: dict[date, float] = defaultdict(float)
    for name, days in buildings.items():
        for day in days:
            covered[day] += usual[name]
    enough = _COMPLETE * max(covered.values(), default=0)
    return sorted(day for day, people in covered.items() if people >= enough)


def _summed(totals: Iterable[Attendance], days: Iterable[date]) -> Measured:
    present = Counter[date]()
    for each in totals:
        present[each.day] += each.present
    return Measured({day: present[day] for day in days})


def measured(project: Project, totals: Collection[Attendance]) -> Measured:
    return _summed(totals, _counted_days(project, totals))


@dataclass(frozen=True)
class AttendanceLine:
    """The attendance of a building, a department or everyone, with the seats that it has today."""

    name: str
    measured: Measured
    seats: int | None
    people: int | None = None


@dataclass(frozen=True)
class AttendanceBoard:
    everyone: AttendanceLine
    buildings: list[AttendanceLine]
    departments: list[AttendanceLine]


def attendance_board(project: Project) -> AttendanceBoard:
    totals, ledger = list(project.all(Attendance)), seat_ledger(project, None, None)
    seats = Counter[str | None]()
    for floor in project.all(Floor):
        seats[floor.building_id] += ledger.floor_capacity(floor.id)
    by_building, by_department = defaultdict(list), defaultdict(list)
    for each in totals:
        by_building[each.building_id, building_name(project, each)].append(each)
        by_department[each.department_id].append(each)
    buildings = [
        AttendanceLine(name or NO_BUILDING, measured(project, own), seats[key] if key else None)
        for (key, name), own in by_building.items()
    ]
    usage, departments = usage_at(project, None, None), []
    days_of = {key: set(line.measured.by_day) for key, line in zip(by_building, buildings, strict=True)}
    for key, own in by_department.items():
        # On a day when its main building has data, a department with no total had nobody in.
        visits = Counter[tuple[str | None, str]]()
        for each in own:
            visits[each.building_id, building_name(project, each)] += each.present
        days = _summed(own, sorted(days_of[visits.most_common(1)[0][0]]))
        if key:
            staff = [e for e in project.where(Person, "department_id", key) if not has_gone(project, e.id)]
            departments.append(AttendanceLine(label(project, key), days, usage.by_department[key].seats, len(staff)))
        else:
            departments.append(AttendanceLine(UNMATCHED, days, None))
    known = [each.seats for each in buildings if each.seats is not None]
    everyone = AttendanceLine("Everyone", measured(project, totals), sum(known) if known else usage.total.seats)
    buildings.sort(key=lambda each: natural_key(each.name))
    departments.sort(key=lambda each: (each.name == UNMATCHED, natural_key(each.name)))
    return AttendanceBoard(everyone, buildings, departments)
