"""The sample's working patterns, leases and generated attendance."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from fmdesk.demo.builder import SampleBuilder
from fmdesk.model.base import Record
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.planning.hybrid.patterns import Pattern

# Department by department, over and over. The second states nothing, and so is in every day.
_PATTERNS = (
    Pattern(WORKING_WEEK[1:4]),
    Pattern(),
    Pattern(None, 3),
    Pattern(None, 2),
    Pattern(None, 3),
    Pattern(None, 2),
)
_YEARLY_COST = Decimal(280_000)
_WEEKS, _TURNOUT = 12, 0.9
_APPEAL = (0.8, 1.2, 1.25, 1.15, 0.6)  # Of each weekday, to someone who may choose.


def _chance(pattern: Pattern, weekday: int) -> float:
    if pattern.open_days:
        return _TURNOUT * pattern.open_days / len(WORKING_WEEK) * _APPEAL[weekday]
    return _TURNOUT if WORKING_WEEK[weekday] in pattern.needed_days else 0.05


def _add_attendance(builder: SampleBuilder, patterns: dict[str, Pattern], today: date) -> None:
    """Only the first building has badge readers, which keeps a large sample small."""
    records = builder.records
    building = next(each for each in records if isinstance(each, Building))
    floors = {each.id for each in records if isinstance(each, Floor) and each.building_id == building.id}
    spaces = {each.id for each in records if isinstance(each, Space) and each.floor_id in floors}
    inside = {each.subject_id for each in records if isinstance(each, Placement) and each.space_id in spaces}
    sizes = Counter(each.department_id for each in records if isinstance(each, Person) and each.id in inside)
    monday = today - timedelta(days=today.weekday(), weeks=_WEEKS)
    for day in (monday + timedelta(weeks=week, days=n) for week in range(_WEEKS) for n in range(len(WORKING_WEEK))):
        for department_id, size in sizes.items():
            chance = _chance(patterns[department_id or ""], day.weekday())
            if present := sum(builder.random.random() < chance for _ in range(size)):
                builder.add(Attendance, day=day, present=present, building_id=building.id, department_id=department_id)


def add_hybrid_work(builder: SampleBuilder, departments: list[Organisation], today: date) -> None:
    """This comes last, so that the random numbers of everything else stay as they are."""
    patterns = {each.id: _PATTERNS[number % len(_PATTERNS)] for number, each in enumerate(departments)}
    top_floor = [each for each in builder.records if isinstance(each, Floor)][-1]

    def amended(record: Record) -> Record:
        if isinstance(record, Organisation) and record.id in patterns:
            return replace(record, office_days=patterns[record.id].days, days_per_week=patterns[record.id].per_week)
        if isinstance(record, Floor):
            month = date(today.year + (1 if record is top_floor else 4), today.month, 1)
            return replace(record, yearly_cost=_YEARLY_COST, lease_end=month - timedelta(days=1))
        return record

    builder.records[:] = map(amended, builder.records)
    _add_attendance(builder, patterns, today)
