import pytest

from tests.stress.fuzz import PARSERS, fuzz


@pytest.mark.parametrize("name", PARSERS)
def test_changed_input_gives_a_sound_result_or_a_refusal(name, tmp_path, qapp):
    assert fuzz(name, tmp_path, 150, seed=0).accepted > 15
