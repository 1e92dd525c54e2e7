import json
import lzma
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from fmdesk import api
from fmdesk.document import Document
from fmdesk.edits.fields import add
from fmdesk.errors import Refused
from fmdesk.model.furniture.items import FurnitureType, Item
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.actors import Person
from fmdesk.store import migrations
from tests.formats.make_sample import FOLDER, plain
from tests.support.folders import ROOT

FORMAT_VERSION = migrations.format_version()


def copy_of_sample(version, tmp_path):
    return shutil.copyfile(FOLDER / f"format-{version}.fmdesk", tmp_path / "sample.fmdesk")


def expected(version):
    with (FOLDER / f"format-{version}.jsonl").open(encoding="utf-8") as lines:
        return list(map(json.loads, lines))


def as_far_as(held, earlier):
    """Leave out the fields that were added after the earlier value was stored, in nested values too."""
    if isinstance(earlier, dict):
        return {name: as_far_as(held[name], value) for name, value in earlier.items()}
    if isinstance(earlier, list) and len(held) == len(earlier):
        return list(map(as_far_as, held, earlier))
    return held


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
            assert (type(record).__name__, as_far_as(plain(record), values)) == (kind, values)
        document.apply(add(Person(name="Eve")))
        document.check()
    assert "Eve" in [each["name"] for each in api.list_records(path, "people")]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_tables_change_only_with_the_format_version(version, tmp_path):
    Document(sample := copy_of_sample(version, tmp_path)).close()
    Document.create(tmp_path / "new.fmdesk", [])
    assert tables(tmp_path / "new.fmdesk") == tables(sample), (
        "Add a migration to store/migrations.py and run python -m tests.formats.make_sample"
    )


def test_the_newest_sample_holds_every_record_type():
    assert {kind for kind, _ in expected(FORMAT_VERSION)} == {kind.__name__ for kind in RECORD_TYPES}


@pytest.fixture
def outdated(office, monkeypatch):
    """The office, as a later fmdesk would meet it whose new format writes names in capitals."""
    office.document.close()
    steps = [lambda operations: operations.execute("UPDATE person SET name = upper(name)")]
    monkeypatch.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, *steps])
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
    migrations.MIGRATIONS.append(lambda operations: operations.drop_table("nonsense"))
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


def released(name, tmp_path):
    """A project that the first release wrote, and the records that it read from that."""
    path = tmp_path / "released.fmdesk"
    path.write_bytes(lzma.decompress((FOLDER / f"format-1-{name}.fmdesk.xz").read_bytes()))
    lines = lzma.decompress((FOLDER / f"format-1-{name}.jsonl.xz").read_bytes()).splitlines()
    return path, list(map(json.loads, lines))


SHELVES = ("Wall shelf", "Loose shelf")  # Their standard properties become fields, and are tested by themselves.


def require_all_records(path, records):
    with Document(path) as document:
        assert len(list(document.project.records())) == len(records)
        for kind, values in records:
            record = document.project.lookup(values["id"])
            names = values.keys() - ({"properties", "service_life"} if values.get("name") in SHELVES else set())
            wanted = {name: values[name] for name in names}
            assert (type(record).__name__, as_far_as(plain(record), wanted)) == (kind, wanted)
        document.check()


@pytest.mark.parametrize("name", ["sample", "worked-on"])
def test_a_project_of_the_first_release_keeps_every_record(name, tmp_path):
    path, records = released(name, tmp_path)
    require_all_records(path, records)
    assert ask(path, "PRAGMA user_version") == [(FORMAT_VERSION,)]
    require_all_records(path, records)


def test_the_worked_on_project_holds_what_a_migration_could_lose(tmp_path):
    _, records = released("worked-on", tmp_path)
    assert {"Underlay", "PackRevision", "StatusChange"} <= {kind for kind, _ in records}
    assert any(values.get("status") == "completed" for _, values in records)
    assert any(values.get("scenario") for _, values in records)


def test_properties_that_doubled_a_field_become_that_field_and_a_disagreement_is_kept(tmp_path):
    with Document(released("worked-on", tmp_path)[0]) as document:
        (kind,), (item,) = (
            document.project.where(each, "name", name)
            for each, name in zip((FurnitureType, Item), SHELVES, strict=True)
        )
    assert (kind.built_in, kind.height, kind.service_life) == (True, 2.1, 25)
    assert [(each.name, each.value) for group in kind.properties for each in group.properties] == [
        ("MainColour", "oak")
    ]
    assert item.built_in is False
    assert [(each.name, each.value) for each in item.properties[0].properties] == [("IsBuiltIn (as entered)", True)]


def test_a_spaces_second_copy_of_its_capacity_goes_only_if_it_agrees(tmp_path):
    path = copy_of_sample(1, tmp_path)
    rooms = [each for (each,) in ask(path, "SELECT id FROM space LIMIT 2")]
    member = {"name": "OccupancyNumber", "value": 12, "measure": "IfcCountMeasure", "unit": ""}
    copy = json.dumps([{"name": "Pset_SpaceOccupancyRequirements", "properties": [member]}])
    with closing(sqlite3.connect(path)) as database, database:
        for room_id, capacity in zip(rooms, (12, 5), strict=True):
            database.execute("UPDATE space SET capacity = ?, properties = ? WHERE id = ?", (capacity, copy, room_id))
    with Document(path) as document:
        agreeing, differing = map(document.project.lookup, rooms)
    assert (agreeing.capacity, agreeing.properties, differing.capacity) == (12, (), 5)
    assert [(each.name, each.value) for each in differing.properties[0].properties] == [
        ("OccupancyNumber (as entered)", 12)
    ]


_KILLED_HALF_WAY = """
import os, pathlib, sys
from fmdesk.document import Document
from fmdesk.store import migrations
from fmdesk.store.connection import pragma

def die_after_the_first(operations):
    pragma(operations.get_bind(), "cache_size = 1")  # So that changed pages have reached the file.
    first(operations)
    operations.execute("UPDATE item SET description = 'half way'")
    os._exit(9)

first, migrations.MIGRATIONS[0] = migrations.MIGRATIONS[0], die_after_the_first
Document(pathlib.Path(sys.argv[1]))
"""


def test_a_migration_that_is_killed_half_way_loses_nothing_and_runs_again(tmp_path):
    path, records = released("worked-on", tmp_path)
    before = path.read_bytes()
    assert subprocess.run([sys.executable, "-c", _KILLED_HALF_WAY, path], cwd=ROOT).returncode == 9
    assert (path.read_bytes() != before, path.with_name(f"{path.name}-journal").exists()) == (True, True)
    require_all_records(path, records)
