"""The column in which an HR system says that someone has left, where it keeps leavers in its list."""

from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.naming import alphanumeric_key

_HEADERS = ("workerstatus", "employeestatus", "employmentstatus", "emplstatus", "hrstatus", "status")
# "Inactive" is not among them, since it is also said of people on long leave.
_HAS_LEFT = ("terminated", "withdrawn", "separated", "resigned", "retired", "leaver", "left", "former", "exemployee")


def status_column(table: Table) -> int | None:
    keys = [alphanumeric_key(each) for each in table.headers]
    return next((keys.index(each) for each in _HEADERS if each in keys), None)


def rows_of_undated_leavers(table: Table, rows: list[Row]) -> set[Row]:
    """Return the rows whose status says that the person has left, and that have no End Date to say when."""
    column = status_column(table)
    if column is None:
        return set()
    return {
        row
        for row in rows
        if column < len(row.cells)
        and alphanumeric_key(str(row.cells[column])) in _HAS_LEFT
        and not (row.text("End Date") or row.fault("End Date"))
    }
