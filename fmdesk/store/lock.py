"""Lets one program at a time write a project.

The operating system holds the lock, so a crash releases it. The holder's name is in a second file, because on a
Windows share nobody else may read a file that is locked.
"""

import os
import platform
import sys
from contextlib import suppress
from pathlib import Path

from fmdesk.files import user_name

_ATTEMPTS = 5

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        os.lseek(descriptor, 1 << 20, os.SEEK_SET)  # Every release locks this byte, so that they keep each other out.
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _computer_name() -> str:
    return os.environ.get("COMPUTERNAME") or platform.node()  # On Windows, the second would start a shell.


class Held(Exception):
    """Another program has the lock. The message names the holder."""


class Lock:
    def __init__(self, project: Path) -> None:
        """Raises Held, or OSError if the folder cannot be written or its drive cannot lock."""
        self._path = project.with_name(f"{project.name}.lock")
        self._holder_path = project.with_name(f"{project.name}.holder")
        self._descriptor = self._acquire()
        with suppress(OSError):  # On a full disk the lock holds without a name.
            self._holder_path.unlink(missing_ok=True)  # One that another user's crash left cannot be overwritten.
            self._holder_path.write_text(f"{user_name()} on {_computer_name()}", encoding="utf-8")

    def _open(self) -> int:
        try:
            return os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
        except PermissionError:
            if not (self._path.exists() and os.access(self._path.parent, os.W_OK)):
                raise
        try:  # Another user's, perhaps left by a crash. It can be locked all the same.
            return os.open(self._path, os.O_RDONLY)
        except PermissionError:  # A share may refuse even to open what someone else has locked.
            raise Held(self._holder()) from None

    def _acquire(self) -> int:
        for _ in range(_ATTEMPTS):
            descriptor = self._open()
            try:
                _take(descriptor)
            except OSError as error:
                os.close(descriptor)
                if isinstance(error, BlockingIOError | PermissionError):
                    raise Held(self._holder()) from None
                raise
            if self._is_still_there(descriptor):
                return descriptor
            os.close(descriptor)
        raise Held(self._holder())

    def _is_still_there(self, descriptor: int) -> bool:
        """The last holder may have removed the file between our opening and locking it. Windows lets nobody do so."""
        with suppress(FileNotFoundError):
            return sys.platform == "win32" or os.path.samestat(os.fstat(descriptor), self._path.stat())
        return False

    def _holder(self) -> str:
        for path in (self._holder_path, self._path):  # The first release wrote its name into the lock file.
            with suppress(OSError), path.open("rb", buffering=0) as file:
                if name := file.read(500):
                    return name.decode(errors="replace")
        return "someone else"

    def release(self) -> None:
        with suppress(OSError):
            self._holder_path.unlink()
        if sys.platform == "win32":  # An open file cannot be removed there.
            os.close(self._descriptor)
        with suppress(OSError):
            self._path.unlink()
        if sys.platform != "win32":
            os.close(self._descriptor)
