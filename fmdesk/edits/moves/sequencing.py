"""Sequencing a schedule's moves: a proposal to preview, and the change that accepts it."""

from dataclasses import dataclass

from fmdesk.edits.moves.leavers import cancel_moves_after_leaving
from fmdesk.edits.moves.waves import WaveWriter
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.naming import counted
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.overlaps import SHARE_FOR_KEEPING_APART, overlap_notes
from fmdesk.planning.moves.sequencing.formulation import Formulation
from fmdesk.planning.moves.sequencing.infeasibility import evident_obstacle, likely_obstacle
from fmdesk.planning.moves.sequencing.problem import Goal, Score
from fmdesk.planning.moves.sequencing.seat_supply import Closure, distances
from fmdesk.planning.moves.sequencing.solver import Solution, solve
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.problems import places
from fmdesk.planning.scheduling.worktime import to_instant
from fmdesk.planning.time_limit import TimeLimit
from fmdesk.progress import Progress, no_progress

_MAX_ATTEMPTS = 4
# Indexed by how many parts of the score are proven least.
_VERDICTS = (
    "Not proven best: no plan has fewer than {least}.",
    "No plan has fewer waves (lower bound: {least}). The double moves are not proven least.",
    "No plan has fewer waves (lower bound: {least}) or double moves. Departments may be split more than need be.",
    "Proven best (lower bound: {least}).",
)


@dataclass(frozen=True)
class Proposal:
    """A sequence of waves to preview: the change that makes it, its score, and how close that is to the best."""

    change: Change
    result: Project  # The project with the change applied.
    wave_ids: list[str]
    score: Score
    least_waves: int
    proven: int  # How many parts of the score, from the first, are proven least.

    @property
    def summary(self) -> str:
        waves, doubles, splits = self.score
        return f"{counted(waves, 'wave')}, {counted(doubles, 'double move')}, {counted(splits, 'department split')}."

    @property
    def verdict(self) -> str:
        return _VERDICTS[self.proven].format(least=counted(self.least_waves, "wave"))


def _solved(formulation: Formulation, budget: TimeLimit) -> Solution:
    """Find a plan in which nobody shares a desk only between waves, or failing that any plan."""
    distance = distances(formulation.project, formulation.space_ids)
    if strict := formulation.keeping_apart():
        solution = solve(strict, budget.part(SHARE_FOR_KEEPING_APART), distance)
        if solution.plan:
            return solution
    return solve(formulation.problem, budget, distance)


def sequence(project: Project, schedule: Schedule, wave_rules: WaveRules, progress: Progress = no_progress) -> Proposal:
    """Put a schedule's moves into waves. If that is impossible, raises Refused and says what would help."""
    budget = TimeLimit(wave_rules.seconds, progress)
    closures: list[Closure] = []
    # A closure that is linked to the moves gets its dates from them. If it then clashes, plan again around it.
    for _ in range(_MAX_ATTEMPTS):
        budget.doing = "Finding who waits for whom"
        formulation = Formulation(project, schedule, wave_rules, closures)
        if obstacle := evident_obstacle(formulation):
            raise Refused(obstacle)
        share = budget.part(0.5 if formulation.has_drifting_closures else 1)
        solution = _solved(formulation, share)
        if solution.plan is None:
            raise Refused(likely_obstacle(formulation, proven=solution.proven == len(Goal)))
        writer = WaveWriter(formulation, solution.plan)
        writer.draft.notes += formulation.notes
        writer.write()
        cancel_moves_after_leaving(writer.draft)
        result, wave_ids = writer.draft.snapshot(), [each.id for each in writer.waves.values()]
        view = occupancy(result, schedule.id)
        clashes = [each for each in places.closures(result, view) if each.element_id in wave_ids]
        if not clashes:
            break
        spaces = {each.space_id for each in clashes}
        closures += [(each, to_instant(a), to_instant(b)) for each, _, a, b in view.closures if each in spaces]
    else:
        raise Refused(f"{clashes[0].message} That task shifts with the moves: pin it, or make these moves wait for it.")
    if left := [*places.crowding(result, view), *places.closures(result, view)]:
        writer.draft.notes.append(f"The waves cannot mend {counted(len(left), 'problem')}. {left[0].message}")
    writer.draft.notes += overlap_notes(result, schedule.id)
    score = formulation.problem.score(solution.plan)
    return Proposal(
        writer.draft.change("Sequence moves"), result, wave_ids, score, solution.least_waves, solution.proven
    )
