"""Team days, and giving up floors."""

from fmdesk.api._shared import FilePath, Result, opened, save
from fmdesk.edits.hybrid.rota import ROTA_SECONDS, accept_rota
from fmdesk.model.naming import counted
from fmdesk.model.seating.weekdays import WORKING_WEEK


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
