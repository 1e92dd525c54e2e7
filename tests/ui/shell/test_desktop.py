import subprocess
import sys

from tests.support.folders import ROOT

# It needs the program's own application object, and so a process of its own.
DOUBLE_CLICK = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QDialog
from fmdesk.ui.shell import application

class Window(application.MainWindow):
    def show_workbench(self):
        super().show_workbench()
        QTimer.singleShot(0, self.double_click_during_a_dialog)

    def double_click_during_a_dialog(self):
        dialog = QDialog(self)
        QTimer.singleShot(0, lambda: QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(sys.argv[1])))
        QTimer.singleShot(300, dialog.reject)
        dialog.exec()
        print(ascii(self.windowTitle()))
        self.windowTitleChanged.connect(lambda title: (print(ascii(title)), QApplication.exit()))

application.MainWindow = Window
sys.exit(application.run(None))
"""


def test_a_file_that_macos_hands_over_opens_once_no_dialog_is_in_the_way(office):
    command = [sys.executable, "-c", DOUBLE_CLICK, office.path]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    during, after = ended.stdout.splitlines()
    assert (ended.returncode, during) == (0, "'fmdesk'")
    assert after.startswith("'office")
