"""Sequencing, levelling and seating."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from fmdesk.api._shared import FilePath, Result, opened, save, schedules_called, wall_clock
from fmdesk.edits.scheduling import resources
from fmdesk.edits.scheduling.resources import LEVELLING_SECONDS
from fmdesk.edits.seating import scenarios
from fmdesk.model.directory import space_directory
from fmdesk.planning.moves.sequencing.windows import SEQUENCING_SECONDS, WaveRules
from fmdesk.planning.scheduling.durations import parse_duration
from fmdesk.planning.scheduling.worktime import day_of
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.needs import find_place

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def sequence(
    project: FilePath,
    *,
    schedule: str,
    start: date,
    per_wave: int,
    every: str = "7d",
    turnaround: str = "0d",
    swing: Sequence[str] = (),
    blackouts: Sequence[date] = (),
    seconds: float = SEQUENCING_SECONDS,
) -> Result:
    """Put the schedule's moves into waves. `every` is elapsed time, and `turnaround` working time."""
    from fmdesk.edits.moves import sequencing

    with opened(project, to_change=True) as document:
        wave_rules = WaveRules(
            wall_clock(start),
            per_wave,
            parse_duration(every, elapsed=True)[0],
            *parse_duration(turnaround),
            swing_ids=tuple(space_directory(document.project).get(each).id for each in swing),
            blackouts=frozenset(map(day_of, blackouts)),
            seconds=seconds,
        )
        proposal = sequencing.sequence(document.project, schedules_called(document.project, schedule)[0], wave_rules)
        change = save(document, proposal.change)
    return Result(f"{proposal.summary} {proposal.verdict}", change.notes)


def level(
    project: FilePath, *, schedule: str | None = None, seconds: float = LEVELLING_SECONDS, clear: bool = False
) -> Result:
    """Delay tasks until no resource is overloaded, or with `clear` take the delays away again."""
    with opened(project, to_change=True) as document:
        schedules = schedules_called(document.project, schedule)
        change = (
            resources.clear_levelling(document.project, schedules)
            if clear
            else resources.level(document.project, schedules, seconds)
        )
        save(document, change)
    return Result("The levelling is cleared.") if clear else Result(change.notes[0], change.notes[1:])


def seat(
    project: FilePath,
    *,
    scenario: str,
    max_moves: int | None = None,
    seconds: float = SeatingRequest.seconds,
    seed: int = 0,
    empty: Sequence[str] = (),
    share: bool = False,
) -> Result:
    """Seat people automatically, as a new scenario. `empty` names spaces, floors or buildings to clear."""
    from fmdesk.planning.seating.allocation.planner import propose_seating

    with opened(project, to_change=True) as document:
        records = document.project
        scenarios.require_new_name(records, scenario)
        empty_ids = tuple(find_place(records, name) for name in empty)
        proposal = propose_seating(records, SeatingRequest(seconds, seed, max_moves, empty_ids, share=share))
        save(document, scenarios.seating_scenario(records, scenario, proposal, proposal.chosen, date.today()))
        notes = filter(None, (*scenarios.unseated_notes(records, proposal), proposal.caveat))
        return Result(scenarios.seating_summary(scenario, proposal), tuple(notes))


def assign_locations(flow: "ArrayLike", distance: "ArrayLike", *, seconds: float, seed: int = 0) -> list[int]:
    """Put party i at location p[i], so as to minimise the sum of flow[i][j] * distance[p[i]][p[j]].

    Both arrays are square, and `distance` is at least as large as `flow`.
    """
    from fmdesk.planning.seating.allocation import assignment

    return assignment.assign_locations(flow, distance, seconds=seconds, seed=seed)
