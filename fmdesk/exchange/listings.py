"""The plain rows behind `fmdesk list`. Outside scripts depend on these keys."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any

from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.summary import moves_of, task_status
from fmdesk.planning.plans.hierarchy import address, ordered_spaces
from fmdesk.planning.scheduling.scheduler import free_float, timetable
from fmdesk.planning.scheduling.worktime import as_datetime
from fmdesk.planning.seating.capacity import capacities

Entry = dict[str, Any]


def _entry(values: Entry) -> Entry:
    def plain(value: object) -> object:
        if isinstance(value, date):
            return as_datetime(value).isoformat(timespec="minutes")
        return str(value) or None if isinstance(value, str) else value

    return {key: plain(value) for key, value in values.items()}


def _where(project: Project, space_id: str | None) -> Entry:
    return dict(zip(("building", "floor", "space"), address(project, space_id), strict=True))


def spaces(project: Project, at: datetime | None, viewed_id: str | None) -> Iterator[Entry]:
    view, seats = occupancy(project, viewed_id), capacities(project)
    for space in ordered_spaces(project):
        building, floor, _ = address(project, space.id)
        yield _entry(
            {
                "global_id": space.id,
                "building": building,
                "floor": floor,
                "code": space.code,
                "name": space.name,
                "kind": space.kind,
                "area_m2": None if space.area is None else round(space.area, 4),
                "stated_area_m2": space.stated_area,
                "capacity": seats[space.id],
                "occupants": len(view.people.present_within(space.id, at)),
                "type": label(project, space.type_id),
                "use": space.use,
                "parent": label(project, space.parent_id),
                "department": label(project, view.department_of(space.id, at)),
            }
        )


def people(project: Project, at: datetime | None, viewed_id: str | None) -> Iterator[Entry]:
    places = occupancy(project, viewed_id).people.places(at)
    for person in sorted(project.all(Person), key=lambda each: (natural_key(each.name), each.employee_id, each.id)):
        names = {"global_id": person.id, "employee_id": person.employee_id, "name": person.name, "email": person.email}
        more = {"phone": person.phone, "title": person.title, "needs": person.needs}
        yield _entry(
            names | {"department": label(project, person.department_id)} | _where(project, places.get(person.id)) | more
        )


def furniture(project: Project, at: datetime | None, viewed_id: str | None) -> Iterator[Entry]:
    places = occupancy(project, viewed_id).items.places(at)
    for item in sorted(project.all(Item), key=lambda each: (natural_key(each.tag), natural_key(each.name), each.id)):
        names = {
            "global_id": item.id,
            "tag": item.tag,
            "name": item.name,
            "kind": item.kind,
            "type": label(project, item.type_id),
        }
        where = _where(project, places.get(item.id) or places.get(item.assembly_id or ""))
        if not where["space"] and item.x is not None:
            where["floor"] = label(project, item.floor_id)
        more = {
            "assigned_to": "; ".join(label(project, each) for each in item.assignee_ids),
            "cost": None if item.cost is None else float(item.cost),
            "currency": item.currency,
        }
        yield _entry(names | where | more)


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
            yield _entry(
                {
                    "task": element.id,
                    "task_name": label(project, element.id),
                    "employee_id": person and person.employee_id,
                    "name": item.name if item else label(project, line.subject_id),
                    "tag": item and item.tag,
                    "from": label(project, move.origin_id),
                    "to": label(project, line.to_id),
                    "start": move.start,
                    "finish": move.finish,
                    "destination": line.destination,
                    "status": line.status,
                    "crates": line.crates,
                }
            )
