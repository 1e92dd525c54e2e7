"""Kinds of value: how each is shown, typed, sorted and exported."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from itertools import repeat
from typing import Any

from PySide6.QtCore import QLocale

from fmdesk.errors import Refused
from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.dates import checked_date, parse_date
from fmdesk.exchange.tables.writing import Value
from fmdesk.model.directory import name_key
from fmdesk.model.naming import natural_key, words
from fmdesk.model.project import Project
from fmdesk.planning.scheduling.durations import format_duration, parse_duration
from fmdesk.planning.scheduling.worktime import day_of, start_of_day
from fmdesk.ui.fields.amount import Amount
from fmdesk.ui.fields.arithmetic import typed_amount
from fmdesk.ui.widgets.formatting import (
    date_order,
    decimal_mark,
    is_currency,
    show_date,
    show_money,
    show_number,
    shown_date,
)
from fmdesk.ui.workspace import Workspace

LARGEST = 1e9  # This limits a number whose field states no limit.
_MOST_MONEY_DECIMALS = 6
_UNITS_WITH_NO_SUM = ("%", "°", "years")
_UNIT_SPELLINGS = {"year": "years", "y": "years", "percent": "%", "deg": "°", "degrees": "°"}


class Kind:
    """How one kind of value is shown, typed, sorted and exported.

    This base class is plain text. Values must be hashable, since tables work out each distinct one only once.
    """

    numeric = False
    dated = False
    closed = False  # Whether only its choices are allowed.
    searched = True  # Whether typing drops down the choices that match. The list swallows the next click elsewhere.
    several = False  # Whether a value is a list of choices.
    is_list = False  # Whether a value is a tuple of members, which can be added and removed one by one.

    @property
    def adds_up(self) -> bool:
        """Whether a total of its values means something."""
        return False

    def unit(self, workspace: Workspace) -> str:
        return ""

    def show(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None else str(value)

    def show_all(self, workspace: Workspace, values: list[Any]) -> Iterable[str]:
        if type(self) is Kind and set(map(type, values)) == {str}:
            return values
        return map(self.show, repeat(workspace), values)

    def typed(self, workspace: Workspace, value: Any) -> str:
        """Return the text that an editor starts with."""
        return self.show(workspace, value)

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        """Return the value of a typed text, or raise Refused. `project` is the draft being written, if there is one."""
        return text.strip()

    def is_same(self, workspace: Workspace, parsed: Any, present: Any) -> bool:
        """Return whether a parsed value is the present one, as closely as a user can see or type it."""
        return self.typed(workspace, parsed) == self.typed(workspace, present)

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return ()

    def order(self, workspace: Workspace, value: Any) -> Any:
        """Return the key to sort a value by. Empty values sort last."""
        return natural_key(self.show(workspace, value)) or "\U0010ffff"

    def exported(self, workspace: Workspace, value: Any) -> Value:
        return self.show(workspace, value)

    def amounts(self, workspace: Workspace, value: Any) -> Iterable[Amount]:
        """Return what a value adds to a sum."""
        return ()

    def show_sum(self, workspace: Workspace, total: Amount) -> str:
        return self.show(workspace, total.number)


class Suggested(Kind):
    """Free text, with suggestions to choose from."""

    searched = False

    def __init__(self, *suggestions: str) -> None:
        self._suggestions = suggestions

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return list(self._suggestions)


class Texts(Kind):
    """An ordered list, written with semicolons."""

    is_list = True

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return tuple(filter(None, map(str.strip, text.split(";"))))


class Flag(Kind):
    """Yes or no."""

    closed = True

    def show(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None else "Yes" if value else "No"

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return text == "Yes" or (text.strip() not in ("", "No") and numbers.parse_flag(text))

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return "Yes", "No"


class Choice(Kind):
    """One of a fixed set of values, each shown by its name."""

    closed = True

    def __init__(self, options: type[StrEnum] | dict[Any, str]) -> None:
        self._names = options if isinstance(options, dict) else {each: words(each) for each in options}

    def show(self, workspace: Workspace, value: Any) -> str:
        return self._names[value] if value in self._names else "" if value is None else words(str(value))

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return list(self._names.values())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        for value, name in self._names.items():
            if name_key(text) == name_key(name):
                return value
        raise Refused(f"“{text}” is not one of: {', '.join(self.choices(workspace))}.")


class Number(Kind):
    """A number within limits. With `least` as None, it may go as far below zero as `most` is above."""

    numeric = True

    def __init__(
        self,
        decimals: int = 0,
        *,
        required: bool = False,
        unit: str = "",
        least: float | None = 0,
        most: float = LARGEST,
    ) -> None:
        self._decimals, self._required, self._unit, self._least, self._most = decimals, required, unit, least, most

    @property
    def adds_up(self) -> bool:
        return self._unit not in _UNITS_WITH_NO_SUM

    @property
    def decimals(self) -> int:
        return self._decimals

    def unit(self, workspace: Workspace) -> str:
        return self._unit

    def factor(self, workspace: Workspace) -> float:
        """Return the number of stored units in one shown unit."""
        return 1

    def show(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None else show_number(float(value) / self.factor(workspace), self._decimals)

    def typed(self, workspace: Workspace, value: Any) -> str:
        if value is None:
            return ""
        number = float(value) / self.factor(workspace)
        if self.factor(workspace) != 1 and abs(number - round(number, 3)) > 1e-5:
            number = round(number, self._decimals)  # Converting has left digits that nobody typed.
        return f"{number:.4f}".rstrip("0").rstrip(".").replace(".", QLocale().decimalPoint())

    def _is_blank(self, text: str) -> bool:
        if self._required and not text.strip():
            raise Refused("A number is needed.")
        return not text.strip()

    def _require_within_limits(self, workspace: Workspace, stored: float) -> None:
        least = -self._most if self._least is None else self._least
        if not least <= stored <= self._most:
            factor, unit = self.factor(workspace), self.unit(workspace)
            lowest, highest = math.ceil(round(least / factor * 100, 6)) / 100, math.floor(self._most / factor)
            raise Refused(f"The number must lie between {lowest:,.12g} and {highest:,} {unit}".strip() + ".")

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        """Return the number of stored units in a typed unit, or None if that unit is unknown."""
        fits = _UNIT_SPELLINGS.get(unit.lower(), unit.lower()) in ("", self.unit(workspace).lower())
        return self.factor(workspace) if fits else None

    def stored_number(self, workspace: Workspace, text: str) -> float:
        """Return the number that a text gives in the stored unit, whatever the field's limits."""
        number, unit = typed_amount(text, decimal_mark())
        if (factor := self.unit_factor(workspace, unit)) is None:
            own = self.unit(workspace)
            raise Refused(f"“{text}” is not a number in {own}." if own else f"“{text}” is not a number.")
        return float(number) * factor

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        if self._is_blank(text):
            return None
        self._require_within_limits(workspace, number := self.stored_number(workspace, text))
        if not self._decimals and number % 1:
            raise Refused(f"“{text}” is not a whole number.")
        return round(number, 6) if self._decimals else int(number)

    def order(self, workspace: Workspace, value: Any) -> Any:
        return float("inf") if value is None else value

    def exported(self, workspace: Workspace, value: Any) -> Value:
        return None if value is None else round(float(value) / self.factor(workspace), self._decimals + 2)

    def amounts(self, workspace: Workspace, value: Any) -> Iterable[Amount]:
        return () if value is None else (Amount(Decimal(str(value))),)


class Area(Number):
    """An area, stored in square metres and shown in the chosen unit."""

    def unit(self, workspace: Workspace) -> str:
        return "ft²" if workspace.feet else "m²"

    def factor(self, workspace: Workspace) -> float:
        return numbers.SQUARE_FOOT if workspace.feet else 1

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        is_one_word = not re.search(r"[-+*/]|\s[0-9]", unit)
        return (numbers.area_unit(unit) if is_one_word else None) if unit else self.factor(workspace)


class Length(Number):
    """A length, stored in metres and shown in the chosen unit."""

    @property
    def adds_up(self) -> bool:
        return False  # They are heights, widths and elevations.

    def unit(self, workspace: Workspace) -> str:
        return "ft" if workspace.feet else "m"

    def factor(self, workspace: Workspace) -> float:
        return 0.3048 if workspace.feet else 1

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        return numbers.LENGTH_UNITS.get(unit.lower()) if unit else self.factor(workspace)


class Money(Number):
    """An amount of money, kept as an exact Decimal. It is in the project's currency, unless `unit` names another."""

    def currency(self, workspace: Workspace) -> str:
        return self._unit.partition("/")[0] or workspace.project.info.currency

    def show(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None else show_money(value, self.currency(workspace))

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        return 1 if not unit or is_currency(numbers.currency_code(unit)) else None

    def price(self, workspace: Workspace, text: str) -> Amount | None:
        """Return the amount in a text, with the code of any currency that is typed beside it."""
        if self._is_blank(text):
            return None
        number, unit = typed_amount(text, decimal_mark())
        code = self.currency(workspace) if unit and unit == self._unit else numbers.currency_code(unit)
        if unit and code != self.currency(workspace) and not is_currency(code):
            raise Refused(f"“{text}” is not an amount of money.")
        self._require_within_limits(workspace, float(number))
        rounded = round(number, _MOST_MONEY_DECIMALS)  # A division may not come out even.
        return Amount(number if number == rounded else round(number, 2), code)

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        if (price := self.price(workspace, text)) and price.currency not in ("", self.currency(workspace)):
            raise Refused(f"“{text}” is not in {self.currency(workspace)}.")
        return price.number if price else None

    def amounts(self, workspace: Workspace, value: Any) -> Iterable[Amount]:
        return () if value is None else (Amount(Decimal(str(value)), self.currency(workspace)),)

    def show_sum(self, workspace: Workspace, total: Amount) -> str:
        return show_money(*total)


class Price(Money):
    """Money in any currency, as a pair of its amount and its currency. The amount is None if there is none."""

    def show(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None or value[0] is None else show_money(*value)

    def typed(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None or value[0] is None else f"{super().typed(workspace, value[0])} {value[1]}".strip()

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return self.price(workspace, text) or (None, "")

    def is_same(self, workspace: Workspace, parsed: Any, present: Any) -> bool:
        return super().is_same(workspace, (parsed[0], parsed[1] or present[1]), present)

    def order(self, workspace: Workspace, value: Any) -> Any:
        return super().order(workspace, value and value[0])

    def exported(self, workspace: Workspace, value: Any) -> Value:
        return super().exported(workspace, value and value[0])

    def amounts(self, workspace: Workspace, value: Any) -> Iterable[Amount]:
        return () if value is None or value[0] is None else (Amount(*value),)


class When(Kind):
    """A date. `time` says whether it has a time of day: "never", "always" or, for constraints, "optional"."""

    dated = True

    def __init__(self, time: str = "optional", *, required: bool = False) -> None:
        self._time, self._required = time, required

    def show(self, workspace: Workspace, value: Any) -> str:
        return show_date(value) if value else ""

    def typed(self, workspace: Workspace, value: Any) -> str:
        return (
            ""
            if value is None
            else value.isoformat(" ", "minutes")
            if isinstance(value, datetime)
            else value.isoformat()
        )

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        try:
            when = checked_date(shown, keep_midnight=True) if (shown := shown_date(text.strip())) else None
            when = when or parse_date(text.strip(), date_order(), keep_midnight=True)
        except Refused as refusal:
            raise Refused(f"{refusal}.") from None
        if when is None:
            if self._required:
                raise Refused("A date is needed.")
            return None
        if self._time == "always" and not isinstance(when, datetime):
            return start_of_day(when)
        return day_of(when) if self._time == "never" else when

    def order(self, workspace: Workspace, value: Any) -> Any:
        return value.isoformat() if value else "~"

    def exported(self, workspace: Workspace, value: Any) -> Value:
        return value if isinstance(value, date) else None


class Duration(Kind):
    """A duration, as a pair of its minutes and whether they are elapsed time rather than working time."""

    numeric = True

    def show(self, workspace: Workspace, value: Any) -> str:
        return format_duration(value[0], elapsed=value[1]) if value else ""

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return parse_duration(text)

    def order(self, workspace: Workspace, value: Any) -> Any:
        return value[0] if value else 0


class ReadOnly(Kind):
    """A read-only value, which a given function turns into text."""

    def __init__(self, show: Callable[[Project, Any], str]) -> None:
        self._show = show

    def show(self, workspace: Workspace, value: Any) -> str:
        return self._show(workspace.project, value)


TEXT, TEXTS, FLAG = Kind(), Texts(), Flag()
COUNT, DECIMAL, AREA, LENGTH, MONEY = Number(), Number(2), Area(1), Length(2, least=None), Money(2)
DAY, MOMENT, WHEN, DURATION = When("never"), When("always"), When(), Duration()
