import sqlite3

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmdesk.document import Document
from fmdesk.model.furniture.items import Item
from fmdesk.store.columns import packed


def table_of(cells):
    connection = sqlite3.connect(":memory:")
    connection.execute("CREATE TABLE t (a)")
    connection.executemany("INSERT INTO t VALUES (?)", [(cell,) for cell in cells])
    return connection


@given(
    st.lists(st.none() | st.text(alphabet='a1,"\\\0\n[]é😀', max_size=3) | st.integers(-(2**63), 2**63 - 1)),
    st.integers(1, 70),
)
def test_a_packed_column_gives_back_its_cells(cells, times):
    (column,) = packed(table_of(cells * times), "t", ["a"])
    assert list(column.values()) == cells * times


def test_a_column_longer_than_one_value_may_be_is_read_all_the_same():
    cells = [f"{number:040}" for number in range(100)]
    connection = table_of(cells)
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 1000)
    assert list(packed(connection, "t", ["a"])[0].values()) == cells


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
