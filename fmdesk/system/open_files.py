"""Files that other programs hold open, and getting written data onto the disk."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_SHARING_VIOLATION, _LOCK_VIOLATION, _ACCESS_DENIED = 32, 33, 5
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.3, 0.5)

if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _GENERIC_READ, _SHARE_READ_WRITE_DELETE, _OPEN_EXISTING = 0x80000000, 7, 3
    _create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    _create_file.restype = wintypes.HANDLE
    _create_file.argtypes = (
        *(wintypes.LPCWSTR, wintypes.DWORD, wintypes.DWORD, wintypes.LPVOID),
        *(wintypes.DWORD, wintypes.DWORD, wintypes.HANDLE),
    )

    def open_to_read(path: Path) -> BinaryIO:
        """Python's own `open` fails on a workbook that Excel holds with the right to delete it, as AutoSave does."""
        handle = _create_file(str(path), _GENERIC_READ, _SHARE_READ_WRITE_DELETE, None, _OPEN_EXISTING, 0, None)
        if handle == wintypes.HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")
else:

    def open_to_read(path: Path) -> BinaryIO:
        return path.open("rb")


def is_in_use(error: OSError) -> bool:
    """Whether Windows refused because another program has the file open."""
    code = getattr(error, "winerror", None)
    # Replacing an open file is reported as plain "access denied", just as replacing a read-only one is.
    is_replacing_writable = code == _ACCESS_DENIED and error.filename2 and os.access(error.filename2, os.W_OK)
    return code in (_SHARING_VIOLATION, _LOCK_VIOLATION) or bool(is_replacing_writable)


def _flush(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # There, fsync leaves the data in the drive's own cache.
        import fcntl

        with suppress(OSError):  # Network drives do not offer it.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def _rename_patiently(source: Path, target: Path) -> None:
    """Virus scanners and the search indexer hold each new file for a moment."""
    for seconds in _RETRY_SECONDS:
        try:
            source.replace(target)
            return
        except OSError as error:
            if not is_in_use(error):
                raise
        time.sleep(seconds)
    source.replace(target)


def replace_durably(source: Path, target: Path) -> None:
    """After a power cut, `target` is the old file or the whole new one."""
    with source.open("r+b") as written:
        _flush(written.fileno())
    _rename_patiently(source, target)
    if sys.platform != "win32":
        with suppress(OSError):  # Not every file system can flush a folder.
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                _flush(folder)
            finally:
                os.close(folder)
