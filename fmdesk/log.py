"""The log of unexpected errors."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from fmdesk import __version__
from fmdesk.files import data_folder


def log_error(error: BaseException) -> Path | None:
    """Returns where it was written, if it could be."""
    path = data_folder() / "fmdesk.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            path, maxBytes=1 << 20, backupCount=1, encoding="utf-8", errors="backslashreplace"
        )
        handler.setFormatter(logging.Formatter(f"%(asctime)s fmdesk {__version__} %(message)s"))
        handler.emit(
            logging.makeLogRecord({"msg": "Unexpected error", "exc_info": (type(error), error, error.__traceback__)})
        )
        handler.close()
    except OSError:
        return None
    return path
