"""The windows that a task's constraints and links leave to its moves."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from fmdesk.model.moves.lines import KeptConstraint, Line
from fmdesk.model.naming import date_text, label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, Element, Task, When
from fmdesk.planning.moves.sequencing.windows import WindowSeries
from fmdesk.planning.scheduling.constraints import NEVER, UNBOUNDED, Bounds, bounds_of, kept_time
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.precedence import Precedence, finish_from, precedences_by_task
from fmdesk.planning.scheduling.scheduler import scheduled
from fmdesk.planning.scheduling.worktime import ELAPSED, day_of, to_instant

Waits = dict[Timing, list[Precedence]]  # What each task waits for, in dependency order.


class Group(NamedTuple):
    """The movers who come from one task and are bound by the same constraints."""

    element_id: str
    kept: tuple[KeptConstraint, ...]
    joined_at: datetime | None = None  # Joiners cannot move on before they have come.


def _kept(constraint: Constraint, when: When, *, plain_deadline: bool = False) -> KeptConstraint:
    minute = when.hour * 60 + when.minute if isinstance(when, datetime) else None
    return KeptConstraint(constraint=constraint, on=day_of(when), minute=minute, plain_deadline=plain_deadline)


def group_of(project: Project, element: Element, line: Line) -> Group:
    """Gather every constraint on a line, its task and the summaries above, except "must start on"."""
    kept = list(line.kept)
    for holder in (element, *project.ancestors(element)):
        task = project.get(Task, holder.task_id)
        if task.constraint_time and task.constraint is not Constraint.MUST_START_ON:
            kept.append(_kept(task.constraint, task.constraint_time))
        if task.deadline and not (task.is_wave and task.deadline == shared_deadline(project, task.id)):
            kept.append(_kept(Constraint.MUST_MOVE_OUT_BY, task.deadline, plain_deadline=not task.deadline_empties))
    return Group(element.id, tuple(dict.fromkeys(kept)))


def shared_deadline(project: Project, task_id: str) -> When | None:
    """Return the first date by which any of the task's lines is due."""
    dates = {
        kept_time(kept)
        for line in project.where(Line, "task_id", task_id)
        for kept in line.kept
        if kept.constraint is Constraint.MUST_MOVE_OUT_BY
    }
    return min(dates, key=lambda each: bounds_of(Task(deadline=each), ELAPSED).deadline, default=None)


def _bounds(kept: KeptConstraint) -> Bounds:
    """Return a constraint's bounds in clock time, since a wave may fall on a day off in the schedule's calendar."""
    bounds = bounds_of(Task(constraint=kept.constraint, constraint_time=kept_time(kept)), ELAPSED)
    if kept.minute is None and bounds.finish_from != -NEVER:  # Any time on that day will do.
        return bounds._replace(finish_from=bounds.finish_from - 24 * 60 + 1)
    return bounds


def _own_bounds(group: Group) -> list[Bounds]:
    joining = [Bounds(start_from=to_instant(group.joined_at))] if group.joined_at else []
    return [*map(_bounds, group.kept), *joining]


def _keeps(bounds: Bounds, start: int, finish: int) -> bool:
    return start <= bounds.start_by and finish <= min(bounds.finish_by, bounds.deadline)


def without_wave_order(project: Project, source_ids: Collection[str]) -> Waits:
    """Drop the links between the waves of an earlier sequencing, but keep the order that they gave other tasks."""
    waits = precedences_by_task(scheduled(project))
    earlier: dict[Timing, set[Timing]] = {}
    for node, own in waits.items():
        if node.id in source_ids and project.get(Task, project.get(Element, node.id).task_id).is_wave:
            before = [wait.before for wait in own if wait.before in earlier]
            earlier[node] = set(before).union(*(earlier[each] for each in before))
            own[:] = [wait for wait in own if wait.before not in earlier]
            own += dict.fromkeys(wait._replace(after=node) for each in before for wait in waits[each])
        else:
            own += [wait._replace(before=each) for wait in own for each in earlier.get(wait.before, ())]
    return waits


class TimeWindows:
    """Works out in which windows each group may move, and which groups must wait for which."""

    def __init__(
        self, project: Project, groups: Sequence[Group], source_ids: Iterable[str], windows: WindowSeries, waits: Waits
    ) -> None:
        """`source_ids` names all the tasks that give up lines to the waves."""
        self._project, self._groups, self._windows = project, groups, windows
        network = scheduled(project)
        self._sources = {network.nodes[each] for each in source_ids}
        self._nodes = network.nodes
        self.waits = waits
        self.downstream: dict[Timing, set[Timing]] = {}  # Each activity, with the re-dated tasks that it waits for.
        for node, own in self.waits.items():
            if node not in self._sources and (behind := set().union(*(self._sources_before(wait) for wait in own))):
                self.downstream[node] = behind
        self._earliest_starts: dict[Timing, int] = {}
        for node in self.downstream:
            self._earliest_starts[node] = self._earliest_start(node)
        self._knock_on = cache(self._follow)
        self._bounds = [[*_own_bounds(group), *self._link_bounds(group)] for group in groups]
        earliest = [max([-NEVER, *(max(b.start_from, b.finish_from) for b in own)]) for own in self._bounds]
        self.settled = windows.first_from(max(earliest, default=0))
        self.due = [self._due(number) for number in range(len(groups))]

    def _element(self, node: Timing) -> Element:
        return self._project.get(Element, node.id)

    def _sources_before(self, wait: Precedence) -> set[Timing]:
        """Return the source tasks that a precedence waits for, directly or through activities."""
        return {wait.before} if wait.before in self._sources else self.downstream.get(wait.before, set())

    def _link_bounds(self, group: Group) -> list[Bounds]:
        found = []
        for wait in self.waits.get(self._nodes[group.element_id], ()):
            before = wait.before
            if not self._sources_before(wait):
                at = wait.required_instant(before.early_start, before.early_finish)
            elif before in self.downstream:
                start = self._earliest_starts[before]
                at = wait.required_instant(start, finish_from(before, start)) if start > 0 else -NEVER
            else:
                continue
            found.append(Bounds(finish_from=at) if wait.to_finish else Bounds(start_from=at))
        return found

    def _earliest_start(self, node: Timing) -> int:
        """Return how early an activity could start if the moves before it were out of the way."""
        earliest = [node.bounds.start_from, node.actual_start or -NEVER]
        for wait in self.waits[node]:
            before = wait.before
            start = -NEVER if before in self._sources else self._earliest_starts.get(before, before.early_start)
            if start > 0:
                earliest.append(wait.earliest_start(start, finish_from(before, start)))
        return max(earliest)

    def _follow(self, source: Timing, window: int) -> tuple[str | None, dict[Timing, int]]:
        """Suppose that a task runs in a window.

        Return an activity that would then be too late, if any, and the first window of each move task that waits for
        it.
        """
        dates = {source: (self._windows[window].start, self._windows[window].finish)}
        late, firsts = None, {}
        for node, behind in self.downstream.items():
            if source in behind:
                start = max(w.earliest_start(*dates[w.before]) for w in self.waits[node] if w.before in dates)
                element, bounds = self._element(node), node.bounds
                if element.locked or element.actual_start:
                    bounds = Bounds(start_by=node.start_at)
                if not element.actual_start and not _keeps(bounds, start, finish_from(node, start)):
                    late = late or node.id
                dates[node] = start, finish_from(node, start)
        for node in self._sources:
            if asked := [
                (w, w.required_instant(*dates[w.before])) for w in self.waits.get(node, ()) if w.before in dates
            ]:
                first = window + 1
                while any(
                    at > (self._windows[first].finish if w.to_finish else self._windows[first].start) for w, at in asked
                ):
                    first += 1
                firsts[node] = first
        return late, firsts

    def _in_time(self, group: int, window: int) -> bool:
        _, start, finish, _ = self._windows[window]
        source = self._nodes[self._groups[group].element_id]
        return all(_keeps(b, start, finish) for b in self._bounds[group]) and not self._knock_on(source, window)[0]

    def _due(self, group: int) -> int:
        source = self._nodes[self._groups[group].element_id]
        after = [node for node, behind in self.downstream.items() if source in behind]
        limits = [*self._bounds[group], *(node.bounds for node in after)]
        ends = [min(each.start_by, each.finish_by, each.deadline) for each in limits if each is not UNBOUNDED]
        ends += [node.start_at for node in after if self._element(node).locked]
        if (end := min(ends, default=NEVER)) == NEVER:
            return NEVER
        last = self._windows.first_from(end)
        return next((each for each in range(last, -1, -1) if self._in_time(group, each)), -1)

    def allowed(self, group: int, window: int) -> bool:
        _, start, finish, _ = self._windows[window]
        return window <= self.due[group] and all(
            start >= each.start_from and finish >= each.finish_from for each in self._bounds[group]
        )

    def gates(self, group: int, window: int) -> Mapping[int, int]:
        """Return the first window of each group that waits for this one, if this one moves in the given window."""
        firsts = self._knock_on(self._nodes[self._groups[group].element_id], window)[1]
        nodes = (self._nodes[each.element_id] for each in self._groups) if firsts else ()
        return {number: firsts[node] for number, node in enumerate(nodes) if node in firsts}

    def cause(self, group: int) -> str:
        """Name the constraints and links that limit a group, for use in a message."""
        element_id, kept, joined_at = self._groups[group]
        causes = [f"“{each.constraint} {date_text(kept_time(each))}”" for each in kept]
        if joined_at:
            causes.append(f"their first day, {date_text(joined_at.date())}")
        if self.due[group] != NEVER and (late := self._knock_on(self._nodes[element_id], self.due[group] + 1)[0]):
            causes.append(f"the date of “{label(self._project, late)}”, which waits for them")
        return " and ".join(causes) or "the tasks that they wait for"
