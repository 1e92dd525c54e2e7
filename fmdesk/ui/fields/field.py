"""One thing that can be read, and perhaps written, on a record."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.ui.fields.kinds import MOMENT, TEXT, Kind
from fmdesk.ui.workspace import Workspace

USUAL_WIDTH = 110

Read = Callable[[Any], Any]
Write = Callable[[Workspace, Draft, Any, Any], object]
# It takes the values by record id, and returns the reason for each that it refuses.
WriteAll = Callable[[Workspace, Draft, dict[str, Any]], dict[str, str]]


@dataclass(frozen=True, eq=False)
class Field:
    """A value of a record, as a table's column and the inspector's row show and edit it."""

    title: str
    kind: Kind
    reader: Callable[[Workspace], Read]  # Bound once for a whole table, so that reading a row is cheap.
    write: Write | None = None
    width: int = USUAL_WIDTH  # This is its column's width. With 0 the column is hidden until the user asks for it.
    applies: Callable[[Any], bool] = bool
    own: bool = False  # Whether its text depends on nothing but the record itself.
    name: str = ""  # Code finds the field by this. It is the attribute's or declared field's name, if there is one.
    # Where doing each row by itself is too slow or gives another result, these read or write a whole column.
    read_all: Callable[[Workspace, Sequence[Any]], list[Any]] | None = None
    read_from: str = ""  # With this field's name, `read_all` is given that field's values in place of the records.
    write_all: WriteAll | None = None

    @property
    def setting_name(self) -> str:
        """The name under which its column's width is remembered."""
        return self.title

    def heading(self, workspace: Workspace) -> str:
        unit = self.kind.unit(workspace)
        return f"{self.title} ({unit})" if unit else self.title

    def can_write(self, record: Record) -> bool:
        return self.write is not None and self.applies(record)

    def put_text(self, workspace: Workspace, draft: Draft, records: Iterable[Record], text: str) -> None:
        """Parse a text, and write the value to each of the records that the field applies to."""
        assert self.write
        value = self.kind.parse(workspace, draft, text)
        for record in filter(self.applies, records):
            self.write(workspace, draft, draft.get(type(record), record.id), value)


def stored(
    title: str, name: str, kind: Kind = TEXT, width: int = USUAL_WIDTH, applies: Callable[[Any], bool] = bool
) -> Field:
    """Return a field that reads and writes one attribute of a record."""
    read = attrgetter(name)

    def write(workspace: Workspace, draft: Draft, record: Record, value: object) -> None:
        draft.update(record, **{name: value})

    return Field(title, kind, lambda _: read, write, width, applies, own=not name.endswith(("_id", "_ids")), name=name)


def computed(
    title: str,
    kind: Kind,
    read: Callable[[Workspace, Any], Any],
    write: Write | None = None,
    width: int = USUAL_WIDTH,
    applies: Callable[[Any], bool] = bool,
) -> Field:
    """Return a field whose value is worked out from the record and the workspace."""
    return Field(
        title,
        kind,
        lambda workspace: lambda record: read(workspace, record) if applies(record) else None,
        write,
        width,
        applies,
    )


NAME, DESCRIPTION = stored("Name", "name", width=180), stored("Description", "description", width=0)
AUDIT_FIELDS = (
    Field("Last changed", MOMENT, lambda _: attrgetter("changed_at"), width=0, own=True),
    Field("Changed by", TEXT, lambda _: attrgetter("changed_by"), width=0, own=True),
    Field("Global ID", TEXT, lambda _: attrgetter("id"), width=0, own=True),
)
