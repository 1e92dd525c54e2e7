"""Rolling backups, kept in the user's data folder."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.files import data_folder, write_refusal
from fmdesk.progress import Progress, no_progress
from fmdesk.store.copying import copy_project
from fmdesk.system.paths import reachable, real_path

_INTERVAL = timedelta(minutes=30)
_STAMP = "%Y-%m-%d %H.%M"
_KEEP_LATEST, _KEEP_DAYS = 5, 14
_LONGEST_NAME = 246  # With its nine more characters, the most that a folder's name may have.


def backup_folder(project: Path) -> Path:
    which = hashlib.sha256(os.fsencode(real_path(project))).hexdigest()[:8]
    return reachable(data_folder() / "backups" / f"{project.stem[:_LONGEST_NAME]}-{which}")


def made_at(backup: Path) -> datetime:
    return datetime.strptime(backup.stem, _STAMP)


def rolling(project: Path) -> list[Path]:
    """Oldest first."""
    return sorted(backup_folder(project).glob("####-##-## ##.##.fmdesk".replace("#", "[0-9]")))


def is_due(project: Path, now: datetime) -> bool:
    """Whether it has changed since a backup that is old enough."""
    with suppress(OSError):
        if backups := rolling(project):
            changed = project.stat().st_mtime >= backups[-1].stat().st_mtime
            return changed and now - made_at(backups[-1]) >= _INTERVAL
    return True


def prepared(project: Path, name: str) -> Path:
    """Where the backup of that name goes."""
    folder = backup_folder(project)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_refusal(folder, error) from error
    return folder / f"{name}.fmdesk"


def _delete(backups: Iterable[Path]) -> None:
    """As many as it can. Raises Refused if any is left."""
    failures = []
    for backup in backups:
        try:
            backup.unlink(missing_ok=True)
        except OSError as error:
            failures.append(f"The backup {backup} cannot be deleted: {str(error.strerror).rstrip('.')}.")
    if failures:
        raise Refused(" ".join(failures))


def back_up(project: Path, now: datetime, progress: Progress = no_progress) -> Path:
    """Copy the project, then thin the backups out."""
    copy_project(project, made := prepared(project, now.strftime(_STAMP)), progress)
    backups = rolling(project)
    last_of_day = {backup.stem[:10]: backup for backup in backups}
    with suppress(Refused):  # Windows deletes no backup that someone has open. It goes the next time.
        _delete(set(backups) - {made, *backups[-_KEEP_LATEST:], *list(last_of_day.values())[-_KEEP_DAYS:]})
    return made


def start_afresh(project: Path, now: datetime, progress: Progress = no_progress) -> None:
    """One new backup takes the place of all others, unfinished ones included."""
    made = back_up(project, now, progress)
    _delete(each for each in made.parent.iterdir() if each != made and each.is_file())
