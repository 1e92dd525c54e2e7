"""The case for giving up floors, on two pages."""

from statistics import mean
from typing import TYPE_CHECKING

from fmdesk.drawing.theme import LIGHT
from fmdesk.model.naming import counted, date_text, listed
from fmdesk.model.plans.spaces import Floor
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid import release_text
from fmdesk.reports.flow import Column, Flow
from fmdesk.reports.occupancy import add_charts
from fmdesk.reports.printout import GREY, Printout, Request

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.release import Release

_TITLE = "The case for giving up space"
_MOST_WAVES = 6


def _floor_ids(request: Request) -> list[str]:
    emptied = (place_id for each in request.rows if isinstance(each, Schedule) for place_id in each.emptied_ids)
    return list(request.floor_ids) or [each for each in emptied if request.project.find(Floor, each)]


def _points(flow: Flow, points: list[str] | tuple[str, ...]) -> None:
    for point in points:
        flow.paragraph(f"•  {point}", gap=3)


def _answer(flow: Flow, case: "Release") -> None:
    from fmdesk.drawing.charts import Look
    from fmdesk.drawing.hybrid_charts import release_chart

    request = flow.printout.request
    flow.paragraph(f"Can we give up {case.names}?", 16, bold=True)
    flow.paragraph(f"{release_text.verdict(case)} {release_text.lease_text(case)}", 13, gap=10)
    cost = "–" if case.yearly_cost is None else f"{case.yearly_cost:,.0f} {request.project.info.currency}"
    flow.figures(
        [
            (cost, "Saved each year"),
            (request.area(case.area or None) or "–", "Area given up"),
            (f"{case.seats_left:,} of {case.seats_now:,}", "Seats left"),
            (f"{case.people / case.seats_left:.2f}" if case.seats_left else "–", "People for each seat"),
        ]
    )
    flow.heading("Who is in, against the seats that are left")
    add_charts(flow, [release_chart(case)], Look(LIGHT))
    first, *days, short = release_text.WEEK_TITLES
    columns = [Column(first, 2.6, bold=True), *(Column(each, 1, 1) for each in days), Column(short, 2.2, 1)]
    flow.table(columns, release_text.week_rows(case))
    flow.heading("What it takes" if case.fits else "What would make it fit")
    _points(flow, (release_text.what_it_takes(case) or ["No further move."]) if case.fits else case.advice)


def _waves(flow: Flow, case: "Release") -> None:
    printout = flow.printout
    floor_ids = {each.id for each in case.floors}
    schedules = [e for e in printout.request.rows if isinstance(e, Schedule) and floor_ids & set(e.emptied_ids)]
    own = {each.id for each in elements_in(printout.request.project, *schedules)}
    if not (waves := [each for each in printout.waves if each.element.id in own]):
        return
    last = max(each.finish for each in waves).date()
    spare = (case.lease_end - last).days if case.lease_end else None
    margin = (
        "" if spare is None else f", {counted(abs(spare), 'day')} {'before' if spare >= 0 else 'after'} the lease ends"
    )
    flow.heading("The moves", f"{counted(len(waves), 'wave')}. The last is on {date_text(last)}{margin}.")
    rows = []
    for wave in waves[:_MOST_WAVES]:
        people = [each for each in wave.entries if printout.request.project.find(Person, each.line.subject_id)]
        teams = listed(sorted({each.department for each in people if each.department}), 2)
        rows.append((wave.name, date_text(wave.start.date()), f"{len(people):,}", teams))
    flow.table([Column("Wave", 1.5, bold=True), Column("Date", 2), Column("People", 1, 1), Column("Who", 4)], rows)
    if len(waves) > _MOST_WAVES:
        flow.paragraph(f"The move schedule has the other {counted(len(waves) - _MOST_WAVES, 'wave')}.", colour=GREY)


def _evidence(flow: Flow, case: "Release") -> None:
    from fmdesk.drawing.charts import Look
    from fmdesk.drawing.hybrid_charts import days_chart

    if days := list(case.measured.by_day):
        measured = case.measured
        flow.heading(
            "Measured attendance",
            f"{counted(len(days), 'working day')} from {date_text(days[0])} to {date_text(days[-1])}, without holidays "
            f"and days with no data. "
            f"On average {mean(measured.by_day.values()):,.0f} were in, and at most {measured.peak:,}.",
        )
        add_charts(
            flow, [days_chart("People in, day by day", measured, case.measured_seats, "Seats left")], Look(LIGHT)
        )
    _waves(flow, case)
    flow.heading("What the case rests on")
    basis = (
        f"It counts {counted(case.people, 'person')}, as they will be once the moves planned so far have run.",
        "Someone with no stated office days counts on every working day.",
        "The saving is the floors' yearly cost, before the cost of moving and of handing them back.",
    )
    _points(flow, [*release_text.cautions(case), *basis])


def add_floor_case(printout: Printout) -> None:
    from fmdesk.planning.hybrid.release import assess_release

    request, flow = printout.request, Flow(printout, _TITLE)
    if not (floor_ids := _floor_ids(request)):
        advice = "Choose Space planning ▸ Can we give up this floor?, or pick a scenario that empties a floor."
        flow.paragraph(f"No floor is to be given up. {advice}", 13)
        printout.notes.append("No floor is to be given up. Name a scenario that empties one, or name the floor.")
        return
    case = assess_release(request.project, floor_ids, request.progress)
    _answer(flow, case)
    flow.new_page()
    _evidence(flow, case)
