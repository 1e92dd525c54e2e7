"""Lets one program at a time write a project.

The operating system holds the lock, so a crash releases it. The lock file also says who the holder is, which is why
a general lock library does not serve: on Windows those lock the very bytes that a second opener has to read.
"""

import os
import platform
import sys
from contextlib import suppress
from pathlib import Path

from fmdesk.files import user_name

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        os.lseek(descriptor, 1 << 20, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        os.lseek(descriptor, 0, os.SEEK_SET)
else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _open(path: Path) -> int:
    try:
        return os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except PermissionError:
        if not (path.exists() and os.access(path.parent, os.W_OK)):
            raise
        return os.open(path, os.O_RDONLY)  # Another user's, perhaps left by a crash. It can be locked all the same.


class Held(Exception):
    """The message names the holder."""


class Lock:
    def __init__(self, project: Path) -> None:
        """Raises Held, or OSError if the folder cannot be written."""
        self._path = project.with_name(project.name + ".lock")
        while True:
            self._descriptor = _open(self._path)
            try:
                _take(self._descriptor)
            except (BlockingIOError, PermissionError):
                os.lseek(self._descriptor, 0, os.SEEK_SET)
                holder = os.read(self._descriptor, 500).decode(errors="replace")
                os.close(self._descriptor)
                raise Held(holder or "someone else") from None
            # The last holder may have removed the file between our opening and locking it.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(self._descriptor), self._path.stat()):
                    break
            os.close(self._descriptor)
        with suppress(OSError):  # On a full disk the lock holds without a name.
            os.ftruncate(self._descriptor, 0)
            os.write(self._descriptor, f"{user_name()} on {platform.node()}".encode())

    def release(self) -> None:
        if sys.platform == "win32":  # An open file cannot be removed there.
            os.close(self._descriptor)
        with suppress(OSError):
            self._path.unlink()
        if sys.platform != "win32":
            os.close(self._descriptor)
