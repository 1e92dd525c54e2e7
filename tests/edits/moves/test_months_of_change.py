"""Months of a changing plan, on a real file, with what must hold after every step."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from random import Random

import pytest

from fmdesk.document import Document
from fmdesk.edits.moves import move_day
from fmdesk.edits.moves.packs import issue_pack
from fmdesk.edits.moves.replanning import ReplanRequest, replan
from fmdesk.edits.moves.sequencing import sequence
from fmdesk.edits.seating.offers import needs_seat_from, seat_people
from fmdesk.errors import Refused
from fmdesk.exchange import listings
from fmdesk.exchange.tables.importing import preview_tables, tables_in
from fmdesk.exchange.tables.sheets import parse_text
from fmdesk.exchange.tables.table import TableOptions
from fmdesk.model.moves.lines import PENDING, Line, Placement, Status
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.postponement import lands_on_windows, with_later_waves
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.problems.finder import calls_for_replan, plan_problems
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.seating.offers import DeskFinder
from tests.support.restacks import SATURDAY, random_restack


class Months:
    def __init__(self, path, seed):
        self.path, self.random, self.now = path, Random(seed), datetime(2027, 3, 1, 19)
        self.restack = random_restack(seed, 30, 9, shared=seed % 2 == 1)
        Document.create(path, self.restack.records())
        self.open()
        rules = WaveRules(SATURDAY, 5, turnaround=960 * (seed % 3 == 2), seconds=0)
        self.document.apply(sequence(self.project, self.schedule, rules).change)
        self.previewed, self.happened = set(), Counter()

    def open(self):
        self.document = Document(self.path)
        self.document.clock = lambda: self.now

    @property
    def project(self):
        return self.document.project

    @property
    def schedule(self):
        return next(each for each in self.project.all(Schedule) if each.name == "Restack")

    def start_of(self, element):
        return timetable(self.project)[element.id].start

    def pending_dates(self):
        found = {}
        for move in listings.moves(self.project, list(self.project.all(Schedule))):
            if move["status"] in PENDING:
                found.setdefault(move["employee_id"], []).append((move["start"], move["to"]))
        return {person: sorted(steps) for person, steps in found.items()}

    def completed(self):
        return {
            (each.id, each.subject_id, each.to_id) for each in self.project.all(Line) if each.status is Status.COMPLETED
        }

    def load(self, *rows):
        text = "\n".join(",".join(map(str, each)) for each in rows)
        tables, _ = tables_in([parse_text(text, "list.csv")], TableOptions())
        preview = preview_tables(self.project, tables, "Import", self.now)
        assert not preview.bad_rows
        return self.document.apply(preview.change)

    def replan(self, postponed=None, **rules):
        request = ReplanRequest(self.now.date() + timedelta(days=1), postponed or {}, seconds=0.3)
        proposal = replan(self.project, replace(self.schedule, **rules), request)
        self.previewed |= {self.project.get(Person, each.subject_id).employee_id for each in proposal.redatings}
        self.document.apply(proposal.change)
        problems = plan_problems(self.project, None)
        assert [each.message for each in problems if calls_for_replan(self.project, each)] == []

    def a_week_passes(self):
        """Each day's moves are recorded that evening. Some people stay, and are replanned."""
        for _ in range(7):
            self.now += timedelta(days=1)
            self.document.clock = lambda: self.now
            for element in [e for e in self.project.all(Element) if self.start_of(e).date() == self.now.date()]:
                if self.project.find(Element, element.id) and (moves := move_day.pending_moves(self.project, element)):
                    self.move_day(moves)

    def move_day(self, moves):
        people = sorted((line.subject_id for _, line in moves), key=lambda e: self.project.get(Person, e).employee_id)
        stayed = {each for each in people if self.random.random() < 0.15}
        stayed |= move_day.waiting_for(self.project, moves, stayed).keys()
        self.document.apply(move_day.everyone_moved(self.project, moves, stayed, self.now, at_that_time=False))
        self.previewed |= {self.project.get(Person, each).employee_id for each in people}
        self.happened["no-show"] += len(stayed)
        self.replan()

    def a_wave_is_postponed(self):
        waves = [
            e for e in self.project.all(Element) if lands_on_windows(self.project, e) and self.start_of(e) > self.now
        ]
        if waves:
            wave = self.random.choice(sorted(waves, key=self.start_of))
            dates = {wave.id: self.start_of(wave).date() + timedelta(days=self.random.randint(1, 14))}
            self.replan(self.random.choice((dates, with_later_waves(self.project, self.schedule, dates))))

    def the_rules_change(self):
        blackout = SATURDAY + timedelta(weeks=(self.now.date() - SATURDAY).days // 7 + self.random.randint(1, 4))
        self.replan(per_wave=self.random.randint(4, 6), blackouts=tuple(sorted({*self.schedule.blackouts, blackout})))

    def an_old_list_is_loaded(self):
        before = {each.id: occupancy(self.project).people.space_of(each.id, None) for each in self.project.all(Person)}
        gone = {each.employee_id for each in self.project.all(Person) if each.end_date}
        rows = [(n, f"P{n}", f"S{s}") for n, s in enumerate(self.restack.origins) if str(n) not in gone]
        self.load(("Employee ID", "Name", "Room"), *rows)
        assert {each: occupancy(self.project).people.space_of(each, None) for each in before} == before

    def someone_joins(self):
        number, day = len(self.project.table(Person)), self.now.date() + timedelta(days=self.random.randint(1, 20))
        self.load(("Employee ID", "Name", "Start Date"), (number, f"P{number}", day))
        (person,) = self.project.where(Person, "employee_id", str(number))
        seats = DeskFinder(self.project).best_for_all({person.id: needs_seat_from(self.project, person.id, None)})
        self.previewed.add(str(number))
        self.document.apply(seat_people(self.project, seats, self.schedule.id))

    def someone_leaves(self):
        number, day = self.random.randrange(30), self.now.date() + timedelta(days=self.random.randint(0, 20))
        if not self.project.where(Person, "employee_id", str(number))[0].end_date:
            change = self.load(("Employee ID", "End Date"), (number, day))
            if any(note.startswith("Cancelled") and f"P{number}." in note for note in change.notes):
                self.previewed.add(str(number))

    def the_pack_is_issued(self):
        self.document.apply(issue_pack(self.project, [self.schedule], self.now, "Test"))

    def a_change_is_undone(self):
        before = set(self.project.records())
        self.the_rules_change()
        if set(self.project.records()) != before:
            self.document.undo()
        assert set(self.project.records()) == before
        self.previewed.clear()

    def the_file_is_reopened(self):
        before = set(self.project.records())
        self.document.close()
        self.open()
        assert set(self.project.records()) == before

    def step(self, action):
        dates, completed, self.previewed = self.pending_dates(), self.completed(), set()
        with suppress(Refused):
            action()
            self.happened[action.__name__] += 1
        after = self.pending_dates()
        assert {each for each in {*dates, *after} if dates.get(each) != after.get(each)} <= self.previewed
        assert completed <= self.completed()
        for person in self.project.all(Person):
            stays = self.project.where(Placement, "subject_id", person.id)
            spans = sorted((each.start or datetime.min, each.end or datetime.max) for each in stays)
            assert all(one[1] <= other[0] for one, other in pairwise(spans))
        assert all(len({start for start, _ in steps}) == len(steps) for steps in after.values())


@pytest.mark.parametrize("seed", range(6))
def test_months_of_change(tmp_path, seed):
    months = Months(tmp_path / "a.fmdesk", seed)
    actions = (
        *(months.a_wave_is_postponed, months.the_rules_change, months.an_old_list_is_loaded, months.someone_joins),
        *(months.someone_leaves, months.the_pack_is_issued, months.a_change_is_undone, months.the_file_is_reopened),
    )
    try:
        for _ in range(13):
            for action in (*months.random.sample(actions, 2), months.a_week_passes):
                months.step(action)
        assert months.happened["a_week_passes"] == 13
        assert months.happened["no-show"]
        assert len(months.completed()) > 15
    finally:
        months.document.close()
