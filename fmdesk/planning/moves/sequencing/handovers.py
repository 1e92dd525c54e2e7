"""Keeping those who leave a shared desk apart from those who come to it, whatever their office days.

The solver counts seats once for each weekday. A handover is counted as one more such day, on which each desk has
only one of those who leave it and one of those who come. There are as many as it takes to pair them all.
"""

from collections.abc import Collection, Iterable
from datetime import datetime
from itertools import product

from fmdesk.model.project import Project
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.overlaps import is_single_desk
from fmdesk.planning.moves.stays import FOREVER, Leg

Handover = set[tuple[str, str]]  # Those who count, each as a desk and a person.


class Handovers:
    """Who leaves each desk, who comes to it, and which desks somebody keeps throughout."""

    def __init__(
        self,
        project: Project,
        view: Occupancy,
        space_ids: Iterable[str],
        journeys: Collection[list[Leg]],
        opens: datetime,
    ) -> None:
        moving = {leg.line.id for journey in journeys for leg in journey}
        leaving: dict[str | None, set[str]] = {each: set() for each in space_ids if is_single_desk(project, each)}
        coming: dict[str | None, set[str]] = {each: set() for each in leaving}
        for journey in journeys:
            leaving.get(journey[0].origin_id, set()).add(journey[0].subject_id)
            coming.get(journey[-1].target_id, set()).add(journey[0].subject_id)
        self.kept_ids: set[str] = set()
        self._sides: dict[str, tuple[list[str], list[str]]] = {}
        for desk_id in filter(None, leaving):
            first, last = leaving[desk_id], coming[desk_id]
            for stay in view.people.stays_in(desk_id):
                is_moving = any(leg and leg.line.id in moving for leg in (stay.arrival, stay.departure))
                if not is_moving and stay.end > opens:
                    if stay.start <= opens:
                        first.add(stay.subject_id)
                    if stay.start > opens or stay.end == FOREVER:
                        last.add(stay.subject_id)
            if first & last:
                self.kept_ids.add(desk_id)
            self._sides[desk_id] = sorted(first - last), sorted(last - first)

    def rounds(self) -> list[Handover]:
        """Return the handovers that together set everyone who leaves a desk against everyone who comes to it."""
        most = (max([1, *(len(sides[side]) for sides in self._sides.values())]) for side in (0, 1))
        return [
            {
                (desk_id, person_id)
                for desk_id, (leaving, coming) in self._sides.items()
                for person_id in (*leaving[one : one + 1], *coming[other : other + 1])
            }
            for one, other in product(*map(range, most))
        ]
