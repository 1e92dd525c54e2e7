"""Where people and things are as recorded, with no planned move applied."""

from collections.abc import Iterable
from datetime import datetime

from fmdesk.model.base import Record
from fmdesk.model.moves.lines import Destination, Line, Placement, Status
from fmdesk.model.project import Project, incremental
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import has_left


def recorded_placement(project: Project, subject_id: str) -> Placement | None:
    for placement in project.where(Placement, "subject_id", subject_id):
        if placement.end is None:
            return placement
    return None


def recorded_space(project: Project, subject_id: str) -> str | None:
    placement = recorded_placement(project, subject_id)
    return placement.space_id if placement else None


def has_gone(project: Project, subject_id: str) -> bool:
    """Return whether a person has left, or an item was disposed of."""
    if (person := project.find(Person, subject_id)) and has_left(person, project.today):
        return True
    for line in project.where(Line, "subject_id", subject_id):
        if line.status is Status.COMPLETED and line.destination in (Destination.LEAVING, Destination.DISPOSAL):
            return recorded_space(project, subject_id) is None
    return False


class Recorded:
    """The recorded spaces of all subjects of one kind, updated as placements change."""

    def __init__(self, project: Project, kind: type[Record]) -> None:
        self._project, self._kind = project, kind
        self.places: dict[str, str] = {}
        self.since: dict[str, datetime] = {}  # For those with a history, the time of its last entry.
        subjects = project.table(kind)
        self._note([each for each in project.all(Placement) if each.subject_id in subjects])

    def _note(self, placements: list[Placement]) -> None:
        self.places |= {each.subject_id: each.space_id for each in reversed(placements) if each.end is None}
        for each in placements:
            if changed := each.end or each.start:
                self.since[each.subject_id] = max(changed, self.since.get(each.subject_id, changed))
        self.last_change = max(self.since.values(), default=datetime.min)

    def catch_up(self, changed: Iterable[Placement]) -> None:
        project, placements = self._project, []
        for subject_id in {each.subject_id for each in changed}:
            self.places.pop(subject_id, None)
            self.since.pop(subject_id, None)
            if project.find(self._kind, subject_id):
                placements += project.where(Placement, "subject_id", subject_id)
        self._note(placements)


recorded = incremental(Placement, Recorded)
