"""The people whom a staff list lacks. If the list is said to be everyone, they have left."""

from collections.abc import Container
from dataclasses import dataclass, field
from datetime import date, timedelta

from fmdesk.exchange.tables.differences import Decisions, Difference, Group, Key
from fmdesk.exchange.tables.seating import is_former
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, date_text, label, listed, natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import has_gone

# If more than this share of the staff is missing, the file is more likely a part of the list than the whole.
_MOST_LEAVERS = 0.2


@dataclass
class Missing:
    """What becomes of the people who are not in the list."""

    kept: list[str] = field(default_factory=list)
    leavers: list[Difference] = field(default_factory=list)
    doubt: str = ""  # Set where so many would leave that the user must confirm it.


def settle_missing(
    project: Project, draft: Draft, listed_ids: Container[str], today: date, decisions: Decisions, *, full_list: bool
) -> Missing:
    """Give the missing people an end date of yesterday if the list is everyone, and otherwise only name them."""
    staff = [each for each in project.all(Person) if not (is_former(each, today) or has_gone(project, each.id))]
    absent = sorted((each for each in staff if each.id not in listed_ids), key=lambda each: natural_key(each.name))
    missing, last_day, names = Missing(), today - timedelta(days=1), []
    for person in absent:
        if not full_list or (person.start_date and person.start_date > last_day):  # HR may not list them yet.
            missing.kept.append(person.name)
            continue
        key = Key(Group.LEAVERS, subject=person.id)
        who = ", ".join(filter(None, (person.name, label(project, person.department_id))))
        instead = f" instead of {date_text(person.end_date)}" if person.end_date else ""
        text = f"{who}: not in the list, last day {date_text(last_day)}{instead}"
        missing.leavers.append(leaver := Difference(key, text, decisions.get(key, True), replaces=True))
        if leaver.accepted:
            draft.update(person, end_date=last_day)
            names.append(person.name)
    if len(names) > _MOST_LEAVERS * len(staff):
        missing.doubt = (
            f"This list lacks {len(names):,} of {counted(len(staff), 'person')} ({len(names) / len(staff):.0%}), "
            f"who would become leavers: {listed(names, 5)}."
        )
    return missing
