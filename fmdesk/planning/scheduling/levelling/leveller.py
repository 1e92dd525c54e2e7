"""Finds the delays: a quick placing first, then CP-SAT and the genetic search side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from ortools.sat.python.cp_model import CpSolver

from fmdesk.errors import Refused
from fmdesk.model.naming import date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, Task
from fmdesk.planning.scheduling.levelling.genetic import GeneticSearch
from fmdesk.planning.scheduling.levelling.grid import grid_of
from fmdesk.planning.scheduling.levelling.jobs import Starts, Workload
from fmdesk.planning.scheduling.levelling.models import CalendarModel, GridModel
from fmdesk.planning.scheduling.load import PARTS, Load, loads
from fmdesk.planning.scheduling.scheduler import earliest_dates
from fmdesk.planning.scheduling.worktime import to_datetime
from fmdesk.planning.time_limit import TimeLimit, run_cp_sat


@dataclass(frozen=True)
class Levelled:
    """The delays that levelling found. `proven` says that no earlier finish is possible."""

    delays: dict[str, int]  # Elapsed minutes, by element id.
    proven: bool
    notes: list[str]


def _refuse_the_impossible(project: Project, workload: Workload, resources: Sequence[Load]) -> None:
    for number, capacity in enumerate(workload.capacities):
        resource = resources[number].resource
        users = [job for job in workload.jobs.values() if number in job.needs]
        fixed = [job for job in users if job.fixed]
        for job in users:
            at = job.node.start_at
            together = (
                [each for each in fixed if each.node.start_at <= at < each.node.finish_at] if job.fixed else [job]
            )
            if (need := sum(each.needs[number] for each in together)) > capacity:
                names = listed(sorted(f"“{label(project, each.node.id)}”" for each in together))
                cause = (
                    f"{names} needs" if len(together) == 1 else f"On {date_text(job.node.start)}, {names} together need"
                )
                advice = "lower the demand" if len(together) == 1 else "free one: they are pinned, locked or started"
                raise Refused(
                    f"{cause} {need / PARTS:g} of “{resource.name}”, which has {resource.capacity:g}. "
                    f"Raise its capacity, or {advice}."
                )


def _search(workload: Workload, budget: TimeLimit) -> tuple[Starts, bool]:
    """Return the best starts found, which may be late, and whether nothing better exists."""

    def score(starts: Starts) -> tuple[int, int]:
        return len(workload.late_jobs(starts)), workload.finish(starts)

    def compacted(starts: Starts) -> Starts:
        return min(workload.place(workload.ordered(starts)), starts, key=score)

    best = workload.place(workload.by_urgency())
    if score(best) == (0, workload.finish({node: node.start_at for node in workload.jobs})):
        return best, True
    budget.doing = f"Looking for a finish before {date_text(to_datetime(workload.finish(best)))}"
    if not budget.left:
        return best, False
    grid, solver = grid_of(workload), CpSolver()
    model = GridModel(grid, best) if grid else CalendarModel(workload, best)
    genetic = GeneticSearch(grid, grid.slots(best)) if grid else None
    if genetic and not genetic.usable:
        genetic = None
    solver.parameters.num_workers = 1 if genetic else 4
    solver.parameters.linearization_level = 0
    bounds = [0.0]
    solver.best_bound_callback = bounds.append

    def evolve() -> bool:
        assert genetic and grid
        genetic.step()
        late, finish = genetic.best.score
        time = next(iter(workload.jobs)).time
        dates = [date_text(to_datetime(time.finish[grid.origin + int(at) * grid.step])) for at in (finish, bounds[-1])]
        budget.doing = f"The best so far finishes on {dates[0]}. None can finish before {dates[1]}."
        return bool(late) or finish > bounds[-1]

    solved, complete = run_cp_sat(solver, model.model, budget, meanwhile=evolve if genetic else None)
    found = [best]
    if solved:
        found.append(compacted(model.starts(solver)))
    if genetic and grid:
        found.append(compacted(grid.starts(genetic.best.slots)))
        complete |= genetic.best.score <= (0, bounds[-1])
    return min(found, key=score), complete and model.exact


def find_delays(project: Project, elements: Sequence[Element], viewed_id: str, budget: TimeLimit) -> Levelled:
    """Level the elements, keeping all deadlines if possible. Only locked ones may have a delay already."""
    resources, own_ids = loads(project, viewed_id), {each.id for each in elements}
    notes = []
    for deadlines in (True, False):
        workload = Workload(project, own_ids, resources, deadlines=deadlines)
        try:
            _refuse_the_impossible(project, workload, resources)
        except Refused:
            if deadlines:
                continue
            raise
        starts, proven = _search(workload, budget)
        if not (late := workload.late_jobs(starts)):
            break
    else:
        names = listed(sorted(f"“{label(project, job.node.id)}”" for job in late))
        outcome = "There is no levelling" if proven else "In the time allowed, no levelling was found"
        raise Refused(f"{outcome} that keeps the dates of {names}. Relax a constraint, or raise a capacity.")
    if not deadlines:
        notes.append("With these resources, not every deadline can be kept. The list of problems names those missed.")
    wanted = {node.id: starts[node] for node, job in workload.jobs.items() if job.needs and not job.fixed}
    nodes, delays = earliest_dates(project, wanted).nodes, {}
    for element in elements:
        # A delay of zero still keeps a late-as-possible task from drifting, with its successors, into other work.
        drifts = project.get(Task, element.task_id).constraint is Constraint.AS_LATE_AS_POSSIBLE
        if element.id in wanted and (nodes[element.id].delay or drifts):
            delays[element.id] = nodes[element.id].delay
    return Levelled(delays, proven, notes)
