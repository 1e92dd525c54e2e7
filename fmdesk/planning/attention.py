"""What a manager has to see to this week. Each kind of matter comes up as far ahead as it takes to settle."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from fmdesk.model.naming import counted, date_text, floor_label, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.manifest import issued_moves
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.revisions import told_lines
from fmdesk.planning.moves.schedule_rules import is_first_day
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.planning.seating.answers import department_name, latest_workbooks

_JOINERS_AHEAD, _WAVES_AHEAD, _LEASES_AHEAD = timedelta(weeks=4), timedelta(weeks=3), timedelta(days=365)
_LEASE_URGENT_DAYS, _ANSWER_DAYS = 90, 14


class Topic(StrEnum):
    OVERDUE = "Overdue moves"
    NOT_ISSUED = "Not yet issued"
    JOINERS = "Joiners with no desk"
    UNANSWERED = "Departments to chase"
    LEASES = "Leases ending"


@dataclass(frozen=True)
class Matter:
    """One line of the overview."""

    topic: Topic
    text: str
    record_ids: tuple[str, ...]
    due: date | None
    is_urgent: bool = False


def _days_from(today: date, day: date) -> str:
    days = (day - today).days
    if abs(days) <= 1:
        return {-1: "yesterday", 0: "today", 1: "tomorrow"}[days]
    return f"on {date_text(day)}, " + (f"in {days} days" if days > 0 else f"{-days} days ago")


def _joiners(project: Project, today: date) -> Iterator[Matter]:
    """Someone who started long ago and has no desk is no joiner, and is left to the list of people to be seated."""
    joins, by_day = employment(project).joins, defaultdict(list)
    for person_id in occupancy(project).to_be_seated(planned=True) if joins else ():
        if person_id in joins and abs(joins[person_id].date() - today) <= _JOINERS_AHEAD:
            by_day[joins[person_id].date()].append(project.get(Person, person_id))
    for day, people in by_day.items():
        verb = "started" if day < today else "starts" if len(people) == 1 else "start"
        text = f"{listed(sorted(each.name for each in people))} {verb} {_days_from(today, day)}."
        yield Matter(Topic.JOINERS, text, tuple(sorted(each.id for each in people)), day, (day - today).days < 7)


def _waves(project: Project, today: date) -> Iterator[Matter]:
    view, near = occupancy(project), defaultdict[str, list[Leg]](list)
    for leg in view.own_legs.values():
        if leg.start.date() <= today + _WAVES_AHEAD:
            near[leg.element_id].append(leg)
    told = told_lines(project, view) if near else set()
    issued = issued_moves(project, project.table(Schedule)) if near else {}
    for element_id, legs in near.items():
        name, first, last = label(project, element_id), legs[0].start.date(), legs[0].finish.date()
        untold = sum(each.line.id not in told and not is_first_day(project, each.line) for each in legs)
        if last < today:
            text = f"“{name}” was due {_days_from(today, last)}, and has {counted(len(legs), 'move')} still to be done."
            yield Matter(Topic.OVERDUE, text, (element_id,), last, is_urgent=True)
        elif untold:
            share = (
                "its pack has not been issued"
                if untold == len(legs) and not any(each.line.id in issued for each in legs)
                else f"{counted(untold, 'move')} had no papers for that date"
            )
            text = f"“{name}” starts {_days_from(today, first)}, and {share}."
            yield Matter(Topic.NOT_ISSUED, text, (element_id,), first, (first - today).days < 7)


def _unanswered(project: Project, today: date) -> Iterator[Matter]:
    if waiting := [each for each in latest_workbooks(project) if not each.answered_at]:
        asked, names = (
            min((each.sent_at.date() for each in waiting if each.sent_at), default=today),
            [department_name(project, each) for each in waiting],
        )
        verb = "has not chosen its seats. It was" if len(waiting) == 1 else "have not chosen their seats. The first was"
        text = f"{listed(names)} {verb} asked {_days_from(today, asked)}."
        ids = tuple(each.department_id for each in waiting)
        yield Matter(Topic.UNANSWERED, text, ids, asked, (today - asked).days > _ANSWER_DAYS)


def _leases(project: Project, today: date) -> Iterator[Matter]:
    """A lease that has ended is listed only while people still sit on its floor."""
    for floor in ordered_floors(project):
        if (end := floor.lease_end) and end <= today + _LEASES_AHEAD:
            heads = occupancy(project).heads_by_floor(end_of_day(end) if end >= today else None)[floor.id]
            lease = f"The lease of {floor_label(project, floor.id)}"
            if end >= today:
                left = f"The plan leaves {counted(heads, 'person')} there" if heads else "It is empty by then"
                text = f"{lease} ends {_days_from(today, end)}. {left}."
                yield Matter(
                    Topic.LEASES, text, (floor.id,), end, heads > 0 and (end - today).days <= _LEASE_URGENT_DAYS
                )
            elif heads:
                text = f"{lease} ended {_days_from(today, end)}, with {counted(heads, 'person')} still there."
                yield Matter(Topic.LEASES, text, (floor.id,), end, is_urgent=True)


def matters(project: Project, today: date) -> list[Matter]:
    """Return what needs attention in the live plan: the urgent first, and otherwise by date."""
    found = [each for finder in (_waves, _joiners, _unanswered, _leases) for each in finder(project, today)]
    return sorted(found, key=lambda each: (not each.is_urgent, each.due or today, each.text))
