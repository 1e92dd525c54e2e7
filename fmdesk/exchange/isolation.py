"""Runs a reader in its own process, so that Cancel is immediate and a crash in native code costs only the import."""

import importlib
import math
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from fmdesk.errors import Refused
from fmdesk.limits import MEGABYTE
from fmdesk.progress import Progress

WORKER_FLAG = "--reader-process"
_OUT_OF_MEMORY = (b"memory allocation of", b"bad_alloc")  # The last words of Rust and of C++.


def _forward(stream: IO[bytes], messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    try:
        while True:
            messages.put(pickle.load(stream))
    except (EOFError, pickle.UnpicklingError, ValueError):
        messages.put(("ended", None))


def run_isolated(
    function: str,
    path: Path,
    progress: Progress,
    *arguments: object,
    memory: int | None = None,
    seconds: float = math.inf,
) -> Any:
    """Call "module:name" with (path, progress, *arguments) in a child process and return its result.

    `memory` is the most that it may take, in bytes; by default three quarters of the computer's.
    """
    frozen = getattr(sys, "frozen", False)
    # -P keeps the user's current folder off the import path.
    command = [sys.executable, WORKER_FLAG] if frozen else [sys.executable, "-P", "-m", __name__]
    search_path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    with (
        tempfile.TemporaryFile() as complaints,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env=os.environ | {"PYTHONPATH": search_path, "RUST_BACKTRACE": "0"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as child,
    ):
        assert child.stdin and child.stdout
        messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        listener = threading.Thread(target=_forward, args=(child.stdout, messages), daemon=True)
        listener.start()
        try:
            with suppress(OSError), child.stdin:  # A child that has already died is reported below.
                pickle.dump((function, path, arguments, memory), child.stdin)
            kind, value = _await(messages, path, progress, seconds)
        finally:
            child.kill()
            listener.join()
        if kind == "result":
            return value
        complaints.seek(max(0, complaints.seek(0, os.SEEK_END) - 4096))
        last_words = complaints.read()
    if kind == "refused":
        raise Refused(value)
    if kind == "out of memory" or any(each in last_words for each in _OUT_OF_MEMORY):
        allowed = f"the limit is {memory // MEGABYTE:,} MB" if memory else "this computer has too little"
        raise Refused(f"{path.name} is too large: reading it takes too much memory, and {allowed}.")
    raise Refused(f"{path.name} could not be read, and may be damaged: {value or 'the reader stopped unexpectedly'}.")


def _await(
    messages: "queue.SimpleQueue[tuple[str, Any]]", path: Path, progress: Progress, seconds: float
) -> tuple[str, Any]:
    state, deadline = (0.0, f"Opening {path.name}"), time.monotonic() + seconds
    while time.monotonic() < deadline:
        progress(*state)
        with suppress(queue.Empty):
            kind, value = messages.get(timeout=0.1)
            if kind != "progress":
                return kind, value
            state = value
    raise Refused(f"{path.name} is too intricate: it was still being read after {seconds:g} seconds.")


def _cap_memory(memory: int | None) -> None:
    """So that the reader fails before the computer starts swapping. Only Linux enforces this."""
    if sys.platform == "linux":
        import resource

        wanted = memory or os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") * 3 // 4
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or wanted < soft:
            resource.setrlimit(resource.RLIMIT_DATA, (wanted, hard))


def serve() -> None:
    # Native code may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    def send(kind: str, value: object) -> None:
        pickle.dump((kind, value), answers)
        answers.flush()

    target, path, arguments, memory = pickle.load(os.fdopen(0, "rb"))
    _cap_memory(memory)
    module, name = target.split(":")
    try:
        function: Callable[..., object] = getattr(importlib.import_module(module), name)
        send("result", function(path, lambda *state: send("progress", state), *arguments))
    except Refused as refusal:
        send("refused", str(refusal))
    except MemoryError:
        send("out of memory", None)
    except Exception as error:
        send("failed", traceback.format_exception_only(error)[-1].strip())


if __name__ == "__main__":
    serve()
