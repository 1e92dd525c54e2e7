"""Runs a reader in its own process, so that Cancel is immediate and a crash in native code costs only the import."""

import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from fmdesk.errors import Refused
from fmdesk.progress import Progress

WORKER_FLAG = "--reader-process"


def _forward(stream: IO[bytes], messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    try:
        while True:
            messages.put(pickle.load(stream))
    except (EOFError, pickle.UnpicklingError, ValueError):
        messages.put(("ended", None))


def run_isolated(function: str, path: Path, progress: Progress, *arguments: object) -> Any:
    """Call "module:name" with (path, progress, *arguments) in a child process and return its result."""
    frozen = getattr(sys, "frozen", False)
    # -P keeps the user's current folder off the import path.
    command = [sys.executable, WORKER_FLAG] if frozen else [sys.executable, "-P", "-m", __name__]
    search_path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search_path},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        assert child.stdin and child.stdout
        messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        listener = threading.Thread(target=_forward, args=(child.stdout, messages), daemon=True)
        listener.start()
        try:
            pickle.dump((function, path, arguments), child.stdin)
            child.stdin.close()
            return _await(messages, path, progress)
        finally:
            child.kill()
            listener.join()


def _await(messages: "queue.SimpleQueue[tuple[str, Any]]", path: Path, progress: Progress) -> Any:
    state = (0.0, f"Opening {path.name}")
    while True:
        progress(*state)
        try:
            kind, value = messages.get(timeout=0.1)
        except queue.Empty:
            continue
        if kind == "progress":
            state = value
        elif kind == "result":
            return value
        elif kind == "refused":
            raise Refused(value)
        else:
            cause = value or "the reader stopped unexpectedly"
            raise Refused(f"{path.name} could not be read, and may be damaged: {cause}.")


def serve() -> None:
    # Native code may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    def send(kind: str, value: object) -> None:
        pickle.dump((kind, value), answers)
        answers.flush()

    target, path, arguments = pickle.load(os.fdopen(0, "rb"))
    module, name = target.split(":")
    try:
        function: Callable[..., object] = getattr(importlib.import_module(module), name)
        send("result", function(path, lambda *state: send("progress", state), *arguments))
    except Refused as refusal:
        send("refused", str(refusal))
    except Exception as error:
        send("failed", traceback.format_exception_only(error)[-1].strip())


if __name__ == "__main__":
    serve()
