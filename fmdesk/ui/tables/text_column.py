"""A column of texts that a pane has written itself. If they are numbers or dates, they sort and add up as such."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from typing import Any

from fmdesk.errors import Refused
from fmdesk.exchange.tables.dates import parse_date
from fmdesk.ui.fields.amount import Amount
from fmdesk.ui.fields.arithmetic import typed_amount
from fmdesk.ui.tables.column import Cell, Column
from fmdesk.ui.widgets.formatting import date_order, decimal_mark, show_date, show_money, show_number, shown_date


class Holds(Enum):
    TEXT = auto()
    AMOUNT = auto()  # A count, an area or money, which can be added up.
    NUMBER = auto()  # A share, a rank or a mean, which cannot.
    DATE = auto()


@lru_cache(maxsize=1 << 14)
def _numbers_in(text: str, mark: str) -> tuple[tuple[Decimal, str], ...]:
    """Money in several currencies has semicolons between its amounts."""
    try:
        return tuple(typed_amount(part, mark) for part in text.split(";"))
    except Refused:
        return ()


class TextColumn(Column):
    def __init__(self, position: int, title: str, width: int, holds: Holds = Holds.TEXT) -> None:
        super().__init__(title or f"Column {position + 1}", title, width)
        self._position = position
        self.numeric, self.adds_up = holds in (Holds.AMOUNT, Holds.NUMBER), holds is Holds.AMOUNT
        self.dated = holds is Holds.DATE

    def read(self, item: Sequence[str]) -> str:
        return item[self._position]

    def order_all(self, values: list[Any]) -> list[Any] | None:
        if self.dated:
            return [str(self.measure(each) or "") for each in values]
        return [self.measure(each) or 0.0 for each in values] if self.numeric else None

    def measure(self, value: str) -> float | date | None:
        if self.dated:
            return shown_date(value)
        return next((float(each.number) for each in self.amounts(value)), None)

    def parse_limit(self, text: str) -> float | date:
        limit = self.measure(text)
        limit = parse_date(text, date_order()) if self.dated and limit is None else limit
        if limit is None:
            raise Refused(f"“{text}” is not a {'date' if self.dated else 'number'}.")
        return limit

    def show_limit(self, limit: float | date) -> str:
        if isinstance(limit, date):
            return show_date(limit, weekday=False)
        return f"{Decimal(str(limit)).normalize():f}".replace(".", decimal_mark())

    def amounts(self, value: str) -> Iterable[Amount]:
        return [Amount(*each) for each in _numbers_in(value, decimal_mark())] if self.numeric else ()

    def show_sum(self, total: Amount) -> str:
        if total.currency.isalpha():
            return show_money(*total)
        return show_number(float(total.number), _decimals(total)) + total.currency

    def sum_cell(self, total: Amount) -> Cell:
        return Cell(self.show_sum(total), total.number, None, _decimals(total), total.currency)

    def cell(self, value: str) -> Cell:
        amounts = list(self.amounts(value))
        if len(amounts) == 1:
            return self.sum_cell(amounts[0])._replace(text=value)
        return Cell(value, shown_date(value) if self.dated else None)


def _decimals(amount: Amount) -> int:
    return max(0, -int(amount.number.as_tuple().exponent))
