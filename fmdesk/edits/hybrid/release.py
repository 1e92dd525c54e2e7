"""The scenario that gives up floors: the rota, the seats, and waves that finish before the lease ends."""

from datetime import date, timedelta
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from fmdesk.edits.hybrid.rota import accept_rota
from fmdesk.edits.seating.scenarios import moves_as_scenario
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, date_text
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.headcount import first_free_day
from fmdesk.progress import Progress, no_progress

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.release import Release

USUAL_WAVE = 40


class ReleasePlan(NamedTuple):
    change: Change
    scenario_id: str
    summary: str


def _first_window(earliest: date, lease_end: date | None) -> date:
    """Return the next Saturday, or the earliest day if the lease ends before that."""
    saturday = earliest + timedelta(days=(Weekday.SAT.number - earliest.weekday()) % 7)
    if lease_end and lease_end < earliest:
        raise Refused(
            f"The lease ends on {date_text(lease_end)}, but the moves cannot start before {date_text(earliest)}, when "
            "the live plan has run. Finish the live plan sooner, or change the floor's lease end."
        )
    return saturday if lease_end is None or saturday <= lease_end else earliest


def _require_possible_start(project: Project, start: date, lease_end: date | None) -> None:
    if start < (earliest := first_free_day(project, project.today, after_joiners=False)):
        raise Refused(f"The moves cannot start before {date_text(earliest)}, after today and all that is planned.")
    if lease_end and start > lease_end:
        raise Refused(f"The moves must start by {date_text(lease_end)}, when the lease ends.")


def _in_waves(
    project: Project, scenario: Schedule, movers: int, per_wave: int, start: date | None, progress: Progress
) -> tuple[Change, str]:
    """Sequence the moves weekly, in larger waves if that is what it takes to finish in time."""
    from fmdesk.edits.moves.sequencing import sequence

    lease_end = scenario.emptied_by
    first = start or _first_window(scenario.start.date(), lease_end)
    size = max(per_wave, ceil(movers / ((lease_end - first).days // 7 + 1))) if lease_end else per_wave
    while True:
        try:
            waves = sequence(project, scenario, WaveRules(first, size), progress)
            last = max(timetable(waves.result)[each].last_minute.date() for each in waves.wave_ids)
            if lease_end and last > lease_end:
                raise Refused(f"The waves would run until {date_text(last)}, after the lease has ended.")
        except Refused:
            if size >= movers:
                raise
            size = min(2 * size, movers)
        else:
            larger = f" To finish in time, a wave takes up to {size:,} people." if size > per_wave else ""
            summary = (
                f"{counted(movers, 'move')} in {counted(len(waves.wave_ids), 'wave')}, the last on {date_text(last)}."
            )
            return waves.change, summary + larger


def plan_release(
    project: Project,
    case: "Release",
    name: str,
    per_wave: int = USUAL_WAVE,
    progress: Progress = no_progress,
    *,
    start: date | None = None,
) -> ReleasePlan:
    """Make the scenario as one change. The team days apply at once, since a scenario holds only moves."""
    if not case.fits:
        raise Refused(" ".join([f"Not everyone finds a seat without {case.names}.", *case.advice]))
    if per_wave < 1:
        raise Refused("A wave must take at least one person.")
    if start:
        _require_possible_start(project, start, case.lease_end)
    draft, rehousing = Draft(project), case.rehousing
    if case.rota:
        draft.take(accept_rota(project, case.rota))
    brief = SeatingRequest(empty_ids=tuple(each.id for each in case.floors))
    draft.take(
        moves := moves_as_scenario(draft.snapshot(), name, brief, rehousing.moves, rehousing.before, project.today)
    )
    (scenario,) = moves.added(Schedule)
    scenario, summary = draft.update(scenario, emptied_by=case.lease_end), "Nobody has to move."
    if rehousing.moves:
        waves, summary = _in_waves(draft.snapshot(), scenario, len(rehousing.moves), per_wave, start, progress)
        draft.take(waves)
        draft.notes.clear()  # They speak of the task that the waves replace, which the user never saw.
    return ReleasePlan(draft.change(f"Give up {case.names}"), scenario.id, summary)
