"""What all records share: identity, and how they point at each other."""

import base64
import re
import uuid
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto
from itertools import repeat, starmap
from typing import TYPE_CHECKING, Any, Literal, TypeVar, dataclass_transform

_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_IFC = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_TO_IFC_ALPHABET, _FROM_IFC_ALPHABET = bytes.maketrans(_BASE64, _IFC), bytes.maketrans(_IFC, _BASE64)
GLOBAL_ID = re.compile(r"[0-9A-Za-z_$]{22}")

T = TypeVar("T")


def global_id(value: uuid.UUID) -> str:
    """Spell a UUID as a 22-character IFC GlobalId."""
    return base64.b64encode(b"\0\0" + value.bytes)[2:].translate(_TO_IFC_ALPHABET).decode()


def to_uuid(record_id: str) -> uuid.UUID | None:
    """Return the UUID that a GlobalId spells, or None if the text is no GlobalId."""
    if not GLOBAL_ID.fullmatch(record_id):
        return None
    return uuid.UUID(bytes=base64.b64decode(b"AA" + record_id.encode().translate(_FROM_IFC_ALPHABET))[2:])


def new_id() -> str:
    return global_id(uuid.uuid4())


def derived_id(*parts: object) -> str:
    """Return an id that depends only on the parts, so that importing twice makes no duplicates."""
    return global_id(uuid.uuid5(uuid.NAMESPACE_OID, "\x1f".join(map(str, parts))))


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """Declares a frozen dataclass with slots, whose fields are given by keyword."""
    return dataclass(frozen=True, slots=True, kw_only=True)(cls)


class OnDelete(Enum):
    """What happens to a record when the one that it points at is deleted."""

    CLEAR = auto()
    CASCADE = auto()
    BLOCK = auto()


class Ref:
    """Marks a field, through `Annotated`, as holding ids of the named record types."""

    def __init__(self, *targets: str, on_delete: OnDelete = OnDelete.CLEAR) -> None:
        self.targets = targets
        self.on_delete = on_delete


@record
class Record:
    """Anything that a project stores under an id."""

    id: str = field(default_factory=new_id)

    if TYPE_CHECKING:  # Lets `record and record.id` be typed as an id or None.

        def __bool__(self) -> Literal[True]: ...


@record
class Root(Record):
    """A record that users name (IfcRoot). Its id is its IFC GlobalId."""

    name: str = ""
    description: str = ""
    changed_at: datetime | None = None
    changed_by: str = ""


R = TypeVar("R", bound=Record)


def from_columns(kind: type[R], count: int, columns: Mapping[str, Iterable[Any]]) -> list[R]:
    """Build records from a column of values for every field.

    As in unpickling, their slots are filled directly: a frozen dataclass's constructor takes five times as long.
    """
    records = list(map(object.__new__, repeat(kind, count)))
    for name, values in columns.items():
        setting = starmap(getattr(kind, name).__set__, zip(records, values, strict=True))
        deque(setting, maxlen=0)  # Exhausts the iterator without storing its results.
    return records
