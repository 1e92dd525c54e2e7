"""Windows' rules for the length and the spelling of file names."""

import ntpath
import os
import re
import sys
from pathlib import Path

_EXTENDED, _EXTENDED_SHARE = "\\\\?\\", "\\\\?\\UNC\\"
# Windows stops at 260 characters. This leaves room for a journal's, a lock's or a partial file's longer name.
_SHORT_ENOUGH = 200
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[\\/:*?"<>|\x00-\x1f]')


def extended_form(absolute: str) -> str:
    """A Windows path in the form that has no limit on its length."""
    if absolute.startswith(_EXTENDED):
        return absolute
    tidy = ntpath.normpath(absolute)  # In this form Windows no longer resolves "..", or takes "/" for "\".
    return _EXTENDED_SHARE + tidy[2:] if tidy.startswith("\\\\") else _EXTENDED + tidy


def reachable(path: str | os.PathLike[str]) -> Path:
    """The same file, spelt so that Windows finds it however long its path is."""
    given = Path(path)
    if sys.platform == "win32" and len(absolute := str(given.absolute())) > _SHORT_ENOUGH:
        return Path(extended_form(absolute))
    return given


def real_path(path: Path) -> Path:
    """With links followed, where the drive can say. Some virtual and network drives on Windows cannot."""
    try:
        return path.resolve()
    except OSError:
        return path.absolute()


def why_invalid_on_windows(name: str) -> str | None:
    """Some of these would not even fail: NUL swallows what is written, and a colon hides it in another file."""
    if forbidden := _FORBIDDEN.search(name):
        return f"Windows allows no “{forbidden[0]}” in a file's name"
    if device := _DEVICE.fullmatch(name):
        return f"Windows keeps the name “{device[1]}” for a device"
    if name.endswith((" ", ".")):
        return "Windows allows no full stop or space at the end of a file's name"
    return None


def suggested_name(text: str) -> str:
    """A file name with no ending, made from a title, that every system accepts."""
    name = _FORBIDDEN.sub("-", text).replace(".", "-")[:120].strip()
    return f"{name}-" if _DEVICE.fullmatch(name) else name
