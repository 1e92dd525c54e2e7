"""Reading and writing users' files safely, and finding the program's own data."""

import errno
import getpass
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from fmdesk.errors import Refused
from fmdesk.system.open_files import is_in_use, open_to_read, replace_durably
from fmdesk.system.paths import why_invalid_on_windows

_PARTIAL = ".fmdesk-partial-"
_ABANDONED_SECONDS = 3600
_IN_USE = "it is open in another program. Close it there, and try again"


def resource(name: str) -> Path:
    return shipped("resources") / name


def shipped(path: str) -> Path:
    """A file that comes with the program. It lies inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return (package if (package / "resources").is_dir() else package.parent) / path


def notices_file() -> Path:
    """The third-party licence notices, which only a bundle has."""
    return shipped("THIRD-PARTY-NOTICES.txt")


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # The last is what Windows gives a service with no user name.
        return "unknown user"


def data_folder() -> Path:
    """Where settings, backups and the log are kept."""
    return Path(os.environ.get("FMDESK_HOME") or platformdirs.user_data_dir("fmdesk", appauthor=False))


def read_bytes(path: Path, at_most: int = -1) -> bytes:
    try:
        with open_to_read(path) as file:
            return file.read(at_most)
    except FileNotFoundError:
        raise Refused(f"There is no file {path}.") from None
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else _IN_USE if is_in_use(error) else error.strerror
        raise Refused(f"{path.name or path} cannot be read: {cause}.") from error


def _require_valid_name(path: Path) -> None:
    if sys.platform == "win32" and (why := why_invalid_on_windows(path.name)):
        raise Refused(f"{path.name} cannot be written: {why}. Choose another name.")


def require_unused(path: Path) -> None:
    _require_valid_name(path)
    if path.exists():
        raise Refused(f"{path} already exists. Choose another name.")


def write_refusal(path: Path, error: OSError) -> Refused:
    if path.is_dir():
        cause = "it is a folder"
    elif is_in_use(error):
        cause = _IN_USE
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        cause = f"the folder {path.absolute().parent} is read-only, or the file is protected"
    elif error.errno == errno.ENOENT:
        cause = f"the folder {path.absolute().parent} does not exist"
    elif error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause = "the disk is full"
    else:
        cause = str(error.strerror or error)
    return Refused(f"{path.name} cannot be written: {cause}.")


def remove_partial_files(folder: Path) -> None:
    """Those that a crash left behind. A recent one may be another program's, and still growing."""
    with suppress(OSError):
        for partial in folder.glob(f"{_PARTIAL}*"):
            with suppress(OSError):
                if time.time() - partial.stat().st_mtime > _ABANDONED_SECONDS:
                    partial.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty file to fill. It takes the place of `path` only once it is complete."""
    _require_valid_name(path)
    remove_partial_files(path.parent)
    partial = path.parent / f"{_PARTIAL}{os.urandom(6).hex()}{path.suffix}"
    try:
        partial.touch(exist_ok=False)
        yield partial
        replace_durably(partial, path)
    except OSError as error:
        raise write_refusal(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()
