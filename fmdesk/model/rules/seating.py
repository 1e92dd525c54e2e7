"""Rules for people, space programs and interactions."""

from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.rules.common import RuleFaults, in_date_range, not_negative
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram


def person(project: Project, record: Person) -> RuleFaults:
    if record.employee_id and len(project.where(Person, "employee_id", record.employee_id)) > 1:
        yield "employee-id-twice", f"someone else has the employee id {record.employee_id}"


def program(project: Project, record: SpaceProgram) -> RuleFaults:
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


def interaction(project: Project, record: Interaction) -> RuleFaults:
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
