"""Offscreen Qt cannot run a drag, so this one uses a virtual screen and a real pointer."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from fmdesk import api

pytestmark = pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool")

# The real program, which also says where two desks are on the screen.
PROGRAM = """
import sys
from PySide6.QtCore import QPointF, QTimer
from fmdesk.cli.main import main
from fmdesk.ui.window import MainWindow

def report(window):
    view = window.project_view.plan.view
    desks = {each.space.code: each.middle for each in view.content.layout.desks}
    points = [view.mapToGlobal(QPointF(*view.viewport.pixel(desks[code]))) for code in ("1.01-1", "1.01-3")]
    print(*(round(value) for point in points for value in point.toTuple()), flush=True)

MainWindow.showEvent = lambda window, event: QTimer.singleShot(700, lambda: report(window))
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


def test_dragging_a_person_with_the_mouse_plans_a_move(screen, office):
    office.document.close()

    def xdotool(*words):
        subprocess.run(["xdotool", *map(str, words), "sleep", "0.2"], env=screen, check=True)

    command, root = [sys.executable, "-c", PROGRAM, office.path], Path(__file__).parents[2]
    with subprocess.Popen(command, env=screen, cwd=root, stdout=subprocess.PIPE, text=True) as program:
        try:
            x, y, to_x, to_y = map(int, program.stdout.readline().split())
            xdotool("mousemove", x, y, "sleep", 0.2, "mousedown", 1)
            for step in range(1, 7):
                xdotool("mousemove", x + (to_x - x) * step // 6, y + (to_y - y) * step // 6)
            xdotool("sleep", 0.5, "mouseup", 1)
            for _ in range(100):
                if moves := api.list_records(office.path, "moves"):
                    break
                time.sleep(0.2)
            assert [(each["name"], each["from"], each["to"]) for each in moves] == [("Ann", "1.01-1", "1.01-3")]
            xdotool("key", "ctrl+q")
            assert program.wait(60) == 0
        finally:
            program.kill()
