"""Replanning a schedule: a proposal to preview, and the change that accepts it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import NamedTuple

from fmdesk.edits.moves.leavers import cancel_moves_after_leaving
from fmdesk.edits.moves.postponing import postpone, remember_days_left
from fmdesk.edits.moves.redating import Redater
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.naming import counted, date_text, label, listed, natural_key
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.overlaps import SHARE_FOR_KEEPING_APART, overlap_notes, people_kept_apart
from fmdesk.planning.moves.postponement import without_summaries
from fmdesk.planning.moves.replanning import explanation
from fmdesk.planning.moves.replanning.formulation import Formulation, Latitude
from fmdesk.planning.moves.replanning.solver import Solution, solve
from fmdesk.planning.moves.revisions import told_lines
from fmdesk.planning.moves.schedule_rules import ScheduleRules, is_wave
from fmdesk.planning.moves.sequencing.seat_supply import Closure
from fmdesk.planning.moves.sequencing.windows import REPLANNING_SECONDS
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.problems import places
from fmdesk.planning.problems.finder import calls_for_replan, plan_problems
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import to_instant
from fmdesk.planning.time_limit import TimeLimit
from fmdesk.progress import Progress, no_progress

_MAX_ATTEMPTS = 3


@dataclass(frozen=True)
class ReplanRequest:
    """What the user asks of replanning."""

    first_day: date
    postponed: Mapping[str, date] = field(default_factory=dict)  # By element.
    allow_earlier: bool = False
    seconds: float = REPLANNING_SECONDS
    postponed_may_be_earlier: bool = False  # As when a wave is dragged back, which lets nobody else go earlier.
    following_ids: Collection[str] = ()  # Those of the postponed that only keep their distance from an earlier one.
    merges_waves: bool = False  # A postponed wave joins one that it meets. Scripts want it to keep its name instead.


class Redating(NamedTuple):
    """A person, or a thing, whose moves get other dates or stops."""

    subject_id: str
    name: str
    was: str
    will_be: str
    was_told: bool
    why: str

    def __str__(self) -> str:
        told = ", who was told" if self.was_told else ""
        return f"{self.name}{told}: {self.was} → {self.will_be}. {self.why}."


@dataclass(frozen=True)
class Replan:
    """A new plan to preview: the change that makes it, and everyone whom it affects."""

    change: Change
    result: Project  # The project with the change applied.
    redatings: list[Redating]
    proven: bool  # No plan changes fewer people.
    last_day: date | None  # Of the schedule's pending moves.

    @property
    def summary(self) -> str:
        people = [each for each in self.redatings if self.result.find(Person, each.subject_id)]
        if not people:
            return "Nobody's move changes."
        told = sum(each.was_told for each in people)
        verb = "changes" if len(people) == 1 else "change"
        return f"{counted(len(people), 'person')} {verb}, of whom {told:,} had been told."

    @property
    def ending(self) -> str:
        return f"The last move is on {date_text(self.last_day)}." if self.last_day else ""

    @property
    def verdict(self) -> str:
        return "No plan changes fewer people." if self.proven else "A longer search might change fewer people."


def _journeys(project: Project, schedule_id: str) -> dict[str, list[Leg]]:
    journeys = defaultdict(list)
    for leg in occupancy(project, schedule_id).own_legs.values():
        journeys[leg.subject_id].append(leg)
    return journeys


def _journey_text(project: Project, journey: list[Leg], *, with_times: bool) -> str:
    def step(leg: Leg) -> str:
        stop = f" to swing space {label(project, leg.target_id)}" if leg.line.to_swing else ""
        return date_text(leg.start if with_times else leg.start.date()) + stop

    return ", then ".join(map(step, journey)) or "no move"


def redatings(before: Project, after: Project, schedule_id: str, reasons: Mapping[str, str]) -> list[Redating]:
    """Compare everyone's pending moves in two states of a project, in all schedules. The told come first."""
    old, new = _journeys(before, schedule_id), _journeys(after, schedule_id)
    told, found = told_lines(before, occupancy(before, schedule_id)), []
    for subject_id, journey in old.items():
        if [(each.start, each.target_id) for each in journey] == [
            (each.start, each.target_id) for each in new[subject_id]
        ]:
            continue
        was, will_be = (_journey_text(after, each, with_times=False) for each in (journey, new[subject_id]))
        if was == will_be:
            was, will_be = (_journey_text(after, each, with_times=True) for each in (journey, new[subject_id]))
        why = reasons.get(subject_id, "Goes with its task" if not before.find(Person, subject_id) else "Follows a task")
        if any((line := after.find(Line, each.line.id)) and line.status is Status.CANCELLED for each in journey):
            why += ", and leaves before a new date"
        was_told = any(each.line.id in told for each in journey)
        found.append(Redating(subject_id, label(before, subject_id), was, will_be, was_told, why))
    return sorted(found, key=lambda each: (not each.was_told, natural_key(each.name), each.subject_id))


def _slipped_work(before: Project, after: Project) -> list[str]:
    """Name the tasks without moves that links take to other days."""
    old, new = timetable(before), timetable(after)
    work = (each for each in after.all(Element) if each.id in old and not is_move(after, each))
    slipped = [
        f"“{label(after, each.id)}” to {date_text(new[each.id].start.date())}"
        for each in sorted(work, key=lambda each: new[each.id].start_at)
        if not new[each.id].is_summary and new[each.id].start.date() != old[each.id].start.date()
    ]
    return [f"Linked tasks follow: {listed(slipped, 5)}."] if slipped else []


def _unrecorded_waves(project: Project, schedule: Schedule, request: ReplanRequest) -> list[str]:
    """Name the waves whose day has passed while nobody has said whether their people moved."""
    own_ids = {each.id for each in elements_in(project, schedule)} - request.postponed.keys()
    names = {
        f"“{label(project, leg.element_id)}”"
        for leg in occupancy(project, schedule.id).own_legs.values()
        if leg.element_id in own_ids and leg.start.date() < request.first_day and not leg.line.no_show
    }
    if not names:
        return []
    waves = listed(sorted(names, key=natural_key))
    return [f"Moves of {waves} are not recorded as done. If those people have moved, record that first."]


def _prepare(project: Project, schedule: Schedule, request: ReplanRequest) -> Draft:
    """Return a draft with the schedule's new rules, and its postponed waves on their new dates."""
    draft = Draft(project)
    if not EARLIEST_DATE <= request.first_day <= LATEST_DATE:
        raise Refused(f"Replanning must start between {EARLIEST_DATE.year} and {LATEST_DATE.year}.")
    ScheduleRules(project, schedule).wave_rules.check()
    draft.put(schedule)
    allow_earlier = request.allow_earlier or request.postponed_may_be_earlier
    postpone(draft, schedule, request.postponed, request.first_day, allow_earlier=allow_earlier)
    if request.postponed:
        remember_days_left(draft, project, schedule, request.postponed.keys() - {*request.following_ids})
    return draft


def rules_to_keep(project: Project, schedule: Schedule) -> tuple[Schedule, tuple[str, ...]]:
    """Return the schedule with the rules that a replanning starts from, and a note if they were read off its waves.

    That is so for a schedule that the first release sequenced, which kept no rules.
    """
    rules, times = ScheduleRules(project, schedule), timetable(project)
    days = sorted({times[each.id].start.date() for each in rules.elements if is_wave(project, each)})
    if schedule.first_window or schedule.per_wave or not days or not (largest := max(rules.heads().values())):
        return schedule, ()
    weekly = all((each - days[0]).days % 7 == 0 for each in days)
    windows = f"a window every week from {date_text(days[0])}, and " if weekly else ""
    note = f"“{schedule.name}” had no rules, so they were taken from its waves: {windows}at most {largest} in a wave."
    return replace(schedule, first_window=days[0] if weekly else None, per_wave=largest), (note,)


def replan(project: Project, schedule: Schedule, request: ReplanRequest, progress: Progress = no_progress) -> Replan:
    """Make a schedule valid under the rules that the given record of it has, changing as few people as possible.

    If that is impossible, raises Refused and says who is stuck and what would help.
    """
    request = replace(request, postponed=without_summaries(project, request.postponed))
    starts = {each: timetable(project)[each].start for each in request.postponed}
    latitude = Latitude(request.first_day, request.allow_earlier, starts.keys(), request.merges_waves, starts)
    # A day for emptying that the user has already let slip must not stand in the way of mending anything else.
    has_slipped = schedule.emptied_by == project.get(Schedule, schedule.id).emptied_by and any(
        each.code == "emptied-late" and calls_for_replan(project, each) == project.get(Schedule, schedule.id)
        for each in plan_problems(project, schedule.id)
    )
    try:
        return _replan_within(project, schedule, request, latitude, progress)
    except Refused:
        if not has_slipped:
            raise
    return _replan_within(project, schedule, request, replace(latitude, empties_in_time=False), progress)


def _refusal(formulation: Formulation, obstacle: str) -> Refused:
    """Add the days that were left out because of a postponement, as they might be all that is missing."""
    days = [date_text(each) for each in formulation.schedule.postponed_from if each >= formulation.latitude.first_day]
    return Refused(f"{obstacle} Not used, since a wave was postponed from then: {listed(days)}." if days else obstacle)


def _solved(
    before: Project,
    prepared: Project,
    schedule_id: str,
    latitude: Latitude,
    closures: Sequence[Closure],
    budget: TimeLimit,
) -> tuple[Formulation, Solution]:
    """Find a plan in which nobody comes to share a desk in passing. Failing that, allow it where people are stuck."""
    formulate = partial(Formulation, prepared, prepared.get(Schedule, schedule_id), latitude, closures)
    apart = people_kept_apart(before, schedule_id)
    for _ in range(_MAX_ATTEMPTS):
        if not apart or explanation.evident_obstacle(strict := formulate(apart)):
            break
        solution = solve(strict.problem, budget.part(SHARE_FOR_KEEPING_APART))
        if not solution.faults:
            return strict, solution
        stuck = {end for each in solution.faults for leg in strict.legs[each] for end in (leg.origin_id, leg.target_id)}
        if stuck.isdisjoint(apart):
            break
        apart = {desk_id: pairs for desk_id, pairs in apart.items() if desk_id not in stuck}
    formulation = formulate()
    if obstacle := explanation.evident_obstacle(formulation):
        raise _refusal(formulation, obstacle)
    solution = solve(formulation.problem, budget)
    if solution.faults:
        raise _refusal(formulation, explanation.likely_obstacle(formulation, solution))
    return formulation, solution


def _replan_within(
    project: Project, schedule: Schedule, request: ReplanRequest, latitude: Latitude, progress: Progress
) -> Replan:
    budget, closures = TimeLimit(request.seconds, progress), list[Closure]()
    # A closure that is linked to the moves gets its dates from them. If it then clashes, plan again around it.
    for _ in range(_MAX_ATTEMPTS):
        budget.doing = "Finding who can still move as planned"
        draft = _prepare(project, schedule, request)
        formulation, solution = _solved(project, draft.snapshot(), schedule.id, latitude, closures, budget)
        Redater(draft, formulation, solution.plan).write()
        cancel_moves_after_leaving(draft)
        result = draft.snapshot()
        view = occupancy(result, schedule.id)
        spaces = {each.space_id for each in places.closures(result, view)}
        drifted = {(each, to_instant(a), to_instant(b)) for each, _, a, b in view.closures if each in spaces}
        if drifted <= formulation.closures:
            break
        closures += drifted
    schedule = result.get(Schedule, schedule.id)
    if left := [each for each in plan_problems(result, schedule.id) if calls_for_replan(result, each) == schedule]:
        draft.notes.append(f"New dates cannot mend {counted(len(left), 'problem')}. {left[0].message}")
    draft.notes += _unrecorded_waves(project, schedule, request) + _slipped_work(project, result)
    reasons = {
        leg.subject_id: f"“{label(project, leg.element_id)}” has a new date"
        for leg in formulation.view.own_legs.values()
        if leg.element_id in request.postponed
    }
    changed = redatings(project, result, schedule.id, explanation.reasons(formulation, solution.plan) | reasons)
    if changed:
        draft.notes += overlap_notes(result, schedule.id)
    own_ids = {each.id for each in elements_in(result, schedule)}
    last_day = max((leg.start.date() for leg in view.own_legs.values() if leg.element_id in own_ids), default=None)
    change = draft.change("Postpone" if request.postponed else "Replan")
    return Replan(change, result, changed, solution.proven, last_day)
