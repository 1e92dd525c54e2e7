"""A reader's crash does not take the program down, and no process uses the network."""

import os
import subprocess
import sys

import pytest

from fmdesk import api
from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.isolation import run_isolated
from tests.support import oversized
from tests.support.folders import ROOT
from tests.support.ifc import Model
from tests.support.plans import generated_plan, write_pdf, write_scan
from tests.support.user import click, pick_file

_CRASH = """
import faulthandler, ifcopenshell
ifcopenshell.file.from_string = lambda text: faulthandler._sigsegv()
"""
_LISTEN = """
import sys
def note(event, arguments):
    # On Windows, platform.system() asks for the computer's own name. That takes no socket.
    if event.startswith(("socket.", "urllib.", "http.", "webbrowser.")) and event != "socket.gethostname":
        with open({log!r}, "a") as log:
            print(event, file=log)
sys.addaudithook(note)
with open({log!r}, "a") as log:
    print("listening", file=log)
"""
_MAIN_JOB = """
import socket, sys
from datetime import date
from pathlib import Path
from PySide6.QtWidgets import QApplication
from fmdesk import api
from fmdesk.ui.shell.window import MainWindow, loaded_window

application, project = QApplication([]), "p.fmdesk"
api.import_file(project, "model.ifc")
api.export(project, "added.ifc", add_to="model.ifc")
assert "ifcopenshell" not in sys.modules, "a user's model was opened outside the reader's process"
api.import_file(project, "staff.csv")
api.import_file(project, "staff.xlsx")
api.import_file(project, "plan.dxf", unit="m")
api.import_file("scanned.fmdesk", "scan.pdf", scale="1:100")
api.import_file(project, "moves.csv", schedule="Restack")
api.sequence(project, schedule="Restack", start=date(2099, 3, 2), per_wave=2, seconds=0.1)
api.report(project, "pack", "pack.pdf", issue=True)
for ending in ("xlsx", "xml", "ics", "ifc"):
    api.export(project, f"out.{ending}")
window = loaded_window()
window.show()
window.workbench.open_file(Path(project))
application.processEvents()
window.close()
assert "PySide6.QtNetwork" not in sys.modules, "Qt's own sockets would pass the hook unseen"
socket.socket().close()  # Connected to nothing. It shows that the hook hears.
import os; os._exit(0)
"""


@pytest.fixture
def model(tmp_path):
    made = Model()
    made.room("101", 0, 0, 4, 4)
    made.room("102", 4, 0, 4, 4)
    return made.save(tmp_path / "model.ifc")


@pytest.fixture
def in_every_child(tmp_path, monkeypatch):
    """Runs code at the start of each Python process that is started from now on."""

    def install(code):
        (folder := tmp_path / "site").mkdir()
        (folder / "sitecustomize.py").write_text(code)
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), str(ROOT)]))

    return install


def test_a_crash_in_ifcopenshell_costs_only_the_import_or_export(user, office, model, in_every_child, tmp_path):
    in_every_child(_CRASH)
    before = set(office.project.records())
    user.menu("Import", pick_file(model), click("OK", saying="the reader stopped unexpectedly"))
    with pytest.raises(Refused, match="the reader stopped unexpectedly"):
        api.export(office.path, tmp_path / "added.ifc", add_to=model)
    assert (set(office.project.records()), (tmp_path / "added.ifc").exists()) == (before, False)


@pytest.mark.parametrize(
    ("fault", "said", "logged"),
    [
        (_CRASH, "the reader stopped unexpectedly", "open_model"),
        ("import sys; sys.modules['shapely'] = None", "the reader met an error (ModuleNotFoundError", "Traceback"),
    ],
    ids=["crash", "lost library"],
)
def test_a_readers_failure_is_logged_and_not_blamed_on_the_file(model, in_every_child, tmp_path, fault, said, logged):
    in_every_child(fault)
    with pytest.raises(Refused) as caught:
        api.import_file(tmp_path / "p.fmdesk", model)
    log, message = tmp_path / "home" / "fmdesk.log", str(caught.value)
    assert (said in message, "damaged" in message, str(log) in message) == (True, False, True), message
    assert logged in log.read_text(encoding="utf-8")


def test_a_reader_that_dies_before_it_is_told_its_job_is_reported(model, in_every_child, tmp_path):
    api.demo(tmp_path / "p.fmdesk", people=60)  # More than a pipe holds.
    in_every_child("import os; os._exit(1)")
    with pytest.raises(Refused, match="the reader stopped unexpectedly"):
        api.export(tmp_path / "p.fmdesk", tmp_path / "added.ifc", add_to=model)


_LEAVE_A_HELPER = """
import subprocess, sys
wait = "import os, time; [time.sleep(0.1) for _ in range(600) if os.path.exists({flag!r})]; os.remove({flag!r})"
subprocess.Popen([sys.executable, "-I", "-c", wait], stdout=sys.stdout)
"""


def test_cancel_does_not_wait_for_a_process_that_the_reader_left_behind(model, in_every_child, tmp_path):
    (flag := tmp_path / "helper-is-waiting").touch()
    in_every_child(_LEAVE_A_HELPER.format(flag=flag.as_posix()))

    def cancel_once_it_reads(fraction, doing):
        if fraction:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_isolated("fmdesk.exchange.ifc.reader:read", model, cancel_once_it_reads)
    assert flag.exists()
    flag.unlink()


def test_the_main_job_opens_no_socket_in_any_process(model, in_every_child, tmp_path):
    (tmp_path / "staff.csv").write_text("Employee ID,Name,Space\n1,Ann,101\n2,Bob,102")
    (tmp_path / "moves.csv").write_text("Employee ID,To Space\n1,102\n2,101")
    oversized.workbook(tmp_path / "staff.xlsx")
    oversized.blocks(tmp_path / "plan.dxf", 1)
    vector = write_pdf(tmp_path / "plan.pdf", generated_plan(clutter=False))
    write_scan(tmp_path / "scan.pdf", vector, dpi=100, crop=(200, 180, 280, 150), resolution=100)
    in_every_child(_LISTEN.format(log=str(log := tmp_path / "events")))
    subprocess.run([sys.executable, "-c", _MAIN_JOB], cwd=tmp_path, check=True, timeout=300)
    *processes, last = log.read_text().split()
    assert (set(processes), last) == ({"listening"}, "socket.__new__")
    assert len(processes) >= 6  # The program, and its readers of the model, original, workbook, drawing and scan.
