"""Giving offered desks to joiners, and to others who need one."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from fmdesk.edits.fields import set_line_fields
from fmdesk.edits.moves.lines import PlanningContext, element_for, first_day_slot, write_line
from fmdesk.edits.moves.placements import place
from fmdesk.edits.moves.wave_names import name_in_date_order
from fmdesk.edits.moves.waves import add_wave
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.occupancy import occupancy, scenario_of
from fmdesk.planning.moves.schedule_rules import ScheduleRules, has_begun, movers_of
from fmdesk.planning.moves.stays import ALWAYS, IN_THE_END
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import end_of_day, start_of_day, to_instant
from fmdesk.planning.seating.offers import DeskFinder


def needs_seat_from(project: Project, person_id: str, viewed_id: str | None) -> datetime:
    """Return when someone with no seat needs one: on their first day, after the move that unseats them, or now."""
    journey = occupancy(project, viewed_id).people.journeys.get(person_id, ())
    return max(start_of_day(project.today), employment(project).span(person_id)[0], *(each.finish for each in journey))


def seat_people(project: Project, seats: Mapping[str, str], schedule_id: str | None) -> Change:
    """Give people who have none a seat each.

    A joiner gets a move on their first day, and a move with no destination gets one. Anyone else is recorded there now.
    """
    draft, journeys = Draft(project), occupancy(project, schedule_id).people.journeys
    for person_id, space_id in seats.items():
        person = project.get(Person, person_id)
        if journey := journeys.get(person_id):
            element = draft.get(Element, journey[-1].element_id)
            set_line_fields(draft, element, journey[-1].line, destination=Destination.SPACE, to_id=space_id)
        elif person.start_date and person.start_date > project.today:
            planning = PlanningContext(end_of_day(person.start_date), schedule_id)
            element = element_for(draft, draft, planning, first_day_slot(draft, planning, person.start_date))
            write_line(draft, element, person_id, Destination.SPACE, space_id, None, None)
        else:
            place(draft, person_id, space_id, start_of_day(project.today))
    return draft.change(f"Seat {listed(label(project, each) for each in seats)}")


def seat_meanwhile(project: Project, first_day_id: str, freeing_id: str, line_id: str) -> Change:
    """Start a joiner at a free desk, and move them to their own with the task that empties it."""
    line, times = project.get(Line, line_id), timetable(project)
    person, freed = project.get(Person, line.subject_id), times[freeing_id]
    viewed_id = scenario_of(project, freeing_id) or scenario_of(project, first_day_id)
    onward = occupancy(project, viewed_id).people.journeys[person.id][1:2]
    until = onward[0].start if onward else freed.start
    offers = DeskFinder(project, viewed_id).offers(person, times[first_day_id].finish, 1, until=until)
    if not offers:
        raise Refused(f"No desk that suits {person.name} is free until {date_text(until.date())}.")
    draft, desk_id = Draft(project), offers[0].space_id
    set_line_fields(draft, project.get(Element, first_day_id), line, to_id=desk_id)
    if onward:  # They were to move on anyway, and need not stop at the taken desk on the way.
        leg = onward[0]
        write_line(
            draft, draft.get(Element, leg.element_id), person.id, leg.line.destination, leg.line.to_id, desk_id, leg
        )
    else:
        write_line(draft, draft.get(Element, freeing_id), person.id, Destination.SPACE, line.to_id, desk_id, None)
    draft.notes.append(f"{person.name} sits at {label(project, desk_id)} until {date_text(until.date())}.")
    return draft.change(f"Seat {person.name} meanwhile")


def part_sharers(project: Project, crowding: Element | None, person_ids: Sequence[str], now: datetime) -> Change:
    """Give one of the people at a crowded desk the best other desk. The last to arrive is tried first.

    `crowding` is the task that makes the desk too full. With none it is so already, and the change is recorded now.
    """
    viewed_id = scenario_of(project, crowding.id) if crowding else None
    people, finder = occupancy(project, viewed_id).people, DeskFinder(project, viewed_id)
    arrivals = {each: people.journeys[each][-1] for each in person_ids if people.journeys.get(each)}
    for person_id in sorted(person_ids, key=lambda e: arrivals[e].finish if e in arrivals else ALWAYS, reverse=True):
        person, leg = project.get(Person, person_id), arrivals.get(person_id)
        if leg and (leg.line.subject_id != person_id or scenario_of(project, leg.element_id) != viewed_id):
            leg = None  # It is not theirs alone, or is a live move, which a scenario cannot change.
        element = project.get(Element, leg.element_id) if leg else crowding
        since = timetable(project)[element.id].finish if element else now
        if person.pinned or not (offers := finder.offers(person, since, 1)):
            continue
        draft, desk_id = Draft(project), offers[0].space_id
        if element:
            origin_id = leg.origin_id if leg else people.space_of(person_id, IN_THE_END)
            write_line(draft, element, person_id, Destination.SPACE, desk_id, origin_id, leg)
            draft.notes.append(f"{person.name} goes to {label(project, desk_id)} on {date_text(since.date())}.")
        else:
            place(draft, person_id, desk_id, now)
            draft.notes.append(f"{person.name} is now recorded at {label(project, desk_id)}. Please tell them.")
        return draft.change(f"Find {person.name} another desk")
    names = listed(label(project, each) for each in person_ids)
    raise Refused(f"No other desk can be found for {names}. Add desks, change office days, or unpin someone.")


def reseat(project: Project, schedule: Schedule, person_ids: Sequence[str]) -> Change:
    """Plan the best free desks for people in places that are to be emptied.

    A move into such a place is redirected. Others move in the schedule's last wave, or after it if that has begun.
    """
    draft, rules, times = Draft(project), ScheduleRules(project, schedule), timetable(project)
    view, tomorrow = occupancy(project, schedule.id), to_instant(project.today + timedelta(days=1))
    waves = (
        e for e in rules.elements if movers_of(project, e) and not has_begun(e) and times[e.id].start_at >= tomorrow
    )
    wave = max(waves, key=lambda each: times[each.id].start_at, default=None)
    if wave is None and any(each not in view.people.journeys for each in person_ids):
        after = max([tomorrow, *(times[each.id].finish_at for each in rules.elements)])
        wave = add_wave(draft, schedule, rules.windows[rules.windows.first_from(after)], rules.calendar)
        name_in_date_order(draft, schedule, [wave.id])
    legs = {each: view.people.journeys[each][-1] for each in person_ids if each in view.people.journeys}
    last_day = timetable(draft)[wave.id].finish if wave else IN_THE_END
    seats = DeskFinder(project, schedule.id).best_for_all(
        {e: legs[e].finish if e in legs else last_day for e in person_ids}
    )
    for person_id in person_ids:
        leg, to_id = legs.get(person_id), seats.get(person_id)
        element = draft.get(Element, leg.element_id) if leg else wave
        assert element
        origin_id = leg.origin_id if leg else view.people.space_of(person_id, IN_THE_END)
        write_line(
            draft, element, person_id, Destination.SPACE if to_id else Destination.UNDECIDED, to_id, origin_id, leg
        )
    if waiting := len(person_ids) - len(seats):
        draft.notes.append(f"No free desk suits {counted(waiting, 'person')}. They are under “To be seated”.")
    return draft.change("Find desks elsewhere")
