"""Keeping a plan up to date: recording moves, and replanning."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from fmdesk.api._shared import FilePath, Result, moment, named, opened, save, schedules_called, wall_clock
from fmdesk.errors import Refused
from fmdesk.model.directory import PersonDirectory
from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.sequencing.windows import REPLANNING_SECONDS
from fmdesk.planning.scheduling.worktime import day_of


def replan(
    project: FilePath,
    *,
    schedule: str,
    from_: date | None = None,
    per_wave: int | None = None,
    blackouts: Sequence[date] = (),
    reopen: Sequence[date] = (),
    postpone: Mapping[str, date] | None = None,
    allow_earlier: bool = False,
    dry_run: bool = False,
    seconds: float = REPLANNING_SECONDS,
) -> Result:
    """Make a schedule valid again from a day on, by default tomorrow, and change as few people's moves as possible.

    `per_wave` replaces the schedule's limit, `blackouts` add to its own, and `postpone` gives tasks' new dates by name.
    A day that a wave was postponed from takes nobody until it is given in `reopen`.
    The summary lists everyone who changes.
    """
    from fmdesk.edits.moves import replanning

    with opened(project, to_change=not dry_run) as document:
        records = document.project
        ruled, notes = replanning.rules_to_keep(records, schedules_called(records, schedule)[0])
        days = {*ruled.blackouts, *(day_of(wall_clock(each)) for each in blackouts)}
        ruled = replace(ruled, per_wave=ruled.per_wave if per_wave is None else per_wave, blackouts=tuple(sorted(days)))
        reopened = {day_of(wall_clock(each)) for each in reopen}
        if unknown := sorted(reopened.difference(ruled.postponed_from)):
            raise Refused(f"No wave of “{ruled.name}” was postponed from {listed(map(date_text, unknown))}.")
        ruled = replace(ruled, postponed_from=tuple(each for each in ruled.postponed_from if each not in reopened))
        tasks = elements_in(records, ruled)
        request = replanning.ReplanRequest(
            day_of(wall_clock(from_)) if from_ else records.today + timedelta(days=1),
            {named(records, Element, name, tasks).id: wall_clock(when) for name, when in (postpone or {}).items()},
            allow_earlier,
            seconds,
        )
        proposal = replanning.replan(records, ruled, request)
        change = proposal.change if dry_run else save(document, proposal.change)
    heading = " ".join(filter(None, (proposal.summary, proposal.verdict, "Nothing was saved." if dry_run else "")))
    return Result("\n".join([heading, *map(str, proposal.redatings)]), (*notes, *change.notes))


def _people(project: Project, names: Sequence[str]) -> list[str]:
    directory, found = PersonDirectory(project), []
    for name in [names] if isinstance(names, str) else names:
        person = project.find(Person, name) or directory.find(name)
        if person is None:
            raise Refused(f"Nobody is known as “{name}”. Give an employee id, an email address or a whole name.")
        found.append(person.id)
    return found


def done(
    project: FilePath,
    *,
    task: str | None = None,
    except_: Sequence[str] = (),
    people: Sequence[str] = (),
    schedule: str | None = None,
    at: datetime | None = None,
) -> Result:
    """Record moves as made at a time, by default now: all of a task's but those of `except_`, or some people's next.

    People are named by employee id. Someone who was to take the seat of one who stayed has not moved either.
    """
    from fmdesk.edits.moves import move_day

    if (task is None) == (not people) or (except_ and task is None):
        raise Refused("Name either a task, with anyone who did not move, or the people who moved.")
    with opened(project, to_change=True) as document:
        records, stayed = document.project, _people(document.project, except_)
        tasks = elements_in(records, *schedules_called(records, schedule))
        if task is None:
            moves = move_day.next_moves(records, _people(records, people), {each.id for each in tasks})
        else:
            moves = move_day.pending_moves(records, named(records, Element, task, tasks))
        if strangers := set(stayed) - {line.subject_id for _, line in moves}:
            names = listed(sorted(label(records, each) for each in strangers))
            raise Refused(f"“{task}” has no pending move of {names}.")
        waiting = move_day.waiting_for(records, moves, stayed)
        when = (moment(at) or datetime.now()).replace(second=0, microsecond=0)
        notes = [move_day.waiting_note(records, waiting)] if waiting else []
        change = save(
            document, move_day.everyone_moved(records, moves, stayed, when, at_that_time=True, waiting=waiting)
        )
        left = [line for _, line in moves if records.get(Line, line.id).status in PENDING]
    summary = f"Recorded {counted(len(moves) - len(left), 'move')} as done."
    if left:
        summary += f" Still to be made: {counted(len(left), 'move')}. Run fmdesk replan to find dates for them."
    return Result(summary, (*notes, *change.notes))
