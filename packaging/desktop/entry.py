"""Where a bundle starts: as fmdesk, or as the child process that reads a file for it."""

import os
import sys

from fmdesk.exchange.reader_process import WORKER_FLAG, serve


def spare_other_programs() -> None:
    """A file manager or browser that fmdesk opens would otherwise load the bundle's libraries in place of its own."""
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # The reader's process then sets them up for itself.


if sys.argv[1:] == [WORKER_FLAG]:
    serve()
else:
    from fmdesk.cli.main import main

    if sys.platform == "linux":
        spare_other_programs()
    sys.exit(main())
