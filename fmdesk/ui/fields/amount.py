"""A number that can be part of a sum."""

from decimal import Decimal
from typing import NamedTuple


class Amount(NamedTuple):
    """A number in its stored unit. Sums keep currencies apart."""

    number: Decimal
    currency: str = ""
