"""Reading a table a column at a time.

Row by row, Python spends most of a large project's loading on cells that repeat. Here SQLite packs each column into
one JSON array, which it does without Python's lock, so that other work goes on meanwhile.
"""

import sqlite3
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any

import msgspec

_SAMPLE = 64


class Cells:
    """One column's cells, as fetched or still packed."""

    def __init__(self, held: bytes | Sequence[Any], count: int) -> None:
        self._held, self.count = held, count

    def values(self, decode: Callable[[Any], Any] | None = None) -> Iterable[Any]:
        """Equal cells share one value, which saves both time and memory."""
        known = _Decoded(decode)
        if isinstance(self._held, bytes):
            # A column of one value throughout is told by comparing bytes, and needs no parsing.
            first = self._held[1 : (len(self._held) - 1) // self.count]
            if len(first) < _SAMPLE and self._held == b"[%b%b]" % ((first + b",") * (self.count - 1), first):
                return repeat(known[msgspec.json.decode(first)], self.count)
        cells = msgspec.json.decode(self._held) if isinstance(self._held, bytes) else self._held
        if decode is None and len(set(cells[:_SAMPLE])) == _SAMPLE:  # Ids and the like, with nothing to share.
            return cells
        return list(map(known.__getitem__, cells))


class _Decoded(dict[Any, Any]):
    def __init__(self, decode: Callable[[Any], Any] | None) -> None:
        super().__init__({None: None})
        self._decode = decode

    def __missing__(self, cell: Any) -> Any:
        value = self[cell] = self._decode(cell) if self._decode else cell
        return value


def packed(connection: sqlite3.Connection, source: str, names: Sequence[str]) -> list[Cells]:
    """For text and whole numbers: SQLite's JSON would round other numbers, and takes no blobs."""
    arrays = ", ".join(f"CAST(json_group_array([{name}]) AS BLOB)" for name in names)
    try:
        count, *columns = connection.execute(f"SELECT count(*), {arrays} FROM {source}").fetchone()
    except sqlite3.DataError:  # A column is longer than one value may be.
        return fetched(connection, source, names)
    return [Cells(column if count else (), count) for column in columns]


def fetched(connection: sqlite3.Connection, source: str, names: Sequence[str]) -> list[Cells]:
    if not names:
        return []
    rows = connection.execute(f"SELECT {', '.join(f'[{name}]' for name in names)} FROM {source}").fetchall()
    return [Cells([row[place] for row in rows], len(rows)) for place in range(len(names))]
