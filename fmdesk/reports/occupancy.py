"""Occupancy, vacancy, area, churn and chargeback."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF

from fmdesk.drawing.theme import LIGHT
from fmdesk.model.naming import counted, date_text
from fmdesk.planning.moves.occupancy import scenario_of
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.seating.dashboard import GROUPINGS, Dashboard, dashboard_of
from fmdesk.planning.seating.usage import Charge, Tally
from fmdesk.reports.flow import Column, Flow
from fmdesk.reports.printout import GREY, Printout

if TYPE_CHECKING:
    from fmdesk.drawing.charts import Chart, Look

_CHART_HEIGHT, _CHART_DETAIL, _MOST_BARS = 250, 2.5, 12


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share:.0%}"


def _number_columns(first: str, *titles: str) -> list[Column]:
    return [Column(first, 2.2, bold=True), *(Column(title, 1, 1) for title in titles)]


def add_charts(flow: Flow, charts: Sequence["Chart"], look: "Look") -> None:
    from fmdesk.drawing.charts import render

    flow.need(_CHART_HEIGHT)
    box = QRectF(flow.body.left(), flow.y, flow.body.width(), _CHART_HEIGHT)
    image = render(charts, len(charts), box.width(), box.height(), look, _CHART_DETAIL)
    flow.printout.pages[-1].paints.append(lambda painter: painter.drawImage(box, image))
    flow.y += _CHART_HEIGHT + 4


def _section(flow: Flow, title: str, detail: str = "") -> None:
    flow.need(_CHART_HEIGHT + 70)
    flow.heading(title, detail)


def _chargeback(flow: Flow, board: Dashboard, area: Callable[[float | None], str], unit: str) -> None:
    rate = board.rule.yearly_rate
    total = Charge(sum(each.direct for _, each in board.charges), sum(each.common for _, each in board.charges))
    amounts = [each.amount(rate) for _, each in board.charges]
    rows = [
        (name, area(each.direct), area(each.common), area(each.direct + each.common), f"{amount:,.2f}" if rate else "–")
        for (name, each), amount in zip(
            [*board.charges, ("Total", total)], [*amounts, sum(amounts, Decimal(0))], strict=True
        )
    ]
    titles = (f"Direct, {unit}", f"Common, {unit}", f"Total, {unit}", f"{board.currency} a year")
    flow.table(_number_columns("Department", *titles), rows, "Chargeback")


def add_occupancy(printout: Printout) -> None:
    from fmdesk.drawing.charts import Look, dashboard_charts

    request = printout.request
    scenario_id = scenario_of(request.project, request.rows[0].id) if request.rows else None
    board = dashboard_of(
        request.project, scenario_id, IN_THE_END if scenario_id else None, request.now, request.progress
    )
    flow, look, total = Flow(printout, "Occupancy"), Look(LIGHT, request.feet), board.total

    def area(square_metres: float | None) -> str:
        return "–" if square_metres is None else f"{look.area(square_metres):,.1f}"

    def counts(tally: Tally) -> tuple[str, ...]:
        return (
            f"{tally.seats:,}",
            f"{tally.people:,}",
            f"{tally.vacant:,}",
            _percent(tally.vacancy),
            area(tally.area_each),
        )

    titles = ("Seats", "People", "Vacant", "Vacancy", f"{look.area_unit} for each person")
    flow.paragraph(
        "Once the scenario has run." if scenario_id else f"As recorded on {date_text(request.now.date())}.", colour=GREY
    )
    flow.figures([*zip(counts(total), titles, strict=True), (_percent(board.churn.rate), "Churn in a year")])
    flow.paragraph(
        f"Churn is {counted(board.churn.moves, 'completed move')} in the last 365 days, without starters and leavers, "
        f"over an average of {board.churn.headcount:,.1f} seated people.",
        colour=GREY,
    )
    for grouping in GROUPINGS:
        request.progress(0.9, "Drawing charts")
        charts, title = dashboard_charts(board, grouping, _MOST_BARS), f"By {grouping.lower()}"
        _section(flow, title)
        add_charts(flow, [charts["seats"], charts["vacancies"]], look)
        flow.table(
            _number_columns(grouping, *titles),
            ((name, *counts(e)) for name, e in board.groups[grouping].items()),
            title,
        )
    _section(flow, "Over time", "Recorded history up to today, and the plan from then on.")
    add_charts(flow, [charts["totals"], charts["demand"]], look)
    demand = {each.day: f"{each.demand:,}" for each in board.balances}
    rows = (
        (date_text(day), *counts(each), demand.get(day, ""))
        for day, each in zip(board.days, board.totals_over_time, strict=True)
    )
    flow.table(_number_columns("Day", *titles, "Desks wanted"), rows, "Over time")
    rate = board.rule.yearly_rate / Decimal(str(look.area(1)))
    price = f"The rate is {rate:,.2f} {board.currency} a year for each {look.area_unit}." if rate else "No rate is set."
    _section(
        flow,
        "Chargeback",
        f"Common area is shared out by {board.rule.proration}, in proportion to direct area. {price}",
    )
    add_charts(flow, [charts["charges"]], look)
    _chargeback(flow, board, area, look.area_unit)
