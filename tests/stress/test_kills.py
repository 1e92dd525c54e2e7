import pytest

from tests.stress.kills import kill_during_job, kill_repeatedly


def test_a_killed_process_loses_no_confirmed_edit(tmp_path):
    assert kill_repeatedly(tmp_path, 6, seed=0)["confirmed steps"] >= 6


@pytest.mark.parametrize("name", ["migrations", "replans"])
def test_a_killed_job_is_whole_or_not_there(tmp_path, name):
    assert list(kill_during_job(tmp_path, name, 1, seed=0)) == [f"kills inside the transaction of {name}"]
