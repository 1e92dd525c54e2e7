"""What all records share: identity, and how they point at each other."""

import base64
import gc
import re
import uuid
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, make_dataclass
from datetime import datetime
from enum import Enum, auto
from itertools import repeat
from typing import TYPE_CHECKING, Any, Literal, TypeVar, dataclass_transform

_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_IFC = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_TO_IFC_ALPHABET, _FROM_IFC_ALPHABET = bytes.maketrans(_BASE64, _IFC), bytes.maketrans(_IFC, _BASE64)
GLOBAL_ID = re.compile(r"[0-9A-Za-z_$]{22}")

T = TypeVar("T")


def collect_rarely() -> None:
    """Records hold no cycles, and Python's collector would walk hundreds of thousands of them again and again."""
    gc.set_threshold(50_000, 20, 1000)


def global_id(value: uuid.UUID) -> str:
    """The 22-character IFC spelling of a UUID."""
    return base64.b64encode(b"\0\0" + value.bytes)[2:].translate(_TO_IFC_ALPHABET).decode()


def to_uuid(record_id: str) -> uuid.UUID | None:
    if not GLOBAL_ID.fullmatch(record_id):
        return None
    return uuid.UUID(bytes=base64.b64decode(b"AA" + record_id.encode().translate(_FROM_IFC_ALPHABET))[2:])


def new_id() -> str:
    return global_id(uuid.uuid4())


def derived_id(*parts: object) -> str:
    """The same id whenever the parts are the same, so that importing twice makes no duplicates."""
    return global_id(uuid.uuid5(uuid.NAMESPACE_OID, "\x1f".join(map(str, parts))))


def _spelled_out(value: Any) -> str:
    return (
        f"{type(value).__name__}({', '.join(f'{each.name}={getattr(value, each.name)!r}' for each in fields(value))})"
    )


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    # `dataclass` would write a docstring and a __repr__ for each, which slows the start.
    cls.__doc__, cls.__repr__ = cls.__doc__ or cls.__name__, _spelled_out  # type: ignore[method-assign]
    return dataclass(frozen=True, slots=True, kw_only=True, repr=False)(cls)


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
    id: str = field(default_factory=new_id)

    if TYPE_CHECKING:  # Lets `record and record.id` be typed as an id or None.

        def __bool__(self) -> Literal[True]: ...


@record
class Root(Record):
    """A record that users name. Its id is its IFC GlobalId."""

    name: str = ""
    description: str = ""
    changed_at: datetime | None = None
    changed_by: str = ""


R = TypeVar("R", bound=Record)


def in_bulk(kind: type[R], columns: Mapping[str, Iterable[Any]]) -> list[R]:
    """Records from a column for each field.

    Setting a frozen field is ten times slower than setting a plain one, so they start life in a class that is not.
    """
    plain = make_dataclass("Plain", columns, eq=False, repr=False, namespace={"__doc__": kind.__name__})
    hooks = {"__init__": plain.__init__, "__setattr__": object.__setattr__, "__delattr__": object.__delattr__}  # type: ignore[misc]
    records: list[R] = list(map(type(kind.__name__, (kind,), {"__slots__": (), **hooks}), *columns.values()))
    # Turns each into the real class, with the loop run in C.
    deque(map(setattr, records, repeat("__class__"), repeat(kind)), maxlen=0)
    return records
