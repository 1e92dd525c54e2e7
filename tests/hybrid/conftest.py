import pytest


@pytest.fixture
def project(tmp_path):
    return tmp_path / "office.fmdesk"
