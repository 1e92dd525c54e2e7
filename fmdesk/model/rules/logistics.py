"""Rules for resources, snags, checklists and rates."""

from collections.abc import Callable
from typing import Any

from fmdesk.model.base import Record
from fmdesk.model.moves.logistics import Checklist, Demand, Rate, Resource, Snag
from fmdesk.model.project import Project
from fmdesk.model.rules.common import RuleFaults, named, not_negative
from fmdesk.model.scheduling.calendars import LONGEST_DURATION


def resource(project: Project, record: Resource) -> RuleFaults:
    yield from not_negative(capacity=record.capacity)
    if len(project.where(Resource, "name", record.name)) > 1:
        yield "resource-twice", "another resource has that name"


def demand(project: Project, record: Demand) -> RuleFaults:
    yield from not_negative(amount=record.units)


def checklist(project: Project, record: Checklist) -> RuleFaults:
    if not record.steps or not all(step.name.strip() for step in record.steps):
        yield "checklist-steps", "a checklist needs at least one step, and each step a name"
    if not all(0 <= minutes <= LONGEST_DURATION for step in record.steps for minutes in (step.duration, step.gap)):
        yield "duration-range", "a step's duration or gap is negative or unreasonably long"


def rate(project: Project, record: Rate) -> RuleFaults:
    yield from not_negative(amount=float(record.amount))


RULES: dict[type[Record], tuple[Callable[[Project, Any], RuleFaults], ...]] = {
    Resource: (named, resource),
    Demand: (demand,),
    Snag: (named,),
    Checklist: (named, checklist),
    Rate: (named, rate),
}
