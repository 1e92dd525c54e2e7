"""Blocks of cells between the real window and the real LibreOffice Calc, through X's clipboard."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.support.desktop import real_desktop
from tests.ui.tables.with_calc import SYSTEM_PYTHON


def has_calc():
    if not (sys.platform == "linux" and shutil.which("localc") and shutil.which(SYSTEM_PYTHON)):
        return False
    return subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize(("language", "mark"), [("de-DE", ","), ("en-GB", ".")])
def test_codes_dates_decimals_line_breaks_and_formulas_arrive_as_they_were(tmp_path, language, mark):
    if not has_calc():
        pytest.skip("needs Debian's libreoffice-calc and python3-uno, which Wine lacks")
    with real_desktop() as desktop:
        command = [sys.executable, "-m", "tests.ui.tables.with_calc", tmp_path, language]
        done = subprocess.run(command, env=desktop.environment, stdout=subprocess.PIPE, check=True, timeout=120)
    found = json.loads(done.stdout)
    # A list is a number, with the text that Calc shows for it. Day 46450 is 4 March 2027.
    assert found["in calc"] == [
        ["1.10", 'Zoë 王 "big" <b>', "+49 30 1", [0.99, f"0{mark}99"], [46387, "2026-12-31"], ""],
        ["007", "=1+1", "Two\nlines", [1234.5, f"1234{mark}50"], [46450, "2027-03-04"], [0.725, f"0{mark}725"]],
    ]
    assert found["pasting it back"] == "Nothing has changed."
    assert found["in fmdesk"] == [
        ["008", "=A1", "Up\ndown", "1234.567", "2027-03-04", "1.25", "EUR"],
        ["2.20", "Jürgen & <i>", "'quoted'", "12", "2027-03-05", "None", "USD"],
    ]
