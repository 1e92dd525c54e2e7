"""The `fmdesk` command: with no subcommand it opens the window."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fmdesk.cli.arguments import COMMANDS, parser
from fmdesk.errors import Refused
from fmdesk.model.base import collect_rarely

# Seating multiplies many small matrices, for which threads on a busy computer cost far more than they save.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _open_window(project: Path | None) -> int:
    """SQLite reads the project on another core while Qt loads."""
    gc.disable()  # Starting makes no garbage. The window then runs the collector itself.
    from fmdesk.document import Document

    sys.setswitchinterval(0.0005)  # The reader needs Python's lock for a moment after each query.
    reader = ThreadPoolExecutor(1)
    reading = {path: reader.submit(Document, path) for path in [project] if path}
    reader.shutdown(wait=False)
    from fmdesk.ui.application import run

    return run(project, lambda path: reading.pop(path).result())


def main(arguments: Sequence[str] | None = None) -> int:
    given = list(sys.argv[1:] if arguments is None else arguments)
    collect_rarely()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # An old console cannot show every name.
    try:
        if not given or (len(given) == 1 and given[0] not in COMMANDS and not given[0].startswith("-")):
            if given and not Path(given[0]).exists():
                raise Refused(f"“{given[0]}” is neither a project file nor a command. See fmdesk --help.")
            return _open_window(Path(given[0]) if given else None)
        options = parser().parse_args(given)
        from fmdesk.cli.commands import run_command

        return run_command(options)
    except Refused as refusal:
        print(f"fmdesk: {refusal}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        from fmdesk.log import log_error

        path = log_error(error)
        print(f"fmdesk: unexpected error: {type(error).__name__}: {error}", file=sys.stderr)
        print(f"The details are in {path}." if path else "The log could not be written.", file=sys.stderr)
        return 3
