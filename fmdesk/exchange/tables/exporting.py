"""The project as tables with fmdesk's own headers, which can be edited and imported again."""

from collections.abc import Callable, Iterable, Sequence

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.writing import Listing, Value
from fmdesk.model.directory import code_on_floor, department_path, space_reference
from fmdesk.model.furniture.items import FurnitureModel, Item
from fmdesk.model.moves.lines import Status
from fmdesk.model.naming import label, natural_key, words
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.properties import CUSTOM_SET
from fmdesk.model.scheduling.schedules import Constraint, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, live_schedules
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction
from fmdesk.planning.moves.manifest import Wave
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.moves.summary import destination_label, moves_of
from fmdesk.planning.plans.hierarchy import address, ordered_spaces
from fmdesk.planning.scheduling.durations import format_duration

_HEADERS = {
    TableKind.SPACES: "Building, Floor, Space, Name, Type, Area (m²), Capacity, Department, "
    "Data Jack, Voice Jack, Accessible, Parent",
    TableKind.PEOPLE: "Employee ID, Name, Email, Phone, Title, Needs, Department, Building, Floor, Space",
    TableKind.FURNITURE: "Tag, Name, Kind, Type, Manufacturer, Model, Building, Floor, Space, Assigned To, Cost",
    TableKind.MOVES: "Employee ID, Email, Name, Tag, To Building, To Floor, To Space, "
    "Task, Date, Duration, Constraint, Constraint Date, Crates, Note",
    TableKind.INTERACTIONS: "From, To, Daily Frequency, Importance, Duration (minutes)",
}
_MORE_HEADERS = {
    TableKind.SPACES: "Kind, Use, Desk Use, Global ID",
    TableKind.PEOPLE: "Global ID",
    TableKind.FURNITURE: "Currency, Model Number, Serial Number, Condition, Purchase Date, Warranty Until, Global ID",
    TableKind.MOVES: "Schedule, Move Status, Origin (not imported), Planned start (not imported), Global ID",
    TableKind.INTERACTIONS: "Description, Location",
}
_NOT_TEXT = (
    "Area (m²)",
    "Capacity",
    "Cost",
    "Date",
    "Constraint Date",
    "Crates",
    "Daily Frequency",
    "Importance",
    "Duration (minutes)",
)

Rows = list[tuple[str, list[Value]]]  # Each with its record's id.


def template(kind: TableKind) -> Listing:
    return Listing(words(kind), _HEADERS[kind].split(", "), [], _NOT_TEXT)


def _department(project: Project, department_id: str | None) -> str:
    department = project.find(Organisation, department_id)
    return department_path(project, department) if department else ""


def _place(project: Project, space_id: str | None) -> tuple[str, str, str]:
    space = project.find(Space, space_id)
    return *address(project, space_id)[:2], code_on_floor(project, space) if space else ""


def _actor(project: Project, actor_id: str) -> str:
    person = project.find(Person, actor_id)
    return (person.employee_id or person.email or person.name) if person else _department(project, actor_id)


def _spaces(project: Project) -> Rows:
    view = occupancy(project)
    return [
        (
            space.id,
            [
                *address(project, space.id)[:2],
                space.code,
                space.name,
                label(project, space.type_id),
                None if space.area is None else round(space.area, 2),
                space.capacity,
                _department(project, view.allocated_to(space.id, None)),
                space.data_jack,
                space.voice_jack,
                space.accessible,
                label(project, space.parent_id),
                words(space.kind),
                words(space.use),
                words(space.desk_use) if space.kind is SpaceKind.WORKSTATION else "",
                space.id,
            ],
        )
        for space in ordered_spaces(project)
    ]


def _people(project: Project) -> Rows:
    return [
        (
            each.id,
            [
                each.employee_id,
                each.name,
                each.email,
                each.phone,
                each.title,
                each.needs,
                _department(project, each.department_id),
                *_place(project, recorded_space(project, each.id)),
                each.id,
            ],
        )
        for each in sorted(project.all(Person), key=lambda each: (natural_key(each.name), each.id))
    ]


def _furniture(project: Project) -> Rows:
    rows: Rows = []
    for item in sorted(project.all(Item), key=lambda each: (natural_key(each.tag), natural_key(each.name), each.id)):
        model = project.find(FurnitureModel, item.model_id) or FurnitureModel(id="")
        cells: list[Value] = [item.tag, item.name, words(item.kind), label(project, item.type_id)]
        cells += [
            label(project, model.manufacturer_id),
            model.name,
            *_place(project, recorded_space(project, item.id)),
        ]
        cells += ["; ".join(_actor(project, each) for each in item.assignee_ids), item.cost, item.currency]
        cells += [model.model_number, item.serial_number, item.condition, item.purchased, item.warranty_until, item.id]
        rows.append((item.id, cells))
    return rows


def _moves(project: Project, schedules: Sequence[Schedule]) -> Rows:
    rows: Rows = []
    for element in elements_in(project, *schedules):
        task = project.get(Task, element.task_id)
        pinned, plain = (task.constraint is each for each in (Constraint.MUST_START_ON, Constraint.AS_SOON_AS_POSSIBLE))
        timing: list[Value] = [
            task.constraint_time if pinned else None,
            format_duration(element.duration, elapsed=element.elapsed),
        ]
        timing += [task.other_constraint, None] if pinned or plain else [str(task.constraint), task.constraint_time]
        for move in moves_of(project, element):
            line = move.line
            person, item = project.find(Person, line.subject_id), project.find(Item, line.subject_id)
            cells: list[Value] = [person.employee_id, person.email] if person else ["", ""]
            cells += [item.name if item else label(project, line.subject_id), item.tag if item else ""]
            building, floor, code = _place(project, line.to_id)
            cells += [building, floor, code or destination_label(project, line), task.name, *timing]
            cells += [line.crates, line.note, label(project, element.schedule_id), words(line.status)]
            rows.append((line.id, [*cells, label(project, move.origin_id), move.start, line.id]))
    return rows


def _interactions(project: Project) -> Rows:
    rows: Rows = []
    for each in project.all(Interaction):
        room = project.find(Space, each.location_id)
        cells: list[Value] = [_actor(project, each.from_id), _actor(project, each.to_id), each.daily_frequency]
        cells += [each.importance, each.minutes, each.description, space_reference(project, room) if room else ""]
        rows.append((each.id, cells))
    return sorted(rows, key=lambda row: str(row[1][:2]))


def _custom_fields(project: Project, record_id: str) -> dict[str, Value]:
    sets = getattr(project.lookup(record_id), "properties", ())
    return {
        item.name: str(item.value)
        for group in sets
        if group.name == CUSTOM_SET
        for item in group.properties
        if item.value is not None
    }


def listing_of(
    project: Project, kind: TableKind, schedules: Sequence[Schedule] | None = None, only: Iterable[str] | None = None
) -> Listing:
    """Moves are those of the given schedules, or of all live ones. `only` picks records and sets their order."""
    chosen = live_schedules(project) if schedules is None else schedules
    builders: dict[TableKind, Callable[[Project], Rows]] = {
        TableKind.SPACES: _spaces,
        TableKind.PEOPLE: _people,
        TableKind.FURNITURE: _furniture,
        TableKind.MOVES: lambda _: _moves(project, chosen),
        TableKind.INTERACTIONS: _interactions,
    }
    rows = dict(builders[kind](project))
    ids = list(rows) if only is None else [each for each in only if each in rows]
    custom = [_custom_fields(project, each) for each in ids]
    names = sorted({name for fields in custom for name in fields}, key=natural_key)
    headers = [*f"{_HEADERS[kind]}, {_MORE_HEADERS[kind]}".split(", "), *(f"Custom: {name}" for name in names)]
    cells = [[*rows[each], *map(fields.get, names)] for each, fields in zip(ids, custom, strict=True)]
    return Listing(words(kind), headers, cells, _NOT_TEXT)


def move_list(project: Project, waves: Sequence[Wave]) -> Listing:
    """The printed from-to list."""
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
