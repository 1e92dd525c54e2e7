"""Whether the place that a list names contradicts what the project has recorded or planned."""

from fmdesk.model.directory import code_on_floor
from fmdesk.model.moves.lines import Line, Placement, Status
from fmdesk.model.naming import date_text
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.summary import destination_label


def is_within(project: Project, space_id: str | None, outer: Space) -> bool:
    """Whether a space is `outer` itself, or a desk or group in it."""
    space = project.find(Space, space_id)
    return space is not None and outer.id in [each.id for each in (space, *project.ancestors(space))]


def place_name(project: Project, space_id: str | None) -> str:
    space = project.find(Space, space_id)
    return code_on_floor(project, space) if space else "no place"


def has_left(project: Project, subject_id: str, space: Space, current_id: str | None) -> bool:
    """Whether the subject was once in the space, at a desk in it, or in the room that holds it."""
    stays = project.where(Placement, "subject_id", subject_id)
    former_ids = [stay.space_id for stay in stays if stay.end is not None]
    # A stay that began and ended on one day leaves no placement, but its move remembers it.
    lines = project.where(Line, "subject_id", subject_id)
    former_ids += [line.expected_from_id for line in lines if line.status is Status.COMPLETED and line.expected_from_id]
    return any(
        is_within(project, former.id, space)
        or (is_within(project, space.id, former) and not is_within(project, current_id, former))
        for former in (project.get(Space, each) for each in former_ids)
    )


def pending_move(project: Project, subject_id: str) -> str:
    """Describe the subject's own next move in the live plan, or return "" if there is none."""
    if not project.where(Line, "subject_id", subject_id):
        return ""
    journey = occupancy(project).tracks_of(subject_id).journeys.get(subject_id, ())
    leg = next((each for each in journey if each.line.subject_id == subject_id), None)
    return (
        f"a move to {destination_label(project, leg.line)} is planned for {date_text(leg.start.date())}" if leg else ""
    )
