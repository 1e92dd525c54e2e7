"""Reading tables a column at a time.

Row by row, Python spends most of a large project's loading on cells that repeat. Here SQLite packs each column into
one JSON array, which it does without Python's lock, so that the window loads meanwhile.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any

import msgspec
import sqlalchemy as sa

_SAMPLE = 64


class Cells:
    """One column's cells, as fetched or still packed as JSON."""

    def __init__(self, held: str | Sequence[Any]) -> None:
        self._held = held

    def values(self, decode: Callable[[Any], Any] | None = None) -> Iterable[Any]:
        """Equal cells share one value, which saves both time and memory."""
        cells = msgspec.json.decode(self._held) if isinstance(self._held, str) else self._held
        if decode is None and len(set(cells[:_SAMPLE])) == _SAMPLE:  # Ids and the like, with nothing to share.
            return cells
        known = _Decoded(decode)
        if cells and cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):  # As in most optional fields.
            return repeat(known[cells[0]], len(cells))
        return map(known.__getitem__, cells)


Columns = dict[str, dict[str, Cells]]  # By the names of the table and the column.


class _Decoded(dict[Any, Any]):
    """Each distinct cell's value, worked out when it is first met."""

    def __init__(self, decode: Callable[[Any], Any] | None) -> None:
        super().__init__({None: None})
        self._decode = decode

    def __missing__(self, cell: Any) -> Any:
        value = self[cell] = self._decode(cell) if self._decode else cell
        return value


def packed(connection: sa.Connection, columns: Sequence[sa.ColumnClause[Any]]) -> list[Cells]:
    """For text and whole numbers: SQLite's JSON would round other numbers, and takes no blobs."""
    try:
        return list(map(Cells, connection.execute(sa.select(*map(sa.func.json_group_array, columns))).one()))
    except sa.exc.DataError:  # A column is longer than one value may be.
        return fetched(connection, columns)


def fetched(connection: sa.Connection, columns: Sequence[sa.ColumnClause[Any]]) -> list[Cells]:
    rows = connection.execute(sa.select(*columns)).all() if columns else []
    return [Cells(list(map(itemgetter(place), rows))) for place in range(len(columns))]


def read_columns(
    connection: sa.Connection, large: Sequence[sa.TableClause], small: Sequence[sa.TableClause]
) -> Columns:
    """Only the large tables repay packing. Fetching needs Python's lock for each row, so it comes last."""
    found: Columns = {table.name: {} for table in (*large, *small)}
    # Both readings of a table meet its rows in stored order, since no index holds all that either asks for.
    for read, tables in ((packed, large), (fetched, [*large, *small])):
        for table in tables:
            unread = [each for each in table.columns if each.name not in found[table.name]]
            columns = [
                each for each in unread if read is fetched or not isinstance(each.type, sa.Float | sa.LargeBinary)
            ]
            found[table.name] |= zip((each.name for each in columns), read(connection, columns), strict=True)
    return found
