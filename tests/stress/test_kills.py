from tests.stress.kills import kill_repeatedly


def test_a_killed_process_loses_no_confirmed_edit(tmp_path):
    assert kill_repeatedly(tmp_path, 6, seed=0)["confirmed steps"] >= 6
