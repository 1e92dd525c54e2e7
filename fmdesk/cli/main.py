"""The `fmdesk` command: with no subcommand it opens the window."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from fmdesk.cli.summaries import COMMANDS
from fmdesk.errors import Refused
from fmdesk.system.console import is_closed_pipe, prepare_console
from fmdesk.system.paths import reachable

# Seating multiplies many small matrices, for which threads on a busy computer cost far more than they save.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def collect_rarely() -> None:
    """Run the garbage collector less often. Records hold no cycles, and it would scan them all again and again."""
    gc.set_threshold(50_000, 20, 1000)
    atexit.register(gc.freeze)  # The system frees all memory at once, so a last collection would only delay the end.


def _open_window(project: Path | None) -> int:
    gc.disable()  # Start-up makes no garbage, and afterwards the window runs the collector itself.
    from fmdesk.ui.shell.application import run

    return run(project)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command or open the window, and return the exit status."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    collect_rarely()
    prepare_console()
    try:
        if not given or (len(given) == 1 and given[0] not in COMMANDS and not given[0].startswith("-")):
            project = reachable(given[0]) if given else None
            if project and not project.exists() and sys.stderr:  # With no console, the window says so itself.
                raise Refused(f"“{given[0]}” is neither a project file nor a command. See fmdesk --help.")
            return _open_window(project)
        from fmdesk.cli.arguments import parser

        options = parser().parse_args(given)
        from fmdesk.cli.commands import run_command
        from fmdesk.system.memory import collector_paused

        with collector_paused() if options.command in ("export", "report") else nullcontext():
            status = run_command(options)
        if sys.stdout:
            sys.stdout.flush()  # Flushed here, so that a closed pipe is caught below.
        return status
    except Refused as refusal:
        print(f"fmdesk: {refusal}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or the flush at exit fails too.
            return 0
        from fmdesk.log import log_error, pointer_to

        print(f"fmdesk: unexpected error: {type(error).__name__}: {error}", file=sys.stderr)
        print(pointer_to(log_error(error)), file=sys.stderr)
        return 3
