"""Moves that break their schedule's rules, and moves that were not made."""

from collections import defaultdict
from collections.abc import Iterator

from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.no_shows import held_up
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.schedule_rules import ScheduleRules, emptied_from, has_rules, is_locked, movers_of
from fmdesk.planning.moves.stays import IN_THE_END, Leg
from fmdesk.planning.problems.problem import Fix, Problem, Remedy, Severity
from fmdesk.planning.scheduling.durations import format_duration
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import to_datetime
from fmdesk.planning.seating.ledger import capacities
from fmdesk.planning.seating.needs import spaces_within


def _warning(code: str, message: str, project: Project, element: Element) -> Problem:
    return Problem(
        code, Severity.WARNING, message, (element.id,), None, element.id, timetable(project)[element.id].start
    )


def _wrong_days(project: Project, rules: ScheduleRules, pending: list[Element]) -> Iterator[Problem]:
    times = timetable(project)
    for element in (each for each in pending if not is_locked(project, each)):
        opening = f"“{label(project, element.id)}” is on {date_text(times[element.id].start.date())}, which is"
        ending = f"of “{rules.schedule.name}”. Replan, or lock the task to keep its day."
        if rules.is_blackout(times[element.id].start_at):
            yield _warning("blackout", f"{opening} a blackout day {ending}", project, element)
        elif rules.misses_windows(element):
            yield _warning("outside-window", f"{opening} not a move window {ending}", project, element)


def _full_waves(project: Project, rules: ScheduleRules, pending: list[Element]) -> Iterator[Problem]:
    times, heads, by_wave = timetable(project), rules.heads(), defaultdict(list)
    for element in pending:
        by_wave[rules.wave_at(times[element.id].start_at)].append(element)
    for wave, elements in by_wave.items():
        if heads[wave] > (limit := rules.limit_at(wave)):
            names = listed(f"“{label(project, each.id)}”" for each in elements)
            message = (
                f"{counted(heads[wave], 'person')} move on {date_text(to_datetime(wave).date())} ({names}), "
                f"but “{rules.schedule.name}” allows {limit:,} in a wave."
            )
            yield _warning("wave-too-large", message, project, elements[0])


def _short_turnarounds(project: Project, view: Occupancy, rules: ScheduleRules) -> Iterator[Problem]:
    own, seats = {each.id for each in rules.elements}, capacities(project)
    demand = weekday_demand(project)
    hurried: dict[str, list[Leg]] = defaultdict(list)
    for space_id in view.people.arrival_spaces():
        stays, limit = view.people.stays_in(space_id), seats[space_id]
        if limit is not None and len(stays) > limit:
            spans = [(stay.subject_id, *rules.seat_time(stay)) for stay in stays]
            for stay, (_, at, _) in zip(stays, spans, strict=True):
                # Otherwise it is a clash of seats.
                fits_in_the_end = demand.peak(view.people.present(space_id, stay.start)) <= limit
                is_hurried = demand.peak([each for each, start, end in spans if start <= at < end]) > limit
                if stay.arrival and stay.arrival.element_id in own and is_hurried and fits_in_the_end:
                    hurried[stay.arrival.element_id].append(stay.arrival)
    turnaround = format_duration(rules.schedule.turnaround, elapsed=rules.schedule.turnaround_elapsed)
    for element_id, legs in hurried.items():
        names = listed(sorted(f"{label(project, each.subject_id)} ({label(project, each.target_id)})" for each in legs))
        task = label(project, element_id)
        message = f"In “{task}”, seats have not stood empty for the turnaround of {turnaround}: {names}."
        yield _warning("turnaround", message, project, project.get(Element, element_id))


def _not_emptied(project: Project, view: Occupancy, schedule: Schedule) -> Iterator[Problem]:
    since = emptied_from(schedule)
    by = f" by {date_text(schedule.emptied_by)}" if schedule.emptied_by else ""
    for place_id in schedule.emptied_ids:
        spaces, where = spaces_within(project, [place_id]), label(project, place_id)
        if staying := sorted({each for space_id in spaces for each in view.people.present(space_id, IN_THE_END)}):
            names = listed(sorted(label(project, each) for each in staying))
            message = f"{where} is to be emptied{by}, but the plan leaves {names} there."
            fix = Fix("Find them desks elsewhere", Remedy.RESEAT, (schedule.id, *staying))
            yield Problem("not-emptied", Severity.WARNING, message, tuple(staying), fix=fix)
        late = [
            s.departure
            for each in spaces
            for s in view.people.stays_in(each)
            if s.departure and since and s.end > since
        ]
        if last := max(late, key=lambda each: each.start, default=None):
            names = listed(sorted(label(project, each.subject_id) for each in late))
            message = f"{where} is to be emptied{by}, but {names} will be there until {date_text(last.start.date())}."
            yield _warning("emptied-late", message, project, project.get(Element, last.element_id))


def broken_rules(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report the pending moves that break the rules of their schedule."""
    in_view, times = {each.id for each in view.elements}, timetable(project)
    roots = {times[each].root.id for each in in_view}
    for schedule in (each for each in project.all(Schedule) if has_rules(each) and times[each.id].root.id in roots):
        rules = ScheduleRules(project, schedule)
        pending = [e for e in rules.elements if e.id in in_view and any(not m.no_show for m in movers_of(project, e))]
        yield from _wrong_days(project, rules, pending)
        yield from _full_waves(project, rules, pending)
        if schedule.turnaround:
            yield from _short_turnarounds(project, view, rules)
        yield from _not_emptied(project, view, schedule)


def no_shows(project: Project, view: Occupancy) -> Iterator[Problem]:
    """Report those who did not move with their task. It is an error if someone else is to have their seat."""
    missed: dict[str, list[Leg]] = defaultdict(list)
    for leg in view.own_legs.values():
        if leg.line.no_show:
            missed[leg.element_id].append(leg)
    for element_id, legs in missed.items():
        people = [each for each in legs if each.subject_id in view.people.journeys]
        waiting = held_up(project, view, view.people.legs, people)
        names = listed(sorted(label(project, each.subject_id) for each in legs))
        message = f"{names} did not move with “{label(project, element_id)}”, and no new date is set."
        if waiting:
            message += f" That holds up {listed(sorted(label(project, each) for each in waiting))}."
        severity, ids = Severity.ERROR if waiting else Severity.WARNING, tuple(each.line.id for each in legs)
        yield Problem("no-show", severity, message, ids, None, element_id, legs[0].start)
