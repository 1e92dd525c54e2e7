"""Files that another program holds."""

import errno
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import pytest

from fmdesk import api
from fmdesk.document import Document
from fmdesk.errors import Refused
from fmdesk.files import user_name
from fmdesk.store import backups
from fmdesk.store.connection import connect, pragma
from tests.support import oversized
from tests.support.office import NOW
from tests.support.systems import ON_WINDOWS, windows_only

READ, WRITE, DELETE = 0x80000000, 0x40000000, 0x10000
SHARE_NOTHING, SHARE_READING = 0, 1


@contextmanager
def held(path, access, sharing):
    import _winapi

    handle = _winapi.CreateFile(str(path), access, sharing, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@windows_only
def test_a_pdf_that_a_viewer_holds_is_named_and_kept_and_written_once_it_is_closed(qapp, office, tmp_path):
    (pdf := tmp_path / "seats.pdf").write_bytes(b"old")
    with held(pdf, READ, SHARE_READING), pytest.raises(Refused, match=r"seats\.pdf .* open in another program"):
        api.report(office.path, "seating", pdf)
    assert (pdf.read_bytes(), list(tmp_path.glob(".*"))) == (b"old", [])
    api.report(office.path, "seating", pdf)
    assert pdf.read_bytes().startswith(b"%PDF")


@windows_only
def test_a_file_that_a_scanner_holds_for_a_moment_is_waited_for(office, tmp_path, monkeypatch):
    (workbook := tmp_path / "all.xlsx").write_bytes(b"old")
    scanner = workbook.open("rb")
    monkeypatch.setattr("time.sleep", lambda seconds: scanner.close())
    api.export(office.path, workbook)
    assert (scanner.closed, workbook.read_bytes()[:2]) == (True, b"PK")


@windows_only
@pytest.mark.parametrize("access", [READ | WRITE, READ | WRITE | DELETE], ids=["plain", "with AutoSave"])
def test_a_workbook_that_excel_holds_is_imported(tmp_path, access):
    oversized.workbook(workbook := tmp_path / "staff.xlsx")
    with held(workbook, access, SHARE_READING):
        api.import_file(tmp_path / "p.fmdesk", workbook)
    assert [each["name"] for each in api.list_records(tmp_path / "p.fmdesk", "people")] == ["Eve"]


@windows_only
def test_a_file_that_nobody_else_may_read_is_said_to_be_open(tmp_path):
    oversized.workbook(workbook := tmp_path / "staff.xlsx")
    with held(workbook, READ, SHARE_NOTHING), pytest.raises(Refused, match="open in another program"):
        api.import_file(tmp_path / "p.fmdesk", workbook)


def test_an_old_backup_that_is_open_does_not_stop_new_ones(office):
    oldest = backups.back_up(office.path, NOW)
    with oldest.open("rb"):
        for hours in range(1, 7):
            backups.back_up(office.path, NOW + timedelta(hours=hours))
    backups.back_up(office.path, NOW + timedelta(hours=7))
    assert [backups.made_at(each).hour for each in backups.rolling(office.path)] == [12, 13, 14, 15, 16]


def test_the_holder_is_named_where_a_locked_file_cannot_be_read(office, monkeypatch):
    """As on a Windows share."""
    opening = Path.open

    def refuse_the_lock_file(path, *arguments, **options):
        if path.suffix == ".lock":
            raise PermissionError(errno.EACCES, "Permission denied")
        return opening(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", refuse_the_lock_file)
    with Document(office.path) as second:
        assert second.why_read_only.startswith(f"{user_name()} on ")
    office.document.close()
    assert [each.name for each in office.path.parent.iterdir()] == ["office.fmdesk"]


def test_a_drive_that_cannot_lock_is_not_called_read_only(office, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    office.document.close()
    monkeypatch.setattr("msvcrt.locking" if ON_WINDOWS else "fcntl.flock", refuse)
    with Document(office.path) as document:
        assert document.why_read_only == "it cannot be locked on its drive (No locks available)"


def test_an_edit_is_on_the_disk_before_it_is_confirmed(office):
    extra = 3  # SQLite's number for it.
    with connect(office.path) as database:
        assert [pragma(database, name) for name in ("synchronous", "fullfsync")] == [extra, 1]
