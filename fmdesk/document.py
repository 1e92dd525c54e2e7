"""The open project: the one path by which anything changes."""

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Self

from fmdesk.edits.consequences import with_consequences
from fmdesk.errors import Cancelled, Refused, Unreadable
from fmdesk.files import remove_partial_files, require_unused, user_name
from fmdesk.model.base import Record, Root
from fmdesk.model.change import Change
from fmdesk.model.project import Project
from fmdesk.model.rules import book
from fmdesk.progress import Progress, no_progress
from fmdesk.store.project_file import ProjectFile

SUFFIX = ".fmdesk"
Runner = Callable[[Callable[[], Change]], Change]  # Runs the checking and saving of a change, and waits for it.


@contextmanager
def _naming_backup(path: Path) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise Unreadable(error.cause, Document.latest_backup(path)) from error


class Document:
    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.path = path
        self._damage: str | None = None
        with _naming_backup(path):
            self._file = ProjectFile(path, read_only=read_only)
            try:
                self.project = Project(self._file.load())
            except BaseException:
                self._file.close()
                raise
        self.rules = book.RuleBook(self.project)
        self._clock: Callable[[], datetime] = datetime.now
        self.listeners: list[Callable[[Change], None]] = []
        self._done: list[Change] = []
        self._undone: list[Change] = []

    @staticmethod
    def create(path: Path, records: Iterable[Record]) -> None:
        """Write a new project file. An existing file is never replaced."""
        stamp = _stamper()
        ProjectFile.create(path, (stamp(record) for record in records))

    @staticmethod
    def restore(backup: Path, target: Path, progress: Progress = no_progress) -> None:
        """As a new file: the damaged one may hold later work that can still be got out."""
        from fmdesk.store import copying

        require_unused(target)
        copying.copy_project(backup, target, progress)

    @staticmethod
    def latest_backup(path: Path) -> Path | None:
        """The latest that is not damaged itself."""
        from fmdesk.store import backups, copying

        for backup in reversed(backups.rolling(path)):
            with suppress(Refused), closing(ProjectFile(backup, read_only=True)) as file:
                file.load()
                copying.require_sound(backup)
                return backup
        return None

    @staticmethod
    def backup_time(backup: Path) -> datetime:
        from fmdesk.store import backups

        return backups.made_at(backup)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if isinstance(error, Exception) and not isinstance(error, Refused | Cancelled):
                self.check()  # Damage that loading cannot see may be what caused the error.
        finally:
            self.close()

    @property
    def clock(self) -> Callable[[], datetime]:
        return self._clock

    @clock.setter
    def clock(self, clock: Callable[[], datetime]) -> None:
        self._clock = clock
        self.project.set_today(clock().date())

    @property
    def why_read_only(self) -> str | None:
        return self._file.why_read_only

    @property
    def undo_name(self) -> str | None:
        return self._done[-1].name if self._done else None

    @property
    def redo_name(self) -> str | None:
        return self._undone[-1].name if self._undone else None

    @property
    def step_size(self) -> int:
        """The most rows that the next undo or redo can write."""
        return max((change.size for change in (*self._done[-1:], *self._undone[-1:])), default=0)

    @property
    def is_damaged(self) -> bool:
        return self._damage is not None

    def why_unsafe(self) -> str | None:
        """Why the file no longer holds the project, which is then only in memory."""
        if self.why_read_only or not self._file.is_disturbed or self._file.resume(self.project.records()):
            return self._damage
        if self.path.exists():
            return f"{self.path.name} has been replaced or changed by another program."
        return f"{self.path.name} has been moved or deleted, or its drive is gone."

    def require_writable(self) -> None:
        self._file.require_writable()
        if why := self.why_unsafe():
            raise Refused(f"{why} Nothing more can be saved to it.")

    @contextmanager
    def _noting_damage(self) -> Iterator[None]:
        try:
            with _naming_backup(self.path):
                yield
        except Unreadable as error:
            self._damage = error.cause
            raise

    def apply(self, change: Change, run: Runner = operator.call) -> Change:
        """Check, save and announce a change, or raise Refused and leave file and memory as they were.

        Returns the change with its consequences, which may have added notes.
        """
        if not change.pairs:
            return change
        applied = run(lambda: self._save(change))
        self._announce(applied)
        return applied

    def _save(self, change: Change) -> Change:
        self._require_applicable(change)
        now = self.clock().replace(second=0, microsecond=0)
        self.project.set_today(now.date())
        change = with_consequences(self.project, change, now, user_name())
        stamp = _stamper()
        change = replace(change, pairs=tuple((before, after and stamp(after)) for before, after in change.pairs))
        earlier = [] if change.imported else book.violations(self.project, book.affected(self.project, change))
        with self.project.trying(change):
            book.require_no_dangling_references(self.project, change)
            if not change.imported:
                book.require_no_new_violation(self.project, change, earlier)
            self._write(change)
        self._done.append(change)
        self._undone.clear()
        self.rules.update(change)
        return change

    def _require_applicable(self, change: Change) -> None:
        self.require_writable()
        for before, after in change.pairs:
            record = after or before
            if record and self.project.lookup(record.id) != before:
                raise Refused(f"“{change.name}” was not done: the project has changed meanwhile. Please try again.")

    def apply_for_good(self, change: Change) -> None:
        """With no undo, of this change or of earlier ones, since those hold what it takes away."""
        self._require_applicable(change)
        with self.project.trying(change):
            book.require_no_dangling_references(self.project, change)
            self._write(change)
        self._announce_for_good(change)

    def _announce_for_good(self, change: Change) -> None:
        self._done.clear()
        self._undone.clear()
        self.rules.update(change)
        self._announce(change)

    def undo(self, run: Runner = operator.call) -> None:
        if self._done:
            self._announce(run(lambda: self._reverse(self._done, self._undone)))

    def redo(self, run: Runner = operator.call) -> None:
        if self._undone:
            self._announce(run(lambda: self._reverse(self._undone, self._done)))

    def _reverse(self, source: list[Change], target: list[Change]) -> Change:
        self.require_writable()
        self._write(change := source[-1].inverse())
        self.project.apply(change)
        source.pop()
        target.append(change)
        self.rules.update(change)
        return change

    def _write(self, change: Change) -> None:
        with self._noting_damage():
            self._file.write(change.pairs)

    def _announce(self, change: Change) -> None:
        for listener in list(self.listeners):
            listener(change)

    def write_rescue(self, path: Path) -> Change:
        """Write what is in memory to a new file. Returns what had to be mended: references that led nowhere."""
        from fmdesk.model.dangling_references import without_dangling_references

        whole = {record.id: record for record in without_dangling_references(self.project.records())}
        ProjectFile.create(path, whole.values())
        pairs = ((record, whole.get(record.id)) for record in self.project.records())
        return Change("Mend", tuple(pair for pair in pairs if pair[0] is not pair[1]))

    def move_to(self, path: Path, mending: Change) -> None:
        """Carry on in the file that `write_rescue` made. Undo still works, unless something was mended."""
        self._file.close()  # First, since the new file may have the name of the one that vanished.
        self.path, self._file, self._damage = path, ProjectFile(path), None
        if mending.pairs:
            self.project.apply(mending)
            self._announce_for_good(mending)

    # The methods from here to `close` only touch files, so they may run on another thread.

    def check(self, progress: Progress = no_progress) -> None:
        """Raises Unreadable for damage that loading cannot see."""
        from fmdesk.store import copying

        with self._noting_damage():
            copying.require_sound(self.path, progress)

    def save_copy(self, target: Path, progress: Progress = no_progress) -> None:
        from fmdesk.store import copying

        with self._noting_damage():
            copying.copy_project(self.path, target, progress)

    @property
    def backup_folder(self) -> Path:
        from fmdesk.store import backups

        return backups.backup_folder(self.path)

    def back_up_if_due(self, now: datetime, progress: Progress = no_progress) -> bool:
        """Returns whether a backup was made, in which case the file was also checked."""
        from fmdesk.store import backups

        if self.why_read_only or self._damage or self._file.is_disturbed or not backups.is_due(self.path, now):
            return False
        remove_partial_files(self.path.parent)
        with self._noting_damage():
            backups.back_up(self.path, now, progress)
        return True

    def remove_traces(self, now: datetime, *, backups_too: bool) -> list[str]:
        """Of what was erased. The erasure stands whatever happens here, so failures are returned as warnings."""
        from fmdesk.store import backups

        warnings = []
        try:
            self._file.compact()
        except Refused as refusal:
            warnings.append(f"{refusal} Its unused space may still hold traces. Erasing someone else clears those too.")
        try:
            if backups_too:
                backups.start_afresh(self.path, now)
            elif any(self.backup_folder.glob("*")):
                warnings.append(f"The backups in {self.backup_folder} still hold what was erased.")
        except Refused as refusal:
            warnings.append(f"{refusal} The backups in {self.backup_folder} may still hold what was erased.")
        return warnings

    def close(self) -> None:
        self.listeners.clear()
        self._file.why_read_only = "it has been closed"
        self._file.close()


def _this_minute() -> datetime:
    return datetime.now().replace(second=0, microsecond=0)


def _stamper() -> Callable[[Record], Record]:
    now, user = _this_minute(), user_name()
    return lambda record: replace(record, changed_at=now, changed_by=user) if isinstance(record, Root) else record
