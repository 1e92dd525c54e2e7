"""The open project: the one path by which anything changes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Self

from fmdesk.edits.lifecycle import with_status_history
from fmdesk.edits.requests import answering_requests
from fmdesk.errors import Refused
from fmdesk.files import user_name
from fmdesk.model.base import Record, Root
from fmdesk.model.change import Change
from fmdesk.model.project import Project
from fmdesk.model.rules import book
from fmdesk.store import backups
from fmdesk.store.project_file import ProjectFile

SUFFIX = ".fmdesk"


class Document:
    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.path = path
        self._file = ProjectFile(path, read_only=read_only)
        try:
            self.project = Project(self._file.load())
        except BaseException:
            self._file.close()
            raise
        self.rules = book.RuleBook(self.project)
        self.listeners: list[Callable[[Change], None]] = []
        self._done: list[Change] = []
        self._undone: list[Change] = []

    @staticmethod
    def create(path: Path, records: Iterable[Record]) -> None:
        """Write a new project file. An existing file is never replaced."""
        stamp = _stamper()
        ProjectFile.create(path, (stamp(record) for record in records))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def why_read_only(self) -> str | None:
        return self._file.why_read_only

    @property
    def undo_name(self) -> str | None:
        return self._done[-1].name if self._done else None

    @property
    def redo_name(self) -> str | None:
        return self._undone[-1].name if self._undone else None

    def require_writable(self) -> None:
        self._file.require_writable()

    def apply(self, change: Change) -> None:
        """Check, save and announce a change, or raise Refused and leave file and memory as they were."""
        if not change.pairs:
            return
        self.require_writable()
        for before, after in change.pairs:
            record = after or before
            if record and self.project.lookup(record.id) != before:
                raise Refused(f"“{change.name}” was not done: the project has changed meanwhile. Please try again.")
        now = datetime.now().replace(second=0, microsecond=0)
        change = with_status_history(self.project, answering_requests(self.project, change), now, user_name())
        stamp = _stamper()
        change = replace(change, pairs=tuple((before, after and stamp(after)) for before, after in change.pairs))
        earlier = [] if change.imported else book.violations(self.project, book.affected(self.project, change))
        with self.project.trying(change):
            book.require_whole(self.project, change)
            if not change.imported:
                book.require_no_new_violation(self.project, change, earlier)
            self._file.write(change.pairs)
        self._done.append(change)
        self._undone.clear()
        self._announce(change)

    def undo(self) -> None:
        self._step(self._done, self._undone)

    def redo(self) -> None:
        self._step(self._undone, self._done)

    def _step(self, source: list[Change], target: list[Change]) -> None:
        if source:
            change = source[-1].inverse()
            self._file.write(change.pairs)
            self.project.apply(change)
            source.pop()
            target.append(change)
            self._announce(change)

    def _announce(self, change: Change) -> None:
        self.rules.update(change)
        for listener in list(self.listeners):
            listener(change)

    def save_copy(self, target: Path) -> None:
        self._file.copy_to(target)

    @property
    def backup_folder(self) -> Path:
        return backups.backup_folder(self.path)

    def back_up_if_due(self, now: datetime) -> None:
        if not self.why_read_only:
            backups.back_up_if_due(self._file, now)

    def close(self) -> None:
        self.listeners.clear()
        self._file.close()


def _stamper() -> Callable[[Record], Record]:
    now, user = datetime.now().replace(second=0, microsecond=0), user_name()
    return lambda record: replace(record, changed_at=now, changed_by=user) if isinstance(record, Root) else record
