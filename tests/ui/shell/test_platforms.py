"""The window on macOS, and on the scaled displays of Windows laptops."""

import json
import os
import subprocess
import sys
from collections import Counter

import pytest
from PySide6.QtGui import QAction

from fmdesk.ui.commands.command import actions_of
from fmdesk.ui.widgets.keys import key_sequences
from tests.support.folders import ROOT

# Qt's Ctrl is ⌘ there, and its Alt is Option.
TAKEN_BY_MACOS = {"Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+,", "Ctrl+Space", "Ctrl+Tab", "Ctrl+`", "Ctrl+Alt+D"}


def test_only_about_and_quit_go_to_the_application_menu_of_macos(window):
    roles = {action.text(): action.menuRole() for action in actions_of(window.workbench.workspace).all.values()}
    moved = {text: role for text, role in roles.items() if role != QAction.MenuRole.NoRole}
    assert moved == {"&About fmdesk": QAction.MenuRole.AboutRole, "&Quit": QAction.MenuRole.QuitRole}


def test_each_shortcut_can_be_typed_on_a_mac_and_is_free_there(window):
    shortcuts = [each.shortcut for each in actions_of(window.workbench.workspace).all if each.shortcut]
    keys = [[each.toString() for each in key_sequences(shortcut, "darwin")] for shortcut in shortcuts]
    uses = Counter(key for alternatives in keys for key in alternatives)
    assert [key for key, count in uses.items() if count > 1 or key in TAKEN_BY_MACOS] == []
    assert [key for key in uses if key.startswith("Alt+") and len(key.rpartition("+")[2]) == 1] == []
    assert [first for first, *_ in keys if first in ("Ins", "Del", "Ctrl+Y")] == []


_SCALED = """
import json, sys
from pathlib import Path
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication
from fmdesk.selftest.window import _visit
from fmdesk.ui.shell.application import prepare
from fmdesk.ui.shell.window import MainWindow, loaded_window

prepare(application := QApplication([]))
window, room = loaded_window(), [int(each) for each in sys.argv[2:]]
window.resize(*room)
window.show()
window.workbench.open_file(Path(sys.argv[1]))
application.processEvents()
view = window.workbench.project_view.plan.view
dots = view.grab().width() / view.width()
_visit(window.workbench.project_view.pages)
print(json.dumps([dots, window.width(), window.height()]))
window.close()
import os; sys.stdout.flush(); os._exit(0)
"""


@pytest.mark.parametrize(("scale", "width", "height"), [(1.25, 1366, 768), (1.5, 1920, 1080)])
def test_every_tab_fits_a_scaled_display_and_is_drawn_at_its_resolution(office, scale, width, height):
    office.document.close()
    room = [int(width / scale), int(height / scale) - 48 - 32]  # Less the taskbar and the title bar.
    command = [sys.executable, "-c", _SCALED, office.path, *map(str, room)]
    environment = os.environ | {"QT_SCALE_FACTOR": str(scale)}
    dots, *size = json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))
    assert (dots, size) == (pytest.approx(scale, abs=0.01), room)
