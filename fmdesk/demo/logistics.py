"""The sample's crews, rates and checklist."""

from decimal import Decimal

from fmdesk.demo.builder import SampleBuilder
from fmdesk.edits.moves.checklists import STANDARD_NAME, STANDARD_STEPS
from fmdesk.model.moves.logistics import Checklist, Demand, Rate, RateBasis, Resource
from fmdesk.model.scheduling.schedules import Task

# Each resource's capacity, and what it is needed for, by the first word of the task's name.
_RESOURCES = {
    "Movers": (8, {"Move": 8, "Pack": 3, "Deliver": 2}),
    "IT technicians": (3, {"Reconnect": 3}),
    "Goods lift": (1, {"Move": 1, "Deliver": 1}),
}
_RATES = (
    ("Desk move and IT", RateBasis.PERSON, "85"),
    ("Crate hire", RateBasis.CRATE, "4.50"),
    ("Furniture handling", RateBasis.ITEM, "12"),
    ("Van and supervisor", RateBasis.WAVE, "650"),
)


def add_logistics(builder: SampleBuilder) -> None:
    tasks = [each for each in builder.records if isinstance(each, Task)]
    for name, (capacity, needs) in _RESOURCES.items():
        resource = builder.add(Resource, name=name, capacity=float(capacity))
        for task in tasks:
            if units := needs.get(task.name.partition(" ")[0]):
                builder.add(Demand, task_id=task.id, resource_id=resource.id, units=float(units))
    for name, basis, amount in _RATES:
        builder.add(Rate, name=name, basis=basis, amount=Decimal(amount))
    builder.add(Checklist, name=STANDARD_NAME, steps=STANDARD_STEPS)
