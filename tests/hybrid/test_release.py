from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.document import Document
from fmdesk.edits.hybrid.release import plan_release
from fmdesk.edits.seating.adoption import adopt
from fmdesk.model.draft import Draft
from fmdesk.model.plans.spaces import Building, Floor
from fmdesk.model.seating.attendance import Attendance
from fmdesk.planning.hybrid.release import assess_release
from fmdesk.planning.seating.needs import find_place
from tests.support.hybrid import SATURDAY, add_desks, add_people, errors, load, people_of, replay
from tests.support.pdf import page_texts


def two_floors(project, days, lease_end=None):
    """Four teams of ten. Floor 1 has 24 desks, and Floor 2 has 16."""
    desks = add_desks(project, 1, 2, 12) + add_desks(project, 2, 2, 8)
    add_people(project, [(f"Team {number // 10}", days, desk) for number, desk in enumerate(desks)])
    with Document(project) as document:
        draft = Draft(document.project)
        draft.update(
            document.project.where(Floor, "name", "Floor 2")[0], yearly_cost=Decimal(90_000), lease_end=lease_end
        )
        document.apply(draft.change("Lease"))


def test_the_scenario_seats_everyone_before_the_lease_ends_and_prints_on_two_pages(project, tmp_path):
    two_floors(project, "3", SATURDAY)
    load(project, "Employee ID,Needs", [("P39", "Wheelchair")], kind="people")
    load(
        project,
        "Date,Present",
        [(f"2026-03-{day:02}", 30 if day == 3 else 20) for day in (2, 3, 4, 5, 6, 9, 10, 11, 12, 13)],
    )
    add_desks(project, 3, 1, 2)
    result = api.release(project, floors=["Floor 2"], scenario="Leave", per_wave=3)
    assert "The busiest day has 24 in, for 26 seats" in result.summary
    assert "As stated: Mon 40, Tue 40, Wed 40, Thu 40, Fri 40." in result.summary
    assert "about 26 days a year" in result.warnings[0]  # One Tuesday in two.
    seats = replay(project, "Leave")
    assert not [seat for seat in seats.values() if seat is None or seat.startswith("2.")]
    assert seats["P39"].endswith("-0") and list(seats.values()).count(seats["P39"]) == 1
    assert (
        max(each["finish"] for each in api.list_records(project, "moves", schedule="Leave"))
        < f"{SATURDAY + timedelta(days=1)}"
    )
    assert api.check(project, schedule="Leave") == []
    for paper in ("a4", "letter"):
        api.report(project, "floor-case", tmp_path / "case.pdf", schedule="Leave", paper=paper)
        first, second = page_texts(tmp_path / "case.pdf")
        assert "90,000" in first and "128.0 m²" in first and "26 of 42" in first and "before the lease ends" in second


def test_it_fits_with_no_seat_to_spare(project):
    two_floors(project, "3")
    assert main(["release", str(project), "--floor", "Floor 2", "--scenario", "Leave"]) == 0
    assert None not in replay(project, "Leave").values()
    assert errors(project, "Leave") == []


def test_what_would_make_it_fit_does(project):
    two_floors(project, "")
    before, summary = project.read_bytes(), api.release(project, floors=["Floor 2"]).summary
    assert "Not as things are. The busiest day has 40 in, for 24 seats" in summary
    assert "Add at least 16 desks" in summary and "more than 3 days a week" in summary
    with pytest.raises(api.Refused, match="Not everyone finds a seat"):
        api.release(project, floors=["Floor 2"], scenario="Leave")
    assert project.read_bytes() == before
    add_desks(project, 3, 1, 16)
    assert api.release(project, floors=["Floor 2"]).summary.startswith("Yes")


def test_a_lease_that_ends_too_soon_is_refused_and_nothing_changes(project):
    two_floors(project, "2", SATURDAY - timedelta(days=60))
    with pytest.raises(api.Refused, match="The lease ends on"):
        api.release(project, floors=["Floor 2"], scenario="Leave")
    assert {each["office_days"] for each in people_of(project).values()} == {None}


def test_those_who_stay_change_rooms_where_that_alone_makes_it_fit(project):
    kept, (given_up,) = add_desks(project, 1, 2, 1), add_desks(project, 2, 1, 1)
    add_people(project, [("A", "Mon", kept[0]), ("A", "Tue", kept[1]), ("A", "", given_up)])
    api.release(project, floors=["Floor 2"], scenario="Leave")
    seats = replay(project, "Leave")
    assert seats["P0"] == seats["P1"] != seats["P2"] and set(seats.values()) == set(kept)


def test_a_floor_that_is_being_given_up_has_no_seats_for_a_second_case(office):
    case = assess_release(office.project, [office["Floor 2"].id])
    plan = plan_release(office.project, case, "Leave")
    office.apply(plan.change)
    office.apply(adopt(office.project, office["Leave"]))
    second = assess_release(office.project, [office["Floor 1"].id])
    assert (second.fits, second.seats_left, second.seats_now) == (False, 0, 5)


def test_a_floor_is_found_by_the_name_that_the_window_shows(office):
    first = office["Floor 1"]
    annex = office.put(Building(name="Annex"))
    other = office.put(Floor(name="Floor 1", building_id=annex.id))
    found = [find_place(office.project, each) for each in ("HQ, Floor 1", "annex, floor 1", "Annex/Floor 1")]
    assert found == [first.id, other.id, other.id]


def test_a_pinned_desk_stands_in_the_way(office):
    office.put(replace(office["Di"], pinned=True))
    case = assess_release(office.project, [office["Floor 2"].id])
    assert (case.fits, case.advice) == (False, ("Unpin Di, whose desks would go.",))


def test_nobody_is_left_without_a_desk_while_one_is_free_further_away(project):
    """The team's room has a seat on Monday and on Tuesday, but no one desk has both."""
    add_desks(project, 1, 1, 2)
    add_desks(project, 2, 1, 1)
    add_desks(project, 3, 1, 1)
    add_people(project, [("Team", "Mon", "1.1-0"), ("Team", "Tue", "1.1-1"), ("Team", "Mon/Tue", "2.1-0")])
    api.release(project, floors=["Floor 2"], scenario="Leave")
    assert replay(project, "Leave") == {"P0": "1.1-0", "P1": "1.1-1", "P2": "3.1-0"}


def test_notices_and_placards_say_on_which_days_a_desk_is_shared(project, tmp_path):
    add_desks(project, 1, 1, 2)
    add_desks(project, 2, 1, 2)
    add_people(project, [("Team", "Mon/Tue", "1.1-0"), ("Team", "Wed/Thu", "2.1-0"), ("Team", "Mon-Fri", "2.1-1")])
    api.release(project, floors=["Floor 2"], scenario="Leave")
    for report in ("notices", "placards"):
        api.report(project, report, tmp_path / f"{report}.pdf", schedule="Leave")
    sharing, alone, staying = page_texts(tmp_path / "notices.pdf")
    assert "Person 0" in staying and "you share this desk" in staying
    assert "You share this desk" in sharing and "Your office days: Wed, Thu." in sharing
    assert "You share" not in alone
    desks = page_texts(tmp_path / "placards.pdf")[-1]
    assert all(each in desks for each in ("Person 0 Mon, Tue · Team", "Person 1 Wed, Thu · Team", "Person 2 Team"))


def test_a_notice_says_that_the_seats_of_a_room_are_shared(project, tmp_path):
    load(project, "Floor,Space,Capacity", [("Floor 1", "1.1", 1), ("Floor 2", "2.1", 1)], kind="spaces")
    add_people(project, [("Team", "Mon/Tue", "1.1"), ("Team", "Wed/Thu", "2.1")])
    api.release(project, floors=["Floor 2"], scenario="Leave")
    api.report(project, "notices", tmp_path / "notices.pdf", schedule="Leave")
    assert "You share the seats there" in page_texts(tmp_path / "notices.pdf")[0]


def test_the_first_wave_is_on_the_day_that_is_given(project):
    two_floors(project, "3", SATURDAY + timedelta(days=30))
    for day, why in ((SATURDAY - timedelta(days=30), "cannot start before"), (SATURDAY + timedelta(days=31), "lease")):
        with pytest.raises(api.Refused, match=why):
            api.release(project, floors=["Floor 2"], scenario="Leave", start=day)
    friday = SATURDAY + timedelta(days=6)
    assert main(["release", str(project), "--floor", "Floor 2", "--scenario", "Leave", "--start", f"{friday}"]) == 0
    assert min(each["start"][:10] for each in api.list_records(project, "moves", schedule="Leave")) == f"{friday}"
    assert None not in replay(project, "Leave").values()


@pytest.mark.parametrize(("in_annexe", "seats", "days_short"), [(0, 44, False), (16, 28, True)])
def test_attendance_is_set_against_the_spare_seats_of_a_building_that_has_none(project, in_annexe, seats, days_short):
    two_floors(project, "3")
    annexe_desks = add_desks(project, 3, 2, 10)
    if in_annexe:
        load(project, "Employee ID,Name,Desk", [(f"A{n}", f"A{n}", annexe_desks[n]) for n in range(in_annexe)])
    with Document(project) as document:
        draft = Draft(document.project)
        second, third = (draft.where(Floor, "name", f"Floor {each}")[0] for each in (2, 3))
        draft.put(annexe := Building(name="Annexe"))
        draft.update(third, building_id=annexe.id)
        draft.put(Attendance(day=date(2026, 3, 3), present=30, building_id=second.building_id))
        case = assess_release(draft.snapshot(), [second.id])
    assert (case.seats_left, case.measured_seats, bool(case.measured_days_short)) == (44, seats, days_short)


def test_nobody_shares_a_desk_while_one_on_another_floor_stands_free(project):
    near, _, gone = add_desks(project, 1, 1, 2), add_desks(project, 2, 1, 2), add_desks(project, 3, 1, 2)
    add_people(project, [("A", "Mon", near[0]), ("A", "Mon", near[1]), ("A", "Tue", gone[0]), ("A", "Wed", gone[1])])
    api.release(project, floors=["Floor 3"], scenario="Leave")
    assert sorted(replay(project, "Leave").values()) == ["1.1-0", "1.1-1", "2.1-0", "2.1-1"]
