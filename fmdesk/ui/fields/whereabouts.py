"""The fields that say where a person or an item is."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import compress, count
from operator import attrgetter, not_
from typing import Any

from fmdesk.edits.moves.drops import Drop, perform_drop
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.project import Project
from fmdesk.planning.moves.stays import Leg, SubjectStays
from fmdesk.planning.moves.summary import NO_SPACE_LABELS
from fmdesk.planning.plans.hierarchy import floors_by_space
from fmdesk.ui.fields.declared import WindowFields
from fmdesk.ui.fields.field import Field, Read
from fmdesk.ui.fields.kinds import ReadOnly
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.workspace import Workspace

_ID = attrgetter("id")
_IN_TRANSIT = "in transit"
_PLANNED = "That is now a planned move. To correct today's seating instead, choose Record today."


class _Place(Reference):
    def show(self, workspace: Workspace, value: Any) -> str:
        return "In transit" if value == _IN_TRANSIT else super().show(workspace, value)


def _send(workspace: Workspace, draft: Draft, subject: Record, space_id: str | None) -> None:
    """Move a person or item to a typed space, just as a drop on that space would."""
    drop = Drop((subject.id,), space_id, workspace.planning, Destination.SPACE if space_id else Destination.UNDECIDED)
    if workspace.view.tracks_of(subject.id).space_of(subject.id, workspace.at) != space_id:
        draft.take(perform_drop(draft, drop, workspace.clock()))
        if workspace.planning and not draft.notes:
            draft.notes.append(_PLANNED)


def _send_all(workspace: Workspace, draft: Draft, places: dict[str, str | None]) -> dict[str, str]:
    """A row that has just been added has nowhere to move from, so its place is recorded."""
    from fmdesk.edits.moves.typed_places import send_each

    project, view, now = workspace.project, workspace.view, workspace.clock()
    new = {each: space_id for each, space_id in places.items() if not project.lookup(each)}
    moving = {
        each: space_id
        for each, space_id in places.items()
        if each not in new and view.tracks_of(each).space_of(each, workspace.at) != space_id
    }
    refused = send_each(project, draft, moving, workspace.planning, now) if moving else {}
    if workspace.planning and len(refused) < len(moving):
        draft.notes.append(_PLANNED)
    return refused | (send_each(draft.snapshot(), draft, new, None, now) if new else {})


def _places_of(records: Sequence[Record], places: Mapping[str, str | None], away: Mapping[str, str]) -> list[Any]:
    """Look all places up in C. Only a record that has none is looked at again, for its journey or its assembly."""
    found = list(map(places.get, map(_ID, records)))
    for at in compress(count(), map(not_, found)):
        found[at] = away.get(records[at].id) or places.get(getattr(records[at], "assembly_id", ""))
    return found


def _next_destination(legs: Iterable[Leg], at: datetime | None) -> str | None:
    return next((leg.target_id or leg.line.destination for leg in legs if at is None or at < leg.finish), None)


def place_fields(
    fields: WindowFields, tracks_of: Callable[[Workspace], SubjectStays]
) -> tuple[Field, Field, Field, Field]:
    """Return the fields for the building, floor, space and next planned destination."""

    def floor(workspace: Workspace) -> Read:
        place, floors = place_or_transit(workspace), floors_by_space(workspace.project)
        return lambda record: floors.get(place(record))

    def all_floors(workspace: Workspace, space_ids: Sequence[Any]) -> list[str | None]:
        return list(map(floors_by_space(workspace.project).get, space_ids))

    def travelling(workspace: Workspace) -> dict[str, str]:
        legs, at = tracks_of(workspace).legs, workspace.at
        return {leg.subject_id: _IN_TRANSIT for leg in legs if at and leg.start <= at < leg.finish}

    def place_or_transit(workspace: Workspace) -> Read:
        places, away = tracks_of(workspace).places(workspace.at), travelling(workspace)
        return lambda record: (
            places.get(record.id) or away.get(record.id) or places.get(getattr(record, "assembly_id", ""))
        )

    def all_places(workspace: Workspace, records: Sequence[Record]) -> list[Any]:
        return _places_of(records, tracks_of(workspace).places(workspace.at), travelling(workspace))

    def upcoming(workspace: Workspace) -> Read:
        journeys, at = tracks_of(workspace).journeys, workspace.at
        return lambda record: _next_destination(journeys.get(record.id, ()), at)

    def all_upcoming(workspace: Workspace, records: Sequence[Record]) -> list[str | None]:
        journeys, at = tracks_of(workspace).journeys, workspace.at
        destinations = {subject_id: _next_destination(legs, at) for subject_id, legs in journeys.items()}
        return list(map(destinations.get, map(_ID, records)))

    def destination(project: Any, value: Any) -> str:
        return NO_SPACE_LABELS[value] if value in NO_SPACE_LABELS else label(project, value)

    def building(project: Project, floor_id: str | None) -> str:
        return label(project, project.get(Floor, floor_id).building_id) if floor_id else ""

    space = fields.derived("space", place_or_transit, 85, kind=_Place(Space), write=_send)
    return (
        replace(fields.derived("building", floor, 0, kind=ReadOnly(building)), read_all=all_floors, read_from="space"),
        replace(fields.derived("floor", floor, 90, kind=ReadOnly(label)), read_all=all_floors, read_from="space"),
        replace(space, read_all=all_places, write_all=_send_all),
        Field("Moving to", ReadOnly(destination), upcoming, width=95, read_all=all_upcoming),
    )
