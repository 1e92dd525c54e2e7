"""How a table is filtered, sorted, grouped and laid out, and the views that users keep under a name."""

from enum import StrEnum

from fmdesk.model.base import Root, record
from fmdesk.model.properties import PropertySets


class TextMatch(StrEnum):
    """How a filter's text is compared with a cell's."""

    CONTAINS = "contains"
    LACKS = "does not contain"
    BEGINS = "begins with"
    ENDS = "ends with"
    EQUALS = "equals"


@record
class ColumnFilter:
    """What one column lets through. A row must pass the ticks, the text and the range."""

    column: str
    values: tuple[str, ...] = ()  # An empty text stands for the blank cells.
    only_those: bool = False  # Whether `values` are the only ones shown, or the ones that are hidden.
    match: TextMatch = TextMatch.CONTAINS
    text: str = ""
    least: str = ""  # A number in the stored unit, or an ISO date. Each limit is included.
    most: str = ""


@record
class SortKey:
    column: str
    descending: bool = False


@record
class Criteria:
    """Which rows a table shows, and in which order."""

    words: str = ""
    filters: tuple[ColumnFilter, ...] = ()
    sort: tuple[SortKey, ...] = ()
    group_by: str = ""
    totals: bool = False


@record
class ShownColumn:
    column: str
    width: int


@record
class NamedView(Root):
    """A table's criteria and columns, kept under a name."""

    table_name: str = ""
    criteria: Criteria = Criteria()
    columns: tuple[ShownColumn, ...] = ()
    frozen: int = 0  # This many columns stay in view at the left.
    samples: PropertySets = ()  # A blank of each property that is a column, which gives the column's type.
