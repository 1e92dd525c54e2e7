"""How much of each resource is in use over time. A task holds its resources from its start to its finish."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.naming import natural_key
from fmdesk.model.project import Project, derived
from fmdesk.planning.moves.occupancy import occupancy, scenario_of
from fmdesk.planning.scheduling.scheduler import TIMING_SOURCES, timetable

PARTS = 1000  # Units are counted in thousandths, so that 0.1 and 0.2 fit in 0.3.


def in_thousandths(units: float) -> int:
    return round(units * PARTS)


class Use(NamedTuple):
    """One task's demand on a resource, in thousandths of a unit, between two instants."""

    element_id: str
    start: int
    finish: int
    parts: int


class Stretch(NamedTuple):
    """A period in which a resource's use is constant."""

    start: int
    end: int
    units: float


@dataclass(frozen=True)
class Load:
    """How much of one resource is in use over time."""

    resource: Resource
    uses: list[Use]
    stretches: list[Stretch]

    @property
    def peak(self) -> float:
        return max((each.units for each in self.stretches), default=0)

    def is_over(self, stretch: Stretch) -> bool:
        return in_thousandths(stretch.units) > in_thousandths(self.resource.capacity)

    @property
    def overloads(self) -> list[Stretch]:
        """List each unbroken period above the capacity, with its peak."""
        runs = (list(run) for over, run in groupby(self.stretches, self.is_over) if over)
        return [Stretch(run[0].start, run[-1].end, max(each.units for each in run)) for run in runs]


def _stretches(uses: list[Use]) -> list[Stretch]:
    steps: dict[int, int] = defaultdict(int)
    for use in uses:
        steps[use.start] += use.parts
        steps[use.finish] -= use.parts
    stretches, parts = [], 0
    for start, end in pairwise(sorted(steps)):
        parts += steps[start]
        stretches.append(Stretch(start, end, parts / PARTS))
    return stretches


@derived(*TIMING_SOURCES, Resource, Demand)
def _loads(project: Project, scenario_id: str | None) -> list[Load]:
    uses: dict[str, list[Use]] = defaultdict(list)
    times = timetable(project)
    for element in occupancy(project, scenario_id).elements if project.table(Demand) else ():
        timing = times[element.id]
        if not (timing.is_summary or element.actual_finish):
            for demand in project.where(Demand, "task_id", element.task_id):
                use = Use(element.id, timing.start_at, timing.finish_at, in_thousandths(demand.units))
                uses[demand.resource_id].append(use)
    resources = sorted(project.all(Resource), key=lambda each: (natural_key(each.name), each.id))
    return [Load(each, uses[each.id], _stretches(uses[each.id])) for each in resources]


def loads(project: Project, viewed_id: str | None = None) -> list[Load]:
    """Return the load of each resource, in order of name. Finished tasks no longer count."""
    return _loads(project, scenario_of(project, viewed_id))
