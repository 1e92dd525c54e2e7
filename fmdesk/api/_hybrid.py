"""Team days, and giving up floors."""

from collections.abc import Sequence
from datetime import date

from fmdesk.api._shared import FilePath, Result, opened, save, wall_clock
from fmdesk.edits.hybrid.release import USUAL_WAVE
from fmdesk.edits.hybrid.rota import ROTA_SECONDS, accept_rota
from fmdesk.errors import Refused
from fmdesk.model.naming import counted
from fmdesk.model.plans.spaces import Floor
from fmdesk.model.project import Project
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.planning.hybrid import release_text
from fmdesk.planning.scheduling.worktime import day_of
from fmdesk.planning.seating.needs import find_place


def floor_called(project: Project, name: str) -> str:
    if not project.find(Floor, place_id := find_place(project, name)):
        raise Refused(f"“{name}” is not a floor.")
    return place_id


def release(
    project: FilePath,
    *,
    floors: Sequence[str],
    scenario: str | None = None,
    per_wave: int = USUAL_WAVE,
    start: date | None = None,
) -> Result:
    """Say whether floors can be given up. With `scenario`, also choose team days, seats and waves that do it."""
    from fmdesk.edits.hybrid.release import plan_release
    from fmdesk.planning.hybrid.release import assess_release

    with opened(project, to_change=scenario is not None) as document:
        records = document.project
        case = assess_release(records, [floor_called(records, each) for each in floors])
        lines = [release_text.verdict(case)]
        for name, *heads, short in release_text.week_rows(case):
            week = ", ".join(f"{day} {each}" for day, each in zip(WORKING_WEEK, heads, strict=True))
            lines.append(f"{name}: {week}." + (f" Days a year with too few desks: {short}." if short != "–" else ""))
        cost = "" if case.yearly_cost is None else f" and {case.yearly_cost:,.0f} {records.info.currency} a year"
        lines.append(f"It would save {case.area:,.0f} m²{cost}. {release_text.lease_text(case)}")
        lines += release_text.what_it_takes(case) if case.fits else ["What would make it fit:", *case.advice]
        notes = release_text.cautions(case)
        if scenario is not None:
            plan = plan_release(records, case, scenario, per_wave, start=day_of(wall_clock(start)) if start else None)
            notes += save(document, plan.change).notes
            lines.append(f"Made the scenario “{scenario.strip()}”. {plan.summary}")
    return Result("\n".join(lines), tuple(notes))


def rota(project: FilePath, *, seconds: float = ROTA_SECONDS, seed: int = 0, again: bool = False) -> Result:
    """Choose the office days of everyone who has only a number of days. `again` reopens an earlier rota's days."""
    from fmdesk.planning.hybrid.rota import solve_rota

    with opened(project, to_change=True) as document:
        found = solve_rota(document.project, seconds, seed, again=again)
        if not found.days:
            return Result("Nobody has open days, so nothing was changed. --again reopens an earlier rota's days.")
        save(document, accept_rota(document.project, found))
    weeks = (
        f"{name}: {', '.join(f'{day} {heads[day]:,}' for day in WORKING_WEEK)}."
        for name, heads in (("Before", found.before), ("After", found.after))
    )
    opening = f"Chose the days of {counted(len(found.days), 'person')}. {found.summary}"
    return Result("\n".join([opening, *weeks]), found.notes)
