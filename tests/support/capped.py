"""Runs fmdesk's commands in a child process that has a cap on memory, and on the time for each command."""

import _thread
import io
import json
import os
import subprocess
import sys
import threading
from contextlib import redirect_stderr, redirect_stdout

from tests.support.folders import ROOT

_MEMORY, _SECONDS = 1 << 30, 60


class Capped:
    """One child serves many commands, which saves starting Python for each."""

    def __init__(self):
        self._child = None

    def run(self, *words):
        """The exit status, and all that was printed."""
        if self._child is None:
            command, pipe = [sys.executable, "-m", __name__], subprocess.PIPE
            self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=ROOT)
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
    from fmdesk.cli.main import main
    from fmdesk.system.memory import cap_own_memory

    cap_own_memory(_MEMORY)
    for line in sys.stdin:
        os.environ["FMDESK_HOME"], *words = json.loads(line)
        # As Ctrl+C, so that a reader's process is ended too.
        (alarm := threading.Timer(_SECONDS, _thread.interrupt_main)).start()
        with redirect_stdout(said := io.StringIO()), redirect_stderr(said):
            status = main(words)
        alarm.cancel()
        print(json.dumps([status, said.getvalue()]), flush=True)


if __name__ == "__main__":
    _serve()
