"""The project as tables with fmdesk's own headers, which can be edited and imported again."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import Any

from fmdesk.exchange.tables.headers import CUSTOM, TABLE_FIELDS, TableKind
from fmdesk.exchange.tables.writing import Listing, Value
from fmdesk.fields.properties import typed_value
from fmdesk.fields.spec import DATE_TYPES, NUMERIC_TYPES, FieldSpec
from fmdesk.model.base import Record
from fmdesk.model.directory import code_on_floor, department_path, space_reference
from fmdesk.model.furniture.items import FurnitureModel, Item
from fmdesk.model.moves.lines import Status
from fmdesk.model.naming import label, natural_key, words
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.properties import CUSTOM_SET
from fmdesk.model.scheduling.schedules import Constraint, Element, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, live_schedules
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.seating.programs import Interaction
from fmdesk.model.seating.weekdays import days_text
from fmdesk.planning.hybrid.attendance import building_name
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.manifest import Wave
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.moves.summary import destination_label, moves_of
from fmdesk.planning.plans.hierarchy import address, ordered_spaces
from fmdesk.planning.scheduling.durations import format_duration

# For information only. They stand before the last column, which is the id.
_MOVE_NOTES = {"origin": "Origin (not imported)", "start": "Planned start (not imported)"}

# Each record, with the cells of its fields that are not plain, by their names.
Rows = Iterator[tuple[Record, dict[str, Value]]]


def _number_headers(specs: Iterable[FieldSpec]) -> list[str]:
    return [spec.header for spec in specs if spec.type in NUMERIC_TYPES | DATE_TYPES]


def template(kind: TableKind) -> Listing:
    """Return an empty table with the headers for a kind of import."""
    specs = TABLE_FIELDS[kind].template
    return Listing(words(kind), [spec.header for spec in specs], [], _number_headers(specs))


def _department(project: Project, department_id: str | None) -> str:
    department = project.find(Organisation, department_id)
    return department_path(project, department) if department else ""


def _place(project: Project, space_id: str | None) -> tuple[str, str, str]:
    space = project.find(Space, space_id)
    return *address(project, space_id)[:2], code_on_floor(project, space) if space else ""


def _actor(project: Project, actor_id: str) -> str:
    person = project.find(Person, actor_id)
    return (person.employee_id or person.email or person.name) if person else _department(project, actor_id)


def _recorded_place(project: Project, subject_id: str) -> dict[str, Value]:
    return dict(zip(("building", "floor", "space"), _place(project, recorded_space(project, subject_id)), strict=True))


def _spaces(project: Project) -> Rows:
    view = occupancy(project)
    for space in ordered_spaces(project):
        building, floor, _ = address(project, space.id)
        cells: dict[str, Value] = {
            "building": building,
            "floor": floor,
            "type_id": label(project, space.type_id),
            "area": None if space.area is None else round(space.area, 2),
            "department": _department(project, view.allocated_to(space.id, None)),
            "parent_id": label(project, space.parent_id),
            "neighbourhood_id": label(project, space.neighbourhood_id),
            "fixed": space.fixed if space.neighbourhood_id else None,
            "team_ids": "; ".join(_department(project, each) for each in space.team_ids),
        }
        yield space, cells if space.kind is SpaceKind.WORKSTATION else cells | {"desk_use": ""}


def _people(project: Project) -> Rows:
    for person in sorted(project.all(Person), key=lambda each: (natural_key(each.name), each.id)):
        pattern = pattern_of(project, person)
        cells: dict[str, Value] = {
            "department_id": _department(project, person.department_id),
            "office_days": "" if pattern.days is None else days_text(pattern.days),
            "days_per_week": pattern.per_week,
        }
        yield person, _recorded_place(project, person.id) | cells


def _furniture(project: Project) -> Rows:
    for item in sorted(project.all(Item), key=lambda each: (natural_key(each.tag), natural_key(each.name), each.id)):
        model = project.find(FurnitureModel, item.model_id) or FurnitureModel(id="")
        cells: dict[str, Value] = {
            "type_id": label(project, item.type_id),
            "manufacturer": label(project, model.manufacturer_id),
            "model_id": model.name,
            "model_number": model.model_number,
            "assignee_ids": "; ".join(_actor(project, each) for each in item.assignee_ids),
        }
        yield item, cells | _recorded_place(project, item.id)


def _task_cells(project: Project, element: Element) -> dict[str, Value]:
    task = project.get(Task, element.task_id)
    is_pinned = task.constraint is Constraint.MUST_START_ON
    names_constraint = not is_pinned and task.constraint is not Constraint.AS_SOON_AS_POSSIBLE
    return {
        "task": task.name,
        "schedule": label(project, element.schedule_id),
        "date": task.constraint_time if is_pinned else None,
        "duration": format_duration(element.duration, elapsed=element.elapsed),
        "constraint": str(task.constraint) if names_constraint else task.other_constraint,
        "constraint_date": task.constraint_time if names_constraint else None,
    }


def _moves(project: Project, schedules: Sequence[Schedule]) -> Rows:
    for element in elements_in(project, *schedules):
        of_task = _task_cells(project, element)
        for move in moves_of(project, element):
            line = move.line
            person, item = project.find(Person, line.subject_id), project.find(Item, line.subject_id)
            building, floor, code = _place(project, line.to_id)
            cells: dict[str, Value] = {
                "employee_id": person.employee_id if person else "",
                "email": person.email if person else "",
                "subject": item.name if item else label(project, line.subject_id),
                "tag": item.tag if item else "",
                "to_building": building,
                "to_floor": floor,
                "to_id": code or destination_label(project, line),
                "origin": label(project, move.origin_id),
                "start": move.start,
            }
            yield line, cells | of_task


def _interactions(project: Project) -> Rows:
    parties = {each: (_actor(project, each.from_id), _actor(project, each.to_id)) for each in project.all(Interaction)}
    for each in sorted(parties, key=parties.__getitem__):
        room = project.find(Space, each.location_id)
        location = space_reference(project, room) if room else ""
        yield each, {"from_id": parties[each][0], "to_id": parties[each][1], "location_id": location}


def _attendance(project: Project) -> Rows:
    names = {
        each: (building_name(project, each), _department(project, each.department_id))
        for each in project.all(Attendance)
    }
    for each in sorted(names, key=lambda each: (each.day, names[each])):
        yield each, {"building": names[each][0], "department": names[each][1]}


def _cell(value: Any) -> Value:
    """Convert a stored value to what a spreadsheet shows."""
    if isinstance(value, tuple):
        return "; ".join(value)
    return words(value) if isinstance(value, StrEnum) else value


def _custom_fields(record: Record) -> dict[str, Value]:
    return {
        item.name: _cell(typed_value(item))
        for group in getattr(record, "properties", ())
        if group.name == CUSTOM_SET
        for item in group.properties
        if item.value is not None
    }


def listing_of(
    project: Project, kind: TableKind, schedules: Sequence[Schedule] | None = None, only: Iterable[str] | None = None
) -> Listing:
    """Return the project's records of one kind as a table.

    Moves are those of the given schedules, or of all live ones. `only` picks records and sets their order.
    """
    chosen = live_schedules(project) if schedules is None else schedules
    builders: dict[TableKind, Callable[[Project], Rows]] = {
        TableKind.SPACES: _spaces,
        TableKind.PEOPLE: _people,
        TableKind.FURNITURE: _furniture,
        TableKind.MOVES: lambda _: _moves(project, chosen),
        TableKind.INTERACTIONS: _interactions,
        TableKind.ATTENDANCE: _attendance,
    }
    by_id = {record.id: (record, cells) for record, cells in builders[kind](project)}
    rows = list(by_id.values()) if only is None else [by_id[each] for each in only if each in by_id]
    specs = [spec for spec in TABLE_FIELDS[kind].columns if spec.exported]
    columns = [(spec.name, spec.header) for spec in specs]
    if kind is TableKind.MOVES:
        columns[-1:-1] = _MOVE_NOTES.items()
    custom = [_custom_fields(record) for record, _ in rows]
    custom_names = sorted({name for fields in custom for name in fields}, key=natural_key)
    table = [
        [
            *(cells[name] if name in cells else _cell(getattr(record, name)) for name, _ in columns),
            *map(own.get, custom_names),
        ]
        for (record, cells), own in zip(rows, custom, strict=True)
    ]
    headers = [*(header for _, header in columns), *(f"{CUSTOM}: {name}" for name in custom_names)]
    return Listing(words(kind), headers, table, _number_headers(specs))


def move_list(project: Project, waves: Sequence[Wave]) -> Listing:
    """Return the printed move schedule as a table."""
    headers = (
        "No., Wave, Start, Finish, Who or what, Department, From, From floor, To, To floor, Items, Crates, Note, Done"
    )
    rows: list[list[Value]] = [
        [
            *(each.number, wave.name, wave.start, wave.finish, each.name, each.department),
            *(each.origin.code, each.origin.floor, each.target.code, each.target.floor),
            ", ".join(label(project, item.id) for item in each.items),
            *(each.line.crates, each.line.note, each.line.status is Status.COMPLETED),
        ]
        for wave in waves
        for each in wave.entries
    ]
    return Listing("Move schedule", headers.split(", "), rows)
