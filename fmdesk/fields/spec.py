"""What a field's declaration can say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import NamedTuple

Choices = type[StrEnum]


class ValueType(Enum):
    TEXT = auto()
    TEXTS = auto()  # An ordered list.
    FLAG = auto()
    WHOLE_NUMBER = auto()
    NUMBER = auto()
    AREA = auto()  # Stored in m².
    LENGTH = auto()  # Stored in metres.
    MONEY = auto()
    DAY = auto()
    MOMENT = auto()
    CHOICE = auto()
    REFERENCE = auto()  # The id of another record, or several. Each user of it finds and names them in its own way.


NUMERIC_TYPES = frozenset({ValueType.WHOLE_NUMBER, ValueType.NUMBER, ValueType.AREA, ValueType.LENGTH, ValueType.MONEY})
DATE_TYPES = frozenset({ValueType.DAY, ValueType.MOMENT})


class Column(NamedTuple):
    """A field's column in users' tables."""

    header: str
    # What other systems and people call it, with commas between. Where a file has several, the earliest wins.
    synonyms: str = ""

    @property
    def spellings(self) -> list[str]:
        return [self.header, *filter(None, self.synonyms.split(", "))]

    def also(self, synonyms: str) -> "Column":
        return self._replace(synonyms=f"{self.synonyms}, {synonyms}")


class IfcProperty(NamedTuple):
    """The property that is the same value as a field."""

    set_name: str
    name: str
    measure: str = "IfcLabel"
    other_sets: tuple[str, ...] = ()  # Those that hold it in place of `set_name`, for some kinds of record.


@dataclass(frozen=True)
class FieldSpec:
    name: str  # The record's attribute, unless it is `derived`.
    label: str
    type: ValueType = ValueType.TEXT
    derived: bool = False  # Worked out, not stored. Whatever shows or imports it supplies the way.
    unit: str = ""
    least: float | None = 0
    most: float | None = None
    required: bool = False
    choices: Choices | None = None
    suggestions: tuple[str, ...] = ()
    column: Column | None = None  # With one, it is imported and exported.
    exported: bool = True  # False for a column that is only ever read.
    json_key: str | None = None  # With one, `fmdesk list` gives it. Keys that have been released never change.
    ifc: IfcProperty | None = None

    @property
    def is_plain(self) -> bool:
        """Whether its type says all that is needed to read, show and store it."""
        return not self.derived and self.type is not ValueType.REFERENCE

    @property
    def header(self) -> str:
        """With its unit, as an export writes it."""
        assert self.column
        unit = {ValueType.AREA: "m²", ValueType.LENGTH: "m"}.get(self.type, self.unit)
        return f"{self.column.header} ({unit})" if unit else self.column.header

    def within_limits(self, number: float) -> float | None:
        """Return the number, or None if the field cannot take it."""
        is_outside = (self.least is not None and number < self.least) or (self.most is not None and number > self.most)
        return None if is_outside else number

    def with_synonyms(self, synonyms: str) -> "FieldSpec":
        assert self.column
        return replace(self, column=self.column.also(synonyms))


def import_only(column: Column, value_type: ValueType = ValueType.TEXT) -> FieldSpec:
    """A column that helps to read a row, such as a part of a name, and is no field of its own."""
    return FieldSpec(column.header, column.header, value_type, derived=True, column=column, exported=False)


class RecordFields:
    """The fields of one type of record."""

    def __init__(self, *specs: FieldSpec, template: str = "", json_order: str = "") -> None:
        """`template` names the columns of the blank template, which exports start with too, and `json_order` the
        keys that `list` starts with. Other fields follow those, in the order in which they are declared.
        """
        self._specs = {spec.name: spec for spec in specs}
        self.template = [self[name] for name in template.split()]
        self.columns = _starting_with(self.template, [spec for spec in specs if spec.column])
        self.listed = _starting_with([self[name] for name in json_order.split()], [s for s in specs if s.json_key])

    def __getitem__(self, name: str) -> FieldSpec:
        return self._specs[name]

    def __iter__(self) -> Iterator[FieldSpec]:
        return iter(self._specs.values())


def _starting_with(first: Sequence[FieldSpec], specs: Sequence[FieldSpec]) -> list[FieldSpec]:
    return [*first, *(spec for spec in specs if spec not in first)]
