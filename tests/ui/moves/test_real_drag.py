"""Offscreen Qt cannot run a drag, so this one uses a real screen and pointer."""

import subprocess
import sys
import time

import pytest

from fmdesk import api
from tests.support.desktop import real_desktop
from tests.support.folders import ROOT

# The real program, which also says where two desks are on the screen.
PROGRAM = """
import sys
from PySide6.QtCore import QPointF, QTimer
from fmdesk.cli.main import main
from fmdesk.ui.shell.window import MainWindow

def report(window):
    view = window.workbench.project_view.plan.view
    desks = {each.space.code: each.middle for each in view.content.layout.desks}
    points = [view.mapToGlobal(QPointF(*view.viewport.pixel(desks[code]))) for code in ("1.01-1", "1.01-3")]
    print(*(round(value) for point in points for value in point.toTuple()), flush=True)

MainWindow.showEvent = lambda window, event: QTimer.singleShot(700, lambda: report(window))
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def desktop():
    with real_desktop() as found:
        yield found


def test_dragging_a_person_with_the_mouse_plans_a_move(desktop, office):
    office.document.close()
    command, root = [sys.executable, "-c", PROGRAM, office.path], ROOT
    with subprocess.Popen(command, env=desktop.environment, cwd=root, stdout=subprocess.PIPE, text=True) as program:
        try:
            x, y, to_x, to_y = map(int, program.stdout.readline().split())
            desktop.move(x, y)
            desktop.button(down=True)
            for step in range(1, 7):
                desktop.move(x + (to_x - x) * step // 6, y + (to_y - y) * step // 6)
            time.sleep(0.5)
            desktop.button(down=False)
            for _ in range(100):
                if moves := api.list_records(office.path, "moves"):
                    break
                time.sleep(0.2)
            assert [(each["name"], each["from"], each["to"]) for each in moves] == [("Ann", "1.01-1", "1.01-3")]
            desktop.press_control_and("q")
            assert program.wait(60) == 0
        finally:
            program.kill()
