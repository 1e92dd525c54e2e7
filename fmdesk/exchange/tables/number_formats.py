"""What a cell's number format says about its value."""

import re
from functools import lru_cache
from typing import NamedTuple

from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.cells import Formatted

_PADDING = re.compile(r"(0+)(?:\.(0+))?")
# Text in quotes, a currency with its locale, an escaped character; then spacing, colours and digits, which say nothing.
_TOKEN = re.compile(r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\\(.)|[_*].|\[[^\]]*\]|General|[0#?.,]|(.)', re.IGNORECASE)


class NumberFormat(NamedTuple):
    digits: int = 0  # The least before the point, and the number after it, where it pads with zeros.
    places: int = 0
    unit: str = ""

    def applied_to(self, number: float) -> float:
        found = Formatted(number)
        found.unit = self.unit
        if self.digits:
            width = self.digits + 1 + self.places if self.places else self.digits
            text = f"{number:0{width}.{self.places}f}"
            if number < 0 or float(text) != number:  # Rounded for show, so it is an amount and no code.
                return number
            found.shown = text
        return found


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat | None:
    """Read one of Excel's format codes. Returns None if it adds nothing to the value."""
    if code != "0" and (padding := _PADDING.fullmatch(code)):
        return NumberFormat(len(padding[1]), len(padding[2] or ""))
    literal = "".join("".join(parts) for parts in _TOKEN.findall(code.partition(";")[0])).strip()
    # Unquoted, h and d are parts of a time.
    is_quoted = '"' in code or "\\" in code
    return NumberFormat(unit=literal) if numbers.is_unit(literal) and (is_quoted or not literal.isalpha()) else None
