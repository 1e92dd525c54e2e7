"""Rolling backups, kept in the user's data folder."""

import hashlib
import os
from datetime import datetime, timedelta
from pathlib import Path

from fmdesk.files import data_folder, write_refusal
from fmdesk.store.project_file import ProjectFile

_INTERVAL = timedelta(minutes=30)
_STAMP = "%Y-%m-%d %H.%M"
_KEEP_LATEST, _KEEP_DAYS = 5, 14


def backup_folder(project: Path) -> Path:

    which = hashlib.sha256(os.fsencode(project.resolve())).hexdigest()[:8]
    return data_folder() / "backups" / f"{project.stem}-{which}"


def back_up_if_due(file: ProjectFile, now: datetime) -> None:
    """Copy the project if it has changed since a backup that is old enough, then thin the backups out."""
    folder = backup_folder(file.path)
    backups = sorted(folder.glob("????-??-?? ??.??.fmdesk"))
    try:
        if backups:
            unchanged = file.path.stat().st_mtime < backups[-1].stat().st_mtime
            if unchanged or now - datetime.strptime(backups[-1].stem, _STAMP) < _INTERVAL:
                return
        folder.mkdir(parents=True, exist_ok=True)
        backups.append(folder / f"{now.strftime(_STAMP)}.fmdesk")
        file.copy_to(backups[-1])
        last_of_day = {backup.stem[:10]: backup for backup in backups}
        for backup in set(backups) - {*backups[-_KEEP_LATEST:], *list(last_of_day.values())[-_KEEP_DAYS:]}:
            backup.unlink()
    except OSError as error:
        raise write_refusal(folder, error) from error
