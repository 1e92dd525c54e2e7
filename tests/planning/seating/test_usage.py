"""Occupancy figures, chargeback, churn and the demand for desks."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from fmdesk import api
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.errors import Refused
from fmdesk.model.moves.lines import Destination, Line, Placement
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import SpaceType
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import ChargeRule, Forecast, Interaction, Proration, SpaceProgram
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.seating.needs import area_on
from fmdesk.planning.seating.trends import balances, churn, usage_over
from fmdesk.planning.seating.usage import chargeback, usage_at
from tests.support.office import march
from tests.support.pdf import page_texts


def charged(office, proration):
    charges = chargeback(office.project, None, None, proration)
    return {label(office.project, key): (round(each.direct, 4), round(each.common, 4)) for key, each in charges.items()}


def allocate(office, **rooms):
    office.put(
        *(
            Placement(subject_id=office[name].id, space_id=office[code].id)
            for name, codes in rooms.items()
            for code in codes
        )
    )


def test_chargeback_prorates_common_area_by_floor_or_by_building(office):
    """Each floor has a corridor of 24 m², an open plan of 40 and an office of 20."""
    allocate(office, Finance=["1.01"], Sales=["1.02", "2.01", "2.02"])
    assert charged(office, Proration.FLOOR) == {"Finance": (40, 16), "Sales": (80, 8 + 24)}
    office.put(replace(office["2.00"], outline=(), stated_area=60))
    assert charged(office, Proration.FLOOR) == {"Finance": (40, 16), "Sales": (80, 8 + 60)}
    assert charged(office, Proration.BUILDING) == {"Finance": (40, 28), "Sales": (80, 56)}


def test_rooms_that_nobody_holds_are_charged_seat_by_seat(office):
    direct = {name: each[0] for name, each in charged(office, Proration.FLOOR).items()}
    assert direct == pytest.approx({"Finance": 80 / 3, "Sales": 10 + 40 / 3, "": 40 / 3 + 10 + 80 / 3 + 20}, abs=1e-3)
    assert sum(map(sum, charged(office, Proration.FLOOR).values())) == pytest.approx(168, abs=1e-3)


def test_occupancy_by_floor_and_department_and_over_time(office):
    allocate(office, Finance=["1.01"])
    usage = usage_at(office.project, None, None)
    assert (usage.total.seats, usage.total.people, usage.total.vacancy, usage.total.area_each) == pytest.approx(
        (10, 4, 0.6, 30)
    )
    finance = usage.by_department[office["Finance"].id]
    assert (finance.seats, finance.vacant, finance.area_each) == (3, 1, 20)
    office.drop("Di", "1.02", on=march(10))
    history = usage_over(office.project, None, [march(9), march(10)])
    assert [each.by_floor[office["Floor 1"].id].vacant for each in history] == [2, 1]


def test_churn_leaves_out_starters_leavers_and_corrections(office):
    office.put(Person(name="Eve"))
    office.drop("Di", "2.01-2")
    task = office.task("Wave", on=march(10))
    for who, to in (("Ann", "2.02"), ("Bob", Destination.LEAVING), ("Eve", "1.01-3")):
        office.line("Wave", who, to)
    office.apply(complete_lines(office.project, [(task, each) for each in office.project.all(Line)], march(11, 9)))
    found = churn(office.project, march(1, 0), march(21, 0))
    # Cy and Di sit for all 480 hours. Ann is in transit for 9, and Bob leaves 9 hours before Eve arrives.
    assert (found.moves, found.headcount) == (1, pytest.approx((4 * 480 - 18) / 480))
    assert found.rate == pytest.approx(480 / 1902)
    assert churn(office.project, march(11, 0), datetime(2027, 4, 1)).moves == 0


def test_demand_follows_forecasts_and_desk_sharing_and_counts_nobody_twice(office):
    kind = office.put(SpaceType(name="Office"))
    office.put(replace(office["1.02"], type_id=kind.id))
    forecasts = (Forecast(on=date(2027, 5, 1), headcount=14),)
    program = SpaceProgram(
        actor_id=office["Finance"].id,
        headcount=5,
        forecasts=forecasts,
        people_per_desk=1.5,
        standard_id=kind.id,
        greatest_area=90,
    )
    office.put(program, SpaceProgram(actor_id=office["Ann"].id))
    found = {each.day: (each.demand, each.supply) for each in balances(office.project, None, march(1))}
    assert (found[date(2027, 4, 1)], found[date(2027, 5, 1)]) == ((4 + 2, 10), (10 + 2, 10))
    assert [area_on(office.project, program, day) for day in (march(1), date(2027, 5, 1))] == [40, 90]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"least_area": 20, "greatest_area": 10}, "least area is above"),
        ({"people_per_desk": 0}, "above zero"),
        ({"forecasts": (Forecast(on=march(1), headcount=1),) * 2}, "two forecasts"),
        ({"forecasts": (Forecast(on=march(1), headcount=-1),)}, "cannot be negative"),
    ],
)
def test_a_program_that_makes_no_sense_is_refused(office, values, cause):
    with pytest.raises(Refused, match=cause):
        office.put(SpaceProgram(actor_id=office["Sales"].id, **values))


def test_an_interaction_needs_two_parties_and_their_own_programs(office):
    sales, finance = office["Sales"].id, office["Finance"].id
    program = office.put(SpaceProgram(actor_id=sales))
    office.put(Interaction(from_id=sales, to_id=finance, from_program_id=program.id))
    for values, cause in (
        ({"to_id": sales}, "two different"),
        ({"to_program_id": program.id}, "not a program of"),
        ({"importance": -1}, "negative"),
    ):
        with pytest.raises(Refused, match=cause):
            office.put(Interaction(**{"from_id": sales, "to_id": finance} | values))


def test_the_report_states_the_figures_and_takes_names_as_plain_text(office, tmp_path, qapp):
    allocate(office, Finance=["1.01"], Sales=["1.02", "2.01", "2.02"])
    office.put(
        ChargeRule(yearly_rate=Decimal(100)),
        replace(office["Finance"], name=r"$\frac{ & $"),
        Organisation(name="Empty"),
    )
    api.report(office.path, "occupancy", tmp_path / "occupancy.pdf")
    text = " ".join(page_texts(tmp_path / "occupancy.pdf"))
    assert "Floor 1 5 3 2 40% 20.0" in text
    assert r"$\frac{ & $ 40.0 16.0 56.0 5,600.00" in text
    assert "Total 120.0 48.0 168.0 16,800.00" in text


def test_demand_is_the_busiest_weekday_and_not_the_heads(office):
    days = {"Ann": (Weekday.MON, Weekday.TUE), "Bob": (Weekday.THU,), "Cy": ()}
    office.put(*(replace(office[name], office_days=own) for name, own in days.items()))
    assert balances(office.project, None, march(1))[0].demand == 2  # Di, with Ann or with Bob.
