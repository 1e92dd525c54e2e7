"""The log of unexpected errors."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from fmdesk import __version__
from fmdesk.files import data_folder


def _write(record: dict[str, object]) -> Path | None:
    path = data_folder() / "fmdesk.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            path, maxBytes=1 << 20, backupCount=1, encoding="utf-8", errors="backslashreplace"
        )
        handler.setFormatter(logging.Formatter(f"%(asctime)s fmdesk {__version__} %(message)s"))
        handler.emit(logging.makeLogRecord(record))
        handler.close()
    except OSError:
        return None
    return path


def log_error(error: BaseException) -> Path | None:
    """Returns where it was written, if it could be."""
    return _write({"msg": "Unexpected error", "exc_info": (type(error), error, error.__traceback__)})


def log_text(text: str) -> Path | None:
    """For a failure in another process, of which there is only a report."""
    return _write({"msg": text})


def pointer_to(log: Path | None) -> str:
    return f"The details are in {log}." if log else "The log could not be written."
