import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from fmdesk import api
from fmdesk.document import Document
from fmdesk.edits.fields import add
from fmdesk.errors import Refused
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.actors import Person
from fmdesk.store import migrations, project_file
from fmdesk.store.tables import FORMAT_VERSION
from tests.formats.make_sample import FOLDER, plain


def copy_of_sample(version, tmp_path):
    return shutil.copyfile(FOLDER / f"format-{version}.fmdesk", tmp_path / "sample.fmdesk")


def expected(version):
    with (FOLDER / f"format-{version}.jsonl").open(encoding="utf-8") as lines:
        return list(map(json.loads, lines))


def ask(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def tables(path):
    columns = 'SELECT t.name, c.name, c.type, c."notnull", c.pk FROM sqlite_master t, pragma_table_info(t.name) c'
    keys = 'SELECT t.name, k."from", k."table" FROM sqlite_master t, pragma_foreign_key_list(t.name) k'
    return set(ask(path, columns) + ask(path, keys))


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_file_of_every_format_opens_with_all_that_it_held_and_can_be_worked_on(version, tmp_path):
    with Document(path := copy_of_sample(version, tmp_path)) as document:
        assert len(list(document.project.records())) == len(expected(version))
        for kind, values in expected(version):
            record = document.project.lookup(values["id"])
            assert (type(record).__name__, {name: plain(record)[name] for name in values}) == (kind, values)
        document.apply(add(Person(name="Eve")))
        document.check()
    assert "Eve" in [each["name"] for each in api.list_records(path, "people")]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_tables_change_only_with_the_format_version(version, tmp_path):
    Document(sample := copy_of_sample(version, tmp_path)).close()
    Document.create(tmp_path / "new.fmdesk", [])
    assert tables(tmp_path / "new.fmdesk") == tables(sample), (
        "Raise FORMAT_VERSION, add a step to store/migrations.py and run python -m tests.formats.make_sample"
    )


def test_the_newest_sample_holds_every_record_type():
    assert {kind for kind, _ in expected(FORMAT_VERSION)} == {kind.__name__ for kind in RECORD_TYPES}


@pytest.fixture
def outdated(office, monkeypatch):
    """The office, as a later fmdesk would meet it whose new format writes names in capitals."""
    office.document.close()
    monkeypatch.setattr(project_file, "FORMAT_VERSION", FORMAT_VERSION + 1)
    monkeypatch.setitem(migrations.STEPS, FORMAT_VERSION, ("UPDATE person SET name = upper(name)",))
    return office.path


def test_a_file_is_backed_up_before_it_is_migrated(outdated):
    with Document(outdated) as document:
        assert document.project.where(Person, "name", "ANN")
        (backup,) = document.backup_folder.iterdir()
    state = "SELECT min(name), user_version FROM person, pragma_user_version"
    assert (ask(backup, state), ask(outdated, state)) == ([("Ann", FORMAT_VERSION)], [("ANN", FORMAT_VERSION + 1)])


def test_a_reader_migrates_only_its_own_copy(outdated):
    before = outdated.read_bytes()
    assert api.list_records(outdated, "people")[0]["name"] == "ANN"
    assert outdated.read_bytes() == before


def test_a_migration_that_fails_changes_nothing_and_releases_the_lock(outdated):
    migrations.STEPS[FORMAT_VERSION] += ("DROP TABLE nonsense",)
    before = outdated.read_bytes()
    with pytest.raises(Refused, match="cannot be brought up to date"):
        Document(outdated)
    assert (outdated.read_bytes(), list(outdated.parent.glob("*.lock"))) == (before, [])


def test_nothing_is_migrated_without_a_backup(outdated, tmp_path):
    (tmp_path / "home").write_text("a file where the folder of backups would be")
    before = outdated.read_bytes()
    with pytest.raises(Refused, match="cannot be written"):
        Document(outdated)
    assert outdated.read_bytes() == before
