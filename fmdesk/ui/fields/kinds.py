"""Kinds of value: how each is shown, typed, sorted and exported."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from itertools import repeat
from typing import Any

from PySide6.QtCore import QLocale

from fmdesk.errors import Refused
from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.dates import parse_date
from fmdesk.exchange.tables.writing import Value
from fmdesk.model.directory import name_key
from fmdesk.model.naming import natural_key, words
from fmdesk.model.project import Project
from fmdesk.planning.scheduling.durations import format_duration, parse_duration
from fmdesk.planning.scheduling.worktime import day_of, start_of_day
from fmdesk.ui.widgets.formatting import date_order, show_date, show_number
from fmdesk.ui.workspace import Workspace

LARGEST = 1e9  # This limits a number whose field states no limit.


class Kind:
    """How one kind of value is shown, typed, sorted and exported.

    This base class is plain text. Values must be hashable, since tables work out each distinct one only once.
    """

    numeric = False
    closed = False  # Whether only its choices are allowed.
    several = False  # Whether a value is a list of choices.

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

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return ()

    def order(self, workspace: Workspace, value: Any) -> Any:
        """Return the key to sort a value by. Empty values sort last."""
        return natural_key(self.show(workspace, value)) or "\U0010ffff"

    def exported(self, workspace: Workspace, value: Any) -> Value:
        return self.show(workspace, value)


class Suggested(Kind):
    """Free text, with suggestions to choose from."""

    def __init__(self, *suggestions: str) -> None:
        self._suggestions = suggestions

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return list(self._suggestions)


class Texts(Kind):
    """An ordered list, written with semicolons."""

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

    def unit(self, workspace: Workspace) -> str:
        return self._unit

    def factor(self, workspace: Workspace) -> float:
        """Return the number of stored units in one shown unit."""
        return 1

    def show(self, workspace: Workspace, value: Any) -> str:
        return "" if value is None else show_number(float(value) / self.factor(workspace), self._decimals)

    def typed(self, workspace: Workspace, value: Any) -> str:
        plain = "" if value is None else f"{float(value) / self.factor(workspace):.4f}".rstrip("0").rstrip(".")
        return plain.replace(".", QLocale().decimalPoint())

    def amount(self, text: str) -> tuple[Decimal, str] | None:
        """Return the number in a text and the unit after it, or None if the text is blank and may be."""
        if not text.strip() and not self._required:
            return None
        try:
            amount, unit = numbers.parse_amount(text.strip(), "," if QLocale().decimalPoint() == "," else ".")
        except Refused:
            raise Refused(f"“{text}” is not a number." if text.strip() else "A number is needed.") from None
        return amount, unit

    def _require_within_limits(self, workspace: Workspace, stored: float) -> None:
        least = -self._most if self._least is None else self._least
        if not least <= stored <= self._most:
            factor, unit = self.factor(workspace), self.unit(workspace)
            raise Refused(
                f"The number must lie between {least / factor:,g} and {self._most / factor:,.0f} {unit}".strip() + "."
            )

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        """Return the number of stored units in a typed unit, or None if that unit is unknown."""
        return self.factor(workspace) if unit in ("", self.unit(workspace)) else None

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        if (found := self.amount(text)) is None:
            return None
        factor = self.unit_factor(workspace, found[1])
        if factor is None or (not self._decimals and found[0] % 1):
            raise Refused(f"“{text}” is not a {'whole number' if factor else 'number'}.")
        self._require_within_limits(workspace, float(found[0]) * factor)
        return round(float(found[0]) * factor, 6) if self._decimals else int(found[0])

    def order(self, workspace: Workspace, value: Any) -> Any:
        return float("inf") if value is None else value

    def exported(self, workspace: Workspace, value: Any) -> Value:
        return None if value is None else round(float(value) / self.factor(workspace), self._decimals + 2)


class Area(Number):
    """An area, stored in square metres and shown in the chosen unit."""

    def unit(self, workspace: Workspace) -> str:
        return "ft²" if workspace.feet else "m²"

    def factor(self, workspace: Workspace) -> float:
        return numbers.SQUARE_FOOT if workspace.feet else 1

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        return numbers.area_unit(unit) if unit else self.factor(workspace)


class Length(Number):
    """A length, stored in metres and shown in the chosen unit."""

    def unit(self, workspace: Workspace) -> str:
        return "ft" if workspace.feet else "m"

    def factor(self, workspace: Workspace) -> float:
        return 0.3048 if workspace.feet else 1

    def unit_factor(self, workspace: Workspace, unit: str) -> float | None:
        return numbers.LENGTH_UNITS.get(unit.lower()) if unit else self.factor(workspace)


class Money(Number):
    """An amount of money, kept as an exact Decimal."""

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        if found := self.amount(text):
            self._require_within_limits(workspace, float(found[0]))
        return found and found[0]


class When(Kind):
    """A date. `time` says whether it has a time of day: "never", "always" or, for constraints, "optional"."""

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
            when = parse_date(text.strip(), date_order(), keep_midnight=True)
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
        return value or (0, False)


class ReadOnly(Kind):
    """A read-only value, which a given function turns into text."""

    def __init__(self, show: Callable[[Project, Any], str]) -> None:
        self._show = show

    def show(self, workspace: Workspace, value: Any) -> str:
        return self._show(workspace.project, value)


TEXT, TEXTS, FLAG = Kind(), Texts(), Flag()
COUNT, DECIMAL, AREA, LENGTH, MONEY = Number(), Number(2), Area(1), Length(2, least=None), Money(2)
DAY, MOMENT, WHEN, DURATION = When("never"), When("always"), When(), Duration()
