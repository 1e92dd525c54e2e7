"""Standard output and interrupts, made to behave alike on every system."""

import errno
import io
import signal
import sys
import threading

# For `creationflags`: Windows would flash a console for each helper process that the window starts.
NO_CONSOLE_WINDOW: int = 0x08000000 if sys.platform == "win32" else 0  # CREATE_NO_WINDOW.


def prepare_console() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write its legacy code page to a file or pipe. A terminal keeps its own encoding.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    if sys.platform == "win32" and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGBREAK, signal.default_int_handler)  # Ctrl+Break then tidies up, as Ctrl+C does.


def is_closed_pipe(error: BaseException) -> bool:
    """Whether the program that reads our output, such as `head` or `more`, has seen enough."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None  # Windows calls it an invalid argument.
    return isinstance(error, BrokenPipeError)
