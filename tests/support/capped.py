"""Runs fmdesk's commands in a child process that has a cap on memory, and on the time for each command."""

import io
import json
import os
import signal
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

_MEMORY, _SECONDS = 1 << 30, 60


class Capped:
    """One child serves many commands, which saves starting Python for each."""

    def __init__(self):
        self._child = None

    def run(self, *words):
        """The exit status, and all that was printed."""
        if self._child is None:
            command, pipe = [sys.executable, "-m", __name__], subprocess.PIPE
            self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=Path(__file__).parents[2])
        print(json.dumps([os.environ["FMDESK_HOME"], *map(str, words)]), file=self._child.stdin, flush=True)
        if not (answer := self._child.stdout.readline()):
            self.close()
            raise AssertionError(f"{words} crashed, or ran out of time")
        return tuple(json.loads(answer))

    def close(self):
        if self._child:
            self._child.communicate()
            self._child = None


def _serve():
    import resource

    from fmdesk.cli.main import main

    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGALRM, lambda *_: sys.exit(1))  # As an exception, so that a reader's process is ended too.
    for line in sys.stdin:
        os.environ["FMDESK_HOME"], *words = json.loads(line)
        signal.alarm(_SECONDS)
        with redirect_stdout(said := io.StringIO()), redirect_stderr(said):
            status = main(words)
        signal.alarm(0)
        print(json.dumps([status, said.getvalue()]), flush=True)


if __name__ == "__main__":
    _serve()
