import pytest

from tests.stress.full_disk import CannotMount, small_disk, work_until_there_is_room


@pytest.mark.parametrize("name", ["migrations", "table", "workbooks"])
def test_on_a_disk_that_is_really_full_a_job_is_refused_and_works_once_there_is_room(name, tmp_path, monkeypatch, qapp):
    monkeypatch.setenv("FMDESK_HOME", str(tmp_path / "disk/home"))
    try:
        with small_disk(tmp_path / "disk") as disk:
            assert work_until_there_is_room(disk, name, 300 * 1024)
    except CannotMount as error:
        pytest.skip(f"needs the right to mount a small file system, which Wine lacks: {error}")
