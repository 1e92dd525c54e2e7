import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from tests.support.office import NOW, Office

settings.register_profile(
    "fmdesk", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("fmdesk")


@pytest.fixture(scope="session")
def qapp(qapp):
    from fmdesk.reports.output import find_fonts_offscreen

    find_fonts_offscreen()
    return qapp


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FMDESK_HOME", str(tmp_path / "home"))


@pytest.fixture
def office(tmp_path):
    """A small office in a real project file."""
    with Office(tmp_path / "office.fmdesk") as made:
        yield made


@pytest.fixture
def window(qapp, qtbot):
    """The real main window, with no project open, on Monday 2027-03-01."""
    from PySide6.QtCore import QLocale, Qt

    from fmdesk.ui.shell.application import prepare
    from fmdesk.ui.shell.collector import destroy_window
    from fmdesk.ui.shell.window import loaded_window

    QLocale.setDefault(QLocale("en_GB"))
    prepare(qapp)
    made = loaded_window()
    made.workbench.workspace.clock = lambda: NOW
    made.resize(1366, 768)
    made.show()
    qtbot.waitExposed(made)
    made.activateWindow()
    qtbot.keyRelease(made, Qt.Key.Key_F24)  # Qt remembers an earlier test's Shift or Ctrl until the next key.
    yield made
    made.close()
    destroy_window(made)
    gc.collect()


@pytest.fixture
def user(window, qtbot, office):
    """Drives the window, with the small office open in it."""
    from tests.support.user import User

    window.workbench.workspace.open(office.document)
    yield User(window, qtbot)
    window.workbench.workspace.open(None)
