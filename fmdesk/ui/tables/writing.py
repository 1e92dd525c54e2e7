"""Writing texts to many cells as one undo step. Each cell that cannot take its text is refused by itself."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.rules import book
from fmdesk.ui.fields.field import Field
from fmdesk.ui.workspace import Workspace

_MOST_NOTES, _MOST_PASSES = 2, 3


class Origin(Enum):
    """Where texts come from, which decides when one only repeats its cell and is skipped."""

    TYPED = auto()  # Each is written.
    TABLE = auto()  # They are what an editor would start with.
    OUTSIDE = auto()  # They may be what the cells show, which leaves out detail.


class RowEdit(NamedTuple):
    record_id: str  # It is empty for a new row.
    texts: dict[Field, str]


class Refusal(NamedTuple):
    row: int  # Its place among the edits.
    record_id: str  # It is empty if the row could not be added.
    field: Field
    text: str
    reason: str


@dataclass
class Outcome:
    changed: int = 0  # The number of cells that were written, outside new rows.
    added: list[str] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _Entry(NamedTuple):
    row: int
    record_id: str
    field: Field
    text: str


def _new_violations(before: Project, after: Project, change: Change) -> list[book.Violation]:
    known = {(each.code, each.record_id) for each in book.violations(before, book.affected(before, change))}
    found = book.violations(after, book.affected(after, change))
    return [each for each in found if (each.code, each.record_id) not in known]


def _fault(base: Project, draft: Draft) -> str:
    """Return why the rules would refuse a draft, or an empty text."""
    change = draft.change("")
    try:
        book.require_no_new_violation(draft, change, book.violations(base, book.affected(base, change)))
    except Refused as refusal:
        return str(refusal)
    return ""


def _take(draft: Draft, inner: Draft) -> None:
    draft.take(inner.change(""))


class _Writer:
    def __init__(self, workspace: Workspace, origin: Origin) -> None:
        self._workspace, self._origin = workspace, origin
        self._readers: dict[Field, Callable[[Any], Any]] = {}
        self._parsed: dict[tuple[Field, str], Any] = {}
        self._scratch = Draft(workspace.project)
        self.reasons: dict[_Entry, str] = {}

    def _present(self, entry: _Entry, record: Record) -> Any:
        if entry.field not in self._readers:
            self._readers[entry.field] = entry.field.reader(self._workspace)
        return self._readers[entry.field](record)

    def _parse(self, draft: Draft, entry: _Entry) -> Any:
        key = entry.field, entry.text
        if key in self._parsed:
            return self._parsed[key]
        with draft.attempt() as created:
            value = entry.field.kind.parse(self._workspace, draft, entry.text)
        # A name may stand for a record that only this draft has.
        if not created and not (isinstance(value, str) and draft.lookup(value) and not self._is_saved(value)):
            self._parsed[key] = value
        return value

    def _is_saved(self, record_id: str) -> bool:
        return self._workspace.project.lookup(record_id) is not None

    def changes(self, entry: _Entry) -> bool:
        """Return whether an entry differs from its cell. What was copied from a cell must not round or rewrite it."""
        workspace, kind = self._workspace, entry.field.kind
        record = workspace.project.lookup(entry.record_id)
        if record is None:  # A new row has nothing to clear, and works its read-only cells out for itself.
            return bool(entry.text.strip()) and entry.field.write is not None
        if self._origin is Origin.TYPED:
            return True
        present = self._present(entry, record)
        shown = kind.show(workspace, present)
        may_be_shown = entry.field.write is None or (self._origin is Origin.OUTSIDE and not kind.numeric)
        if (may_be_shown and entry.text == shown) or not (entry.text.strip() or shown.strip()):
            return False
        if not (kind.numeric or kind.dated) or not entry.text.strip():
            return not ((entry.field.write or kind.is_list) and entry.text == kind.typed(workspace, present))
        try:
            return not kind.is_same(workspace, self._parse(self._scratch, entry), present)
        except Refused:
            return True

    def _write(self, draft: Draft, entry: _Entry) -> None:
        record, column = draft.lookup(entry.record_id), entry.field
        if column.write is None:
            raise Refused(f"{column.title} is worked out, and cannot be typed.")
        if record is None or not column.applies(record):
            raise Refused(f"This row has no {column.title.lower()}.")
        value = self._parse(draft, entry)
        with draft.attempt():
            column.write(self._workspace, draft, record, value)

    def _write_together(self, draft: Draft, column: Field, entries: Sequence[_Entry]) -> None:
        assert column.write_all
        values = {}
        for entry in entries:
            try:
                values[entry.record_id] = self._parse(draft, entry)
                self.reasons.pop(entry, None)
            except Refused as refusal:
                self.reasons[entry] = str(refusal)
        refused = column.write_all(self._workspace, draft, values)
        self.reasons |= {entry: refused[entry.record_id] for entry in entries if entry.record_id in refused}

    def written(self, base: Project, entries: Iterable[_Entry]) -> Draft:
        """Return a draft of the entries. One that is refused is tried again, since it may need a later one."""
        draft, pending = Draft(base), list[_Entry]()
        together: dict[Field, list[_Entry]] = {}
        for entry in entries:
            (together.setdefault(entry.field, []) if entry.field.write_all else pending).append(entry)
        for _ in range(_MOST_PASSES):
            for number, entry in enumerate(pending):
                if number % 100 == 0:
                    self._workspace.busy.show_if_due()
                try:
                    self._write(draft, entry)
                    self.reasons.pop(entry, None)
                except Refused as refusal:
                    self.reasons[entry] = str(refusal)
            tried, pending = len(pending), [each for each in pending if each in self.reasons]
            if len(pending) in (0, tried):
                break
        for column, own in together.items():
            self._write_together(draft, column, own)
        return draft

    def written_within_rules(self, base: Project, rows: Sequence[list[_Entry]], whole: Draft) -> Draft:
        """Return a draft without the entries that break a rule, given the `whole` draft, which does break one."""
        broken = {each.record_id for each in _new_violations(base, whole, whole.change(""))}
        suspects = [row for row in rows if row[0].record_id in broken]
        draft = self.written(base, (each for row in rows if row[0].record_id not in broken for each in row))
        if _fault(base, draft):
            draft, suspects = Draft(base), list(rows)
        for row in suspects:
            self._workspace.busy.show_if_due()
            if not _fault(draft, trial := self.written(draft, row)):
                _take(draft, trial)
                continue
            for entry in row:
                if fault := _fault(draft, trial := self.written(draft, [entry])):
                    self.reasons[entry] = fault
                else:
                    _take(draft, trial)
        return draft


def _drop_unfit_rows(draft: Draft, writer: _Writer, rows: Sequence[list[_Entry]]) -> None:
    """Take out each new row that got no value or breaks a rule. Of two with the same tag or id, the first stays."""
    for row in reversed(rows):
        record = draft.lookup(row[0].record_id)
        assert record
        faults = book.violations(draft, [record])
        if faults or all(each in writer.reasons for each in row):
            remove_with_dependants(draft, [record])
            if faults and not any(each in writer.reasons for each in row):
                writer.reasons[row[0]] = faults[0].message


def write_cells(
    workspace: Workspace,
    name: str,
    edits: Sequence[RowEdit],
    origin: Origin,
    new_record: Callable[[Workspace, Draft], Record] | None,
    *,
    whole: bool = False,
) -> Outcome:
    """Write what can be written, as one undo step of this name. With `whole`, one refusal stops all of it."""
    project, writer = workspace.project, _Writer(workspace, origin)
    blanks, rows = Draft(project), []
    for number, (record_id, texts) in enumerate(edits):
        row = list(filter(writer.changes, (_Entry(number, record_id, *each) for each in texts.items())))
        if row and not record_id:
            assert new_record
            record_id = new_record(workspace, blanks).id
        rows += [[each._replace(record_id=record_id) for each in row]] if row else []
    new_rows = [row for row in rows if not project.lookup(row[0].record_id)]
    base, entries = (blanks if new_rows else project), [each for row in rows for each in row]

    def apply(draft: Draft) -> Change:
        if new_rows:
            inner, draft = draft, Draft(project)
            _take(draft, blanks)
            _take(draft, inner)
            _drop_unfit_rows(draft, writer, new_rows)
        if (whole and writer.reasons) or len(writer.reasons) == len(entries):
            return Change(name, ())
        workspace.apply(change := draft.change(name))
        return change

    try:
        draft = writer.written(base, entries)
        try:
            change = apply(draft)
        except Refused:
            if whole or len(entries) == 1 or not _fault(base, draft):
                raise
            change = apply(writer.written_within_rules(base, rows, draft))
    except Refused as refusal:
        change, writer.reasons = Change(name, ()), dict.fromkeys(entries, str(refusal))
    refusals = [
        Refusal(each.row, each.record_id if project.lookup(each.record_id) else "", each.field, each.text, reason)
        for each in entries
        if (reason := writer.reasons.get(each))
    ]
    return Outcome(
        sum(each not in writer.reasons for each in entries if edits[each.row].record_id) if change.pairs else 0,
        [row[0].record_id for row in new_rows if project.lookup(row[0].record_id)],
        refusals,
        list(dict.fromkeys(change.notes))[:_MOST_NOTES],
    )
