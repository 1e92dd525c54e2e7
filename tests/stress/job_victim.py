"""Does one of `whole_jobs` to a project, then waits to be killed. It prints "begin" before, and "done" after."""

import sys
from importlib import import_module
from pathlib import Path

from tests.stress.whole_jobs import JOBS

if __name__ == "__main__":
    name, path = sys.argv[1:]
    # Loaded first, so that the kill falls in the work.
    import_module(
        {"migrations": "fmdesk.store.upgrading", "replans": "fmdesk.edits.moves.replanning"}.get(name, "ezdxf")
    )
    print("begin", flush=True)
    JOBS[name].work(Path(path))
    print("done", flush=True)
    sys.stdin.read()
