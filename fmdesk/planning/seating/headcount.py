"""Who works here and where they sit, at one time or once a plan has run."""

from datetime import date, datetime, timedelta

from fmdesk.model.moves.lines import Destination, Line, Placement, Status
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.moves.schedule_rules import is_first_day
from fmdesk.planning.moves.stays import ALWAYS

Seats = dict[str, str | None]  # By person. None is someone who works here and has no seat.


def seats_at(project: Project, viewed_id: str | None, at: datetime | None) -> Seats:
    """Return the seat of everyone who works here at that time. Someone in transit counts at their origin."""
    tracks = occupancy(project, viewed_id).people
    places, seats = tracks.places(at), Seats()
    for person_id in project.table(Person):
        if place := places.get(person_id):
            seats[person_id] = place
        elif leg := tracks.in_transit(person_id, at):
            seats[person_id] = leg.origin_id
        elif person_id not in tracks.absent(at) and _is_here_unseated(project, viewed_id, person_id, at):
            seats[person_id] = None
    return seats


def _is_here_unseated(project: Project, viewed_id: str | None, person_id: str, at: datetime | None) -> bool:
    journey = occupancy(project, viewed_id).people.journeys.get(person_id, [])
    if done := [leg for leg in journey if at and leg.finish <= at]:
        return done[-1].line.destination is not Destination.LEAVING
    stays = project.where(Placement, "subject_id", person_id)
    if at and stays and all((each.start or ALWAYS) > at for each in stays):
        return False
    has_start_date = project.get(Person, person_id).start_date is not None
    starts_with_a_move = bool(journey) and not stays and journey[0].target_id is not None and not has_start_date
    return not (starts_with_a_move or has_gone(project, person_id))


def first_free_day(project: Project, today: date, *, after_joiners: bool = True) -> date:
    """Return the day after the live plan's last move or closure, or else tomorrow."""
    view = occupancy(project)
    legs = (leg for leg in view.people.legs if after_joiners or not is_first_day(project, leg.line))
    ends = [leg.finish.date() for leg in legs] + [finish.date() for *_, finish in view.closures]
    return max([today, *ends]) + timedelta(days=1)


def completed_moves(project: Project) -> list[datetime]:
    """Return the arrival times of completed moves from one seat to another. Starters and leavers are left out."""
    times, used = [], set[str]()
    for line in project.where(Line, "status", Status.COMPLETED):
        if line.to_id and project.find(Person, line.subject_id):
            stays = sorted(project.where(Placement, "subject_id", line.subject_id), key=lambda e: e.start or ALWAYS)
            for number, stay in enumerate(stays):
                came_from_a_seat = number > 0 or line.expected_from_id is not None
                if stay.space_id == line.to_id and stay.start and came_from_a_seat and stay.id not in used:
                    used.add(stay.id)
                    times.append(stay.start)
                    break
    return sorted(times)
