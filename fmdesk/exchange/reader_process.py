"""The child's side of `isolation`: it takes one job from standard input, and answers on standard output."""

import faulthandler
import importlib
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from fmdesk.errors import Refused
from fmdesk.system.memory import cap_own_memory

WORKER_FLAG = "--reader-process"  # How a bundle, which has no `python -m`, is told to be the child.


class Job(NamedTuple):
    """What the child process is asked to run."""

    function: str  # As "module:name".
    path: Path
    arguments: tuple[object, ...]
    memory: int  # In bytes.


class Answer(Enum):
    """The kind of each message, which comes with one value."""

    STARTED = auto()  # The process id. A virtual environment on Windows starts Python through a launcher.
    PROGRESS = auto()
    RESULT = auto()
    REFUSED = auto()
    OUT_OF_MEMORY = auto()
    FAILED = auto()  # A Python error, in one line.
    ENDED = auto()  # Noted by the parent, when the child is gone with no other answer.


def _silence_crash_dialogs() -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.SetErrorMode(msvcrt.SEM_FAILCRITICALERRORS | msvcrt.SEM_NOGPFAULTERRORBOX)


def serve() -> None:
    """Read one job, run it and send its answers."""
    # Native code may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    faulthandler.enable(2)  # A crash then says in the log where it was.
    _silence_crash_dialogs()

    def send(kind: Answer, value: object) -> None:
        pickle.dump((kind.name, value), answers)
        answers.flush()

    # Descriptor 0 stays open: Microsoft's C runtime aborts when NumPy is imported without it.
    job = Job(*pickle.load(os.fdopen(0, "rb", closefd=False)))
    cap_own_memory(job.memory)
    send(Answer.STARTED, os.getpid())
    module, name = job.function.split(":")
    try:
        function: Callable[..., object] = getattr(importlib.import_module(module), name)
        send(Answer.RESULT, function(job.path, lambda *state: send(Answer.PROGRESS, state), *job.arguments))
    except Refused as refusal:
        send(Answer.REFUSED, str(refusal))
    except MemoryError:
        send(Answer.OUT_OF_MEMORY, None)
    except Exception as error:
        os.write(2, traceback.format_exc().encode(errors="replace"))
        send(Answer.FAILED, traceback.format_exception_only(error)[-1].strip())


if __name__ == "__main__":
    serve()
