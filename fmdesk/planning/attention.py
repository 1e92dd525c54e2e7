"""What a manager has to see to this week. Each kind of matter comes up as far ahead as it takes to settle."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.revisions import told_lines
from fmdesk.planning.moves.schedule_rules import is_first_day
from fmdesk.planning.moves.stays import Leg

JOINERS_AHEAD, WAVES_AHEAD = timedelta(weeks=4), timedelta(weeks=3)


class Topic(StrEnum):
    OVERDUE = "Overdue moves"
    NOT_ISSUED = "Not yet issued"
    JOINERS = "Joiners with no desk"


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
        if person_id in joins and abs(joins[person_id].date() - today) <= JOINERS_AHEAD:
            by_day[joins[person_id].date()].append(project.get(Person, person_id))
    for day, people in by_day.items():
        verb = "started" if day < today else "starts" if len(people) == 1 else "start"
        text = f"{listed(sorted(each.name for each in people))} {verb} {_days_from(today, day)}."
        yield Matter(Topic.JOINERS, text, tuple(sorted(each.id for each in people)), day, (day - today).days < 7)


def _waves(project: Project, today: date) -> Iterator[Matter]:
    view, near = occupancy(project), defaultdict[str, list[Leg]](list)
    for leg in view.own_legs.values():
        if leg.start.date() <= today + WAVES_AHEAD:
            near[leg.element_id].append(leg)
    told = told_lines(project, view) if near else set()
    for element_id, legs in near.items():
        name, first, last = label(project, element_id), legs[0].start.date(), legs[0].finish.date()
        untold = sum(each.line.id not in told and not is_first_day(project, each.line) for each in legs)
        if last < today:
            text = f"“{name}” was due {_days_from(today, last)}, and has {counted(len(legs), 'move')} still to be done."
            yield Matter(Topic.OVERDUE, text, (element_id,), last, is_urgent=True)
        elif untold:
            share = (
                "its pack has not been issued"
                if untold == len(legs)
                else f"{counted(untold, 'move')} had no papers for that date"
            )
            text = f"“{name}” starts {_days_from(today, first)}, and {share}."
            yield Matter(Topic.NOT_ISSUED, text, (element_id,), first, (first - today).days < 7)


def matters(project: Project, today: date) -> list[Matter]:
    """Return what needs attention in the live plan: the urgent first, and otherwise by date."""
    found = [each for finder in (_waves, _joiners) for each in finder(project, today)]
    return sorted(found, key=lambda each: (not each.is_urgent, each.due or today, each.text))
