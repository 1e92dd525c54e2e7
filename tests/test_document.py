import os
import sqlite3
import tempfile
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from fmdesk.demo.sample import sample_project
from fmdesk.document import Document
from fmdesk.edits.deletion import delete
from fmdesk.edits.fields import add, set_fields
from fmdesk.edits.moves.drops import Drop, OccupantAction, perform_drop
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.scheduling import tasks, timing
from fmdesk.errors import Refused
from fmdesk.model.base import Root
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.rules import book
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.store.connection import pragma
from tests.support.office import NOW, Office, march

PICK, DAY = st.integers(0, 999), st.integers(2, 9).map(march)


class Editing(RuleBasedStateMachine):
    """Keeps its own list of states, against which undo and redo are checked."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.office = Office(Path(self.folder.name) / "office.fmdesk")
        self.past, self.future = [], []

    def teardown(self):
        self.office.document.close()
        self.folder.cleanup()

    def state(self):
        return set(self.office.project.records())

    def pick(self, number, *kinds):
        project = self.office.project
        records = sorted(
            (each for kind in kinds for each in project.all(kind)),
            key=lambda each: (label(project, each.id), getattr(each, "position", 0)),
        )
        if not records:
            raise Refused("none")
        return records[number % len(records)]

    def attempt(self, build):
        before = self.state()
        try:
            change = self.office.apply(build(self.office.project))
        except Refused:
            assert self.state() == before
        else:
            if change.pairs:
                self.past, self.future = [*self.past, before], []

    @rule(name=st.text(st.characters(codec="utf-8"), max_size=8))
    def hire(self, name):
        self.attempt(lambda _: add(Person(name=name)))

    @rule(who=PICK, where=PICK, day=st.none() | DAY, settlement=st.sampled_from(OccupantAction))
    def drop(self, who, where, day, settlement):
        planning = day and PlanningContext(march(day.day, 23, 59))
        self.attempt(
            lambda project: perform_drop(
                project,
                Drop((self.pick(who, Person, Organisation, Item).id,), self.pick(where, Space, Floor).id, planning),
                NOW,
                settlement,
            )
        )

    @rule(which=PICK)
    def remove(self, which):
        self.attempt(lambda project: delete(project, [self.pick(which, Person, Space, Element, Organisation).id]))

    @rule(one=PICK, other=PICK, day=DAY, what=st.integers(0, 4))
    def schedule(self, one, other, day, what):
        edits = (
            lambda project: tasks.add_task(project, None, day),
            lambda project: timing.link_rows(project, [self.pick(one, Element).id, self.pick(other, Element).id]),
            lambda project: tasks.indent(project, [self.pick(one, Element)]),
            lambda project: timing.move_to(project, self.pick(one, Element), day),
            lambda project: complete_lines(
                project,
                [
                    (each, line)
                    for each in [self.pick(one, Element)]
                    for line in project.where(Line, "task_id", each.task_id)
                ],
                NOW,
            ),
        )
        self.attempt(edits[what])

    @rule(back=st.booleans())
    def step(self, back):
        source, target = (self.past, self.future) if back else (self.future, self.past)
        before = self.state()
        self.office.document.undo() if back else self.office.document.redo()
        if source:
            target.append(before)
        assert self.state() == (source.pop() if source else before)

    @rule()
    def reopen(self):
        before = self.state()
        self.office.reopen()
        self.past, self.future = [], []
        assert self.state() == before

    @invariant()
    def memory_and_file_agree(self):
        with Document(self.office.path, read_only=True) as stored:
            assert set(stored.project.records()) == self.state()
        project = self.office.project
        assert set(self.office.document.rules.violations()) == set(book.violations(project, project.records()))
        self.office.problems()


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=15, stateful_step_count=25)


def test_the_whole_sample_survives_the_file(tmp_path):
    records = sample_project(NOW.date(), 40)
    Document.create(tmp_path / "a.fmdesk", records)
    with Document(tmp_path / "a.fmdesk") as document:
        read = {
            replace(each, changed_at=None, changed_by="") if isinstance(each, Root) else each
            for each in document.project.records()
        }
    assert read == set(records)
    with closing(sqlite3.connect(tmp_path / "a.fmdesk")) as database:
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        assert database.execute("PRAGMA journal_mode").fetchone() == ("delete",)


def test_an_edit_is_stamped_with_when_and_by_whom(office):
    office.apply(add(Person(name="Eve")))
    assert office["Eve"].changed_by
    assert office["Eve"].changed_at is not None


def test_a_change_built_on_records_that_have_changed_is_refused(office):
    stale = set_fields(office.project, [office["Ann"]], "Rename", name="Anne")
    office.apply(set_fields(office.project, [office["Ann"]], "Title", title="Chief"))
    with pytest.raises(Refused, match="changed meanwhile"):
        office.apply(stale)


def test_a_second_opener_reads_only_and_is_told_who_holds_it(office):
    with Document(office.path) as second, pytest.raises(Refused, match=r" on .* has it open"):
        second.apply(add(Person(name="Eve")))


def test_a_lock_left_by_a_crash_clears_itself(office):
    office.document.close()
    office.path.with_name("office.fmdesk.lock").write_text("someone on another machine")
    with Document(office.path) as document:
        assert document.why_read_only is None


def test_a_newer_format_is_refused_untouched(office):
    office.document.close()
    with closing(sqlite3.connect(office.path)) as database:
        database.execute("PRAGMA user_version = 99")
    before = office.path.read_bytes()
    with pytest.raises(Refused, match="newer fmdesk"):
        Document(office.path)
    assert office.path.read_bytes() == before


def test_a_full_disk_loses_nothing(office):
    before = set(office.project.records())
    pragma(office.document._file._connection, "max_page_count = 1")
    with pytest.raises(Refused, match="disk is full"):
        office.apply(add(Person(name="x" * 100_000)))
    assert set(office.project.records()) == before
    office.reopen()
    assert set(office.project.records()) == before


def test_backups_roll_and_are_thinned(office):
    for hours in range(0, 72, 6):
        office.apply(add(Person(name=f"Hour {hours}")))
        os.utime(office.path, (2**31 - 1, 2**31 - 1))
        office.reopen()
        office.document.back_up_if_due(NOW + timedelta(hours=hours))
    backups = sorted(office.document.backup_folder.iterdir())
    # The last of 1 and 2 March, then the latest five.
    assert [each.stem[8:] for each in backups] == [
        "01 21.00",
        "02 21.00",
        "03 03.00",
        "03 09.00",
        "03 15.00",
        "03 21.00",
        "04 03.00",
    ]
    with Document(backups[-1], read_only=True) as backup:
        assert set(backup.project.records()) == set(office.project.records())


def test_records_keep_their_order_after_an_edit_and_reopening(office):
    office.put(replace(office["Finance"], name="Accounts"))
    office.reopen()
    assert [each.name for each in office.project.all(Organisation)] == ["Accounts", "Sales"]
