import sqlite3
from contextlib import contextmanager

import pytest
import sqlalchemy as sa
from hypothesis import given
from hypothesis import strategies as st

from fmdesk.document import Document
from fmdesk.model.furniture.items import Item
from fmdesk.store.columns import packed
from fmdesk.store.connection import connect_to_scratch_file, driver_of

COLUMNS = list(sa.table("t", sa.column("a")).columns)


@contextmanager
def table_of(cells):
    with connect_to_scratch_file() as connection:
        driver_of(connection).execute("CREATE TABLE t (a)")
        driver_of(connection).executemany("INSERT INTO t VALUES (?)", [(cell,) for cell in cells])
        yield connection


@given(
    st.lists(st.none() | st.text(alphabet='a1,"\\\0\n[]é😀', max_size=3) | st.integers(-(2**63), 2**63 - 1)),
    st.integers(1, 70),
)
def test_a_packed_column_gives_back_its_cells(cells, times):
    with table_of(cells * times) as connection:
        (column,) = packed(connection, COLUMNS)
    assert list(column.values()) == cells * times


def test_a_column_longer_than_one_value_may_be_is_read_all_the_same():
    cells = [f"{number:040}" for number in range(100)]
    with table_of(cells) as connection:
        driver_of(connection).setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 1000)
        assert list(packed(connection, COLUMNS)[0].values()) == cells


def test_loaded_records_are_exact_and_frozen(tmp_path):
    items = [Item(name=f"a\0{number}", x=0.1 + 0.2 * number, y=1e-310) for number in range(100)]
    Document.create(tmp_path / "p.fmdesk", items)
    with Document(tmp_path / "p.fmdesk") as document:
        loaded = [document.project.get(Item, item.id) for item in items]
    assert [(type(each), each.name, each.x, each.y) for each in loaded] == [
        (Item, each.name, each.x, each.y) for each in items
    ]
    with pytest.raises(AttributeError):
        loaded[0].name = "b"
