import shutil
import subprocess
import sys

import pytest

from fmdesk import api
from fmdesk.selftest.runner import CHECKS
from tests.support.folders import ROOT


def outcomes(printed):
    return {words[1]: words[0] for words in map(str.split, printed.splitlines()) if words[0] in ("ok", "FAILED")}


def test_it_passes_with_no_display_and_leaves_nothing_behind(tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "TMPDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    assert outcomes(api.self_test().summary) == dict.fromkeys(CHECKS, "ok")
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == []


def test_each_lost_file_or_library_fails_its_own_check(tmp_path):
    for name in ("fmdesk", "resources", "docs", "assets"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("resources/catalogue.json", "assets/pack.png", "assets/icon.svg", "resources/pages/crew.js"):
        (tmp_path / name).unlink()
    (tmp_path / "holidays.py").write_text("raise ImportError('left out')")
    expected = dict.fromkeys(("icons", "catalogue", "manual", "holidays", "web-pages"), "FAILED") | {"csv": "ok"}
    command = [sys.executable, "-m", "fmdesk", "self-test", *(f"--only={name}" for name in expected)]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (ended.returncode, outcomes(ended.stdout)) == (1, expected)
    assert "the picture ../assets/pack.png is blank" in ended.stdout


def test_the_api_refuses_when_the_self_test_does_not_pass():
    with pytest.raises(api.Refused, match="There is no check “colour”"):
        api.self_test(["colour"])
