"""Dropping people, departments and items on a place or a task."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from fmdesk.edits.moves.drop_check import DragCheck, Fit, Verdict
from fmdesk.edits.moves.lines import PlanningContext, Slot, editable_legs, element_for, usual_crates, write_line
from fmdesk.edits.moves.placements import complete_lines, place
from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.naming import counted, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.scheduling.worktime import start_of_day


class _Step(NamedTuple):
    """One move that a drop causes."""

    subject_id: str
    destination: Destination
    to_id: str | None
    leader_id: str  # The dragged subject whose task it joins.


@dataclass(frozen=True)
class Drop:
    """What was dragged, where it was dropped, and whether that plans a move or records a place."""

    subject_ids: tuple[str, ...]
    target_id: str | None  # A space or a floor; None for a destination that is no space.
    planning: PlanningContext | None  # None records where they are today.
    destination: Destination = Destination.SPACE


class OccupantAction(Enum):
    """What happens to the occupant of a seat that someone is dropped on."""

    SWAP = auto()
    UNSEAT = auto()
    LEAVE_FOR_NOW = auto()
    SHARE = auto()  # Both keep it, on different days.


def assess(project: Project, drop: Drop) -> Verdict:
    return DragCheck(project, drop.subject_ids, drop.planning).assess(drop.target_id, drop.destination)


def perform_drop(
    project: Project, drop: Drop, now: datetime, settlement: OccupantAction | None = None, displaced: Iterable[str] = ()
) -> Change:
    """Carry out a drop. A seat that is taken needs a settlement, so that nobody is unseated silently."""
    dragging = DragCheck(project, drop.subject_ids, drop.planning)
    verdict = dragging.assess(drop.target_id, drop.destination)
    if verdict.fit is Fit.REFUSED or (verdict.fit is Fit.TAKEN and settlement is None):
        raise Refused(verdict.message)
    steps = [_Step(subject, drop.destination, to_id, subject) for subject, to_id in verdict.places.items()]
    steps += _make_room(dragging, verdict, settlement, list(displaced))
    draft = Draft(project)
    if drop.planning:
        _write_lines(draft, dragging, drop.planning, steps)
        return draft.change(f"Move {dragging.who()}")
    journeys = [dragging.view.people.journeys.get(step.subject_id, [])[:1] for step in steps]
    # Someone who is put at the desk that their next move leads to has made that move.
    made = [
        leg
        for step, legs in zip(steps, journeys, strict=True)
        for leg in legs
        if step.to_id and leg.target_id == step.to_id
    ]
    if made:
        draft.take(complete_lines(project, [(project.get(Element, e.element_id), e.line) for e in made], now))
    for step in steps:
        place(draft, step.subject_id, step.to_id, start_of_day(now))
    return draft.change(f"Record the place of {dragging.who()}")


def _make_room(
    dragging: DragCheck, verdict: Verdict, settlement: OccupantAction | None, displaced: list[str]
) -> list[_Step]:
    if settlement is OccupantAction.SHARE:
        if verdict.waiting and not verdict.shared:
            raise Refused(verdict.message)
        return [_Step(mover, Destination.SPACE, seat, mover) for mover, seat in verdict.shared.items()]
    displaced = displaced or list(verdict.occupants)[: len(verdict.waiting)]
    if len(displaced) != len(verdict.waiting) or not set(displaced) <= verdict.occupants.keys():
        raise Refused(f"Choose {counted(len(verdict.waiting), 'person')} to make room.")
    steps: list[_Step] = []
    for mover, occupant in zip(verdict.waiting, displaced, strict=True):
        steps.append(_Step(mover, Destination.SPACE, verdict.occupants[occupant], mover))
        if settlement is OccupantAction.SWAP:
            if not verdict.can_swap:
                raise Refused(f"{label(dragging.project, mover)} has no seat to give in exchange.")
            steps.append(_Step(occupant, Destination.SPACE, dragging.seat_of(mover), mover))
        elif settlement is OccupantAction.UNSEAT:
            steps.append(_Step(occupant, Destination.UNDECIDED, None, mover))
    return steps


def _write_lines(draft: Draft, dragging: DragCheck, planning: PlanningContext, steps: list[_Step]) -> None:
    created: dict[Slot, Element] = {}
    for subject, kind, to_id, leader in steps:
        slot, leg = dragging.joins[leader]
        if subject != leader:
            journey = dragging.view.people.journeys.get(subject, ())
            leg = next((each for each in journey if slot.element and each.element_id == slot.element.id), None)
        origin = dragging.origin(subject, slot, leg)
        if leg or origin != to_id or kind in (Destination.LEAVING, Destination.DISPOSAL):
            if slot not in created:
                created[slot] = element_for(draft, dragging.project, planning, slot)
            write_line(draft, created[slot], subject, kind, to_id, origin, leg)


def join_task(project: Project, subject_ids: Iterable[str], planning: PlanningContext) -> Change:
    """Put subjects into the selected task. A move that is already planned keeps its destination."""
    dragging = DragCheck(project, subject_ids, planning)
    slot, draft = dragging.slot, Draft(project)
    assert slot and slot.element
    if reason := dragging.never_allowed(Destination.UNDECIDED):
        raise Refused(reason)
    for subject in dragging.subject_ids:
        leg = dragging.joins[subject][1] or next(reversed(editable_legs(project, planning, subject)), None)
        origin = dragging.origin(subject, slot, leg)
        if leg:
            write_line(draft, slot.element, subject, leg.line.destination, leg.target_id, origin, leg)
        else:
            line = Line(
                task_id=own_task(draft, slot.element).id,
                subject_id=subject,
                destination=Destination.UNDECIDED,
                expected_from_id=origin,
                crates=usual_crates(project, subject),
            )
            draft.put(line)
    return draft.change(f"Add {dragging.who()} to {label(project, slot.element.id)}")
