"""Planning the moves to the desks that a department has chosen."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from fmdesk.edits.moves.lines import (
    PlanningContext,
    Slot,
    default_slot,
    editable_legs,
    element_for,
    first_day_slot,
    slot_of,
    write_line,
)
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.schedule_rules import has_begun
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.scheduling.worktime import end_of_day, start_of_day


def main_wave(project: Project, scenario_id: str | None, person_ids: Iterable[str]) -> Element | None:
    """Return the task, among those still to come, in which most of these people make their last move."""
    planning = PlanningContext(start_of_day(project.today), scenario_id)
    last_legs = (leg for each in person_ids for leg in editable_legs(project, planning, each)[-1:])
    ahead = [
        (leg.start, leg.element_id)
        for leg in last_legs
        if leg.start.date() > project.today
        and project.get(Person, leg.subject_id).start_date != leg.start.date()  # A joiner's first day is no wave.
        and not has_begun(project.get(Element, leg.element_id))
    ]
    counts = Counter(ahead)
    return project.get(Element, max(counts, key=lambda each: (counts[each], each))[1]) if counts else None


def usual_day(today: date) -> date:
    """Return the first Monday that is at least a week away, which leaves time to tell people."""
    return today + timedelta(days=7 + -today.weekday() % 7)


def plan_choices(
    draft: Draft, project: Project, desks: Mapping[str, str], scenario_id: str | None, when: Element | date
) -> None:
    """Send each person to their desk. A planned move keeps its date. Others go in that task, or on that day."""
    stays, created = occupancy(project, scenario_id).people, dict[Slot, Element]()

    def on(day: date) -> PlanningContext:
        return PlanningContext(end_of_day(day), scenario_id)

    usual = slot_of(project, when) if isinstance(when, Element) else default_slot(project, on(when))
    planning = on(usual.start.date())
    for person_id, desk_id in desks.items():
        journey, first_day = stays.journeys.get(person_id, []), project.get(Person, person_id).start_date
        if journey and journey[-1] in editable_legs(project, planning, person_id):
            leg = journey[-1]
            write_line(
                draft, project.get(Element, leg.element_id), person_id, Destination.SPACE, desk_id, leg.origin_id, leg
            )
            continue
        slot = usual
        if (
            journey and usual.start < journey[-1].finish
        ):  # From a scenario, a live move can only be followed by another.
            slot = default_slot(project, on(journey[-1].finish.date() + timedelta(days=1)))
        elif first_day and first_day > project.today and not journey:
            slot = first_day_slot(project, planning, first_day)
        if slot not in created:
            created[slot] = element_for(draft, project, planning, slot)
        write_line(
            draft, created[slot], person_id, Destination.SPACE, desk_id, stays.space_of(person_id, IN_THE_END), None
        )
