"""The command line as a process of its own: its output, interrupts and memory."""

import json
import os
import signal
import subprocess
import sys

import pytest

from fmdesk import api
from fmdesk.edits.fields import add
from fmdesk.model.seating.actors import Person
from tests.support.folders import ROOT
from tests.support.systems import ON_WINE

PIPE = subprocess.PIPE
FMDESK = [sys.executable, "-m", "fmdesk"]
NAME = "Zoë 张伟"


def printed(*words):
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252"}  # What Windows picks for a pipe.
    ended = subprocess.run([*FMDESK, *words], cwd=ROOT, env=legacy, capture_output=True)
    return (ended.stdout + ended.stderr).decode("utf-8")


def test_redirected_output_is_utf_8(office):
    office.apply(add(Person(name=NAME)))
    assert NAME in printed("list", office.path, "people")
    assert NAME in [each["name"] for each in json.loads(printed("list", office.path, "people", "--json"))]
    assert f"“{NAME}”" in printed("list", office.path, "moves", "--schedule", NAME)


def test_a_reader_that_has_seen_enough_is_no_error(tmp_path):
    api.demo(project := tmp_path / "p.fmdesk", people=200)
    with subprocess.Popen([*FMDESK, "list", project, "furniture", "--json"], cwd=ROOT, stdout=PIPE, stderr=PIPE) as run:
        run.stdout.read(10)
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


_INTERRUPTED_IMPORT = """
import signal, sys, psutil
from fmdesk.cli.main import main
from fmdesk.exchange import isolation

def interrupt_once_the_reader_runs(process_id):
    readers.append(psutil.Process(process_id))
    signal.raise_signal(getattr(signal, sys.argv[1]))

signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell starts its background jobs with Ctrl+C ignored.
readers, isolation.memory_used_by = [], interrupt_once_the_reader_runs
status = main(sys.argv[2:])
print(status, len(readers), len(psutil.wait_procs(readers, 30)[1]))
"""


@pytest.mark.parametrize("name", [each for each in ("SIGINT", "SIGBREAK") if hasattr(signal, each)])
def test_an_interrupt_ends_the_reader_too_and_changes_nothing(office, tmp_path, name):
    api.export(office.path, model := tmp_path / "model.ifc")
    office.document.close()
    before = set(tmp_path.iterdir()), office.path.read_bytes()
    command = [sys.executable, "-c", _INTERRUPTED_IMPORT, name, "import", office.path, model]
    status, readers, still_running = subprocess.check_output(command, cwd=ROOT, text=True).split()
    assert (status, readers, still_running) == ("130", "1", "0")
    assert (set(tmp_path.iterdir()), office.path.read_bytes()) == before


_GREEDY = """
from fmdesk.system.memory import cap_own_memory
print(cap_own_memory(200 << 20), flush=True)
try:
    bytearray(400 << 20)
except MemoryError:
    print("refused")
"""


@pytest.fixture(scope="module")
def greedy():
    return subprocess.check_output([sys.executable, "-c", _GREEDY], cwd=ROOT, text=True).split()


def test_the_system_takes_a_cap_on_memory(greedy):
    assert greedy[0] == str(sys.platform != "darwin")


@pytest.mark.skipif(ON_WINE or sys.platform == "darwin", reason="needs enforced limits on memory, which Wine lacks")
def test_the_system_enforces_a_cap_on_memory(greedy):
    assert greedy[1:] == ["refused"]
