"""The questions about a schedule's rules for moves, which the forms for sequencing and replanning share."""

from dataclasses import replace
from typing import Any

from fmdesk.errors import Refused
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.model.scheduling.schedules import DayLimit, Schedule
from fmdesk.planning.scheduling.durations import format_duration, parse_duration
from fmdesk.ui.fields.kinds import DAY, Kind, Number, When
from fmdesk.ui.fields.references import SPACES, References
from fmdesk.ui.widgets.forms import Question
from fmdesk.ui.workspace import Workspace

RULE_WORDS = (
    "A window is a day on which people can move. The turnaround is the working time for which a seat must "
    "stand empty. Swing space is where someone sits until their seat is free."
)
_PEOPLE, _PLACES = Number(required=True, least=1, most=100_000), References(Building, Floor, Space)


class _Days(Kind):
    """Days, separated by semicolons."""

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(DAY.typed(workspace, each) for each in value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return tuple(sorted(set(filter(None, (DAY.parse(workspace, project, each) for each in text.split(";"))))))


class _Limits(Kind):
    """The most people who can move on single days, written like "2027-03-13 = 20"."""

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(f"{DAY.typed(workspace, each.on)} = {each.people}" for each in value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        pairs = [each.partition("=") for each in text.split(";") if each.strip()]
        if not all(day.strip() and sign for day, sign, _ in pairs):
            raise Refused("Write each like 2027-03-13 = 20.")
        most = {DAY.parse(workspace, project, day): _PEOPLE.parse(workspace, project, n) for day, _, n in pairs}
        return tuple(DayLimit(on=day, people=people) for day, people in sorted(most.items()))


def _interval_text(minutes: int) -> str:
    days, rest = divmod(minutes, MINUTES_PER_DAY)
    return format_duration(minutes, elapsed=True) if rest else f"{days}d"


def wave_questions(schedule: Schedule, *, required: bool) -> list[Question]:
    """Return the questions about waves. With `required`, there must be move windows and a limit."""
    people = Number(required=required, least=1, most=100_000)
    turnaround = format_duration(schedule.turnaround, elapsed=schedule.turnaround_elapsed)
    return [
        Question("First window", When(required=required), schedule.first_window, "" if required else "Any day will do"),
        Question("Then every", value=_interval_text(schedule.window_every)),
        Question("Except on", _Days(), schedule.blackouts, "Days with no move, separated with ;"),
        Question("Most people in a wave", people, schedule.per_wave, "" if required else "No limit"),
        Question("Other limits", _Limits(), schedule.day_limits, "For single days, like 2027-03-13 = 20"),
        Question("Turnaround", value=turnaround),
        Question("Swing space", SPACES, schedule.swing_ids, "The nearest vacant seats"),
    ]


def rule_questions(schedule: Schedule) -> list[Question]:
    return [
        *wave_questions(schedule, required=False),
        Question("Postponed from", _Days(), schedule.postponed_from, "Days that replanning leaves free"),
        Question("Places to be emptied", _PLACES, schedule.emptied_ids),
        Question("Empty after", DAY, schedule.emptied_by, "The last day on which anyone may be there"),
    ]


def with_wave_answers(schedule: Schedule, *answers: Any) -> Schedule:
    """Return the schedule with the answers to `wave_questions` as its rules."""
    first_window, every, blackouts, per_wave, day_limits, turnaround, swing_ids = answers
    minutes, elapsed = parse_duration(turnaround or "0")
    return replace(
        schedule,
        first_window=first_window,
        window_every=parse_duration(every, elapsed=True)[0],
        blackouts=blackouts,
        per_wave=per_wave,
        day_limits=day_limits,
        turnaround=minutes,
        turnaround_elapsed=elapsed,
        swing_ids=swing_ids,
    )


def with_rule_answers(schedule: Schedule, *answers: Any) -> Schedule:
    """Return the schedule with the answers to `rule_questions` as its rules."""
    *about_waves, postponed_from, emptied_ids, emptied_by = answers
    if emptied_by and not emptied_ids:
        raise Refused("Name the places that are to be empty after that day.")
    ruled = with_wave_answers(schedule, *about_waves)
    return replace(ruled, postponed_from=postponed_from, emptied_ids=emptied_ids, emptied_by=emptied_by)
