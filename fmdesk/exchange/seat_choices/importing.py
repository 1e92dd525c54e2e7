"""Turning a department's answer into moves."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime

from fmdesk.edits.seating.choices import main_wave, plan_choices, usual_day
from fmdesk.errors import Refused
from fmdesk.exchange.findings import BAD_ROWS, Finding, Outcome, Reply, in_order
from fmdesk.exchange.seat_choices.choices import Choices
from fmdesk.exchange.seat_choices.layout import address
from fmdesk.exchange.seat_choices.reader import Answer
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Status
from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation
from fmdesk.model.seating.choices import SeatChoice, SeatWorkbook
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import Occupancy, occupancy
from fmdesk.planning.moves.schedule_rules import is_first_day
from fmdesk.planning.moves.stays import IN_THE_END, Leg
from fmdesk.planning.plans.hierarchy import room_of
from fmdesk.planning.seating.allotments import Allotments


def _workbook_of(project: Project, answer: Answer, allotments: Allotments, name: str) -> SeatWorkbook:
    if workbook := project.find(SeatWorkbook, answer.workbook_id):
        return workbook
    if not project.find(Organisation, answer.department_id) or project.lookup(answer.workbook_id):
        raise Refused(f"{name} belongs to another project, or to a department that has been deleted.")
    # Writing it was undone here. The department's work should not be lost by that.
    desk_ids = tuple(each.id for each in allotments.desks(answer.department_id))
    return SeatWorkbook(id=answer.workbook_id, department_id=answer.department_id, number=0, desk_ids=desk_ids)


def _obstacle(project: Project, view: Occupancy, leg: Leg, desk_id: str, seats: int) -> str:
    """Say why a desk is not yet free when someone arrives at it, if it is not."""
    if not view.closed_at(leg.finish).isdisjoint({desk_id, room_of(project, desk_id).id}):
        return f"is closed on {date_text(leg.finish.date())}. Replan, or give this move another date."
    later = (each.start for each in view.people.stays_in(desk_id) if each.start > leg.finish)
    for at in sorted({leg.finish, *later}):
        if weekday_demand(project).days_over(present := view.people.present(desk_id, at), seats):
            others = [each for each in present if each != leg.subject_id]
            stay = all(view.people.space_of(each, IN_THE_END) == desk_id for each in others)
            advice = "Replan to put the moves in order."
            if stay:
                advice = "No move away is planned for them yet."
            elif is_first_day(project, leg.line):
                advice = "Under Problems you can find a desk until it is free."
            return f"is still taken by {listed(label(project, e) for e in others)} on {date_text(at.date())}. {advice}"
    return ""


def _moves(before: Allotments, after: Project, scenario_id: str | None, desks: Mapping[str, str]) -> Iterator[Finding]:
    """Describe each new move, and warn where someone would arrive before the desk is free."""
    view = occupancy(after, scenario_id)
    for person_id, desk_id in desks.items():
        who, desk = label(after, person_id), address(after, after.get(Space, desk_id))
        instead = address(after, after.find(Space, before.seats[person_id]))
        if not (journey := view.people.journeys.get(person_id)):
            yield Finding(Outcome.NEW_DESK, who, f"Stays at {desk}. The move to {instead or 'no desk'} is withdrawn.")
            continue
        leg = journey[-1]
        details = f"{desk}{f' instead of {instead}' if instead else ''}, on {date_text(leg.start.date())}."
        yield Finding(
            Outcome.NEW_DESK, who, details + (" Issue the pack again." if leg.line.status is Status.ISSUED else "")
        )
        if obstacle := _obstacle(after, view, leg, desk_id, before.capacity(desk_id)):
            yield Finding(Outcome.WARNING, who, f"{desk} {obstacle}")


def _about_the_workbook(project: Project, workbook: SeatWorkbook, answer: Answer) -> Iterator[Finding]:
    if any(
        each.number > workbook.number for each in project.where(SeatWorkbook, "department_id", workbook.department_id)
    ):
        yield Finding(Outcome.WARNING, "", "The department has been sent a newer workbook than this one.")
    if not answer.signed_by:
        yield Finding(Outcome.WARNING, "", "Nobody has signed the workbook off.")
    if answer.remarks:
        yield Finding(Outcome.WARNING, "", f"The department remarks: {answer.remarks}")


def preview_answer(
    project: Project, answer: Answer, name: str, now: datetime, *, day: date | None = None, trust: bool = False
) -> Reply:
    """Work out what the workbook does. With `trust`, its choices replace those made in fmdesk since it was written.

    People with no planned move go on `day`, or else with most of their department.
    """
    scenario = project.find(Schedule, answer.scenario_id)
    scenario_id = scenario.id if scenario and scenario.scenario else None
    allotments = Allotments(project, scenario_id)
    workbook = _workbook_of(project, answer, allotments, name)
    if answer.scenario_id and not scenario:
        raise Refused(f"{name} was written for a scenario that has been deleted. Send the department a new workbook.")
    if day and day < project.today:
        raise Refused(f"Moves cannot be planned for {date_text(day)}, which has passed.")
    choices, draft = Choices(project, allotments, workbook, answer, trust), Draft(project)
    changed = {key: desk_id for key, desk_id in choices.accepted.items() if desk_id != allotments.seats[key]}
    wave = main_wave(project, scenario_id, (each.id for each in allotments.people(workbook.department_id)))
    plan_choices(draft, project, changed, scenario_id, day or wave or usual_day(project.today))
    for person_id, desk_id in choices.accepted.items():
        earlier = (e.id for e in project.where(SeatChoice, "person_id", person_id) if e.workbook_id == workbook.id)
        choice = SeatChoice(workbook_id=workbook.id, person_id=person_id, space_id=desk_id)
        draft.put(replace(choice, id=next(earlier, choice.id)))
    answered = replace(workbook, signed_by=answer.signed_by, signed_on=answer.signed_on, remarks=answer.remarks)
    if changed or answered != workbook or not workbook.answered_at:
        draft.put(replace(answered, answered_at=now.replace(second=0, microsecond=0)))
    findings = [*choices.findings, *_about_the_workbook(project, workbook, answer)]
    findings += _moves(allotments, draft.snapshot(), scenario_id, changed) if changed else ()
    change = draft.change(f"Import the seats of {label(project, workbook.department_id)}")
    return Reply(
        change, _summary(project, answered, len(changed), findings, scenario_id), in_order(findings), choices.disagrees
    )


def _summary(
    project: Project, workbook: SeatWorkbook, moved: int, findings: list[Finding], scenario_id: str | None
) -> str:
    outcome = f"a new desk for {counted(moved, 'person')}" if moved else "no desk changes"
    where = f" in the scenario “{label(project, scenario_id)}”" if scenario_id else ""
    bad = sum(each.outcome in BAD_ROWS for each in findings)
    parts = (
        f"{label(project, workbook.department_id)}: {outcome}{where}.",
        f"Left out: {counted(bad, 'choice')}." if bad else "",
        f"Signed off by {workbook.signed_by}." if workbook.signed_by else "",
    )
    return " ".join(filter(None, parts))
