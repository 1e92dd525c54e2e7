"""A whole sample project of any size."""

import math
from datetime import date

from fmdesk.demo.builder import SampleBuilder
from fmdesk.demo.catalogue import Catalogue
from fmdesk.demo.floors import DESKS_PER_FLOOR, Desk, FloorBuilder
from fmdesk.demo.hybrid import add_hybrid_work
from fmdesk.demo.logistics import add_logistics
from fmdesk.demo.needs import add_needs
from fmdesk.demo.restack import Restack
from fmdesk.demo.staff import Staff
from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.info import ProjectInfo
from fmdesk.model.naming import words
from fmdesk.model.plans.spaces import Building, Floor, SpaceType, SpaceUse
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.progress import Progress, no_progress

USUAL_HEADCOUNT, _MOST_PEOPLE = 150, 200_000
_FLOORS_PER_BUILDING, _OCCUPANCY = 12, 0.88


def _letters(number: int) -> str:
    """Return A for 0, Z for 25 and AA for 26, as spreadsheets name their columns."""
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)


def sample_project(
    today: date, people: int = USUAL_HEADCOUNT, seed: int = 0, progress: Progress = no_progress
) -> list[Record]:
    """Generate all records of a sample project. The same arguments give the same records."""
    if not 1 <= people <= _MOST_PEOPLE:
        raise Refused(f"The sample can have from 1 to {_MOST_PEOPLE:,} people.")
    builder = SampleBuilder(seed)
    calendar = builder.add(Calendar, name="Standard")
    about = "A generated sample. Its building, people and furniture are made up."
    builder.add(
        ProjectInfo,
        name="Generated sample office",
        description=about,
        organisation="Sample Company",
        contacts="Facilities desk: x1000\nIT help desk: x2000",
        calendar_id=calendar.id,
    )
    catalogue = Catalogue(builder, today)
    unused = (SpaceUse.NOT_SET, SpaceUse.LAB, SpaceUse.PLANT, SpaceUse.NEIGHBOURHOOD)
    uses: list[SpaceUse] = [use for use in SpaceUse if use not in unused]
    types = {use: builder.add(SpaceType, name=words(use)) for use in uses}
    floor_count = math.ceil(people / _OCCUPANCY / DESKS_PER_FLOOR)
    desks: list[Desk] = []
    for number in range(floor_count):
        progress(number / floor_count, "Generating the sample")
        block, level = divmod(number, _FLOORS_PER_BUILDING)
        if level == 0:
            building = builder.add(Building, name=f"Building {_letters(block)}")
        floor = builder.add(Floor, name=f"Floor {level + 1}", building_id=building.id, elevation=3.5 * level)
        prefix = f"{_letters(block)}{level + 1}" if floor_count > _FLOORS_PER_BUILDING else str(level + 1)
        desks += FloorBuilder(builder, catalogue, types, floor, prefix).desks
    staff, has_starter = Staff(builder, catalogue), people > 20
    departments = staff.seat(desks, people - 1 if has_starter else people)
    catalogue.add_inventory(departments[0])
    Restack(builder, today).plan(staff, desks, staff.hire(departments[0]) if has_starter else None)
    add_logistics(builder)
    add_needs(builder, today)
    add_hybrid_work(builder, departments, today)
    return builder.records
