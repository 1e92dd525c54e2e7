"""Rules for all objects, people and space planning."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime

from fmdesk.model.actors import Interaction, Organisation, Person, SpaceProgram
from fmdesk.model.base import GLOBAL_ID, Root
from fmdesk.model.calendars import EARLIEST_DATE, LATEST_DATE
from fmdesk.model.furniture import FurnitureType, Item
from fmdesk.model.moves import Element, Schedule
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.spaces import Space, SpaceType

Broken = Iterator[tuple[str, str]]  # The rule's code, and what is wrong, to follow the record's name.


def identity(project: Project, record: Root) -> Broken:
    if not GLOBAL_ID.fullmatch(record.id):
        yield "global-id", "its id from the imported file is not 22 characters of the IFC alphabet"


def named(project: Project, record: Root) -> Broken:
    if not record.name.strip():
        yield "name-missing", "it needs a name"


def property_sets(project: Project, record: Item | FurnitureType | Space | SpaceType | Person) -> Broken:
    for group in record.properties:
        if not group.name.strip() or not group.properties:
            yield "property-set", "a property set needs a name and at least one property"
        for name, count in Counter(item.name for item in group.properties).items():
            if count > 1:
                yield "property-twice", f"the property {name} stands twice in {group.name}"


def no_nesting_loop(project: Project, record: Organisation | Space | Schedule | Element) -> Broken:
    if record.parent_id is not None:
        chain = [record, *project.ancestors(record)]
        if chain[-1].parent_id == record.id:
            names = " → ".join(label(project, member.id) for member in [*chain, record])
            yield "nesting-loop", f"it would lie inside itself ({names})"


def user_label(is_user_defined: bool, text: str) -> Broken:
    if is_user_defined and not text.strip():
        yield "user-type", "a user-defined kind needs a label that says what it is"
    if text and not is_user_defined:
        yield "user-type", "only a user-defined kind has a label of its own"


def not_negative(**values: float | None) -> Broken:
    for name, value in values.items():
        if value is not None and value < 0:
            yield f"negative-{name.replace('_', '-')}", f"its {name.replace('_', ' ')} cannot be negative"


def in_date_range(*dates: date | None) -> Broken:
    for when in dates:
        day = when.date() if isinstance(when, datetime) else when
        if day is not None and not EARLIEST_DATE <= day <= LATEST_DATE:
            yield "date-range", f"dates must lie between {EARLIEST_DATE.year} and {LATEST_DATE.year}"


def person(project: Project, record: Person) -> Broken:
    if record.employee_id and len(project.where(Person, "employee_id", record.employee_id)) > 1:
        yield "employee-id-twice", f"someone else has the employee id {record.employee_id}"


def program(project: Project, record: SpaceProgram) -> Broken:
    yield from not_negative(
        headcount=record.headcount,
        least_area=record.least_area,
        greatest_area=record.greatest_area,
        forecast=min((each.headcount for each in record.forecasts), default=None),
    )
    yield from in_date_range(*(each.on for each in record.forecasts))
    if len({each.on for each in record.forecasts}) < len(record.forecasts):
        yield "forecast-twice", "it has two forecasts for one day"
    if record.people_per_desk <= 0:
        yield "desk-sharing", "the number of people for each desk must be above zero"
    if record.least_area is not None and record.greatest_area is not None and record.least_area > record.greatest_area:
        yield "area-bounds", "its least area is above its greatest"


def interaction(project: Project, record: Interaction) -> Broken:
    yield from not_negative(
        daily_frequency=record.daily_frequency, importance=record.importance, duration=record.minutes
    )
    if record.from_id == record.to_id:
        yield "interaction-parties", "an interaction needs two different parties"
    if record.from_program_id and record.from_program_id == record.to_program_id:
        yield "interaction-programs", "an interaction needs two different space programs"
    for actor_id, program_id in ((record.from_id, record.from_program_id), (record.to_id, record.to_program_id)):
        needs = project.find(SpaceProgram, program_id)
        if needs and needs.actor_id != actor_id:
            yield "interaction-program", f"{label(project, program_id)} is not a program of {label(project, actor_id)}"
