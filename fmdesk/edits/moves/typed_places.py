"""Sending many people or items each to a place of their own, as when a column of rooms is pasted."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from fmdesk.edits.moves.drop_check import DragCheck, Fit, Verdict
from fmdesk.edits.moves.lines import PlanningContext, element_for, write_line
from fmdesk.edits.moves.placements import place
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.planning.scheduling.worktime import start_of_day


class _OneByOne(DragCheck):
    """Checks each subject as a drop of its own. All count as gone from their seats, so they can swap."""

    def __init__(self, project: Project, places: Mapping[str, str | None], planning: PlanningContext | None) -> None:
        super().__init__(project, places, planning)
        self.arrivals: dict[str, list[str]] = defaultdict(list)  # The people who have been given each seat.
        self._within: dict[str, list[str]] = defaultdict(list)

    def _other_occupants(self, space_id: str, *, later: bool = False, desks_too: bool = True) -> list[str]:
        given = (self._within if desks_too else self.arrivals).get(space_id, ())
        return [*super()._other_occupants(space_id, later=later, desks_too=desks_too), *given]

    def check(self, subject_id: str, space_id: str | None) -> Verdict:
        item = self.project.find(Item, subject_id)
        self.subject_ids, self.items, self.people = [subject_id], [item] if item else [], [] if item else [subject_id]
        verdict = self.assess(space_id, Destination.SPACE if space_id else Destination.UNDECIDED)
        seat = self.project.find(Space, verdict.places.get(subject_id))
        if seat and not item and verdict.fit not in (Fit.REFUSED, Fit.TAKEN):
            self.arrivals[seat.id].append(subject_id)
            for each in (seat, *self.project.ancestors(seat)):
                self._within[each.id].append(subject_id)
        return verdict


def send_each(
    project: Project, draft: Draft, places: Mapping[str, str | None], planning: PlanningContext | None, now: datetime
) -> dict[str, str]:
    """Plan or record each subject's move in a draft of the project. Returns the reason for each that is refused."""
    checks, seats, refused = _OneByOne(project, places, planning), {}, {}
    for subject_id, space_id in places.items():
        verdict = checks.check(subject_id, space_id)
        if verdict.fit in (Fit.REFUSED, Fit.TAKEN):
            refused[subject_id] = verdict.message
        else:
            seats[subject_id] = verdict.places[subject_id]
    staying = [each for each in refused if not project.find(Item, each)]
    for person_id in staying:  # Their seat was counted as free, and is not.
        if (seat_id := checks.seat_of(person_id)) and (arrivals := checks.arrivals.get(seat_id)):
            staying.append(arrival := arrivals.pop())
            del seats[arrival]
            refused[arrival] = f"{label(project, seat_id)} is taken by {label(project, person_id)}, who stays there."
    created: Element | None = None
    for subject_id, seat_id in seats.items():
        if planning is None:
            place(draft, subject_id, seat_id, start_of_day(now))
            continue
        slot, leg = checks.joins[subject_id]
        origin = checks.origin(subject_id, slot, leg)
        if leg or origin != seat_id:
            element = slot.element or (created := created or element_for(draft, project, planning, slot))
            kind = Destination.SPACE if seat_id else Destination.UNDECIDED
            write_line(draft, element, subject_id, kind, seat_id, origin, leg)
    return refused
