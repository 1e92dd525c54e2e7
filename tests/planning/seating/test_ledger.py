"""Every pane, solver and report has the same numbers of seats."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

import pytest

from fmdesk import api
from fmdesk.drawing.plans.plan_content import Colouring, plan_content
from fmdesk.drawing.theme import LIGHT
from fmdesk.edits.moves.drop_check import DragCheck, Fit
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.edits.plans.workstations import add_workstations
from fmdesk.errors import Refused
from fmdesk.exchange import listings
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import DeskUse, Floor, Space, SpaceKind, SpaceUse
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import WEEK
from fmdesk.planning.seating.allocation.pool import Pool
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.dashboard import dashboard_of
from fmdesk.planning.seating.ledger import SeatCount, seat_ledger
from fmdesk.planning.seating.stack import stack_of
from fmdesk.planning.seating.trends import balances
from tests.support.office import NOW, march
from tests.support.pdf import page_texts

LAST_YEAR, LATER = datetime(2026, 3, 1), march(3, 12)


class Seat(NamedTuple):
    """The test's own record of one seat to work at."""

    space: Space
    is_taken: bool
    is_closed: bool

    @property
    def state(self):
        if self.is_taken:
            return "taken"
        return "closed" if self.is_closed else "free" if self.space.desk_use is DeskUse.ASSIGNED else "reserved"


def random_floor(office, chance):
    """Rooms of every sort, some closed from now until April. Returns the floor and its seats."""
    floor = Floor(name="Floor 3", building_id=office["HQ"].id, elevation=9)
    records, seats, closed_ids = [floor], [], []
    for number in range(chance.randint(3, 7)):
        use = chance.choice([SpaceUse.OFFICE, SpaceUse.OFFICE, SpaceUse.OPEN_PLAN, SpaceUse.MEETING, SpaceUse.STORE])
        on = {"floor_id": floor.id, "outline": rectangle(10 * number, 0, 9, 9)}
        room = Space(code=f"3.{number}", use=use, capacity=chance.choice([None, 1, 6]), **on)
        desks = [
            Space(
                code=f"3.{number}-{n}",
                kind=SpaceKind.WORKSTATION,
                parent_id=room.id,
                capacity=chance.choice([None, None, 2]),
                desk_use=chance.choice([DeskUse.ASSIGNED, *DeskUse]),
                floor_id=floor.id,
                outline=rectangle(10 * number + 2 * n, 1, 1.6, 1.6),
            )
            for n in range(chance.choice([0, 2, 4]))
        ]
        closed = [each.id for each in (room, *desks) if chance.random() < 0.15]
        closed_ids += closed
        records += [room, *desks]
        if use is SpaceUse.STORE or (use is SpaceUse.MEETING and not desks):
            continue
        for space in desks or [room]:
            for _ in range(space.capacity or int(space is not room)):
                seats.append(Seat(space, chance.random() < 0.4, room.id in closed or space.id in closed))
    for number, seat in enumerate(each for each in seats if each.is_taken):
        records += [person := Person(name=f"P{number}"), Placement(subject_id=person.id, space_id=seat.space.id)]
    office.put(*records)
    office.task("Refit", days=30, on=march(1), closed_ids=tuple(closed_ids))
    return floor, seats


def counted(seats):
    states = Counter(seat.state for seat in seats)
    return SeatCount(len(seats), states["taken"], states["free"], states["reserved"], states["closed"], states["taken"])


@pytest.mark.parametrize("seed", range(12))
def test_all_who_count_seats_agree(user, office, seed):
    floor, seats = random_floor(office, random.Random(seed))
    project, expected, workspace = office.project, counted(seats), user.workspace
    reopened = counted([seat._replace(is_closed=False) for seat in seats])
    assert seat_ledger(project, None, LATER).floor_count(floor.id) == expected

    workspace.set_cursor(LATER)
    tree = user.window.workbench.project_view.plan.sidebar.floors.floor_items[floor.id]
    assert tree.text(1) == (f"{expected.taken}/{expected.capacity}" if seats else "")

    tally = dashboard_of(project, None, LATER, NOW).groups["Floor"].get("Floor 3")
    assert (
        (tally.seats, tally.people, tally.vacant) == (len(seats), expected.taken, expected.vacant)
        if seats
        else not tally
    )
    assert balances(project, None, LATER.date())[0].supply == 10 + sum(not seat.is_closed for seat in seats)
    assert stack_of(project).counts[floor.id] == reopened
    assert sum(project.lookup(each).floor_id == floor.id for each in Pool(project, SeatingRequest()).slots) == sum(
        seat.space.desk_use is DeskUse.ASSIGNED for seat in seats
    )

    listed = {each["global_id"]: each for each in listings.spaces(project, LATER, None)}
    content = plan_content(project, floor.id, LATER, None, Colouring.VACANCY, LIGHT)
    colours = {name: colour.name() for name, colour in content.legend}
    for space in {seat.space for seat in seats}:
        own, entry = counted([seat for seat in seats if seat.space == space]), listed[space.id]
        keys = ("capacity", "occupants", "free_seats", "reserved_seats", "closed_seats")
        assert tuple(entry[key] for key in keys) == own[:5]
        if space.kind is SpaceKind.WORKSTATION:
            assert (content.fills[space.id].name() == colours.get("Vacant")) == (own.free == own.capacity)
    assert not content.crowded
    assert "over-capacity" not in [each.code for each in office.problems()]

    # A drop on the floor hands out its free seats, and no more.
    movers = [Person(name=f"Mover {n}") for n in range(60)]
    office.put(*movers)
    verdict = DragCheck(project, [each.id for each in movers], PlanningContext(march(3, 23))).assess(floor.id)
    assert (verdict.fit, f"has {expected.free} free seat" in verdict.message) == (Fit.REFUSED, True), verdict.message


def add_desk(office, room="1.02"):
    parent = office[room]
    return office.put(Space(code="New", kind=SpaceKind.WORKSTATION, parent_id=parent.id, floor_id=parent.floor_id))


def test_a_new_desk_does_not_change_last_years_occupancy(office):
    def figures():
        board = dashboard_of(office.project, None, LAST_YEAR, NOW)
        return board.total, board.totals_over_time[0]

    before = figures()
    add_desk(office, "1.01")
    office.reopen()
    assert office["New"].in_use_from == date(2027, 3, 1)
    assert figures() == before
    assert [
        seat_ledger(office.project, None, at).floor_capacity(office["Floor 1"].id) for at in (LAST_YEAR, NOW, None)
    ] == [5, 6, 6]


def test_neither_do_desks_that_are_given_to_a_rooms_occupants_nor_a_new_room(office):
    def figures():
        board = dashboard_of(office.project, None, LAST_YEAR, NOW)
        return board.total, board.charges

    before = figures()
    office.apply(add_workstations(office.project, office["1.02"], 2))
    floor_id = office["Floor 1"].id
    office.put(Space(code="N", use=SpaceUse.OFFICE, capacity=4, floor_id=floor_id, outline=rectangle(20, 0, 9, 9)))
    assert figures() == before
    office.put(eve := Person(name="Eve"), Placement(subject_id=eve.id, space_id=office["N"].id))
    assert figures() == before


def test_a_room_keeps_its_stated_capacity_until_its_first_desk_comes(office):
    add_desk(office)
    assert [seat_ledger(office.project, None, at).count(office["1.02"].id).capacity for at in (LAST_YEAR, NOW)] == [
        2,
        1,
    ]


def test_spaces_that_are_there_before_anyone_is_seated_count_for_all_time(tmp_path):
    for name, text in (
        ("rooms", "Room,Capacity\n1,5"),
        ("more", "Room,Capacity\n2,3"),
        ("staff", "Email,Room\na@b.c,1"),
    ):
        (tmp_path / f"{name}.csv").write_text(text)
        api.import_file(tmp_path / "p.fmdesk", tmp_path / f"{name}.csv")
    assert [each["capacity"] for each in api.list_records(tmp_path / "p.fmdesk", "spaces", at=LAST_YEAR)] == [5, 3]


def test_the_day_can_be_put_back_but_not_into_the_future(user, office, tmp_path):
    user.workspace.select([add_desk(office).id])
    user.inspect("In use from", "2020-01-01")
    user.inspect("In use from", "2027-03-02")
    assert ("cannot be after today" in user.message, office["New"].in_use_from) == (True, date(2020, 1, 1))
    (tmp_path / "rooms.csv").write_text("Space,Capacity,In Use From\n9,1,2199-01-01")
    with pytest.raises(Refused, match="cannot be after today"):
        api.import_file(tmp_path / "other.fmdesk", tmp_path / "rooms.csv")


def test_someone_in_a_room_at_no_desk_takes_up_a_free_one(office):
    office.put(replace(office["2.01-2"], desk_use=DeskUse.RESERVED), eve := Person(name="Eve"))
    office.put(Placement(subject_id=eve.id, space_id=office["2.01"].id))
    assert seat_ledger(office.project, None, None).count(office["2.01"].id) == SeatCount(3, 2, 0, 1, 0, 2)


def test_the_printed_report_leaves_a_meeting_rooms_chairs_out_as_the_tree_does(user, office, tmp_path):
    office.put(replace(office["2.02"], use=SpaceUse.MEETING, capacity=14))
    api.report(office.path, "occupancy", tmp_path / "occupancy.pdf")
    assert "Floor 2 3 1 2" in " ".join(page_texts(tmp_path / "occupancy.pdf"))
    assert user.window.workbench.project_view.plan.sidebar.floors.floor_items[office["Floor 2"].id].text(1) == "1/3"


def test_the_floor_list_says_when_it_counts_the_busiest_day(user, office):
    for number in range(4):
        person = office.put(Person(name=f"Sharer {number}", office_days=(WEEK[number],)))
        office.put(Placement(subject_id=person.id, space_id=office["1.01-3"].id))
    floors = user.window.workbench.project_view.plan.sidebar.floors.floor_items
    user.workspace.set_cursor(LATER)
    assert [floors[office[name].id].text(1) for name in ("Floor 1", "Floor 2")] == ["peak 4/5", "peak 1/5"]
