"""The window's fields, made from their declarations in `fmdesk.fields`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from fmdesk.fields.spec import FieldSpec, RecordFields, ValueType
from fmdesk.ui.fields import kinds
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, USUAL_WIDTH, Field, Read, Write, computed, stored
from fmdesk.ui.fields.kinds import Kind
from fmdesk.ui.workspace import Workspace

_NUMBERS: dict[ValueType, tuple[type[kinds.Number], int]] = {  # Each has the number of decimals that it shows.
    ValueType.WHOLE_NUMBER: (kinds.Number, 0),
    ValueType.NUMBER: (kinds.Number, 2),
    ValueType.AREA: (kinds.Area, 1),
    ValueType.LENGTH: (kinds.Length, 2),
    ValueType.MONEY: (kinds.Money, 2),
}
_OTHERS = {
    ValueType.TEXTS: kinds.TEXTS,
    ValueType.FLAG: kinds.FLAG,
    ValueType.DAY: kinds.DAY,
    ValueType.MOMENT: kinds.MOMENT,
}


def kind_of(spec: FieldSpec, more_decimals: int = 0) -> Kind:
    """Return the Kind that shows and parses a declared field's values."""
    if spec.type in _NUMBERS:
        number, decimals = _NUMBERS[spec.type]
        decimals += more_decimals if decimals else 0
        return number(
            decimals, required=spec.required, unit=spec.unit, least=spec.least, most=spec.most or kinds.LARGEST
        )
    if spec.choices:
        return kinds.Choice(spec.choices)
    return kinds.Suggested(*spec.suggestions) if spec.suggestions else _OTHERS.get(spec.type, kinds.TEXT)


class WindowFields:
    """Makes the window's fields for one type of record. A width of 0 hides a column until the user asks for it."""

    def __init__(self, declared: RecordFields, plain_write: Callable[[str], Write] | None = None) -> None:
        """`plain_write` gives the way to store an attribute, for records that cannot simply be updated."""
        self._declared, self._plain_write = declared, plain_write

    def stored(
        self, name: str, width: int = USUAL_WIDTH, *, kind: Kind | None = None, write: Write | None = None
    ) -> Field:
        """Return the field for a stored attribute. A reference needs its `kind`, which says what it may refer to."""
        spec = self._declared[name]
        field = stored(spec.label, name, kind or kind_of(spec), width)
        write = write or (self._plain_write(name) if self._plain_write else None)
        return replace(field, write=write) if write else field

    def derived(
        self,
        name: str,
        reader: Callable[[Workspace], Read],
        width: int = USUAL_WIDTH,
        *,
        kind: Kind | None = None,
        write: Write | None = None,
    ) -> Field:
        """Return a field whose `reader` is prepared once for a whole table, and then called for each row."""
        spec = self._declared[name]
        return Field(spec.label, kind or kind_of(spec), reader, write, width, name=name)

    def computed(
        self,
        name: str,
        read: Callable[[Workspace, Any], Any],
        width: int = USUAL_WIDTH,
        *,
        kind: Kind | None = None,
        write: Write | None = None,
    ) -> Field:
        """Return a field whose value is worked out for each record by itself."""
        spec = self._declared[name]
        return replace(computed(spec.label, kind or kind_of(spec), read, write, width), name=name)

    def completed(self, *laid_out: Field, left_out: Iterable[str] = ()) -> tuple[Field, ...]:
        """Return the given fields, and then every other plain one that is declared, so that a new field shows by
        itself.
        """
        named = {DESCRIPTION.name, *left_out, *(field.name for field in laid_out)}
        others = (self.stored(spec.name) for spec in self._declared if spec.is_plain and spec.name not in named)
        describable = any(spec.name == DESCRIPTION.name for spec in self._declared)
        is_shown = any(field.name == DESCRIPTION.name for field in laid_out)
        description = [DESCRIPTION] if describable and not is_shown else []
        return *laid_out, *others, *description, *AUDIT_FIELDS
