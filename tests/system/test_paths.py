"""Names and places of files that are special on some system."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from fmdesk import api
from fmdesk.errors import Refused
from fmdesk.store.connection import address_of
from fmdesk.system.paths import extended_form, reachable, suggested_name, why_invalid_on_windows
from tests.support.ifc import Model
from tests.support.pdf import page_texts
from tests.support.systems import ON_WINDOWS, windows_only


def do_the_main_job(folder):
    """With the backups in that folder too."""
    os.environ["FMDESK_HOME"] = str(folder / "home")
    reachable(folder).mkdir(parents=True)
    model = Model()
    model.room("101", 0, 0, 4, 4)
    reachable(folder / "plan.ifc").write_text(model.file.to_string())
    reachable(folder / "staff.csv").write_text("Employee ID,Name,Space\nE1,Zoë,101", encoding="utf-8")
    project = folder / "Büro #1 100%41.fmdesk"
    api.import_file(project, folder / "plan.ifc")
    api.import_file(project, folder / "staff.csv")
    api.report(project, "seating", folder / "seats.pdf")
    api.export(project, folder / "all.xlsx")
    api.import_file(project, folder / "all.xlsx")
    assert [(each["name"], each["space"]) for each in api.list_records(project, "people")] == [("Zoë", "101")]
    assert "Zoë" in page_texts(reachable(folder / "seats.pdf").read_bytes())[0]
    assert len(list(reachable(folder / "home").rglob("*.fmdesk"))) == 1


@pytest.mark.parametrize(
    "name",
    ["Иван 张伟 José", "a#b %41 &=;[x]" + "?" * (not ON_WINDOWS), "/".join(["Facilities and estates " * 2 + "x"] * 7)],
    ids=["other scripts", "signs that URIs use", "over 260 characters"],
)
def test_the_main_job_works_in_any_folder(qapp, tmp_path, name):
    do_the_main_job(tmp_path / name)


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (r"C:\a b\x.fmdesk", "file:C%3A%5Ca%20b%5Cx.fmdesk?mode=rw"),
        (r"\\server\share\x#1.fmdesk", "file:%5C%5Cserver%5Cshare%5Cx%231.fmdesk?mode=rw"),
        (r"\\?\C:\100%.fmdesk", "file:%5C%5C%3F%5CC%3A%5C100%25.fmdesk?mode=rw"),
    ],
)
def test_sqlite_is_given_no_host_and_no_bare_sign(path, address):
    assert address_of(PureWindowsPath(path)) == address


@windows_only
def test_sqlite_opens_a_path_that_starts_with_two_backslashes(office):
    with closing(sqlite3.connect(address_of(Path(f"\\\\?\\{office.path}")), uri=True)) as database:
        assert database.execute("SELECT count(*) FROM person").fetchone() == (4,)


@pytest.mark.parametrize(
    ("path", "extended"),
    [
        (r"C:/a\..\b\c.pdf", r"\\?\C:\b\c.pdf"),
        (r"\\server\share\c.pdf", r"\\?\UNC\server\share\c.pdf"),
        (r"\\?\C:\c.pdf", r"\\?\C:\c.pdf"),
    ],
)
def test_the_extended_form_is_as_microsoft_documents_it(path, extended):
    assert extended_form(path) == extended


@pytest.mark.parametrize("name", ["CON", "nul.pdf", "Com1.tar.gz", "LPT².pdf", "a:b.pdf", "why?.pdf", "end.", "end "])
def test_names_that_windows_reserves_are_known_and_never_suggested(name):
    assert why_invalid_on_windows(name)
    assert why_invalid_on_windows(f"{suggested_name(name)}.pdf") is None


@pytest.mark.parametrize("name", ["Console.pdf", "COM10.pdf", "Move 3.1.pdf", ".hidden"])
def test_names_like_them_are_fine(name):
    assert why_invalid_on_windows(name) is None


@windows_only
@pytest.mark.parametrize(("name", "cause"), [("NUL.xlsx", "for a device"), ("wave:1.xlsx", "no “:”")])
def test_windows_is_not_left_to_swallow_a_file(office, tmp_path, name, cause):
    with pytest.raises(Refused, match=cause):
        api.export(office.path, tmp_path / name)
    with pytest.raises(Refused, match=cause):
        api.demo(tmp_path / name.replace("xlsx", "fmdesk"), people=1)
