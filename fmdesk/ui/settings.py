"""What is remembered between runs."""

import json
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings

from fmdesk.files import data_folder

_MOST_RECENT = 8


def _store() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: Any = None) -> Any:
    """Return a saved setting, or the default if it is missing or of another type."""
    try:
        value = json.loads(str(_store().value(key, "")))
    except ValueError:
        return default
    return value if default is None or isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    store, text = _store(), json.dumps(value)
    if store.value(key) != text:  # Each write waits for the disk.
        store.setValue(key, text)


def recent_projects() -> list[Path]:
    return [Path(each) for each in recall("recent", [])]


def note_opened(path: Path) -> None:
    """Put a project at the head of the recent ones."""
    paths = dict.fromkeys([path.absolute(), *recent_projects()])
    remember("recent", [str(each) for each in paths][:_MOST_RECENT])


def left_at(project_id: str) -> tuple[str | None, str | None]:
    """Return the ids of the schedule and the floor that were in view when a project was closed."""
    match recall("left-at", {}).get(project_id):
        case [str() | None as schedule_id, str() | None as floor_id]:
            return schedule_id, floor_id
    return None, None


def note_left_at(project_id: str, schedule_id: str | None, floor_id: str | None) -> None:
    others = [each for each in recall("left-at", {}).items() if each[0] != project_id]
    remember("left-at", dict([(project_id, [schedule_id, floor_id]), *others][:_MOST_RECENT]))
