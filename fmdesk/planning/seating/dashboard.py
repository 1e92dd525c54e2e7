"""Everything that the dashboard and the occupancy report show."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from fmdesk.model.naming import floor_label, label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.programs import ChargeRule
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.planning.seating.trends import Balance, Churn, balances, churn, horizon, usage_over
from fmdesk.planning.seating.usage import Charge, Tally, Usage, charge_rule, chargeback, usage_at
from fmdesk.progress import Progress, no_progress

GROUPINGS = ("Floor", "Department", "Space type")
_MONTHS_BACK, _YEAR = 6, timedelta(days=365)


@dataclass(frozen=True)
class Dashboard:
    """The figures for one time, their history, and the chargeback."""

    total: Tally
    groups: dict[str, dict[str, Tally]]  # By grouping, then by name, in the order to show.
    days: list[date]
    totals_over_time: list[Tally]
    groups_over_time: list[dict[str, dict[str, Tally]]]
    balances: list[Balance]
    churn: Churn  # Of the year up to now.
    charges: list[tuple[str, Charge]]
    rule: ChargeRule
    currency: str


def _groups(project: Project, usage: Usage) -> dict[str, dict[str, Tally]]:
    def named(entries: list[tuple[str, Tally]]) -> dict[str, Tally]:
        """Key the tallies by name, and number the names that occur again."""
        found: dict[str, Tally] = {}
        for name, tally in entries:
            unique, number = name, 1
            while unique in found:
                number += 1
                unique = f"{name} ({number})"
            found[unique] = tally
        return found

    floor_ids = [*(floor.id for floor in ordered_floors(project)), None]
    floors = [
        (floor_label(project, each) or "No floor", usage.by_floor[each]) for each in floor_ids if each in usage.by_floor
    ]
    held = sorted(usage.by_department, key=lambda each: (each is None, natural_key(label(project, each)), each))
    departments = [(label(project, each) or "No department", usage.by_department[each]) for each in held]
    types = sorted(usage.by_type.items(), key=lambda each: natural_key(each[0]))
    return dict(zip(GROUPINGS, map(named, (floors, departments, types)), strict=True))


def dashboard_of(
    project: Project, viewed_id: str | None, at: datetime | None, now: datetime, progress: Progress = no_progress
) -> Dashboard:
    usage, rule = usage_at(project, viewed_id, at), charge_rule(project)
    days = horizon(project, viewed_id, now.date(), _MONTHS_BACK)
    history = usage_over(project, viewed_id, days, progress)
    charges = chargeback(project, viewed_id, at, rule.proration)
    payers = sorted(charges, key=lambda each: (each is None, natural_key(label(project, each))))
    return Dashboard(
        usage.total,
        _groups(project, usage),
        days,
        [each.total for each in history],
        [_groups(project, each) for each in history],
        balances(project, viewed_id, now.date()),
        churn(project, now - _YEAR, now),
        [(label(project, each) or "Not allocated", charges[each]) for each in payers],
        rule,
        project.info.currency,
    )
