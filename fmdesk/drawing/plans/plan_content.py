"""What a floor plan says at one time: who is where, in which colours, and which moves to draw."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from PySide6.QtGui import QColor

from fmdesk.drawing.categories import NO_DEPARTMENT, colours_for
from fmdesk.drawing.plans.floor_layout import FloorLayout, floor_layout
from fmdesk.drawing.plans.heat import HEAT_COLOURS, heats_in
from fmdesk.drawing.theme import Theme
from fmdesk.model.naming import label, words
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.moves.summary import summary
from fmdesk.planning.scheduling.worktime import end_of_day, start_of_day
from fmdesk.planning.seating.ledger import SeatLedger, seat_ledger


class Colouring(StrEnum):
    """What the colours of a floor plan show."""

    DEPARTMENT = "department"
    VACANCY = "vacancy"
    TYPE = "type"
    CHANGES = "schedule-changes"
    SCENARIO = "scenario-changes"
    NOTHING = "nothing"


_STATE_COLOURS = {
    "Vacant": "#44BB99",
    "Partly taken": "#EEDD88",
    "Full": "#77AADD",
    "Over capacity": "#EE6655",
    "Reserved": "#B6A0D8",
    "Hot desk": "#99DDFF",
    "Closed": "#D9B38C",
    "Capacity not set": "#BBBBBB",
    "Newly occupied": "#44BB99",
    "Newly emptied": "#EE8866",
    "Reoccupied": "#77AADD",
    "Taken only in the scenario": "#44BB99",
    "Vacant only in the scenario": "#EE8866",
    "Someone else": "#77AADD",
}


@dataclass
class PlanContent:
    """Everything that a floor plan shows at one time, apart from the selection."""

    project: Project
    floor_id: str | None
    layout: FloorLayout
    at: datetime | None = None
    occupants: dict[str, list[Person]] = field(default_factory=dict)
    fills: dict[str, QColor] = field(default_factory=dict)
    legend: list[tuple[str, QColor]] = field(default_factory=list)
    crowded: set[str] = field(default_factory=set)
    # Each planned origin and destination.
    moved_items: dict[str, tuple[str | None, str | None]] = field(default_factory=dict)
    legs: list[Leg] = field(default_factory=list)
    weekday: Weekday | None = None  # With one, the occupants are only those who are in on that day.


def _vacancy(space: Space, ledger: SeatLedger) -> str:
    seats = ledger.count(space.id)
    if ledger.capacities[space.id] is None:
        is_for_work = space.use in (SpaceUse.NOT_SET, SpaceUse.OFFICE, SpaceUse.OPEN_PLAN)
        return "Capacity not set" if seats.people or is_for_work else ""
    if seats.people:
        return "Over capacity" if seats.needed > seats.capacity else "Partly taken" if seats.vacant else "Full"
    return "Closed" if seats.closed else words(space.desk_use) if seats.reserved else "Vacant" if seats.free else ""


def _difference(live: list[str], tried: list[Person]) -> str:
    """Return the legend entry for how a space's occupants in a scenario differ from those in the live plan."""
    if set(live) == {each.id for each in tried}:
        return ""
    return "Someone else" if live and tried else "Vacant only in the scenario" if live else "Taken only in the scenario"


def plan_content(
    project: Project,
    floor_id: str | None,
    at: datetime | None,
    viewed_id: str | None,
    colouring: Colouring,
    theme: Theme,
    weekday: Weekday | None = None,
) -> PlanContent:
    """Work out a floor's occupants and colours at a time, under the schedule `viewed_id`.

    With a weekday, it shows who is in then, and the colours say how full each place is.
    """
    layout, view = floor_layout(project, floor_id), occupancy(project, viewed_id)
    ledger = seat_ledger(project, viewed_id, at, weekday)
    demand = weekday_demand(project)
    content, people = PlanContent(project, floor_id, layout, at, weekday=weekday), project.table(Person)
    for space_id in layout.regions:
        present = view.people.present(space_id, at)
        if present := demand.present(present, weekday) if weekday else present:
            content.occupants[space_id] = sorted((people[each] for each in present), key=lambda each: each.name)
    changes = summary(project, viewed_id) if colouring is Colouring.CHANGES and viewed_id else None
    names: dict[str, str] = {}
    for room in (*layout.rooms, *layout.neighbourhoods):
        heats = heats_in(ledger, room.space.id) if weekday else {}
        for region in (room, *room.desks):
            space = region.space
            inside = [person for part in (region, *region.desks) for person in content.occupants.get(part.space.id, ())]
            limit = ledger.capacities[space.id]
            if limit is not None and len(inside) > limit and demand.peak([each.id for each in inside]) > limit:
                content.crowded.add(space.id)
            if weekday:
                names[space.id] = heats[space.id]
            elif colouring is Colouring.DEPARTMENT:
                own = inside if region is not room or not room.desks else []
                most = Counter(label(project, each.department_id) or NO_DEPARTMENT for each in own).most_common(1)
                names[space.id] = (
                    most[0][0] if most else label(project, view.department_of(space.id, at)) if region is room else ""
                )
            elif colouring is Colouring.VACANCY:
                names[space.id] = "" if region.desks else _vacancy(space, ledger)
            elif colouring is Colouring.TYPE:
                names[space.id] = label(project, space.type_id) or (
                    words(space.use) if space.use is not SpaceUse.NOT_SET else ""
                )
            elif colouring is Colouring.SCENARIO:
                live = occupancy(project).people.present(space.id, at)
                names[space.id] = _difference(live, content.occupants.get(space.id, []))
            elif changes:
                sets = {
                    "Newly occupied": changes.newly_occupied,
                    "Newly emptied": changes.newly_emptied,
                    "Reoccupied": changes.reoccupied,
                }
                names[space.id] = next((name for name, members in sets.items() if space.id in members), "")
    if colouring is not Colouring.TYPE or weekday:  # A shared desk has the colour of its neighbourhood.
        shared = (layout.regions[each].space for each in names if each in ledger.pooled)
        names |= {each.id: names.get(each.neighbourhood_id or "", "") for each in shared}
    shown = set(names.values()) - {""}
    fixed = weekday or colouring in (Colouring.VACANCY, Colouring.CHANGES, Colouring.SCENARIO)
    colours = (
        {name: colour for name, colour in (HEAT_COLOURS if weekday else _STATE_COLOURS).items() if name in shown}
        if fixed
        else colours_for(project, shown)
    )
    strong, medium, faint = (
        {name: theme.tint(colour, strength) for name, colour in colours.items()} for strength in (0.8, 0.55, 0.16)
    )
    for space_id, name in names.items():
        if name:
            region = layout.regions[space_id]
            shades = (
                strong
                if region.space.kind is not SpaceKind.ROOM
                else faint
                if region.desks and colouring is not Colouring.TYPE and not weekday
                else medium
            )
            content.fills[space_id] = shades[name]
    content.legend = list(strong.items())
    if at is not None:
        content.moved_items = view.moved_items(layout.regions, at)
    return content


def legs_to_show(project: Project, viewed_id: str | None, at: datetime | None, element_ids: Iterable[str]) -> list[Leg]:
    """Return the moves of the given tasks, and those under way on that day."""
    if at is None:
        return []
    chosen, first, last = set(element_ids), start_of_day(at), end_of_day(at)
    legs = occupancy(project, viewed_id).own_legs.values()
    return [leg for leg in legs if leg.element_id in chosen or (leg.start <= last and first < leg.finish)]
