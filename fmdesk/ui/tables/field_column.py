"""A field of a record as the column of a table."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import repeat
from typing import Any

from fmdesk.errors import Refused
from fmdesk.ui.fields.amount import Amount
from fmdesk.ui.fields.field import Field, Read
from fmdesk.ui.fields.kinds import FLAG, WHEN, Duration, Kind, Money, Number
from fmdesk.ui.tables.column import Cell, Column
from fmdesk.ui.widgets.formatting import decimal_mark, show_date
from fmdesk.ui.workspace import Workspace


class FieldColumn(Column):
    def __init__(self, workspace: Workspace, field: Field) -> None:
        super().__init__(field.setting_name, field.title, field.width)
        self._workspace, self.field, self._kind = workspace, field, field.kind
        self.numeric, self.adds_up = field.kind.numeric, field.kind.adds_up
        self.dated, self.is_flag = field.kind.dated, field.kind is FLAG
        self._read: Read | None = None

    def forget_reader(self) -> None:
        """A reader is bound to the project and the date as they were when it was made."""
        self._read = None

    def _reader(self) -> Read:
        if self._read is None:
            self._read = self.field.reader(self._workspace)
        return self._read

    @property
    def unit(self) -> str:
        return self._kind.unit(self._workspace)

    def read(self, item: Any) -> Any:
        return self._reader()(item)

    def read_all(self, items: Sequence[Any]) -> list[Any]:
        self._workspace.busy.show_if_due()
        if self.field.read_all and not self.field.read_from:
            return self.field.read_all(self._workspace, items)
        return list(map(self._reader(), items))

    def show(self, value: Any) -> str:
        return self._kind.show(self._workspace, value)

    def show_all(self, values: list[Any]) -> list[str]:
        return list(self._kind.show_all(self._workspace, values))

    def order_all(self, values: list[Any]) -> list[Any] | None:
        sorts_by_text = type(self._kind).order is Kind.order
        return None if sorts_by_text else list(map(self._kind.order, repeat(self._workspace), values))

    def measure(self, value: Any) -> float | date | None:
        if self.dated:
            return value if isinstance(value, date) else None
        number = value[0] if isinstance(value, tuple) else value  # A price and a duration are pairs.
        return float(number) if self.numeric and isinstance(number, int | float | Decimal) else None

    def parse_limit(self, text: str) -> float | date:
        workspace, kind = self._workspace, self._kind
        if isinstance(kind, Number):
            return kind.stored_number(workspace, text)
        limit = self.measure((WHEN if self.dated else kind).parse(workspace, workspace.project, text))
        if limit is None:
            raise Refused(f"“{text}” is not a limit.")
        return limit

    def show_limit(self, limit: float | date) -> str:
        if isinstance(limit, date):
            return show_date(limit, weekday=False)
        if isinstance(self._kind, Duration):
            return self.show((round(limit), False))
        return f"{self._in_shown_unit(limit).normalize():f}".replace(".", decimal_mark())

    def _in_shown_unit(self, number: float | Decimal) -> Decimal:
        factor = self._kind.factor(self._workspace) if isinstance(self._kind, Number) else 1
        return Decimal(str(number if factor == 1 else round(float(number) / factor, 6)))

    def amounts(self, value: Any) -> Iterable[Amount]:
        return self._kind.amounts(self._workspace, value)

    def show_sum(self, total: Amount) -> str:
        return self._kind.show_sum(self._workspace, total)

    def sum_cell(self, total: Amount) -> Cell:
        assert isinstance(self._kind, Number)
        number = self._in_shown_unit(total.number)
        return Cell(self.show_sum(total), number, None, self._kind.decimals, total.currency)

    def cell(self, value: Any) -> Cell:
        workspace, kind = self._workspace, self._kind
        text = kind.show(workspace, value)
        # Only what can be written has to be named exactly, and naming references takes time.
        typed = kind.typed(workspace, value) if self.field.write or kind.is_list else text
        if isinstance(kind, Number):
            for amount in self.amounts(value):
                decimals = 2 if isinstance(kind, Money) else kind.decimals
                return Cell(text, self._in_shown_unit(amount.number), typed, decimals, amount.currency)
        is_cut_short = kind.is_list and text.endswith("…")
        return Cell(typed if is_cut_short else text, value if isinstance(value, date) else None, typed)
