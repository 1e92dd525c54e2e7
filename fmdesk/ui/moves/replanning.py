"""Replanning and postponing in the window: the search, its preview, and the papers to print again."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import partial
from typing import Any

from fmdesk.edits.moves.replanning import Replan, ReplanRequest, replan, rules_to_keep
from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.planning.moves.manifest import latest_revision
from fmdesk.planning.moves.postponement import with_later_waves
from fmdesk.planning.moves.revisions import root_ids
from fmdesk.planning.moves.schedule_rules import ruling_schedule
from fmdesk.planning.moves.sequencing.windows import REPLANNING_SECONDS
from fmdesk.progress import Progress
from fmdesk.ui.fields.kinds import FLAG, Number, When
from fmdesk.ui.moves.replan_preview import ReplanPreview
from fmdesk.ui.moves.rules import rule_questions, with_rule_answers
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_FEWEST, _SHIFT = "Fewest changes", "Shift all later waves"


def _tomorrow(workspace: Workspace) -> date:
    return workspace.clock().date() + timedelta(days=1)


def _search(workspace: Workspace, schedule: Schedule, request: ReplanRequest) -> Replan:
    work = partial(replan, workspace.project.snapshot(), schedule, request)
    return run_job(workspace.window, "Replanning", work, stoppable=True)


def _offer(workspace: Workspace, title: str, schedule: Schedule, plans: Mapping[str, Replan], note: str) -> None:
    """Preview the plans, and apply the one that the user accepts."""
    if not any(each.change.pairs for each in plans.values()):
        notes = next(iter(plans.values())).change.notes
        workspace.report(f"No date in “{schedule.name}” needs to change.", notes)
        return
    if not any(each.redatings for each in plans.values()):
        note = f"Accepting saves only the schedule's rules and the dates of its tasks. {note}".strip()
    with prompts.accepted(ReplanPreview(workspace, title, plans, note)) as preview:
        plan = preview.chosen
    workspace.apply(plan.change)
    project, told = workspace.project, sum(each.was_told for each in plan.redatings)
    if not told:
        advice = ""
    elif any(latest_revision(project, each) for each in root_ids(project, [schedule])):
        advice = " Reports ▸ Print changes has just their new papers."
    else:
        advice = f" {counted(told, 'person')} must be told again."
    workspace.say(plan.summary + advice)


def replan_by_form(workspace: Workspace, schedule: Schedule) -> None:
    """Ask from when and under which rules, and then preview the new plan."""
    ruled, notes = rules_to_keep(workspace.project, schedule)
    questions = [
        Question("From", When("never", required=True), _tomorrow(workspace)),
        Question("People may move earlier than planned", FLAG),
        *rule_questions(ruled),
        Question("Time limit", Number(required=True, unit="s", most=3600), REPLANNING_SECONDS),
    ]

    def propose(_: Draft, first_day: date, allow_earlier: bool, *more: Any) -> Replan:
        *rules, seconds = more
        request = ReplanRequest(first_day, allow_earlier=allow_earlier, seconds=seconds)
        return _search(workspace, with_rule_answers(ruled, *rules), request)

    intro = (
        f"Makes “{schedule.name}” work again, and changes as few people's dates as it can. Those who have been told "
        "are the last to change. You see who changes before anything does."
    )
    plan = ask(workspace, "Replan", questions, propose, intro=" ".join((intro, *notes)), action="Find new dates")
    _offer(workspace, "New dates", schedule, {_FEWEST: plan}, "")


def replan_now(workspace: Workspace, schedule: Schedule) -> None:
    """Preview a new plan from tomorrow on, under the rules that this record of the schedule has."""
    ruled, notes = rules_to_keep(workspace.project, schedule)
    try:
        plan = _search(workspace, ruled, ReplanRequest(_tomorrow(workspace)))
    except Refused as refusal:
        prompts.choose(workspace.window, str(refusal), ["Change the rules…"])
        replan_by_form(workspace, ruled)
    else:
        _offer(workspace, "New dates", schedule, {_FEWEST: plan}, " ".join(notes))


def _new_dates(plan: Replan) -> dict[str, str]:
    return {each.subject_id: each.will_be for each in plan.redatings}


def _postponements(
    project: Project, schedule: Schedule, dates: Mapping[str, date], first_day: date, progress: Progress
) -> tuple[dict[str, Replan], list[str]]:
    """Return the plans for both ways of postponing, and the reason for one that does not work."""
    ways, plans, failures = {_FEWEST: dates}, {}, {}
    if (shifted := with_later_waves(project, schedule, dates)) != dates:
        ways[_SHIFT] = shifted
    for name, postponed in ways.items():
        following_ids = postponed.keys() - dates.keys()
        request = ReplanRequest(
            first_day, postponed, postponed_may_be_earlier=True, following_ids=following_ids, merges_waves=True
        )
        try:
            plans[name] = replan(project, schedule, request, progress)
        except Refused as refusal:
            failures[name] = refusal
    if not plans:
        raise failures[_FEWEST]
    if len(plans) > 1 and _new_dates(plans[_FEWEST]) == _new_dates(plans[_SHIFT]):
        del plans[_SHIFT]
    return plans, [f"“{name}” does not work. {refusal}" for name, refusal in failures.items()]


def postpone(workspace: Workspace, dates: Mapping[str, date]) -> None:
    """Put tasks, by id, on the move windows from these dates on, and let the user choose what else changes."""
    project = workspace.project
    schedule, *others = {ruling_schedule(project, project.get(Element, each)) for each in dates}
    if others:
        raise Refused("These waves belong to different schedules. Postpone those of one schedule at a time.")
    ruled, notes = rules_to_keep(project, schedule)
    work = partial(_postponements, project.snapshot(), ruled, dates, _tomorrow(workspace))
    plans, failures = run_job(workspace.window, "Replanning", work, stoppable=True)
    _offer(workspace, "Postpone", schedule, plans, " ".join((*notes, *failures)))
