"""Automatic seating."""

import json
from collections import Counter
from dataclasses import replace
from datetime import date
from random import Random

import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from fmdesk.cli.main import main
from fmdesk.demo.sample import sample_project
from fmdesk.edits.fields import blank_project
from fmdesk.edits.seating.scenarios import seating_scenario, unseated_notes
from fmdesk.errors import Refused
from fmdesk.model.base import derived_id
from fmdesk.model.moves.lines import Destination, Placement
from fmdesk.model.naming import label
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import DeskUse, Floor, Space, SpaceKind, SpaceType, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.seating.allocation.planner import propose_seating
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.comparison import figures_of
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.progress import Stopped
from tests.support.office import march

TODAY = date(2027, 3, 1)


def outcome(project, proposal, option=None):
    """Where everyone sits once the scenario has run."""
    scratch = project.snapshot()
    scratch.apply(change := seating_scenario(project, "Tried", proposal, option or proposal.chosen, TODAY))
    return seats_at(scratch, change.added(Schedule)[0].id, IN_THE_END)


def seated(office, **brief):
    proposal = propose_seating(office.project, SeatingRequest(10, **brief))
    seats = outcome(office.project, proposal)
    return {label(office.project, each): label(office.project, seat) for each, seat in seats.items()}, proposal


def stopping_after(calls):
    left = iter(range(calls))

    def progress(fraction, doing):
        if next(left, None) is None:
            raise Stopped

    return progress


def test_one_move_brings_a_department_together(office):
    office.put(replace(office["Ann"], pinned=True))
    seats, proposal = seated(office)
    assert seats == {"Ann": "1.01-1", "Bob": "1.01-2", "Cy": "1.02", "Di": "1.02"}
    assert proposal.benefit() == "1 move gives 100% of the gain."
    assert seated(office, most_moves=0)[0]["Di"] == "2.01-1"


def test_a_meeting_place_draws_both_parties_and_a_pin_holds(office):
    office.put(
        replace(office["Bob"], pinned=True),
        Interaction(from_id=office["Ann"].id, to_id=office["Cy"].id, daily_frequency=50, location_id=office["2.02"].id),
    )
    seats, _ = seated(office)
    assert (seats["Ann"], seats["Cy"], seats["Bob"]) == ("2.02", "2.02", "1.01-2")
    with pytest.raises(Refused, match=r"Bob is pinned to 1\.01-2"):
        seated(office, empty_ids=(office["Floor 1"].id,))


def test_someone_makes_way_for_an_accessible_desk_and_the_next_is_named(office):
    office.put(
        replace(office["1.01-1"], accessible=True),
        replace(office["Di"], needs="Wheelchair"),
        Person(name="Eve", needs="Accessible desk"),
    )
    seats, proposal = seated(office)
    assert (seats["Di"], seats["Eve"]) == ("1.01-1", "")
    assert unseated_notes(office.project, proposal) == ["Eve could not be seated: every accessible seat is taken."]
    with pytest.raises(Refused, match="takes 2 moves, and only 1"):
        seated(office, most_moves=1)


def test_it_starts_where_the_live_plan_ends(office):
    office.task("Wave", on=march(10))
    office.line("Wave", "Cy", Destination.LEAVING)
    office.line("Wave", "Ann", "2.02")
    proposal = propose_seating(office.project, SeatingRequest(10, empty_ids=(office["2.02"].id,)))
    office.apply(seating_scenario(office.project, "Later", proposal, proposal.chosen, TODAY))
    assert office.dates("Move")[0] == march(11, 8)
    assert office["Cy"].id not in proposal.before
    figures = figures_of(office.project, office["Later"].id, TODAY)
    assert (figures.stale, figures.unmet, figures.split) == ([], [], [])


class RandomOffice:
    """A random project, with its own record of which seats each person may have."""

    def __init__(self, seed):
        self.random, self.records = (random := Random(seed)), blank_project("Random")
        types, floors = [self.add(SpaceType) for _ in range(2)], [self.add(Floor, elevation=3.0 * n) for n in range(3)]
        self.seats, self.within, self.needs = {}, {}, {}
        for number in range(random.choice((3, 8, 14, 120))):
            floor, kind, use = (
                random.choice(floors),
                random.choice(types),
                random.choice([SpaceUse.OFFICE] * 6 + [SpaceUse.STORE]),
            )
            on = {"floor_id": floor.id, "outline": rectangle(5 * number, 0, 4, 4)}
            room = self.add(Space, use=use, type_id=kind.id, capacity=2, accessible=random.random() < 0.3, **on)
            desks = [
                self.add(
                    Space,
                    kind=SpaceKind.WORKSTATION,
                    parent_id=room.id,
                    accessible=random.random() < 0.3,
                    desk_use=random.choice([DeskUse.ASSIGNED] * 8 + [DeskUse.RESERVED]),
                    **on,
                )
                for _ in range(random.choice((0, 3, 4)))
            ]
            for space in desks or [room]:
                is_open = use is SpaceUse.OFFICE and space.desk_use is DeskUse.ASSIGNED
                capacity = 1 if desks else 2
                self.seats[space.id] = capacity if is_open else 0
                self.within[space.id] = {space.id, room.id, floor.id, kind.id, space.accessible}
        self.emptied = random.choice([(), (floors[0].id,), (room.id,)])
        self.seats = {each: n if self.within[each].isdisjoint(self.emptied) else 0 for each, n in self.seats.items()}
        slots = [each for each, n in self.seats.items() for _ in range(n)]
        random.shuffle(slots)
        to_empty = [each for each in self.seats if not self.within[each].isdisjoint(self.emptied)]
        departments = [self.add(Organisation) for _ in range(4)]
        wanted = {each.id: self.program(each, types, floors) for each in departments}
        self.people, self.homes, self.slots = [], {}, list(slots)
        for _ in range(1 + int(len(slots) * random.uniform(0.4, 1.1))):
            department, has_needs = random.choice(departments), random.random() < 0.15
            home = slots.pop() if slots and random.random() < 0.7 else to_empty.pop() if to_empty else None
            pinned = home in self.slots and random.random() < 0.1
            person = self.add(
                Person, department_id=department.id, needs="Wheelchair" if has_needs else "", pinned=pinned
            )
            self.needs[person.id], self.homes[person.id] = (
                wanted[department.id] | ({True} if has_needs else set()),
                home,
            )
            if home:
                self.records.append(Placement(subject_id=person.id, space_id=home))
            self.people.append(person)
        for _ in range(len(self.people) // 2):
            one, other = random.sample(self.people + departments, 2)
            self.add(Interaction, from_id=one.id, to_id=other.id, daily_frequency=random.uniform(1, 20))

    def add(self, kind, /, **values):
        self.records.append(made := kind(id=derived_id(len(self.records)), name=f"N{len(self.records)}", **values))
        return made

    def program(self, department, types, floors):
        standard, place = (
            self.random.choice(each).id if self.random.random() < 0.3 else None for each in (types, floors)
        )
        self.add(SpaceProgram, actor_id=department.id, standard_id=standard, location_id=place)
        return {standard, place} - {None}

    def suits(self, person_id, seat):
        return self.seats[seat] and self.needs[person_id] <= self.within[seat]

    def most_that_fit(self, people, kept):
        slots = list((Counter(self.slots) - Counter(kept)).elements())
        if not (people and slots):
            return 0
        edges = csr_array([[int(bool(self.suits(each, slot))) for slot in slots] for each in people])
        return int((maximum_bipartite_matching(edges, "column") >= 0).sum())


@pytest.mark.parametrize("seed", range(20))
def test_no_hard_requirement_is_ever_broken(seed):
    made = RandomOffice(seed)
    project, pinned = Project(made.records), {each.id for each in made.people if each.pinned}
    if not made.slots and not any(made.homes.values()):
        with pytest.raises(Refused, match="no seat to hand out"):
            propose_seating(project, SeatingRequest(0.25, seed, None, made.emptied))
        return
    proposal = propose_seating(project, SeatingRequest(0.25, seed, None, made.emptied))
    cap = proposal.options[0].moves + seed % 4
    capped = propose_seating(project, SeatingRequest(0.1, seed, cap, made.emptied))
    for found, option in ((proposal, proposal.options[0]), (proposal, proposal.chosen), (capped, capped.chosen)):
        seats = outcome(project, found, option)
        staying = pinned | {each for each in found.unseated if seats[each]}
        assert all(seats[each] == made.homes[each] for each in staying)
        assert all(made.suits(each, seat) for each, seat in seats.items() if seat and each not in staying)
        assert all(heads <= made.seats[seat] for seat, heads in Counter(filter(None, seats.values())).items())
        assert {each for each, seat in seats.items() if not seat} <= found.unseated.keys()
        assert sum(seat != made.homes[each] for each, seat in seats.items()) == option.moves
        others = [each for each in seats if each not in staying]
        assert sum(bool(seats[each]) for each in others) == made.most_that_fit(others, [seats[e] for e in staying])
    assert capped.chosen.moves <= cap


def test_stopping_keeps_the_best_so_far_and_its_figure_is_true():
    project = Project(sample_project(TODAY, 260))
    proposal = propose_seating(project, SeatingRequest(3000), stopping_after(400))
    assert proposal.chosen.walking < proposal.walking_before
    project.apply(change := seating_scenario(project, "Stopped", proposal, proposal.chosen, TODAY))
    assert figures_of(project, change.added(Schedule)[0].id, TODAY).walking == pytest.approx(
        proposal.chosen.walking, 1e-3
    )


def test_the_command_line(office, capsys):
    office.document.close()
    seat = ["seat", str(office.path), "--scenario", "Cleared", "--seconds", "5"]
    assert main([*seat, "--empty", "Nowhere"]) == main([*seat, "--max-moves", "-1"]) == 2
    assert main([*seat, "--empty", "Floor 1", "--max-moves", "3"]) == 0
    assert "“Cleared” has 3 moves" in capsys.readouterr().out
    assert main(["list", str(office.path), "moves", "--schedule", "Cleared", "--json"]) == 0
    assert [each["to"][0] for each in json.loads(capsys.readouterr().out)] == ["2"] * 3
    assert main(["list", str(office.path), "moves", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == []
    assert main(seat) == 2
    assert "already a schedule or scenario called" in capsys.readouterr().err


def test_a_laboratory_is_only_for_those_who_work_in_one(office):
    office.put(replace(office["2.02"], use=SpaceUse.LAB), replace(office["2.01-3"], desk_use=DeskUse.RESERVED))
    upstairs = {office[each].id: office["Floor 2"].id for each in ("Ann", "Bob", "Cy")}
    seats, _ = seated(office, floors=upstairs)
    assert "2.02" not in seats.values()
    assert "2.01-2" in seats.values()
    office.put(replace(office["1.02"], use=SpaceUse.LAB))
    seats, _ = seated(office, floors=upstairs)
    assert [name for name, seat in seats.items() if seat == "2.02"] == ["Cy"]


def test_a_stack_plan_seats_people_near_those_that_they_work_with(office):
    near = office.put(Person(name="Eve"))
    office.put(Placement(subject_id=near.id, space_id=office["2.01-3"].id))
    office.put(Person(name="Flo"))
    far = office["Flo"].id
    office.put(Placement(subject_id=far, space_id=office["2.02"].id))
    upstairs = {office["Ann"].id: office["Floor 2"].id}
    tie = office.put(Interaction(from_id=office["Ann"].id, to_id=far, daily_frequency=50, importance=90))
    assert seated(office, floors=upstairs)[0]["Ann"] == "2.02"
    office.put(replace(tie, to_id=near.id))
    assert seated(office, floors=upstairs)[0]["Ann"] == "2.01-2"
