"""The critical path method, to the minute, by Microsoft Project's conventions (see docs/reference/scheduling.md)."""

from collections.abc import Mapping

from fmdesk.model.info import ProjectInfo
from fmdesk.model.project import Project, derived
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element, LagUnit, Link, LinkKind, Schedule, Task
from fmdesk.planning.scheduling.constraints import NEVER, UNBOUNDED, Bounds, with_usable_start
from fmdesk.planning.scheduling.network import Network, Timing
from fmdesk.planning.scheduling.worktime import WorkTime

TIMING_SOURCES = (Schedule, Element, Task, Link, Calendar, ProjectInfo)

# Looking up an enum member costs more than the arithmetic that follows.
_WORKING = LagUnit.WORKING
_FS, _SS, _FF = LinkKind.FINISH_START, LinkKind.START_START, LinkKind.FINISH_FINISH


@derived(*TIMING_SOURCES)
def scheduled(project: Project) -> Network:
    """Return the network after the forward and backward passes."""
    network = Network(project)
    _forward(network)
    if any(node.as_late_as_possible for node in network.nodes.values()):
        _delay_as_late_as_possible(network)
    _backward(network)
    return network


def timetable(project: Project) -> dict[str, Timing]:
    """Return the dates of every element and schedule, by id."""
    return scheduled(project).nodes


def earliest_dates(project: Project, wanted_starts: Mapping[str, int]) -> Network:
    """Run only the forward pass. Each task in `wanted_starts` gets the delay that makes it start then."""
    network = Network(project)
    _forward(network, wanted_starts)
    return network


def lagged(instant: int, link: Link, before: Timing, time: WorkTime, sign: int) -> int:
    """Add the link's lag to an instant, or with sign -1 take it off. Working lag uses the successor's calendar."""
    lag, unit = link.lag, link.lag_unit
    if unit is not _WORKING:
        if unit is LagUnit.PERCENT or unit is LagUnit.ELAPSED_PERCENT:
            lag = round(before.duration * lag / 100)
        if unit is LagUnit.ELAPSED or unit is LagUnit.ELAPSED_PERCENT:
            return instant + sign * lag
    work = time.work[instant] + sign * lag
    from_finish = link.kind is _FS or link.kind is _FF
    return time.finish[work] if from_finish else time.start[work]


def tightest(own: Bounds, above: Bounds) -> Bounds:
    """Combine a task's own bounds with those that it inherits from the summaries above it."""
    if above is UNBOUNDED:
        return own
    return Bounds(
        max(own.start_from, above.start_from),
        own.start_by,
        own.finish_from,
        min(own.finish_by, above.finish_by),
        min(own.deadline, above.deadline),
    )


def _forward(network: Network, wanted_starts: Mapping[str, int] | None = None) -> None:
    for node, leaving in network.steps:
        parent = node.parent
        if not node.is_summary:
            assert parent is not None
            if wanted_starts and node.id in wanted_starts:
                node.delay = 0
                _place(node, parent)
                node.delay = max(0, wanted_starts[node.id] - node.start_at)
            _place(node, parent)
        elif not leaving:
            node.inherited = (*node.predecessors, *(parent.inherited if parent else ()))
            node.inherited_bounds = tightest(node.bounds, parent.inherited_bounds if parent else UNBOUNDED)
        else:
            _roll_up(node)


def _dated_children(node: Timing) -> list[Timing]:
    """Return a summary's children, without empty schedules, which have no dates to contribute."""
    return [child for child in node.children if child.children or not child.is_summary]


def _roll_up(node: Timing) -> None:
    """Set a summary's dates from those of its children."""
    children = _dated_children(node)
    if children:
        node.start_at = min(child.start_at for child in children)
        node.finish_at = max(child.finish_at for child in children)
        node.early_start = min(child.early_start for child in children)
        node.early_finish = max(child.early_finish for child in children)
    else:
        node.start_at = node.finish_at = node.early_start = node.early_finish = node.schedule_start
    node.duration = node.time.work[node.finish_at] - node.time.work[node.start_at]


def _place(node: Timing, parent: Timing) -> None:
    """Set a task's early dates from its links, bounds, levelling delay and actual dates."""
    time, duration = node.time, node.duration
    work = time.work
    # The earliest start, as work and as an instant. Only a milestone uses the instant: it needs no working time.
    best, instant = -NEVER, -NEVER
    edges = (*node.predecessors, *parent.inherited) if parent.inherited else node.predecessors
    for before, link in edges:
        kind = link.kind
        at = before.finish_at if kind is _FS or kind is _FF else before.start_at
        if link.lag:
            at = lagged(at, link, before, time, 1)
        asked = work[at] if kind is _FS or kind is _SS else work[at] - duration
        if asked > best or (asked == best and at > instant):
            best, instant, node.driver = asked, at, before
    if not edges:
        best = work[node.schedule_start]
        instant = time.start[best]
    if node.bounds.starts_by_day:
        floor = parent.inherited_bounds.start_from
        wanted = best if floor == -NEVER else max(best, work[floor])
        node.bounds = with_usable_start(node.bounds, time, duration, wanted)
    bounds = tightest(node.bounds, parent.inherited_bounds)
    if bounds is not UNBOUNDED:
        asked_by_links = best
        for at, less, is_floor in (
            (bounds.start_from, 0, True),
            (bounds.finish_from, duration, True),
            (bounds.start_by, 0, False),
            (bounds.finish_by, duration, False),
        ):
            if abs(at) != NEVER:
                limit = (work[at] - less, at)
                binds = limit > (best, instant) if is_floor else limit < (best, instant)
                if binds:
                    best, instant = limit
        node.overruled = max(0, asked_by_links - best) if edges else 0
        if best > asked_by_links:
            node.driver = None
    if node.delay and duration:
        delayed = min(work[time.start[best] + node.delay], _last_allowed_start(node, bounds))
        node.delayed_work = max(0, delayed - best)
        best += node.delayed_work
    if node.actual_start is not None:
        start = node.actual_start
        finish = time.finish[work[start] + duration] if duration else start
        finish = finish if node.actual_finish is None else node.actual_finish
        node.overruled = 0
    elif duration:
        start, finish = time.start[best], time.finish[best + duration]
    else:
        start = finish = instant
    node.start_at = node.early_start = start
    node.finish_at = node.early_finish = finish


def _last_allowed_start(node: Timing, bounds: Bounds) -> int:
    """Return the last start that the constraint allows, in working minutes. It limits a levelling delay."""
    limits = ((bounds.start_by, 0), (bounds.finish_by, node.duration))
    return min((node.time.work[at] - less for at, less in limits if at != NEVER), default=NEVER)


def _successor_limits(node: Timing, *, late: bool) -> tuple[int, int]:
    """Return the latest start and finish that the node's successors allow, by their late or planned dates."""
    start_by = finish_by = NEVER
    for after, link in node.successors:
        if after.actual_finish is not None:
            continue
        kind = link.kind
        if kind is _FS or kind is _SS:
            at = after.late_start_at if late else after.start_at
        else:
            at = after.late_finish_at if late else after.finish_at
        if after.delayed_work:
            at = after.time.start[after.time.work[at] - after.delayed_work]
        if link.lag:
            at = lagged(at, link, node, after.time, -1)
        if kind is _FS or kind is _FF:
            if at < finish_by:
                finish_by = at
        elif at < start_by:
            start_by = at
    return start_by, finish_by


def _latest_start(node: Timing, start_by: int, finish_by: int) -> int:
    """Return the latest start that keeps both limits, in working minutes on the node's calendar."""
    work = node.time.work
    latest = work[finish_by] - node.duration
    return latest if start_by == NEVER else min(latest, work[start_by])


def _delay_as_late_as_possible(network: Network) -> None:
    for node, leaving in reversed(network.steps):
        if not leaving:
            _roll_up(node)
            continue
        start_by, finish_by = _successor_limits(node, late=False)
        bounds = node.bounds
        finish_by = min(finish_by, bounds.finish_by, bounds.deadline, node.root.early_finish)
        if node.parent:
            finish_by = min(finish_by, node.parent.latest_finish)
            start_by = min(start_by, node.parent.latest_start)
        if node.is_summary:
            node.latest_start, node.latest_finish = start_by, finish_by
        elif node.as_late_as_possible and node.actual_start is None:
            time, latest = node.time, _latest_start(node, start_by, finish_by)
            if latest > time.work[node.start_at]:
                node.finish_at = time.finish[latest + node.duration]
                node.start_at = time.start[latest] if node.duration else node.finish_at


def _backward(network: Network) -> None:

    for node, leaving in reversed(network.steps):
        if not leaving:
            _roll_up_late(node)
            continue
        parent, bounds, end = node.parent, node.bounds, node.root.finish_at
        start_by, finish_by = _successor_limits(node, late=True)
        finish_by = min(finish_by, parent.latest_finish if parent else end)
        if bounds is not UNBOUNDED:
            start_by = min(start_by, bounds.start_by)
            finish_by = min(finish_by, bounds.finish_by, bounds.deadline)
        if node.is_summary:
            node.latest_start, node.latest_finish = start_by, finish_by
            node.free_by = min(_successor_limits(node, late=False)[1], parent.free_by if parent else end)
            continue
        assert parent is not None
        time, duration = node.time, node.duration
        begun = time.work[node.start_at]
        # A start-to-start link from a summary holds back only the tasks that start it.
        above: Timing | None = parent
        while above is not None and above.start_at == node.start_at:
            start_by, above = min(start_by, above.latest_start), above.parent
        latest = _latest_start(node, start_by, finish_by)
        if bounds.start_from == bounds.start_by or bounds.finish_from == bounds.finish_by:
            latest = min(latest, begun)
        if node.actual_finish is not None:
            node.late_start_at, node.late_finish_at = node.start_at, node.finish_at
            continue
        if duration:
            node.late_start_at, node.late_finish_at = time.start[latest], time.finish[latest + duration]
        else:
            node.late_start_at = node.late_finish_at = min(start_by, finish_by)
        if node.actual_start is not None:
            node.late_start_at = node.start_at
        node.total_float = slack = latest - begun - node.overruled
        node.critical = slack <= 0


def free_float(node: Timing) -> int:
    """Return the working minutes by which a task can slip without delaying a successor."""
    if node.total_float <= 0 or (node.is_summary and not node.children):
        return 0
    if node.is_summary:
        return min(node.total_float, min(map(free_float, _dated_children(node)), default=0))
    assert node.parent is not None
    start_by, finish_by = _successor_limits(node, late=False)
    latest = _latest_start(node, start_by, min(finish_by, node.parent.free_by))
    return max(0, min(node.total_float, latest - node.time.work[node.start_at]))


def _roll_up_late(node: Timing) -> None:
    children = _dated_children(node)
    node.late_start_at = min((child.late_start_at for child in children), default=node.start_at)
    node.late_finish_at = max((child.late_finish_at for child in children), default=node.finish_at)
    work = node.time.work
    node.total_float = min(
        work[node.late_start_at] - work[node.start_at], work[node.late_finish_at] - work[node.finish_at]
    )

    node.critical = node.total_float <= 0 and any(child.critical for child in children)
