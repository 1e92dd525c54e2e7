"""Recording where people and things are, as opposed to planning where they will go."""

from collections.abc import Iterable
from datetime import datetime

from fmdesk.edits.fields import set_line_fields
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Line, Placement, Status
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.furniture.layout import carried_position
from fmdesk.planning.moves.occupancy import Occupancy, occupancy, scenario_of
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.scheduler import timetable


def _end_placement(draft: Draft, placement: Placement, at: datetime) -> None:
    if placement.start is not None and placement.start >= at:
        draft.remove(placement)  # A stay of no length is a correction, not history.
    else:
        draft.update(placement, end=at)


def place(draft: Draft, subject_id: str, space_id: str | None, at: datetime, *, left: datetime | None = None) -> None:
    """Record a person or item in a space from `at`. The first place ever recorded holds for all earlier time."""
    history = draft.where(Placement, "subject_id", subject_id)
    current = [placement for placement in history if placement.end is None]
    if [placement.space_id for placement in current] == ([space_id] if space_id else []):
        return
    at = max([at, *(mark for placement in history for mark in (placement.start, placement.end) if mark)])
    for placement in current:
        _end_placement(draft, placement, min(left or at, at))
    if space_id:
        draft.put(Placement(subject_id=subject_id, space_id=space_id, start=at if history or left else None))
    if current and (item := draft.find(Item, subject_id)):
        space = draft.find(Space, space_id)
        relocate(draft, item, draft.get(Space, current[0].space_id), space)


def relocate(draft: Draft, item: Item, origin: Space, target: Space | None) -> None:
    """Give a moved item a position in its new space, so that it is not drawn in the old one."""
    x, y = carried_position(item, origin, target)
    if x is None and item.shape:  # An item with a shape of its own must keep a position.
        x, y = item.x, item.y
    draft.update(item, x=x, y=y, floor_id=target.floor_id if target else None)


def allocate(draft: Draft, space_id: str, organisation_id: str | None, at: datetime) -> None:
    """Record which department a space belongs to."""
    history = [
        each for each in draft.where(Placement, "space_id", space_id) if draft.find(Organisation, each.subject_id)
    ]
    current = [placement for placement in history if placement.end is None]
    if [placement.subject_id for placement in current] == [organisation_id]:
        return
    for placement in current:
        _end_placement(draft, placement, at)
    if organisation_id:
        draft.put(Placement(subject_id=organisation_id, space_id=space_id, start=at if history else None))


def update_progress(draft: Draft, element: Element, timing: Timing, now: datetime = datetime.max) -> None:
    """Set a task's progress from its moves.

    It has started once a move in it is done on its day, and has finished once none is pending. Someone who moves early
    or late changes nothing for the others.
    """
    element = draft.get(Element, element.id)
    lines = draft.where(Line, "task_id", element.task_id)
    done, to_do = (
        [each for each in lines if each.status is Status.COMPLETED],
        sum(each.status in PENDING for each in lines),
    )
    other_times = [each.moved_at for each in done if each.moved_at]
    if len(done) > len(other_times) or (done and element.actual_start):
        start, finish = element.actual_start or timing.start, min(timing.finish, now)
    elif done and not to_do:
        start, finish = min(other_times), max(other_times)
    else:
        return
    actual_finish = None if to_do else element.actual_finish or max(start, finish)
    draft.update(
        element, actual_start=start, actual_finish=actual_finish, completion=100 * len(done) // (len(done) + to_do)
    )


def _moving_times(timing: Timing, now: datetime, *, at_that_time: bool) -> tuple[datetime, datetime, bool]:
    """Return when someone left and arrived, and whether that was on their task's days."""
    if now.date() < timing.start.date() or (at_that_time and now.date() > timing.last_minute.date()):
        return now, now, False
    return timing.start, max(timing.start, min(timing.finish, now)), True


def _legs_before(view: Occupancy, lines: list[Line]) -> list[Leg]:
    """Return the subjects' earlier pending moves, which would send them back if they stayed pending."""
    earlier = {}
    for line in lines:
        journey = view.tracks_of(line.subject_id).journeys.get(line.subject_id, [])
        for leg in journey:
            if leg.line.id == line.id:
                break
            if leg.line.subject_id == line.subject_id:
                earlier[leg.line.id] = leg
    return list(earlier.values())


def _is_pending(project: Project, line: Line) -> bool:
    return project.get(Line, line.id).status in PENDING


def complete_lines(
    project: Project, lines: Iterable[tuple[Element, Line]], now: datetime, *, at_that_time: bool = False
) -> Change:
    """Turn pending lines into placements: on their planned dates, or now if those still lie ahead.

    With `at_that_time`, moves whose dates have passed are recorded as made now too.
    """
    draft, times, view = Draft(project), timetable(project), occupancy(project)
    chosen = sorted(
        ((element, line) for element, line in lines if line.status in PENDING),
        key=lambda pair: (times[pair[0].id].start_at, pair[1].id),
    )
    if not chosen:
        raise Refused("There is no pending move here to mark as done.")
    if any(scenario_of(project, element.id) for element, _ in chosen):
        raise Refused("Moves in a scenario cannot be marked as done. Adopt the scenario first.")
    travellers: dict[str, list[str]] = {}
    for leg in (*view.people.legs, *view.items.legs):
        travellers.setdefault(leg.line.id, []).append(leg.subject_id)
    for element, line in chosen:
        left, arrived, as_planned = _moving_times(times[element.id], now, at_that_time=at_that_time)
        origin = line.expected_from_id
        if draft.find(Organisation, line.subject_id):
            if origin and view.department_of(origin, None) == line.subject_id:
                allocate(draft, origin, None, left)
            if line.to_id:
                allocate(draft, line.to_id, line.subject_id, arrived)
        else:
            origin = recorded_space(draft, line.subject_id)
        for subject_id in travellers.get(line.id, ()):
            place(draft, subject_id, line.to_id, arrived, left=left)
        set_line_fields(
            draft,
            element,
            line,
            status=Status.COMPLETED,
            expected_from_id=origin,
            no_show=False,
            held_up=False,
            moved_at=None if as_planned else now,
        )
    overtaken = [leg for leg in _legs_before(view, [line for _, line in chosen]) if _is_pending(draft, leg.line)]
    for leg in overtaken:
        chosen.append((element := project.get(Element, leg.element_id), leg.line))
        set_line_fields(draft, element, leg.line, status=Status.CANCELLED, no_show=False)
    if overtaken:
        names = listed(dict.fromkeys(label(project, leg.subject_id) for leg in overtaken))
        draft.notes.append(f"Cancelled {counted(len(overtaken), 'earlier move')} of {names}, now overtaken.")
    for element in {element.id: element for element, _ in chosen}.values():
        update_progress(draft, element, times[element.id], now)
    return draft.change(f"Mark {counted(len(chosen) - len(overtaken), 'move')} as done")
