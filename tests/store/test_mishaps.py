import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path
from unittest import mock

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.document import Document
from fmdesk.edits.fields import add
from fmdesk.errors import Cancelled, Refused, Unreadable
from fmdesk.model.seating.actors import Person
from tests.support.folders import ROOT
from tests.support.mishaps import HIDES_FROM_LOADING, STOPS_LOADING, WHILE_OPEN, run_sql, take_away
from tests.support.office import NOW, Office
from tests.support.systems import ON_WINDOWS, needs

size_limit, folder_rights = needs("a limit on the size of files"), needs("access rights on folders")
DAMAGE = STOPS_LOADING | HIDES_FROM_LOADING


def names_in(path):
    return sorted(name for (name,) in run_sql(path, "SELECT name FROM person"))


def back_up(office, hours=0):
    os.utime(office.path, (2**31 - 1, 2**31 - 1))
    office.reopen()
    assert office.document.back_up_if_due(NOW + timedelta(hours=hours))
    return max(office.document.backup_folder.iterdir())


@pytest.mark.parametrize("damage", DAMAGE)
def test_the_command_line_calls_a_file_damaged_names_its_backup_and_leaves_it_alone(office, damage, capsys):
    backup = back_up(office)
    office.document.close()
    DAMAGE[damage](office.path)
    before = office.path.read_bytes()
    assert main(["check", str(office.path)]) == 2
    said = capsys.readouterr().err
    assert "damaged" in said
    assert str(backup) in said
    assert office.path.read_bytes() == before


def test_an_error_that_damage_causes_is_put_down_to_the_damage(office):
    office.document.close()
    run_sql(office.path, "DELETE FROM space WHERE code = '1.01'")
    with pytest.raises(Unreadable, match="refer to others that are missing"), Document(office.path) as document:
        raise KeyError(document.path)


@pytest.mark.parametrize("damage", HIDES_FROM_LOADING)
def test_a_damaged_file_is_neither_backed_up_nor_written_to(office, damage):
    good = back_up(office)
    office.document.close()
    HIDES_FROM_LOADING[damage](office.path)
    with pytest.raises(Unreadable):
        back_up(office, hours=1)
    assert list(good.parent.iterdir()) == [good]
    with pytest.raises(Refused, match="damaged"):
        office.apply(add(Person(name="Eve")))


@pytest.mark.parametrize("damage", ["garbled value", "garbled index"])
def test_a_backup_that_is_damaged_itself_is_passed_over(office, damage):
    good, bad = back_up(office), back_up(office, hours=1)
    office.document.close()
    DAMAGE[damage](bad)
    DAMAGE["truncated"](office.path)
    with pytest.raises(Unreadable) as caught:
        Document(office.path)
    assert caught.value.backup == good
    with pytest.raises(Refused, match="already exists"):
        Document.restore(good, office.path)


def test_an_edit_made_during_a_backup_is_not_held_up_and_the_backup_is_whole(office):
    office.apply(add(Person(name="Large", description="x" * 3_000_000)))

    def edit_once(fraction, doing):
        if fraction < 0.3 and not office.project.where(Person, "name", "Eve"):
            office.apply(add(Person(name="Eve")))

    office.document.back_up_if_due(NOW, edit_once)
    (backup,) = office.document.backup_folder.iterdir()
    assert names_in(backup) == ["Ann", "Bob", "Cy", "Di", "Eve", "Large"]


def test_a_cancelled_copy_leaves_nothing(office, tmp_path):
    def cancel(*state):
        raise Cancelled

    (folder := tmp_path / "copies").mkdir()
    with pytest.raises(Cancelled):
        office.document.save_copy(folder / "copy.fmdesk", cancel)
    assert list(folder.iterdir()) == []


def is_prevented(office, mishap):
    """Windows lets nobody delete, move or replace the open project, which then carries on."""
    try:
        mishap(office.path)
    except PermissionError:
        assert ON_WINDOWS
        office.apply(add(Person(name="Safe")))
        assert "Safe" in names_in(office.path)
        return True
    return False


@pytest.mark.parametrize("mishap", WHILE_OPEN)
def test_a_file_that_is_taken_away_is_not_written_to_and_memory_is_rescued(office, mishap, tmp_path):
    office.apply(add(Person(name="Eve")))
    if is_prevented(office, WHILE_OPEN[mishap]):
        assert mishap != "overwritten"
        return
    files = {each: each.read_bytes() for each in tmp_path.iterdir()}
    for attempt in (lambda: office.apply(add(Person(name="Flo"))), office.document.undo):
        with pytest.raises(Refused, match="moved or deleted" if mishap in ("deleted", "moved") else "replaced"):
            attempt()
    assert not office.document.back_up_if_due(NOW)
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == files
    new = tmp_path / "new.fmdesk"
    office.document.move_to(new, office.document.write_rescue(new))
    assert names_in(new) == ["Ann", "Bob", "Cy", "Di", "Eve"]
    office.document.undo()
    assert names_in(new) == ["Ann", "Bob", "Cy", "Di"]


@pytest.mark.parametrize(
    "disturb",
    [lambda path: os.utime(path, (1, 1)), lambda path: shutil.copyfile(path, path.with_name("same")).replace(path)],
    ids=["touched", "replaced by its like"],
)
def test_a_file_that_still_holds_the_same_is_carried_on_with(office, disturb):
    office.apply(add(Person(name="Eve")))
    is_prevented(office, disturb)
    office.apply(add(Person(name="Flo")))
    assert {"Eve", "Flo"} <= set(names_in(office.path))


def test_a_file_that_comes_back_is_carried_on_with(office):
    content = office.path.read_bytes()
    take_away(office.path)
    assert office.document.why_unsafe()
    office.path.write_bytes(content)
    office.apply(add(Person(name="Eve")))
    assert "Eve" in names_in(office.path)


@contextmanager
def no_room_past(size):
    """The operating system refuses to make any file larger. Python ignores the signal that goes with that."""
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        with mock.patch.object(sys, "dont_write_bytecode", True):  # Python would cache a module cut short.
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@size_limit
@pytest.mark.parametrize("room", [0, 0.01, 1.1])
def test_a_write_that_fails_part_way_loses_nothing_and_works_once_there_is_room(office, room):
    change, before = add(Person(name="Eve", description="x" * 500_000)), set(office.project.records())
    with pytest.raises(Refused, match="disk is full"), no_room_past(int(room * office.path.stat().st_size)):
        office.apply(change)
    assert set(office.project.records()) == before
    office.apply(change)
    assert (names_in(office.path)[-1], run_sql(office.path, "PRAGMA integrity_check")) == ("Eve", [("ok",)])


@size_limit
def test_a_full_disk_leaves_no_half_backup_and_no_half_project(office, tmp_path):
    good = back_up(office)
    office.apply(add(Person(name="Eve")))
    os.utime(good, (1, 1))
    for attempt in (
        lambda: office.document.back_up_if_due(NOW + timedelta(hours=1)),
        lambda: api.demo(good.with_name("new.fmdesk"), people=1),
    ):
        with pytest.raises(Refused, match="disk is full"), no_room_past(50_000):
            attempt()
    assert (list(good.parent.iterdir()), office.document.why_unsafe()) == ([good], None)


@contextmanager
def without_root():
    """Root may write anywhere."""
    is_root = not ON_WINDOWS and os.geteuid() == 0
    if is_root:
        os.setresuid(65534, 65534, 0)
    try:
        yield
    finally:
        if is_root:
            os.setresuid(0, 0, 0)


@pytest.fixture
def shared():
    """A project that anyone may write to, in a folder that anyone may write to."""
    with tempfile.TemporaryDirectory() as name:
        Office(path := Path(name) / "a.fmdesk").document.close()
        path.chmod(0o666)
        path.parent.chmod(0o777)
        yield path


@pytest.mark.parametrize(
    ("protected", "cause"),
    [("a.fmdesk", "the file is read-only"), pytest.param("", "folder is read-only", marks=folder_rights)],
)
def test_a_protected_project_can_be_read_and_says_why_it_cannot_be_changed(shared, protected, cause):
    (shared.parent / protected).chmod(0o555)
    with without_root(), Document(shared) as document, pytest.raises(Refused, match=cause):
        assert len(document.project.table(Person)) == 4
        document.apply(add(Person(name="Eve")))


@folder_rights
def test_a_folder_that_becomes_read_only_is_named(shared):
    with without_root():
        document = Document(shared)
    shared.parent.chmod(0o555)
    with without_root(), document:
        with pytest.raises(Refused, match="read-only"):
            document.apply(add(Person(name="Eve")))
        with pytest.raises(Refused, match="is read-only"):
            Document.create(shared.with_name("b.fmdesk"), [])


def test_a_lock_left_by_another_users_crash_clears_itself(shared):
    (lock := shared.with_name("a.fmdesk.lock")).write_text("someone else")
    lock.chmod(0o444)
    with without_root(), Document(shared) as first, Document(shared) as second:
        assert (first.why_read_only, "has it open" in second.why_read_only) == (None, True)


def test_another_process_holds_the_project_until_it_is_killed(office):
    office.document.close()
    script = "import sys, pathlib, fmdesk.document as d; held = d.Document(pathlib.Path(sys.argv[1])); input('open\\n')"
    command, pipe = [sys.executable, "-c", script, office.path], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=ROOT) as holder:
        holder.stdout.readline()
        with pytest.raises(Refused, match=r" on .* has it open"):
            api.erase(office.path, "Ann")
        holder.kill()
    assert api.erase(office.path, "Ann").summary == "Erased Ann."


def test_partial_files_that_a_crash_left_are_cleared_but_not_one_that_is_being_written(office, tmp_path):
    old, fresh, foreign = (tmp_path / name for name in (".fmdesk-partial-1.pdf", ".fmdesk-partial-2.pdf", ".other"))
    for each, age in ((old, 7200), (fresh, 60), (foreign, 7200)):
        each.touch()
        os.utime(each, (time.time() - age,) * 2)
    office.document.back_up_if_due(NOW)
    assert set(tmp_path.glob(".*")) == {fresh, foreign}


def test_the_journal_of_a_deleted_project_does_not_spoil_a_new_one_of_its_name(office, tmp_path):
    other = shutil.copyfile(office.path, tmp_path / "other.fmdesk")
    with closing(sqlite3.connect(other)) as database:
        database.execute("PRAGMA cache_size = 1")
        database.execute("UPDATE person SET description = zeroblob(200000)")
        shutil.copyfile(f"{other}-journal", tmp_path / "copy.fmdesk-journal")
    office.apply(add(Person(name="Eve")))
    office.document.save_copy(tmp_path / "copy.fmdesk")
    assert names_in(tmp_path / "copy.fmdesk")[-1] == "Eve"


def test_the_command_line_logs_an_unexpected_error_and_names_the_log(office, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("fmdesk.api._records.find_problems", lambda *_: 1 / 0)
    assert main(["check", str(office.path)]) == 3
    assert str(log := tmp_path / "home" / "fmdesk.log") in capsys.readouterr().err
    assert "Traceback" in log.read_text()
    assert "ZeroDivisionError" in log.read_text()
