"""Problems of who is where."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from fmdesk.model.moves.lines import Destination, Line, Placement
from fmdesk.model.naming import counted, date_text, label, listed, words
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project, derived
from fmdesk.model.scheduling.schedules import Constraint, Element, Task, When
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.planning.hybrid.demand import on_days, weekday_demand
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.recorded import recorded
from fmdesk.planning.moves.schedule_rules import is_first_day
from fmdesk.planning.moves.stays import ALWAYS, FOREVER, Stay
from fmdesk.planning.moves.summary import task_spaces
from fmdesk.planning.plans.hierarchy import parts_of, room_of, rooms_by_space
from fmdesk.planning.problems.problem import Fix, Problem, Remedy, Severity
from fmdesk.planning.scheduling.constraints import deadline_instant, kept_time
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import start_of_day, to_datetime
from fmdesk.planning.seating.ledger import capacities, takes_occupants, times_over_capacity


def _names(project: Project, ids: Iterator[str] | list[str]) -> str:
    return listed(sorted(label(project, each) for each in ids))


@derived(Placement, Person, Space)
def _crowded_as_recorded(project: Project) -> frozenset[str]:
    """Return the spaces that may be over capacity even if nobody is planned to arrive."""
    seats, rooms = capacities(project), rooms_by_space(project)
    heads = Counter(recorded(project, Person).places.values())
    return frozenset(
        space_id
        for space_id, count in heads.items()
        if (limit := seats[space_id]) is not None
        and (count > limit or (rooms[space_id] == space_id and len(parts_of(project, space_id)) > 1))
    )


def _recorded_until(project: Project) -> datetime:
    """Return the time up to which the records, and not only the plan, say what happened."""
    return max(start_of_day(project.today), recorded(project, Person).last_change)


def crowding(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report spaces that hold more people than they have seats, or that take no occupants."""
    seats, rooms = capacities(project), rooms_by_space(project)
    suspects = {*view.people.arrival_spaces(), *_crowded_as_recorded(project)}
    # A room is counted as a whole only if someone is in it without a desk; otherwise each desk is checked.
    suspects |= {room for room in {rooms[each] for each in suspects} if view.people.stays_in(room)}
    for space_id in suspects:
        limit = seats[space_id]
        if limit is None:
            continue
        space = project.get(Space, space_id)
        stays = (
            view.people.stays_in(space_id)
            if space.kind is SpaceKind.WORKSTATION
            else view.people.stays_within(space_id)
        )
        if len(stays) <= limit:
            continue
        if not takes_occupants(project, space):
            yield from _not_occupiable(project, space, view.people.stays_in(space_id))
            continue
        for began, until, _ in times_over_capacity(stays, limit, weekday_demand(project)):
            # Crowding is history once those who were in the way are recorded as gone.
            if until > _recorded_until(project) or any(stay.departure and stay.end == until for stay in stays):
                since = _last_recorded_change(project, stays, began, until)
                present = [stay for stay in stays if stay.start <= since < stay.end]
                yield _over_capacity(project, space, limit, since, until, present)


def _last_recorded_change(project: Project, stays: list[Stay], since: datetime, until: datetime) -> datetime:
    """Return when someone was last recorded as coming or going in a crowded period, or else its start."""
    ends = (end for stay in stays for end in ((stay.start, stay.arrival), (stay.end, stay.departure)))
    now = _recorded_until(project)
    return max([since, *(at for at, planned in ends if not planned and at < until and at <= now)])


def _not_occupiable(project: Project, space: Space, stays: list[Stay]) -> Iterator[Problem]:
    use = words(room_of(project, space.id).use).lower()
    for stay in stays:
        who, where = label(project, stay.subject_id), label(project, space.id)
        if stay.arrival:
            message = f"{who} moves into {where} on {date_text(stay.start)}, but a {use} takes no occupants."
            ids = (stay.subject_id,)
            yield Problem("not-occupiable", Severity.ERROR, message, ids, space.id, stay.arrival.element_id, stay.start)
        elif stay.end == FOREVER:
            message = f"{who} is recorded in {where}, but a {use} takes no occupants."
            yield Problem("not-occupiable", Severity.ERROR, message, (stay.subject_id,), space.id)


def _over_capacity(
    project: Project, space: Space, limit: int, since: datetime, until: datetime, present: list[Stay]
) -> Problem:
    where = label(project, space.id)
    demand, everyone = weekday_demand(project), [stay.subject_id for stay in present]
    days = demand.days_over(everyone, limit)
    present = [stay for stay in present if not set(days).isdisjoint(demand.days_of(stay.subject_id))]
    on = "" if days == WORKING_WEEK else f" {on_days(days)}"
    ids = tuple(sorted(stay.subject_id for stay in present))
    arrivals = [stay.arrival for stay in present if stay.arrival and stay.start == since]
    leavers = [stay.departure for stay in present if stay.departure and stay.end == until and stay.start < since]
    when = None if since == ALWAYS else since
    if arrivals and leavers:
        arrival, leaver = min(arrivals, key=lambda leg: leg.line.id), min(leavers, key=lambda leg: leg.line.id)
        message = (
            f"{label(project, arrival.subject_id)} arrives at {where} on {date_text(since)}, but "
            f"{label(project, leaver.subject_id)} does not leave it until {date_text(until)} "
            f"({label(project, leaver.element_id)})."
        ) + (f" It is too full{on}." if on else "")
        concerned = (arrival.element_id, leaver.element_id, arrival.line.id)
        fix = Fix(f"Start after the move that empties {where}", Remedy.WAIT_FOR_SEAT, concerned)
        if is_first_day(project, arrival.line):  # A first day cannot wait.
            fix = Fix(f"Find a desk until {where} is free", Remedy.SEAT_MEANWHILE, concerned)
        return Problem("not-vacated", Severity.ERROR, message, ids, space.id, arrival.element_id, when, fix)
    # Office days and capacities have no history, so nobody can tell since when a space has been too full.
    is_ahead = since >= start_of_day(project.today)
    span = (f" from {date_text(since)}" if is_ahead else "") + (
        f" until {date_text(until)}" if until != FOREVER else ""
    )
    most = "up to " if len({demand.by_day(ids)[day] for day in days}) > 1 else ""
    message = (
        f"{where} has {counted(limit, 'seat')} but holds {most}{counted(demand.peak(ids), 'person')}{on}{span}: "
        f"{_names(project, list(ids))}."
    )
    element_id = min((leg.element_id for leg in arrivals), default=None)
    staying = sorted(stay.subject_id for stay in present if not stay.departure)
    parting = None
    if space.kind is SpaceKind.WORKSTATION and len(staying) > 1:
        parting = Fix("Find one of them another desk", Remedy.ANOTHER_DESK, (element_id or space.id, *staying))
    return Problem("over-capacity", Severity.ERROR, message, ids, space.id, element_id, when, parting)


def closures(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report who moves into a space, or stays in it, while a task closes it."""
    times = timetable(project)
    for element in view.elements:
        for closed_id in project.get(Task, element.task_id).closed_ids if not element.actual_finish else ():
            start, finish = times[element.id].start, times[element.id].finish
            closed = f"“{label(project, element.id)}” closes it from {date_text(start)} to {date_text(finish)}"
            where, staying = label(project, closed_id), []
            for tracks in (view.people, view.items) if view.has_item_lines else (view.people,):
                for stay in tracks.stays_within(closed_id):
                    leg = stay.arrival
                    if leg and start <= stay.start < finish and leg.subject_id == leg.line.subject_id:
                        who = label(project, stay.subject_id)
                        message = f"{who} moves into {where} on {date_text(stay.start)}, but {closed}."
                        fix = Fix(f"Start after {where} reopens", Remedy.START_AFTER, (leg.element_id, element.id))
                        ids = (stay.subject_id,)
                        yield Problem(
                            "closed-space", Severity.ERROR, message, ids, closed_id, leg.element_id, stay.start, fix
                        )
                    elif tracks is view.people and stay.start < start < min(stay.end, finish):
                        is_over = not stay.departure and min(stay.end, finish) <= _recorded_until(project)
                        if not is_over:
                            staying.append(stay.subject_id)
            if staying:
                message = f"{_names(project, staying)} will still be in {where} when {closed}."
                yield Problem("closed-space", Severity.ERROR, message, tuple(staying), closed_id, element.id, start)


def double_moves(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report subjects that are in two moves at once."""
    journeys = {
        leg.subject_id: view.tracks_of(leg.subject_id).journeys.get(leg.subject_id, [])
        for leg in view.own_legs.values()
    }
    for subject_id, journey in journeys.items():
        if len(journey) < 2:
            continue
        longest = journey[0]
        for leg in journey[1:]:
            if leg.start < longest.finish or leg.element_id == longest.element_id:
                first, second = label(project, longest.element_id), label(project, leg.element_id)
                message = (
                    f"{label(project, subject_id)} is in two moves at once on {date_text(leg.start)}: "
                    f"“{first}” and “{second}”."
                )
                fix = None
                if leg.element_id != longest.element_id:
                    fix = Fix(
                        f"Start “{second}” after “{first}”", Remedy.START_AFTER, (leg.element_id, longest.element_id)
                    )
                yield Problem(
                    "double-move", Severity.ERROR, message, (subject_id,), leg.target_id, leg.element_id, leg.start, fix
                )
            longest = max(longest, leg, key=lambda each: each.finish)


def _move_out_dates(project: Project, view: Occupancy, element: Element) -> Iterator[tuple[str, When]]:
    """Yield each space that a task must empty, with the date.

    Once a task is pinned, its "must move out by" date is its deadline. In a wave, each line keeps its own.
    """
    task = project.get(Task, element.task_id)
    if task.is_wave and task.deadline:
        for line in project.where(Line, "task_id", task.id):
            leg = view.own_legs.get(line.id)
            origin = leg.origin_id if leg else line.expected_from_id
            for kept in line.kept:
                if origin and kept.constraint is Constraint.MUST_MOVE_OUT_BY and not kept.plain_deadline:
                    yield origin, kept_time(kept)
    stated = task.constraint_time if task.constraint is Constraint.MUST_MOVE_OUT_BY else None
    if when := stated or (task.deadline if task.deadline_empties else None):
        yield from ((origin, when) for origin in task_spaces(project, element)[0])


def left_behind(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report people with no planned move who are in a room that must be emptied."""
    rooms, seen = rooms_by_space(project), set()
    for element in view.elements:
        for origin, when in _move_out_dates(project, view, element):
            room_id, due = rooms[origin], to_datetime(deadline_instant(when))
            if (room_id, due) in seen:
                continue
            seen.add((room_id, due))
            stays = view.people.stays_within(room_id)
            if staying := [stay.subject_id for stay in stays if stay.start <= due < stay.end and not stay.departure]:
                message = (
                    f"{label(project, room_id)} must be empty by {date_text(when)} (“{label(project, element.id)}”), "
                    f"but no move out is planned for {_names(project, staying)}."
                )
                yield Problem("still-in-space", Severity.WARNING, message, tuple(staying), room_id, element.id, due)


def unseated(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report people who have no seat, or whom a move leaves without one."""
    for person_id, journey in view.people.journeys.items():
        for leg, following in pairwise([*journey, None]):
            if (
                leg
                and leg.line.destination is Destination.UNDECIDED
                and person_id not in weekday_demand(project).remote_ids
                and (not following or following.start > leg.finish)
            ):
                until = f" until {date_text(following.finish)}" if following else ""
                message = (
                    f"{label(project, person_id)} has no seat from {date_text(leg.finish)}{until}: "
                    f"“{label(project, leg.element_id)}” gives them no destination."
                )
                yield Problem(
                    "unseated", Severity.WARNING, message, (person_id,), leg.origin_id, leg.element_id, leg.finish
                )
    waiting = sorted(each for each in view.to_be_seated(planned=True) if each not in view.people.journeys)
    joins = employment(project).joins
    if joiners := [each for each in waiting if each in view.people.absent(None)]:
        first = min(joins[each] for each in joiners)
        message = f"No seat is planned for {_names(project, joiners)}, starting from {date_text(first.date())}."
        yield Problem("unseated", Severity.WARNING, message, tuple(joiners), when=first)
    if never := [each for each in waiting if each not in view.people.absent(None)]:
        verb = "has" if len(never) == 1 else "have"
        message = f"{_names(project, never)} {verb} no seat today, and no move to one is planned."
        yield Problem("unseated", Severity.WARNING, message, tuple(never))


def stale_lines(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report moves that will start from another space than the one they were planned from."""
    for leg in view.own_legs.values():
        if leg.origin_id != leg.line.expected_from_id:
            expected = label(project, leg.line.expected_from_id) or "no place"
            actual = label(project, leg.origin_id) or "no place"
            message = (
                f"The move of {label(project, leg.subject_id)} on {date_text(leg.start)} was planned from {expected}, "
                f"but will now start from {actual}."
            )
            fix = Fix(f"Accept {actual} as the origin", Remedy.ACCEPT_ORIGIN, (leg.element_id, leg.line.id))
            ids = (leg.subject_id,)
            yield Problem("stale-line", Severity.WARNING, message, ids, leg.origin_id, leg.element_id, leg.start, fix)
