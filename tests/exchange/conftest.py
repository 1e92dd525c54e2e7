import pytest

from tests.support.feed import Feed


@pytest.fixture
def feed(tmp_path):
    return Feed(tmp_path)


@pytest.fixture
def staffed(feed):
    feed("Room,Capacity\n1,5\n2,5\n")
    feed("Employee ID,Name,Room\nE1,Ann,1\nE2,Bob,1\n")
    return feed
