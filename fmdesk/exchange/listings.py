"""The plain rows behind `fmdesk list`. Outside scripts depend on these keys."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from fmdesk.fields.catalogue import DECLARED
from fmdesk.fields.properties import properties_of, typed_value
from fmdesk.fields.spec import ValueType
from fmdesk.model.base import Record
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.planning.hybrid.attendance import building_name
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.summary import moves_of, task_status
from fmdesk.planning.plans.hierarchy import address, ordered_spaces
from fmdesk.planning.scheduling.scheduler import free_float, timetable
from fmdesk.planning.scheduling.worktime import as_datetime
from fmdesk.planning.seating.ledger import seat_ledger

Entry = dict[str, Any]


def _plain(value: object, *, is_day: bool = False) -> object:
    """Convert a value for JSON. Empty text becomes null."""
    if isinstance(value, date):
        return value.isoformat() if is_day else as_datetime(value).isoformat(timespec="minutes")
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, tuple):
        return list(value)
    return str(value) or None if isinstance(value, str) else value


def _entry(values: Entry) -> Entry:
    return {key: _plain(value) for key, value in values.items()}


def _declared_entry(project: Project, record: Record, derived: Entry) -> Entry:
    """Build a row from the keys that the record's fields declare. `derived` has the unstored values, by name."""
    entry = {}
    for spec in DECLARED[type(record)].listed:
        value = derived[spec.name] if spec.name in derived else getattr(record, spec.name)
        if spec.type is ValueType.REFERENCE:
            value = "; ".join(label(project, each) for each in (value if isinstance(value, tuple) else [value]))
        entry[str(spec.json_key)] = _plain(value, is_day=spec.type is ValueType.DAY)
    return entry


def properties(project: Project, record: Record) -> dict[str, Entry]:
    """Return a record's custom and standard properties, including its type's, by set and name."""
    sets: dict[str, Entry] = {}
    for (set_name, name), (item, _) in properties_of(project, record).items():
        sets.setdefault(set_name, {})[name] = _plain(typed_value(item), is_day=item.measure == "IfcDate")
    return sets


def _where(project: Project, space_id: str | None) -> Entry:
    return dict(zip(("building", "floor", "space"), address(project, space_id), strict=True))


def spaces(project: Project, at: datetime | None, viewed_id: str | None) -> Iterator[Entry]:
    view, ledger = occupancy(project, viewed_id), seat_ledger(project, viewed_id, at)
    for space in ordered_spaces(project):
        seats = ledger.count(space.id)
        derived = {
            "area": None if space.area is None else round(space.area, 4),
            "capacity": ledger.capacities[space.id],
            "occupants": seats.people,
            "free_seats": seats.free,
            "reserved_seats": seats.reserved,
            "closed_seats": seats.closed,
            "department": label(project, view.department_of(space.id, at)),
        }
        yield _declared_entry(project, space, derived | _where(project, space.id))


def people(project: Project, at: datetime | None, viewed_id: str | None) -> Iterator[Entry]:
    places = occupancy(project, viewed_id).people.places(at)
    for person in sorted(project.all(Person), key=lambda each: (natural_key(each.name), each.employee_id, each.id)):
        pattern = pattern_of(project, person)
        days = () if pattern.days is None and pattern.per_week == 0 else pattern.days
        derived = {"office_days": None if days is None else tuple(map(str, days)), "days_per_week": pattern.per_week}
        yield _declared_entry(project, person, derived | _where(project, places.get(person.id)))


def furniture(project: Project, at: datetime | None, viewed_id: str | None) -> Iterator[Entry]:
    places = occupancy(project, viewed_id).items.places(at)
    for item in sorted(project.all(Item), key=lambda each: (natural_key(each.tag), natural_key(each.name), each.id)):
        where = _where(project, places.get(item.id) or places.get(item.assembly_id or ""))
        if not where["space"] and item.x is not None:
            where["floor"] = label(project, item.floor_id)
        yield _declared_entry(project, item, where)


def attendance(project: Project) -> Iterator[Entry]:
    totals = Counter[tuple[date, str, str]]()
    for each in project.all(Attendance):
        totals[each.day, building_name(project, each), label(project, each.department_id)] += each.present
    for (day, building, department), present in sorted(totals.items()):
        yield _entry({"date": day.isoformat(), "building": building, "department": department, "present": present})


def tasks(project: Project, schedules: Sequence[Schedule]) -> Iterator[Entry]:
    times = timetable(project)
    for element in elements_in(project, *schedules):
        task, timing = project.get(Task, element.task_id), times[element.id]
        yield _entry(
            {
                "global_id": element.id,
                "source_id": element.source_id,
                "name": task.name,
                "schedule": label(project, element.schedule_id),
                "summary": timing.is_summary,
                "constraint": task.other_constraint or task.constraint,
                "constraint_time": task.constraint_time,
                "start": timing.start,
                "finish": timing.finish,
                "late_start": timing.late_start,
                "late_finish": timing.late_finish,
                "total_float_minutes": timing.total_float,
                "critical": timing.critical,
                "status": task_status(project, element),
                "constraint_date_only": task.constraint_time and not isinstance(task.constraint_time, datetime),
                "deadline": task.deadline,
                "duration_minutes": timing.duration,
                "free_float_minutes": free_float(timing),
            }
        )


def moves(project: Project, schedules: Sequence[Schedule]) -> Iterator[Entry]:
    for element in elements_in(project, *schedules):
        for move in moves_of(project, element):
            line = move.line
            person, item = project.find(Person, line.subject_id), project.find(Item, line.subject_id)
            derived = {
                "element": element.id,
                "task": label(project, element.id),
                "employee_id": person and person.employee_id,
                "subject": item.name if item else label(project, line.subject_id),
                "tag": item and item.tag,
                "origin": label(project, move.origin_id),
                "start": move.start,
                "finish": move.finish,
            }
            for end, space_id in (("from", move.origin_id), ("to", line.to_id)):
                derived[f"{end}_building"], derived[f"{end}_floor"], _ = address(project, space_id)
            yield _declared_entry(project, line, derived)
