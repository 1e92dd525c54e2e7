"""Reading and writing users' files safely, and finding the program's own data."""

import errno
import getpass
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from fmdesk.errors import Refused

_PARTIAL = ".fmdesk-partial-"
_ABANDONED_SECONDS = 3600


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
    except (OSError, KeyError):
        return "unknown user"


def data_folder() -> Path:
    """Where settings, backups and the log are kept."""
    return Path(os.environ.get("FMDESK_HOME") or platformdirs.user_data_dir("fmdesk", appauthor=False))


def read_bytes(path: Path, at_most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(at_most)
    except FileNotFoundError:
        raise Refused(f"There is no file {path}.") from None
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise Refused(f"{path.name or path} cannot be read: {cause}.") from error


def require_unused(path: Path) -> None:
    if path.exists():
        raise Refused(f"{path} already exists. Choose another name.")


def write_refusal(path: Path, error: OSError) -> Refused:
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        cause = f"the folder {path.absolute().parent} is read-only, or the file is protected or in use"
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
    remove_partial_files(path.parent)
    partial = path.parent / f"{_PARTIAL}{uuid.uuid4().hex[:12]}{path.suffix}"
    try:
        partial.touch(exist_ok=False)
        yield partial
        with partial.open("r+b") as written:  # Or a power cut could leave an empty file in the old one's place.
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        raise write_refusal(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()
