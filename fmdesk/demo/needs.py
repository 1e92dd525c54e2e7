"""The sample's space programs and work interactions."""

from datetime import date, timedelta
from decimal import Decimal

from fmdesk.demo.builder import SampleBuilder
from fmdesk.model.plans.spaces import Space, SpaceUse
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import ChargeRule, Forecast, Interaction, SpaceProgram


def add_needs(builder: SampleBuilder, today: date) -> None:
    """Add space programs and interactions.

    Some departments grow, each works with two others, and one person in eight has a close partner.
    """
    random, people = builder.random, [each for each in builder.records if isinstance(each, Person)]
    sizes: dict[str, int] = {}
    for person in people:
        if person.department_id:
            sizes[person.department_id] = sizes.get(person.department_id, 0) + 1
    departments = [each for each in builder.records if isinstance(each, Organisation) and each.id in sizes]
    rooms = [each.id for each in builder.records if isinstance(each, Space) and each.use is SpaceUse.MEETING]
    builder.add(ChargeRule, yearly_rate=Decimal(420))
    for number, department in enumerate(departments):
        size, growth = sizes[department.id], random.choice((0, 0.1, 0.2))
        forecasts = tuple(
            Forecast(
                on=(today + timedelta(days=183 * half)).replace(day=1), headcount=round(size * (1 + growth * half))
            )
            for half in (1, 2)
        )
        builder.add(SpaceProgram, name=f"{department.name} needs", actor_id=department.id, forecasts=forecasts)
        later = departments[number + 1 : number + 10]
        for other in random.sample(later, min(2, len(later))):
            builder.add(
                Interaction,
                from_id=department.id,
                to_id=other.id,
                daily_frequency=float(random.choice((4, 8, 12))),
                importance=random.randint(1, 3),
                minutes=random.choice((10, 15, 30)),
                location_id=rooms[number * len(rooms) // len(departments)] if random.random() < 0.1 else None,
            )
    for number in range(0, len(people) - 1, 16):
        partner = random.choice(people[number + 1 : number + 120])
        frequency = float(random.choice((1, 2, 3)))
        builder.add(
            Interaction,
            from_id=people[number].id,
            to_id=partner.id,
            daily_frequency=frequency,
            importance=1,
            minutes=10,
        )
