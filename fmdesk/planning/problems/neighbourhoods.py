"""Neighbourhoods with more people for each seat than their target, or with too few seats while rooms are closed."""

from collections.abc import Iterator

from fmdesk.model.naming import counted, date_text, label
from fmdesk.model.project import Project
from fmdesk.planning.hybrid.demand import on_days, weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import neighbourhoods
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.problems.problem import Problem, Severity
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.planning.seating.ledger import capacities, pooled_within


def above_target(project: Project, view: Occupancy) -> Iterator[Problem]:
    today = start_of_day(project.today)
    for each in neighbourhoods(project):
        if not (each.target_ratio and (seats := capacities(project)[each.id])):
            continue
        stays = [stay for stay in view.people.stays_in(each.id) if stay.end > today]
        for at in sorted({max(today, stay.start) for stay in stays}):
            heads = sum(stay.start <= at < stay.end for stay in stays)
            if round(heads / seats, 2) > each.target_ratio:
                since = f" from {date_text(at.date())}" if at.date() > project.today else ""
                message = (
                    f"{label(project, each.id)} has {counted(heads, 'person')} for {counted(seats, 'seat')}{since}: "
                    f"{heads / seats:.2f} for each seat, against a target of {each.target_ratio:g}."
                )
                yield Problem(
                    "above-target", Severity.WARNING, message, (each.id,), each.id, when=at if since else None
                )
                break


def short_while_closed(project: Project, view: Occupancy) -> Iterator[Problem]:
    demand = weekday_demand(project)
    closures = {(start, finish, element) for _, element, start, finish in view.closures if not element.actual_finish}
    for start, finish, element in closures if neighbourhoods(project) else ():
        for key, closed in pooled_within(project, view.closed_at(start)).items():
            stays, left = view.people.stays_in(key), (capacities(project)[key] or 0) - closed
            for at in sorted({start, *(each.start for each in stays if start < each.start < finish)}):
                if days := demand.days_over(view.people.present(key, at), left):
                    message = (
                        f"While “{label(project, element.id)}” closes some of its desks, {label(project, key)} has "
                        f"{counted(left, 'seat')}: too few {on_days(days)}."
                    )
                    yield Problem("closed-space", Severity.ERROR, message, (key,), key, element.id, at)
                    break
