"""One thing that can be read, and perhaps written, on a record."""

from collections.abc import Callable, Iterable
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


@dataclass(frozen=True, eq=False)
class Field:
    title: str
    kind: Kind
    reader: Callable[[Workspace], Read]  # Bound once for a whole table, so that reading a row is cheap.
    write: Write | None = None
    width: int = USUAL_WIDTH  # As a column. With 0 it is hidden until the user asks for it.
    applies: Callable[[Any], bool] = bool
    own: bool = False  # Its text depends on nothing but the record itself.
    name: str = ""  # The attribute or declared field that it shows, if any.

    @property
    def setting_name(self) -> str:
        """Under which its column's width is remembered."""
        return self.title

    def heading(self, workspace: Workspace) -> str:
        unit = self.kind.unit(workspace)
        return f"{self.title} ({unit})" if unit else self.title

    def can_write(self, record: Record) -> bool:
        return self.write is not None and self.applies(record)

    def put_text(self, workspace: Workspace, draft: Draft, records: Iterable[Record], text: str) -> None:
        assert self.write
        value = self.kind.parse(workspace, draft, text)
        for record in filter(self.applies, records):
            self.write(workspace, draft, draft.get(type(record), record.id), value)


def stored(
    title: str, name: str, kind: Kind = TEXT, width: int = USUAL_WIDTH, applies: Callable[[Any], bool] = bool
) -> Field:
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
    return Field(
        title,
        kind,
        lambda workspace: lambda record: read(workspace, record) if applies(record) else None,
        write,
        width,
        applies,
    )


NAME, DESCRIPTION = stored("Name", "name", width=180), stored("Description", "description", width=0)
TRAIL = (
    Field("Last changed", MOMENT, lambda _: attrgetter("changed_at"), width=0, own=True),
    Field("Changed by", TEXT, lambda _: attrgetter("changed_by"), width=0, own=True),
    Field("Global ID", TEXT, lambda _: attrgetter("id"), width=0, own=True),
)
