"""Runs a reader in its own process, so that Cancel is immediate and a crash in native code costs only the import."""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from fmdesk.errors import Refused
from fmdesk.exchange import reader_process
from fmdesk.exchange.reader_process import WORKER_FLAG, Answer, Job
from fmdesk.limits import MEGABYTE
from fmdesk.log import log_text, pointer_to
from fmdesk.progress import Progress
from fmdesk.system.console import NO_CONSOLE_WINDOW
from fmdesk.system.memory import installed_memory, memory_used_by

_OUT_OF_MEMORY = ("memory allocation of", "bad_alloc", "bad allocation")  # What Rust and C++ print as they abort.
_LOGGED_BYTES, _POLL_SECONDS, _EXIT_SECONDS = 8192, 0.05, 2

Messages = queue.SimpleQueue[tuple[Answer, Any]]


def _forward_messages(stream: IO[bytes], messages: Messages) -> None:
    try:
        while True:
            kind, value = pickle.load(stream)
            messages.put((Answer[kind], value))
    except (EOFError, pickle.UnpicklingError, ValueError):
        messages.put((Answer.ENDED, None))
    finally:
        stream.close()


def _start_child(errors: IO[bytes]) -> "subprocess.Popen[bytes]":
    frozen = getattr(sys, "frozen", False)
    # -P keeps the user's current folder off the import path.
    command = [sys.executable, WORKER_FLAG] if frozen else [sys.executable, "-P", "-m", reader_process.__name__]
    search_path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        env=os.environ | {"PYTHONPATH": search_path, "RUST_BACKTRACE": "0"},
        creationflags=NO_CONSOLE_WINDOW,
    )


def _wait_for_answer(messages: Messages, job: Job, progress: Progress, seconds: float) -> tuple[Answer, Any]:
    state, deadline, process_id = (0.0, f"Opening {job.path.name}"), time.monotonic() + seconds, None
    while time.monotonic() < deadline:
        progress(*state)
        if process_id and memory_used_by(process_id) > job.memory:  # Not every system enforces the child's own cap.
            return Answer.OUT_OF_MEMORY, None
        with suppress(queue.Empty):
            kind, value = messages.get(timeout=_POLL_SECONDS)
            if kind is Answer.STARTED:
                process_id = value
            elif kind is Answer.PROGRESS:
                state = value
            else:
                return kind, value
    raise Refused(f"{job.path.name} is too intricate: it was still being read after {seconds:g} seconds.")


def _describe_exit(status: int) -> str:
    if status < 0:
        return signal.strsignal(-status) or f"signal {-status}"
    # Windows status codes are documented in hexadecimal.
    return f"exit status {status:#x}" if status > 0xFFFF else f"exit status {status}"


def _failure(job: Job, what_happened: str, printed: str, *, is_export: bool) -> Refused:
    log = log_text(f"{job.function} on {job.path}: {what_happened}\n{printed}")
    if is_export:
        return Refused(f"{job.path.name} was not written: the export {what_happened}. {pointer_to(log)}")
    return Refused(
        f"{job.path.name} was not read: the reader {what_happened}. That is a fault in fmdesk or its installation, "
        f"and need not mean that anything is wrong with the file. {pointer_to(log)}"
    )


def run_isolated(
    function: str,
    path: Path,
    progress: Progress,
    *arguments: object,
    memory: int | None = None,
    seconds: float = math.inf,
    is_export: bool = False,
) -> Any:
    """Call "module:name" with (path, progress, *arguments) in a child process and return its result.

    `memory` is the most that it may take, in bytes; by default three quarters of the computer's. With `is_export`, the
    path is that of a file that is yet to be written.
    """
    job = Job(function, path, arguments, memory or installed_memory() * 3 // 4)
    with tempfile.TemporaryFile() as errors, _start_child(errors) as child:
        assert child.stdin and child.stdout
        messages = Messages()
        listener = threading.Thread(target=_forward_messages, args=(child.stdout, messages), daemon=True)
        listener.start()
        child.stdout = None  # The listener closes it. Closing it here would wait for the listener's read.
        try:
            with suppress(OSError), child.stdin:  # A child that has already died is reported below.
                pickle.dump(tuple(job), child.stdin)
            kind, value = _wait_for_answer(messages, job, progress, seconds)
            if kind is Answer.ENDED:
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_EXIT_SECONDS)  # Let it exit by itself, so that its status is not that of the kill.
        finally:
            child.kill()
            listener.join(_EXIT_SECONDS)  # A console host that the child started may keep the pipe open.
        if kind is Answer.RESULT:
            return value
        errors.seek(max(0, errors.seek(0, os.SEEK_END) - _LOGGED_BYTES))
        printed = errors.read().decode(errors="replace")
    if kind is Answer.REFUSED:
        raise Refused(value)
    if kind is Answer.OUT_OF_MEMORY or any(each in printed for each in _OUT_OF_MEMORY):
        allowed = f"the limit is {memory // MEGABYTE:,} MB" if memory else "this computer has too little"
        doing = "writing" if is_export else "reading"
        raise Refused(f"{path.name} is too large: {doing} it takes too much memory, and {allowed}.")
    if kind is Answer.FAILED:
        raise _failure(job, f"met an error ({value})", printed, is_export=is_export)
    raise _failure(job, f"stopped unexpectedly ({_describe_exit(child.returncode)})", printed, is_export=is_export)
